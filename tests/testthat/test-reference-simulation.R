# Each tolerance is four standard errors of the difference between two
# simulations, plus the rounding of the reference.

expect_shares <- function(actual, expected, n_trials, rounding = 0) {
  share <- pmax(actual, expected)
  error <- sqrt(share * (1 - pmin(actual, expected)) * sum(1 / n_trials))
  expect_within(actual, expected, 4 * error + rounding)
}

test_that("simulations match an independent run of the paper's study", {
  cases <- read_fixture("table1-independent.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    design <- paper_design(
      stop_prob = case$stop_prob,
      hazard_unit = case$hazard_unit
    )
    sim <- simulate(
      design,
      numbers(case$truth),
      method = case$method,
      onset = case$onset,
      n_trials = 20000
    )
    means <- summary(sim)
    expected <- c(numbers(case$selected_pct), case$none_pct) / 100
    expect_shares(
      c(sim$selected, means$none),
      expected,
      c(20000, case$n_trials),
      5e-4
    )
    widen <- 4 * sqrt(1 + 20000 / case$n_trials)
    expect_within(
      means$above_mtd,
      case$above_mtd,
      widen * means$above_mtd_se + 0.05
    )
    # No level's count has a standard deviation above 10 patients.
    expect_within(
      sim$patients,
      numbers(case$patients),
      widen * 10 / sqrt(20000) + 0.05
    )
    if (case$method != "complete") {
      expect_within(
        means$duration,
        case$duration,
        widen * means$duration_se + 0.05
      )
    }
  }
})

test_that("a waiting trial resumes as soon as the last outcome is known", {
  sim <- simulate(method = "complete", truth = rep(0.6, 6), n_trials = 20)
  for (trial in 1:20) {
    patients <- da_crm_patients(sim, trial)
    starts <- tapply(patients$start, patients$cohort, min)
    ends <- tapply(patients$end, patients$cohort, max)
    due <- 0.5 * seq_along(starts)
    expect_within(starts, pmax(due, c(0, utils::head(ends, -1))), 1e-9)
  }
})

test_that("3+3 matches its exact probabilities", {
  none <- stats::dbinom(0, 3, paper_truth)
  one <- stats::dbinom(1, 3, paper_truth)
  passes <- none + one * none
  # A level passed on three patients must hold up when three more are added.
  holds <- none * (none + one) + one * none
  falls_back <- 1
  exact <- numeric(6)
  for (level in 6:1) {
    exact[level] <- prod(passes[seq_len(level - 1)]) * holds[level] * falls_back
    falls_back <- 1 -
      passes[level] +
      (passes[level] - holds[level]) * falls_back
  }
  # The top level has no escalation, so it goes straight to six patients.
  sim <- simulate(method = "3+3", n_trials = 1e5)
  expect_shares(c(sim$selected, summary(sim)$none), c(exact, falls_back), 1e5)
  expect_within(sum(exact) + falls_back, 1, 1e-12)
})

test_that("BOIN's boundaries are those of the BOIN package", {
  cases <- read_fixture("boin-boundary.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    ours <- call_core("boin_boundaries", list(target = case$target, max_n = 36))
    expect_within(
      c(ours$escalate_up_to, ours$deescalate_from),
      c(case$lambda_e, case$lambda_d),
      1e-9
    )
    expect_equal(
      floor(ours$escalate_up_to * 1:36),
      numbers(case$escalate_if_le)
    )
    expect_equal(
      ceiling(ours$deescalate_from * 1:36),
      numbers(case$deescalate_if_ge)
    )
    expect_equal(
      ours$eliminate_from[-(1:2)],
      numbers(case$eliminate_if_ge)[-(1:2)]
    )
  }
})

test_that("the BOIN designs match their packages' simulations", {
  cases <- read_fixture("boin-operating.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    sim <- simulate(
      truth = numbers(case$truth),
      method = case$method,
      n_trials = 40000,
      accrual_rate = 2,
      arrival = "poisson",
      when_suspended = "turn_away"
    )
    n_trials <- c(40000, case$n_trials)
    expect_shares(sim$selected, numbers(case$selected), n_trials, 5e-4)
    expect_within(
      sim$patients,
      numbers(case$patients),
      40 * sqrt(sum(1 / n_trials))
    )
  }
})

test_that("the benchmark matches its closed form for two levels", {
  design <- da_crm_design(c(0.2, 0.4), 0.3, 3, "months", max_n = 10)
  counts <- expand.grid(both = 0:10, higher = 0:10)
  chance <- with(
    counts,
    stats::dbinom(both, 10, 0.2) *
      stats::dbinom(higher, pmax(10 - both, 0), 0.25 / 0.8)
  )
  # The higher level wins if the two observed rates average below the target.
  exact <- sum(chance[2 * counts$both + counts$higher < 6])
  sim <- simulate(design, c(0.2, 0.45), method = "benchmark", n_trials = 1e5)
  expect_shares(sim$selected[2], exact, 1e5)
})
