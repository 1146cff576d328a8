# The two-parameter model against figures that the package did not produce.

test_that("both engines match an independent brute-force posterior", {
  cases <- read_fixture("blrm-posterior.csv")
  columns <- c("p_mean", "p_under", "p_overdose", "p_excess")
  for (row in seq_len(nrow(cases))) {
    case <- cases[row, ]
    prior <- lapply(case[c("mean", "sd")], numbers)
    design <- da_crm_design(
      target = case$target,
      window = case$window,
      time_unit = "days",
      doses = numbers(case$doses),
      method = case$method,
      n_intervals = case$n_intervals,
      hazard_c = case$hazard_c,
      model = da_crm_blrm(case$ref_dose, prior$mean, prior$sd, case$corr),
      rules = da_crm_rules(target_interval = c(case$low, case$high))
    )
    patients <- data.frame(lapply(case[c("level", "dlt", "followup")], numbers))
    expected <- unlist(lapply(case[columns], numbers), use.names = FALSE)
    found <- function(...) {
      fit <- suppressWarnings(da_crm_next(design, patients, ...))
      unlist(fit[columns], use.names = FALSE)
    }
    expect_within(found(), expected, 1e-6)
    sampled <- found(engine = "gibbs", n_draws = 60000, seed = row)
    expect_within(sampled, expected, 0.015)
  }
})

test_that("other packages' stored runs agree within their sampling error", {
  published <- read_fixture("blrm-published.csv")
  for (rows in split(published, published$case)) {
    first <- rows[1, ]
    design <- da_crm_design(
      target = 0.25,
      window = 1,
      time_unit = "days",
      doses = rows$dose,
      method = "tite_linear",
      model = da_crm_blrm(
        first$ref_dose,
        c(first$mean_intercept, first$mean_log_slope),
        c(first$sd_intercept, first$sd_log_slope),
        first$corr
      ),
      rules = da_crm_rules(
        target_interval = if (!is.na(first$cut_low)) {
          c(first$cut_low, first$cut_high)
        }
      )
    )
    level <- rep(seq_along(rows$n), rows$n)
    place <- sequence(rows$n)
    partial <- place == rows$n[level] & !is.na(rows$pending_weight[level])
    followup <- ifelse(partial, rows$pending_weight[level], 1)
    dlt <- place <= rows$dlt[level]
    fit <- da_crm_next(design, data.frame(level, dlt, followup))
    ours <- unclass(fit)[c("p_mean", "p_under", "p_target", "p_excess")]
    theirs <- rows[c("mean", "p_under", "p_target", "p_over")]
    gaps <- unlist(Map(`-`, ours, theirs))
    tolerance <- if (startsWith(first$case, "crmpack")) 0.07 else 0.006
    expect_gte(sum(!is.na(gaps)), nrow(rows))
    expect_lte(max(abs(gaps), na.rm = TRUE), tolerance)
  }
})

# The posterior of a mixture on a plain grid, with every outcome known.
grid_posterior <- function(model, dose, dlt) {
  grid <- expand.grid(a = seq(-13, 13, 0.05), b = seq(-5, 5, 0.025))
  rate <- function(x) {
    stats::plogis(grid$a + exp(grid$b) * log(x / model$ref_dose))
  }
  chances <- Map(function(x, y) stats::dbinom(y, 1, rate(x)), dose, dlt)
  likelihood <- Reduce(`*`, chances, 1)
  parts <- sapply(seq_along(model$weights), function(k) {
    u <- (grid$a - model$mean[k, 1]) / model$sd[k, 1]
    v <- (grid$b - model$mean[k, 2]) / model$sd[k, 2]
    r <- model$corr[k]
    height <- model$weights[k] / prod(model$sd[k, ], sqrt(1 - r^2))
    height * exp(-(u^2 - 2 * r * u * v + v^2) / (2 - 2 * r^2)) * likelihood
  })
  weight <- rowSums(parts) / sum(parts)
  list(
    mean = function(x) sum(weight * x),
    rate = rate,
    grid = grid,
    models = colSums(parts) / sum(parts)
  )
}

test_that("a mixture, unlisted doses and the parameters match a plain grid", {
  model <- da_crm_blrm(
    50,
    rbind(c(-0.7, 0), c(1, 0.4)),
    rbind(c(2, 0.7), c(0.6, 0.3)),
    c(0.3, -0.5),
    weights = c(1, 3)
  )
  dose <- rep(c(0.5, 2.5, 7, 10, 60), each = 2)
  dlt <- c(0, 0, 0, 0, 0, 1, 0, 0, 1, 1)
  patients <- data.frame(dose, dlt, followup = 3)
  design <- blrm_design(model = model)
  plain <- grid_posterior(model, dose, dlt)
  rates <- vapply(design$doses, function(x) plain$mean(plain$rate(x)), 0)
  means <- vapply(plain$grid, plain$mean, 0, USE.NAMES = FALSE)
  for (engine in c("exact", "gibbs")) {
    fit <- suppressWarnings(
      da_crm_next(design, patients, engine = engine, seed = 1)
    )
    tolerance <- c(exact = 1e-6, gibbs = 0.01)[[engine]]
    expect_within(fit$p_mean, rates, tolerance)
    expect_within(da_crm_posterior(fit)$mean, means, tolerance)
    models <- da_crm_posterior(fit, "models")$posterior
    expect_within(models, plain$models, tolerance)
    ends <- c(fit$p_lower[4], fit$p_upper[4])
    below <- vapply(ends, function(p) plain$mean(plain$rate(10) < p), 0)
    expect_within(below, c(0.05, 0.95), 0.003)
  }
  single <- da_crm_blrm(50, c(-0.7, 0), c(2, 0.7), 0.3)
  plain <- grid_posterior(single, dose, dlt)
  at <- vapply(plain$grid, plain$mean, 0)
  fit <- da_crm_next(blrm_design(model = single, estimate = "plugin"), patients)
  plugged <- stats::plogis(at[1] + exp(at[2]) * log(design$doses / 50))
  expect_within(fit$p_mean, plugged, 1e-6)
})

test_that("a prior from statements meets those that some prior implies", {
  withr::local_seed(1)
  b <- stats::rnorm(1e6, 0.2, 0.5)
  a <- stats::rnorm(1e6, -0.8 - 0.3 * 1.2 * (b - 0.2) / 0.5, 1.2 * sqrt(0.91))
  stated <- sapply(c(10, 40), function(dose) {
    rates <- stats::plogis(a + exp(b) * log(dose / 50))
    stats::quantile(rates, c(0.1, 0.5, 0.9), names = FALSE)
  })
  beliefs <- data.frame(dose = c(10, 40), t(stated))
  names(beliefs)[-1] <- c("lower", "median", "upper")
  model <- da_crm_blrm(50, beliefs = beliefs[2:1, ], conf_level = 0.8)
  expect_within(model$beliefs$implied, as.vector(stated), 0.003)
  prior <- da_crm_prior(blrm_design(model = model), conf_level = 0.8)
  ends <- c(prior$p_lower[4], prior$p_upper[4])
  expect_within(ends, model$beliefs$implied[c(1, 3)], 1e-6)
  expect_output(print(model), "statements by up to 0.")
})
