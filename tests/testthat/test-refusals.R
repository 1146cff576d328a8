# Mistakes that involve more than one argument's type, and what each is told.

test_that("a design's parts that contradict each other are refused", {
  expect_refusal(grid_design(doses = 1:6), "`doses` for one agent or `agents`")
  expect_refusal(
    paper_design(onset_shares = 1:3 / 6, hazard_shape = 1, hazard_rate = 1),
    "`onset_shares` or `hazard_shape`, not both"
  )
  expect_refusal(update(paper_design(), max_n = 3, max_n = 6), "each change")
  expect_refusal(update(paper_design(), insert_dose = 2), "as amounts")
  own <- function(...) response_design(own = list(...))
  expect_refusal(
    own(skeletons = c(0.2, 0.3)),
    "2 columns, but the design has 5"
  )
  expect_refusal(own(skeletons = c(0.2, 1)), "above 0 and below 1")
  expect_refusal(own(n_randomise = 25), "no more than `max_n`")
  expect_refusal(da_crm_groups(c("a", "b"), c(0.5, 0.4)), "increasing")
  exponential <- paper_design(prior = "exponential")
  expect_refusal(da_crm_prior_var(exponential), "has no `prior_var`")
  expect_refusal(da_crm_prior_var(grid_design()), "no single order")
})

test_that("what a fit or its records cannot give is refused", {
  design <- paper_design(method = "tite")
  patients <- outcomes("1NNP")
  fit <- da_crm_next(design, patients)
  expect_refusal(da_crm_posterior(fit, "hazards"), "has hazards")
  expect_refusal(da_crm_posterior(design), "a result of da_crm_next()")
  expect_refusal(da_crm_patients(design), "a fit, a simulation or pathways")
  expect_refusal(da_crm_onset(design, 4), "numbers from 0 to 3")
  expect_refusal(da_crm_next(design, patients, report_lag = 1), "calendar")
  expect_refusal(da_crm_replay(da_crm_ledger(design), now = 1), "as it stands")
  dated <- data.frame(level = 1, dlt = 0, start = 0:1, end = 3:4)
  expect_refusal(da_crm_replay(design, dated[0, ]), "and a row")
  expect_refusal(da_crm_replay(design, cbind(dated, cohort = NA)), "a cohort")
})

test_that("work beyond the core's limits is refused with its cure", {
  crowd <- data.frame(level = 1:4, dlt = 0, followup = 1:200 / 67)
  expect_refusal(
    da_crm_pathways(paper_design(max_n = 90), crowd[1:60, ]),
    "`cohorts`"
  )
  narrow <- paper_design(
    hazard_shape = 1e6,
    hazard_rate = 0.01,
    n_intervals = 1
  )
  expect_refusal(da_crm_next(narrow, crowd), "too narrow")
})

test_that("a simulation refuses methods and trials that it does not have", {
  design <- paper_design(max_n = 6)
  expect_refusal(simulate(design, method = "boin12"), "with `efficacy`")
  high <- update(design, target = 0.65)
  expect_refusal(simulate(high, method = "boin"), "at most 0.6")
  sim <- simulate(design, n_trials = 2, method = "benchmark")
  expect_refusal(da_crm_patients(sim), "runs no trial")
  sim <- simulate(design, n_trials = 2)
  expect_refusal(da_crm_compare(sim), "has one method")
  attr(sim, "context")$trials$duration[1] <- 0
  expect_refusal(da_crm_patients(sim), "no longer runs as it did")
})

test_that("a calibration that cannot be run or judged is refused", {
  refuse <- function(text, vary, ..., truth = paper_truth) {
    expect_refusal(
      da_crm_calibrate(paper_design(), truth, vary, accrual_rate = 1, ...),
      text
    )
  }
  refuse(
    "more than 10,000",
    list(max_n = 1:101, prior_var = 1:100),
    n_trials = 2
  )
  refuse("not both", list(skeleton = list(1:6 / 10), halfwidth = 0.05))
  refuse("give `halfwidth`", list(prior_mtd = 2))
  short <- list(max_n = 6)
  refuse("Give `method` in the design", short, method = "da")
  refuse("some level is acceptable", short, truth = 70:75 / 100)
  refuse("every level is toxic", short, min_stop_if_toxic = 0.5)
})

test_that("a column's unit is still seen once empty rows are passed over", {
  frame <- data.frame(level = c(1, NA, 2), dlt = c(0, NA, 1))
  frame$followup <- structure(c(4, NA, 2), label = "Follow-up (weeks)")
  expect_refusal(da_crm_next(site_design(), frame), "is in weeks")
})
