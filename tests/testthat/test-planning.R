# The chance that each level is the MTD, from a fine grid of prior quantiles.
mtd_by_grid <- function(design) {
  a <- stats::qnorm(stats::ppoints(1e5), 0, sqrt(design$prior_var))
  rates <- outer(exp(a), design$skeleton, function(power, p) p^power)
  midpoints <- (rates[, -1] + rates[, -6]) / 2
  tabulate(1 + rowSums(midpoints < design$target), 6) / 1e5
}

test_that("the prior MTD distribution matches a direct calculation", {
  prior <- da_crm_prior(paper_design())
  expect_within(prior$p_mtd, mtd_by_grid(paper_design()), 2e-5)
  expect_within(
    prior$p_upper,
    paper_design()$skeleton^exp(stats::qnorm(0.05, 0, sqrt(2))),
    1e-8
  )
})

test_that("the least-informative variance spreads the MTD like a uniform", {
  chances <- mtd_by_grid(paper_design(
    prior_var = da_crm_prior_var(paper_design())
  ))
  expect_within(sum(chances * (1:6)^2) - sum(chances * 1:6)^2, 35 / 12, 1e-3)
  expect_refusal(
    da_crm_prior_var(paper_design(skeleton = 1:2 / 10)),
    "three levels"
  )
})

test_that("prior weights are the independent figures in both hazard units", {
  weights <- function(unit) {
    da_crm_onset(
      paper_design(hazard_unit = unit),
      c(0, 1.5, 3 - 1e-6, 3)
    )$weight_da
  }
  expect_within(weights("days"), c(0, 0.11, 0.47, 1), 0.005)
  expect_within(weights("months"), c(0, 0.42, 0.96, 1), 0.005)
})

test_that("onset shares and explicit gammas set the hazard prior", {
  late <- paper_design(onset_shares = c(0.05, 0.15, 0.8))
  expect_within(da_crm_onset(late, 1:2)$dlt_share, c(0.05, 0.2), 0.001)
  even <- da_crm_onset(paper_design(onset_shares = rep(1 / 3, 3)))
  expect_equal(even$weight_da, da_crm_onset(paper_design())$weight_da)
  explicit <- paper_design(
    n_intervals = 1,
    hazard_shape = 2,
    hazard_rate = 10,
    hazard_unit = "weeks"
  )
  expect_equal(
    da_crm_onset(explicit, 1)$weight_da,
    1 - (10 / (10 + 30.4375 / 7))^2
  )
})

test_that("fixed scenarios put the MTD at each level in turn", {
  scenarios <- da_crm_scenarios(paper_design(), odds_ratio = 3)
  expect_named(scenarios, c("all_toxic", paste0("mtd_", 1:6), "all_safe"))
  expect_equal(diag(do.call(rbind, scenarios[2:7])), rep(0.3, 6))
  expect_equal(diff(stats::qlogis(scenarios$mtd_2)), rep(log(3), 5))
  expect_true(min(scenarios$all_toxic) > 0.4 && max(scenarios$all_safe) < 0.2)
})

test_that("random curves rise, and spread the MTD evenly", {
  curves <- do.call(
    rbind,
    da_crm_scenarios(paper_design(), n_random = 1200, seed = 1)
  )
  expect_true(all(curves[, -1] > curves[, -6]))
  expect_gt(
    stats::chisq.test(tabulate(
      apply(abs(curves - 0.3), 1, which.min),
      6
    ))$p.value,
    0.01
  )
  grid <- do.call(
    rbind,
    da_crm_scenarios(grid_design(), n_random = 20, seed = 1)
  )
  expect_true(all(grid[, c(2, 3, 5, 6, 4:6)] > grid[, c(1, 2, 4, 5, 1:3)]))
})

test_that("an impossible skeleton is refused", {
  expect_refusal(da_crm_skeleton(0.2, 5, 3, 0.2), "halfwidth")
  expect_refusal(da_crm_skeleton(0.3, 100, 90, 0.1), "halfwidth")
  expect_refusal(da_crm_skeleton(0.3, 5, 6), "prior_mtd")
})
