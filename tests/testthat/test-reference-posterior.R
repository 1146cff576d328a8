cases <- read_fixture("posterior.csv")

test_that("the exact engine matches the independent posterior", {
  for (case in split(cases, seq_len(nrow(cases)))) {
    fit <- do.call(da_crm_next, posterior_case(case))
    expect_within(fit$p_mean, numbers(case$p_mean), 1e-6)
    expect_within(fit$p_overdose, numbers(case$p_overdose), 1e-6)
    expect_within(fit$p_lower, numbers(case$p_lower), 1e-5)
    expect_within(fit$p_upper, numbers(case$p_upper), 1e-5)
  }
})

test_that("Gibbs at its defaults is within 0.01 of the independent posterior", {
  for (case in split(cases, seq_len(nrow(cases)))) {
    fit <- suppressWarnings(
      do.call(da_crm_next, c(posterior_case(case), engine = "gibbs", seed = 1)),
      classes = "dacrm_close_call"
    )
    expect_within(figures(fit), numbers(unlist(case[fit_columns])), 0.01)
  }
})

test_that("Gibbs keeps its precision when all outcomes are pending", {
  for (row in which(cases$kind == "all_pending")) {
    arguments <- c(posterior_case(cases[row, ]), engine = "gibbs", seed = 2)
    fit <- suppressWarnings(
      do.call(da_crm_next, arguments),
      classes = "dacrm_close_call"
    )
    expect_gt(da_crm_posterior(fit, "diagnostics")$ess[1], 200000 / 3)
  }
})

test_that("every model and method matches brute-force enumeration", {
  skeletons <- rbind(c(0.05, 0.1, 0.2, 0.3, 0.5, 0.6), 3:8 / 10)
  for (method in c("da", "tite", "tite_linear", "observed", "complete")) {
    for (model in c("power", "logistic")) {
      design <- in_days(paper_design(
        skeleton = skeletons,
        model_prior = c(1, 3),
        method = method,
        model = model
      ))
      fit <- da_crm_next(design, interim)
      truth <- brute_force(design, interim)
      expect_within(fit$p_mean, truth$p_mean, 1e-6)
      expect_within(fit$p_overdose, truth$above(rep(0.3, 6)), 1e-6)
      expect_within(truth$above(fit$p_upper), rep(0.05, 6), 1e-6)
      expect_within(
        da_crm_posterior(fit, "models")$posterior,
        truth$models,
        1e-6
      )
    }
  }
})

test_that("a combination matches brute force over its orderings", {
  design <- in_days(grid_design(orderings = rbind(1:6, c(1, 4, 2, 5, 3, 6))))
  placed <- rbind(design$skeleton, design$skeleton[c(1, 3, 5, 2, 4, 6)])
  truth <- brute_force(design, interim, placed)
  expect_within(da_crm_next(design, interim)$p_mean, truth$p_mean, 1e-6)

  best <- da_crm_next(update(design, model_choice = "best"), interim)
  winner <- placed[which.max(truth$models), , drop = FALSE]
  expect_within(best$p_mean, brute_force(design, interim, winner)$p_mean, 1e-6)
})

test_that("pending patients' risks and the hazards match brute force", {
  design <- in_days(paper_design())
  fit <- da_crm_next(design, interim)
  truth <- brute_force(design, interim)
  expect_within(
    da_crm_patients(fit)$p_dlt[7:11],
    truth$expect(truth$completions),
    1e-6
  )

  shape <- 9 / (90 * (9.5 - 1:9)) / 2 + tabulate(c(4, 8), 9)
  rate <- 0.5 + colSums(exposures(c(71, 33), 90, 9))
  added <- t(truth$completions %*% exposures(interim$followup[7:11], 90, 9))
  means <- truth$expect(t(shape / (rate + added)))
  expect_within(da_crm_posterior(fit, "hazards")$mean, means, 1e-6)
})

test_that("Gibbs agrees with exact for every model and method", {
  designs <- c(
    lapply(c("tite", "tite_linear", "observed", "complete"), function(method) {
      grid_design(method = method)
    }),
    list(
      grid_design(model_choice = "best"),
      paper_design(model = "logistic"),
      paper_design(estimate = "plugin"),
      paper_design(skeleton = rbind(1:6 / 100, 3:8 / 10))
    )
  )
  for (design in lapply(designs, in_days)) {
    sampled <- suppressWarnings(
      da_crm_next(design, interim, engine = "gibbs", seed = 2),
      classes = "dacrm_close_call"
    )
    expect_within(figures(sampled), figures(da_crm_next(design, interim)), 0.01)
  }
})

test_that("the pancreatic trial gives the independent estimates", {
  independent <- rbind(
    c(0.1183, 0.1466, 0.1738, 0.2007),
    c(0.0182, 0.0291, 0.0417, 0.0563),
    c(0.0100, 0.0175, 0.0267, 0.0378),
    c(0.0852, 0.1253, 0.1664, 0.2088),
    c(0.1260, 0.1768, 0.2262, 0.2748),
    c(0.1178, 0.1671, 0.2156, 0.2637)
  )
  replay <- da_crm_replay(
    pancreatic_design(),
    pancreatic,
    at = c(70, 224, 301, 364, 455)
  )
  expect_within(as.matrix(replay[paste0("p_", 1:4)]), independent, 5e-5)
  expect_identical(replay$mtd_level[6], 3L)
})

test_that("the esophageal reconstruction ends as the paper's trial does", {
  replay <- da_crm_replay(in_days(paper_design(max_n = 30)), esophageal)
  expect_identical(which(!replay$followed), 3L)
  expect_identical(replay$mtd_level[11], 3L)
  expect_within(replay$p_3[11], 0.259, 5e-4)
})
