# Rules and numerical paths that ordinary trials seldom reach.

published_design <- response_design(
  rules = da_crm_rules(stop_prob = 1),
  own = list(as_published = TRUE, n_randomise = 3)
)

published_verdict <- function(text, ...) {
  summary(da_crm_next(published_design, text, ...))$decision
}

test_that("the published stop for safety follows the exact lower limit", {
  for (dlts in 3:6) {
    text <- paste0("1", strrep("B", dlts), strrep("E", 6 - dlts))
    lower <- stats::binom.test(dlts, 6)$conf.int[1]
    expect_identical(published_verdict(text) == "stop", lower > 0.3)
  }
})

test_that("the published stop for futility follows the exact upper limit", {
  for (n in 15:18) {
    verdict <- published_verdict(outcome_string(1, n, 0), closed_levels = 2:5)
    upper <- stats::binom.test(0, n)$conf.int[2]
    expect_identical(verdict == "stop", upper < 0.2)
  }
})

test_that("a dose below the list is never repeated without the committee", {
  design <- blrm_design(rules = da_crm_rules(max_increase = 1))
  advice <- function(dose) {
    patients <- data.frame(dose, dlt = 0, followup = c(3, 3, 3))
    summary(suppressWarnings(da_crm_next(design, patients)))
  }
  # The lowest listed dose is 1, and a dose may at most double.
  expect_identical(advice(0.5)$next_level, 1L)
  expect_identical(advice(0.4)$decision, "wait")
})

test_that("a group starts no higher than the more tolerant ones allow", {
  groups <- da_crm_groups(c("fit", "fair", "frail"), c(0.4, 0.5))
  design <- group_design(start_level = 4, groups = groups)
  fit <- da_crm_next(design, c(fit = "4TTN 3TNN 2TNN"))
  advice <- summary(fit)
  closest <- tapply(abs(fit$p_mean - 0.2), fit$group, which.min)[advice$group]
  expect_identical(advice$decision[2:3], c("start", "start"))
  expect_lt(advice$next_level[1], 4)
  ceiling <- advice$next_level[1:2]
  expect_equal(advice$next_level[2:3], pmin(ceiling, as.vector(closest[2:3])))
})

test_that("two unordered cells dosed last and alike raise a caution", {
  codes <- function(start) {
    patients <- data.frame(level = c(1, 2, 4), dlt = 0, start, end = start + 3)
    fit <- suppressWarnings(da_crm_next(grid_design(), patients, now = 9))
    da_crm_cautions(fit)$code
  }
  expect_identical(codes(c(0, 4, 4)), "tie")
  expect_identical(codes(c(0, 4, 5)), character())
})

test_that("the outlook settles pending responses as its help page says", {
  design <- response_design(max_n = 36, own = list(n_randomise = 0))
  patients <- data.frame(
    level = rep(1:5, c(3, 3, 3, 3, 8)),
    dlt = 0,
    followup = 28,
    response = 0,
    response_followup = c(rep(84, 18), 40, 50)
  )
  outlook <- da_crm_outlook(design, patients)
  decisions <- stats::setNames(outlook$decision, outlook$case)
  direct <- function(last) {
    text <- paste0("1NNN 2NNN 3NNN 4NNN 5NNNNNN", last)
    summary(da_crm_next(design, text))$decision
  }
  expect_identical(decisions[["now"]], "wait")
  expect_identical(decisions[["best"]], direct("EE"))
  expect_identical(decisions[["worst"]], direct("NN"))
  expect_identical(decisions[["next_change"]], "stop")
  expect_within(outlook$delay[outlook$case == "next_change"], 84 - 40, 0.01)
})

test_that("the EM-CRM weighs a pending patient by the onsets seen", {
  # One dose, with both DLTs before the last patient's follow-up and none before
  # the one before: they count in full and not at all, so the rate is 2 in 6.
  patients <- data.frame(
    level = 1,
    dlt = c(1, 1, 0, 0, 0, 0, 0),
    followup = c(1, 2, 3, 3, 3, 0.5, 2.5)
  )
  fit <- da_crm_next(paper_design(method = "em"), patients)
  pending <- da_crm_patients(fit)[6:7, ]
  expect_within(pending$weight, c(0, 1), 1e-4)
  expect_within(pending$p_dlt, c(2 / 6, 0), 1e-4)
})

test_that("a pending likelihood too small for a double is still right", {
  design <- da_crm_design(0.999, 0.3, 1, "months", prior_var = 1e-4)
  design <- update(design, method = "tite_linear")
  patients <- data.frame(level = 1, dlt = 0, followup = rep(0.995, 200))
  a <- seq(-0.2, 0.3, by = 1e-5)
  p <- 0.999^exp(a)
  ln_likelihood <- 200 * log1p(-0.995 * p)
  expect_identical(max(exp(ln_likelihood)), 0)
  ln_density <- ln_likelihood + stats::dnorm(a, 0, 0.01, log = TRUE)
  expected <- stats::weighted.mean(a, exp(ln_density - max(ln_density)))
  fit <- suppressWarnings(da_crm_next(design, patients))
  expect_within(da_crm_posterior(fit)$mean, expected, 1e-8)
})
