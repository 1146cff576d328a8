# Two checks that share no code with the core.

test_that("JAGS gives the same posterior", {
  skip_if_not_installed("rjags")
  source(system.file("validation", "jags.R", package = "dacrm"), local = TRUE)
  correlated <- da_crm_blrm(25, c(-0.7, 0), c(1, 0.7), -0.4)
  designs <- list(
    paper_design(),
    paper_design(hazard_c = 0.05),
    blrm_design(model = correlated, target = 0.3)
  )
  for (design in lapply(designs, in_days)) {
    draws <- as.matrix(jags_draws(jags_model(design, interim), 25000))
    fit <- da_crm_next(design, interim)
    rates <- draws[, paste0("p[", 1:6, "]")]
    expect_within(fit$p_mean, unname(colMeans(rates)), 0.005)
    expect_within(fit$p_overdose, unname(colMeans(rates > 0.3)), 0.015)
    expect_within(da_crm_posterior(fit)$mean[1], mean(draws[, "a"]), 0.015)
  }
})

# Draws parameters from the prior and data from the model, then gives the
# posterior probability that the rate exceeds its true value. That is uniform if
# the posterior is right (Talts et al. 2018).
calibration_rank <- function(design) {
  level <- rep(1:4, each = 3)
  followed <- stats::runif(12, 0, 0.999)
  rates <- if (is.null(design$skeleton)) {
    drawn <- stats::rnorm(2, design$model$mean, design$model$sd)
    ratio <- design$doses / design$model$ref_dose
    stats::plogis(drawn[1] + exp(drawn[2]) * log(ratio))
  } else {
    design$skeleton^exp(stats::rnorm(1, 0, sqrt(design$prior_var)))
  }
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
  blrm <- update(
    design,
    skeleton = NULL,
    prior_var = 2,
    doses = c(10, 20, 30, 50),
    model = da_crm_blrm(50, c(0, 0), c(1, 0.6))
  )
  expect_gt(uniformity(blrm, 800), 0.01)
  expect_lt(uniformity(update(blrm, method = "observed"), 200), 1e-6)
})
