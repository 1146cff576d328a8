test_that("a pending response's posterior equals the brute-force one", {
  cases <- read_fixture("response-posterior.csv")
  columns <- c("level", "dlt", "followup", "response", "response_followup")
  for (case in split(cases, seq_len(nrow(cases)))) {
    patients <- case_patients(case, columns)
    fit <- da_crm_next(response_design(), patients)
    expect_within(fit$e_mean, numbers(case$e_mean), 1e-6)
    models <- da_crm_posterior(fit, "response")
    expect_within(models$posterior, numbers(case$model_prob), 1e-6)
    alone <- da_crm_next(response_design(efficacy = NULL), patients)
    expect_identical(fit$p_mean, alone$p_mean)
  }
})

authors_design <- function(case, as_published, ...) {
  efficacy <- da_crm_efficacy(
    1,
    case$min_rate,
    skeletons = skeleton_matrix(case$skeletons),
    n_randomise = case$n_randomise,
    model_choice = "best",
    futility_prob = 1,
    as_published = as_published
  )
  da_crm_design(
    numbers(case$skeleton),
    case$target,
    1,
    "days",
    cohort_size = 1,
    prior_var = 1.34,
    efficacy = efficacy,
    rules = da_crm_rules(stop_prob = 1, max_escalation = Inf),
    ...
  )
}

test_that("single fits equal those of Wages and Tait's program", {
  cases <- read_fixture("wages-tait-fits.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    n <- numbers(case$n)
    first <- function(counts) sequence(n) <= rep(numbers(counts), n)
    patients <- data.frame(
      level = rep(seq_along(n), n),
      dlt = first(case$dlts),
      response = first(case$responses),
      followup = 1,
      response_followup = 1
    )
    fit_as <- function(as_published) {
      design <- authors_design(case, as_published)
      da_crm_next(design, patients, current_level = case$current)
    }
    fit <- fit_as(FALSE)
    expect_within(fit$p_mean, numbers(case$p_mean), 1e-6)
    expect_within(fit$e_mean, numbers(case$e_mean), 1e-6)
    models <- da_crm_posterior(fit, "response")
    expect_within(models$posterior, numbers(case$model_prob), 1e-6)
    expect_equal(which(fit$admissible), numbers(case$admissible))

    advice <- summary(fit_as(TRUE))
    expect_identical(advice$decision == "stop", case$stop == "safety")
    if (!is.na(case$next_level)) {
      expect_identical(advice$next_level, case$next_level)
    } else if (case$stop == "no") {
      # Their chances are given before the rule against skipping is applied.
      reached <- factor(pmin(seq_along(n), case$current + 1), seq_along(n))
      chances <- tapply(numbers(case$p_assign), reached, sum, default = 0)
      expect_within(fit$p_assign, as.vector(chances), 1e-6)
    }
  }
})

test_that("linear weights on both outcomes give dfcrm's fits", {
  cases <- read_fixture("wages-tait-tite.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    skeletons <- skeleton_matrix(case$skeletons)
    design <- da_crm_design(
      numbers(case$skeleton),
      0.33,
      4,
      "weeks",
      method = "tite_linear",
      prior_var = 1.34,
      estimate = "plugin",
      efficacy = da_crm_efficacy(
        8,
        0.2,
        skeletons = skeletons,
        model_choice = "best"
      )
    )
    patients <- case_patients(case, c("level", "dlt", "response", "followup"))
    patients$response_followup <- pmin(patients$followup, 8)
    patients$followup <- pmin(patients$followup, 4)
    fit <- da_crm_next(design, patients)
    expect_within(fit$p_mean, numbers(case$p), 1e-5)
    expect_within(fit$e_mean, numbers(case$e), 1e-5)
    models <- da_crm_posterior(fit, "response")
    expect_within(models$posterior, numbers(case$model_prob), 1e-5)
  }
})

test_that("Wages and Tait's design behaves as in their program", {
  cases <- read_fixture("wages-tait-operating.csv")
  n_trials <- 2000
  for (case in split(cases, seq_len(nrow(cases)))) {
    design <- authors_design(
      case,
      TRUE,
      max_n = case$n_max,
      method = "complete"
    )
    truth <- lapply(case[c("dlt", "response")], numbers)
    sim <- simulate(design, truth, n_trials = n_trials)
    scale <- 4 * sqrt(1 / n_trials + 1 / case$trials)
    reasons <- da_crm_trials(sim)$reason
    stops <- c(
      mean(reasons == "binomial_safety"),
      mean(reasons == "binomial_futility")
    )
    ours <- c(sim$selected, stops)
    theirs <- c(numbers(case$selected), case$safety, case$futility) / 100
    share <- (ours + theirs) / 2
    expect_within(ours, theirs, scale * sqrt(share * (1 - share)) + 1e-4)
    spread <- numbers(case$patients_sd)
    expect_within(sim$patients, numbers(case$patients), scale * spread + 0.005)
  }
})

test_that("BOIN12 selects and allocates as published", {
  cases <- read_fixture("boin12-operating.csv")
  design <- response_design(
    target = 0.35,
    window = 45,
    max_n = 36,
    own = list(window = 60, min_rate = 0.25)
  )
  for (case in split(cases, seq_len(nrow(cases)))) {
    truth <- lapply(case[c("dlt", "response")], numbers)
    sim <- simulate(design, truth, method = "boin12", n_trials = 2000)
    toxic <- truth$dlt > 0.35
    ours <- c(sim$selected[case$best], sum(sim$selected[toxic]))
    theirs <- c(case$correct, case$toxic) / 100
    expect_within(ours, theirs, 4 * sqrt(theirs * (1 - theirs) / 1000) + 5e-4)
    # A count out of 36 has a standard deviation of under 10 here.
    ours <- c(sim$patients[case$best], sum(sim$patients[toxic]))
    expect_within(ours, c(case$at_best, case$at_toxic), 4 * 10 / sqrt(1000))
  }
})
