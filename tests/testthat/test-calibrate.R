scenarios <- da_crm_scenarios(paper_design())[c(1, 3, 5)]

calibrate <- function(vary, ...) {
  da_crm_calibrate(
    paper_design(),
    scenarios,
    vary,
    ...,
    accrual_rate = 6,
    n_trials = 200,
    seed = 1
  )
}

test_that("a candidate's figures are those of simulating it directly", {
  calibration <- calibrate(list(
    halfwidth = c(0.04, 0.08),
    onset_shares = list(even = NULL, late = c(0.2, 0.8)),
    min_complete = 0:1
  ))
  expect_identical(
    calibration$onset_shares,
    rep(c("even", "even", "late", "late"), 2)
  )
  design <- paper_design(
    skeleton = da_crm_skeleton(0.3, 6, 4, 0.08),
    onset_shares = c(0.2, 0.8),
    min_complete = 1
  )
  expect_identical(da_crm_best(calibration, 8), design)
  direct <- summary(simulate(design, scenarios))
  expect_equal(calibration$correct[8], mean(direct$correct[2:3]))
  expect_equal(calibration$duration[8], mean(direct$duration[2:3]))
  expect_equal(calibration$stop_if_toxic[8], direct$none[1])

  fresh <- summary(simulate(da_crm_best(calibration), scenarios, seed = 2))
  expect_equal(
    summary(calibration)$correct,
    c(max(calibration$correct), mean(fresh$correct[2:3]))
  )
})

test_that("the smallest sample size that meets a constraint is found", {
  calibration <- calibrate(
    list(max_n = c(60, 6, 42, 24)),
    min_correct = 0.5,
    goal = "patients"
  )
  enough <- calibration$max_n[calibration$correct >= 0.5]
  expect_true(length(enough) %in% 2:3)
  expect_equal(da_crm_best(calibration)$max_n, min(enough))
  expect_output(print(calibration), paste("max_n =", min(enough)))
})

test_that("a candidate that another beats on every figure is not efficient", {
  scores <- list(
    correct = c(0.5, 0.6, 0.6, 0.7),
    above_mtd = c(5, 5, 5, 9),
    duration = rep(9, 4)
  )
  expect_identical(is_efficient(scores), c(FALSE, TRUE, TRUE, TRUE))
})

test_that("constraints that nothing meets give no best design", {
  expect_warning(
    calibration <- calibrate(list(max_n = 6), min_correct = 0.99),
    "No candidate"
  )
  expect_identical(nrow(summary(calibration)), 0L)
  expect_output(print(calibration), "No candidate")
  expect_refusal(da_crm_best(calibration), "`candidate`")
})

test_that("a search that makes no sense is refused", {
  expect_refusal(calibrate(list(target = 0.2)), "cannot vary `target`")
  expect_refusal(calibrate(list(onset_shares = c(0.2, 0.8))), "in a list")
  expect_refusal(calibrate(list(prior_var = c(1, -1))), "prior_var")
  expect_refusal(calibrate(data.frame(max_n = 6:7, prior_var = 1:2)), "`vary`")
  expect_refusal(
    calibrate(list(max_n = 6), arival = "fixed"),
    "Did you mean `arrival`"
  )
  expect_refusal(
    calibrate(list(max_n = 1:2000, prior_var = 1:2000)),
    "10 million"
  )
})
