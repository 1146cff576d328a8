fit <- da_crm_next(paper_design(), outcomes("1NNN 2NTP"))
sim <- simulate(method = c("da", "tite"))

test_that("results survive subsetting", {
  expect_identical(summary(fit[2:3, c("level", "p_mean")]), summary(fit))
  expect_identical(
    summary(subset(sim, method == "tite"))$correct,
    summary(sim)$correct[2]
  )
  expect_output(print(fit[2:3, ]), "Decision")
  expect_output(print(fit[c("level", "n")]), "level n")
  expect_output(print(sim[sim$level < 4, ]), "selected_se")
  expect_output(print(sim[0, ]), "0 rows")
})

test_that("results survive dplyr verbs", {
  skip_if_not_installed("dplyr")
  kept <- sim |>
    dplyr::filter(method == "tite") |>
    dplyr::arrange(-selected) |>
    dplyr::mutate(percent = 100 * selected) |>
    dplyr::select(-dlts)
  expect_identical(summary(kept)$correct, summary(sim)$correct[2])
  expect_output(print(kept), "percent")
  expect_equal(
    dplyr::summarise(dplyr::group_by(sim, method), n = sum(patients))$n,
    summary(sim)$patients
  )
})

test_that("changed or bound results never show the old decision", {
  other <- da_crm_next(paper_design(), outcomes("1TTT 1TTT"))
  changed <- fit
  changed$p_mean <- other$p_mean
  for (table in list(changed, rbind(fit, other), rbind(fit, fit))) {
    expect_false(any(grepl("Decision", capture.output(table))))
    expect_s3_class(summary(table), "table")
    expect_refusal(da_crm_posterior(table), "changed")
  }
})

test_that("results go through RDS and CSV files", {
  file <- withr::local_tempfile()
  saveRDS(sim, file)
  expect_identical(
    da_crm_patients(readRDS(file), 3, method = "da"),
    da_crm_patients(sim, 3, method = "da")
  )
  utils::write.csv(fit, file, row.names = FALSE)
  expect_equal(utils::read.csv(file), as.data.frame(fit))
})

test_that("objects from a later format are refused", {
  design <- paper_design()
  design$format_version <- 2L
  expect_refusal(da_crm_next(design, NULL), "newer version")
  attr(fit, "context")$format_version <- 2L
  expect_refusal(summary(fit), "newer version")
})

test_that("objects stored in format 1 open, print and can be used", {
  stored <- readRDS(test_path("fixtures", "stored-v1.rds"))
  withr::local_pdf(NULL)
  for (object in stored) {
    expect_output(print(object))
  }
  for (result in stored[setdiff(names(stored), c("design", "outlook"))]) {
    expect_silent(print(plot(result)))
  }
  again <- da_crm_next(stored$design, pancreatic[1:15, ], 364)
  expect_equal(as.data.frame(stored$fit), as.data.frame(again))
  expect_equal(summary(stored$fit)[1:3], summary(again)[1:3])
  expect_equal(da_crm_patients(stored$fit), da_crm_patients(again))
  expect_identical(nrow(da_crm_posterior(stored$gibbs, "draws")), 400L)
  trial <- da_crm_patients(stored$sim, 5, method = "da")
  expect_identical(sum(trial$dlt), da_crm_trials(stored$sim)$dlts[5])
  expect_identical(nrow(da_crm_compare(stored$sim)), 1L)
  expect_identical(nrow(da_crm_patients(stored$pathways, 2)), 18L)
  expect_s3_class(
    update(da_crm_best(stored$calibration), max_n = 9),
    "da_crm_design"
  )
})
