toxic <- c(0.48, 0.6, 0.7, 0.8, 0.9, 0.95)

test_that("where every level is too toxic, it is correct to select none", {
  design <- year_design()
  means <- summary(simulate(design, da_crm_scenarios(design)["all_toxic"]))
  expect_identical(means$correct, means$none)
  expect_equal(
    c(means$above_mtd, means$selected_above),
    c(means$patients, 1 - means$none)
  )
  edge <- simulate(truth = list(a = c(0.4, toxic[-1]), b = c(0.401, toxic[-1])))
  expect_identical(
    summary(edge)$correct,
    c(edge$selected[1], summary(edge)$none[2])
  )
  wide <- simulate(truth = toxic, margin = 0.2)
  expect_identical(summary(wide)$correct, wide$selected[1])
})

test_that("the figures that do not flatter are those of the trials", {
  design <- year_design(prior_var = 0.27, min_complete = 2, min_followup = 3)
  truth <- c(0.02, 0.04, 0.08, 0.14, 0.25)
  sim <- simulate(design, truth, arrival = "poisson", accrual_rate = 1.5)
  trials <- da_crm_trials(sim)
  untried <- vapply(1:200, FUN.VALUE = NA, function(trial) {
    !trials$mtd_level[trial] %in% c(NA, da_crm_patients(sim, trial)$level)
  })
  expect_identical(trials$untried, untried)
  expect_equal(summary(sim)$untried, mean(untried))
  expect_gt(mean(untried), 0.5)

  sim <- simulate(truth = list(a = paper_truth, b = toxic), n_trials = 1000)
  means <- summary(sim)
  expect_equal(means$selected_above[1], sum(sim$selected[4:6]))
  stopped <- subset(da_crm_trials(sim), scenario == "b" & is.na(mtd_level))
  expect_equal(means$patients_if_stopped[2], mean(stopped$patients))
  error <- stats::sd(stopped$patients) / sqrt(nrow(stopped))
  expect_equal(means$patients_if_stopped_se[2], error, tolerance = 0.01)
})

test_that("calibration can constrain them", {
  calibrate <- function(...) {
    da_crm_calibrate(
      paper_design(max_n = 15),
      list(safe = c(1, 2, 3, 5, 30, 50) / 100, toxic = toxic),
      vary = list(min_at_mtd = c(0, 3), stop_prob = c(0.8, 0.99)),
      accrual_rate = 6,
      n_trials = 200,
      seed = 1,
      ...
    )
  }
  free <- calibrate()
  expect_identical(calibrate(max_untried = 0)$feasible, free$min_at_mtd == 3)
  for (name in c("selected_above", "patients_if_stopped")) {
    bound <- stats::setNames(list(mean(free[[name]])), paste0("max_", name))
    bounded <- do.call(calibrate, bound)
    expect_identical(bounded$feasible, free[[name]] <= bound[[1]])
    expect_output(print(bounded), "Selected above|Patients if stopped")
  }
})
