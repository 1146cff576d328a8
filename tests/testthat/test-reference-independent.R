# Two checks that share no code with the core.

test_that("JAGS gives the same posterior", {
  skip_if_not_installed("rjags")
  source(system.file("validation", "jags.R", package = "dacrm"), local = TRUE)
  for (hazard_c in c(2, 0.05)) {
    design <- in_days(paper_design(hazard_c = hazard_c))
    draws <- as.matrix(jags_draws(jags_model(design, interim), 25000))
    fit <- da_crm_next(design, interim)
    rates <- draws[, paste0("p[", 1:6, "]")]
    expect_within(fit$p_mean, unname(colMeans(rates)), 0.005)
    expect_within(fit$p_overdose, unname(colMeans(rates > 0.3)), 0.015)
    expect_within(da_crm_posterior(fit)$mean, mean(draws[, "a"]), 0.015)
  }
})

# Draws parameters from the prior and data from the model, then gives the
# posterior probability that the rate exceeds its true value. That is uniform if
# the posterior is right (Talts et al. 2018).
calibration_rank <- function(design) {
  level <- rep(1:4, each = 3)
  followed <- stats::runif(12, 0, 0.999)
  rates <- design$skeleton^exp(stats::rnorm(1, 0, sqrt(design$prior_var)))
  hazards <- stats::rgamma(3, design$hazard_shape, design$hazard_rate)
  cumulative <- c(0, cumsum(hazards / 3))
  onset <- stats::approx(cumulative, 0:3 / 3, stats::rexp(12), yright = Inf)$y
  dlt <- stats::runif(12) < rates[level] & onset <= followed
  patients <- data.frame(level, dlt, followup = ifelse(dlt, onset, followed))
  da_crm_next(update(design, target = rates[3]), patients)$p_overdose[3]
}

test_that("simulation-based calibration passes, and catches a wrong method", {
  withr::local_seed(1)
  design <- da_crm_design(
    c(0.2, 0.3, 0.4, 0.5),
    0.3,
    1,
    "days",
    prior_var = 0.6,
    n_intervals = 3,
    hazard_shape = 2,
    hazard_rate = c(4, 1, 0.5)
  )
  uniformity <- function(design, n) {
    stats::ks.test(replicate(n, calibration_rank(design)), "punif")$p.value
  }
  expect_gt(uniformity(design, 2000), 0.01)
  expect_lt(uniformity(update(design, method = "observed"), 200), 1e-6)
})
