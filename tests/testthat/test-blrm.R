test_that("what a BLRM cannot do is a clear error", {
  expect_refusal(blrm_design(agents = list(A = 1:3, B = 1:2)), "one agent")
  expect_refusal(blrm_design(skeleton = 1:6 / 10), "`skeleton` is not for")
  expect_refusal(blrm_design(prior_var = 1), "`prior_var` is not for")
  expect_refusal(blrm_design(doses = letters[1:6]), "positive amounts")
  expect_refusal(blrm_design(doses = 0:5), "positive amounts")
  expect_refusal(da_crm_prior_var(blrm_design()), "no `prior_var`")
  expect_refusal(da_crm_blrm(50, 1, c(1, 1)), "`mean`")
  expect_refusal(da_crm_blrm(50, c(0, 0), c(1, 0)), "`sd`")
  expect_refusal(da_crm_blrm(50, c(0, 0), c(1, 1), 1), "`corr`")
  expect_refusal(da_crm_blrm(50, c(0, 0), c(1, 1), weights = 1:2), "agree")
  expect_refusal(da_crm_blrm(50), "`mean`")
  beliefs <- data.frame(
    dose = 1:2,
    median = 1:2 / 10,
    lower = 0.01,
    upper = 0.6
  )
  believe <- function(...) da_crm_blrm(2, beliefs = transform(beliefs, ...))
  expect_refusal(believe(median = 0.2), "rise with the dose")
  expect_refusal(believe(upper = 60), "write 30% as 0.3")
  expect_refusal(believe(dose = 1), "different doses")
  expect_refusal(da_crm_blrm(2, c(0, 0), beliefs = beliefs), "not both")
})

test_that("the unit of dose and the components' order change nothing", {
  patients <- outcomes("1NNN 2NNN 3NTP 4PP")
  fit <- function(scale, rows) {
    means <- rbind(c(-0.7, 0), c(1, 0.4))[rows, ]
    model <- da_crm_blrm(50 * scale, means, c(1, 0.5), weights = c(1, 4)[rows])
    doses <- scale * blrm_design()$doses
    da_crm_next(blrm_design(doses = doses, model = model), patients)
  }
  expect_within(figures(fit(1000, 2:1)), figures(fit(1, 1:2)), 1e-8)
})

test_that("extreme priors and data give sound fits", {
  withr::local_seed(1)
  for (case in 1:25) {
    sd <- c(pick(0.01, 2, 20), pick(0.01, 1, 3))
    model <- da_crm_blrm(
      pick(1, 7, 500),
      c(pick(-8, 0, 5), 0),
      sd,
      pick(0, 0.99)
    )
    n <- pick(1, 30, 1000)
    level <- pick(3, sample(6, n, TRUE))
    dlt <- pick(0, 1, stats::rbinom(n, 1, 0.3))
    patients <- data.frame(level, dlt, followup = rep(3, n))
    fit <- da_crm_next(blrm_design(model = model), patients)
    expect_true(all(figures(fit) >= 0 & figures(fit) <= 1))
    expect_false(is.unsorted(round(fit$p_mean, 9)))
  }
})

unlisted <- data.frame(
  dose = rep(c(1, 2.5, 5, 7.5), each = 3),
  dlt = 0,
  start = rep(0:3 * 3, each = 3),
  end = rep(1:4 * 3, each = 3)
)

test_that("an unlisted dose counts as a listed one would, but is not advised", {
  patients <- transform(unlisted, dlt = c(rep(0, 11), 1), end = pmin(end, 11))
  fit <- da_crm_next(blrm_design(), patients, 11)
  wider <- blrm_design(doses = c(1, 2.5, 5, 7.5, 10, 25, 50))
  listed <- da_crm_next(wider, patients, 11)
  expect_within(figures(fit), figures(listed[-4, ]), 1e-7)
  expect_equal(da_crm_patients(fit)$p_dlt, da_crm_patients(listed)$p_dlt)
  expect_identical(da_crm_patients(fit)$level[10], NA_integer_)
  expect_output(print(fit), "unlisted dose of 7.5: 3 patients, 1 DLT")
  expect_true(summary(fit)$next_level %in% 3:4)
  pathways <- da_crm_pathways(blrm_design(), patients, 11, cohorts = 0)
  expect_identical(pathways$pending[2], "[7.5]NT")
  direct <- da_crm_next(blrm_design(), da_crm_patients(pathways, 2), 99)
  expect_identical(summary(direct)$reason, pathways$reason[2])
  replay <- da_crm_replay(blrm_design(), unlisted)
  expect_identical(replay$n, c(0L, 3L, 6L, 9L, 12L))
  expect_identical(replay$given_level, c(1:3, NA, NA))
  skeletal <- paper_design(doses = wider$doses[-4])
  expect_refusal(da_crm_next(skeletal, unlisted, 12), "7.5")
})

test_that("rules and cautions see an unlisted dose", {
  advice <- function(patients, ...) {
    da_crm_next(blrm_design(...), patients, 12)
  }
  toxic <- transform(unlisted, dlt = dose == 7.5)
  guarded <- advice(toxic, eliminate_prob = 0.95, max_deescalation = Inf)
  expect_identical(attr(guarded, "context")$ruled_out, 4:6)
  next_dose <- function(...) with(advice(unlisted, ...), dose[recommended])
  expect_identical(next_dose(), 10)
  expect_identical(next_dose(max_increase = 0.34), 10)
  expect_identical(next_dose(max_increase = 0.33), 5)
  expect_identical(next_dose(max_increase = 2.4), 25)
  low <- data.frame(dose = 0.5, dlt = 0, start = 11, end = NA)
  expect_identical(summary(advice(low, min_complete = 1))$decision, "wait")
})

test_that("a BLRM is simulated, calibrated and reported", {
  design <- da_crm_guard(blrm_design(rules = ewoc_rules()))
  truth <- c(0.02, 0.05, 0.12, 0.25, 0.4, 0.55)
  sim <- simulate(
    design,
    truth,
    method = c(setdiff(crm_methods, "em"), "boin"),
    n_trials = 20
  )
  expect_output(print(sim), "DA-BLRM")
  expect_identical(
    simulate(design, truth, n_trials = 20, threads = 1)$selected,
    sim$selected[1:6]
  )
  models <- list(wide = design$model, tight = da_crm_blrm(50, 0:1, c(0.2, 0.2)))
  calibration <- da_crm_calibrate(
    design,
    truth,
    list(model = models),
    accrual_rate = 1,
    n_trials = 20,
    seed = 1
  )
  expect_identical(da_crm_best(calibration, 2)$model, models$tight)
  expect_identical(eval(str2lang(design_code(design))), design)
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available("2.0"))
  for (x in list(sim, da_crm_next(design, unlisted, 10))) {
    file <- da_crm_report(x, withr::local_tempfile(fileext = ".html"))
    expect_match(paste(readLines(file), collapse = " "), "bivariate +normal")
  }
})

test_that("the interval plot shows the three probabilities and the bound", {
  fit <- da_crm_next(blrm_design(rules = ewoc_rules()), "1NNN 2NNN 3NNT")
  layers <- ggplot2::ggplot_build(plot(fit, type = "intervals"))$data
  expect_equal(layers[[1]]$y, c(fit$p_excess, fit$p_target, fit$p_under))
  expect_identical(layers[[2]]$yintercept, 0.25)
  prior <- da_crm_prior(blrm_design(rules = ewoc_rules(overdose_limit = 0.4)))
  expect_length(levels(plot(prior, type = "intervals")$data$panel), 4)
  expect_equal(plot(prior)$data$p_mean, prior$p_mean)
  expect_refusal(
    plot(da_crm_prior(blrm_design()), type = "intervals"),
    "`target_interval`"
  )
})

test_that("a dose above the list, and a prior that misses, are pointed out", {
  typo <- transform(unlisted, dose = replace(dose, 4, 250))
  fit <- da_crm_next(blrm_design(), typo, 12)
  expect_true("above_list" %in% da_crm_cautions(fit)$code)
  expect_output(print(fit), "`current_level`")
  median <- c(0.05, 0.06, 0.7)
  beliefs <- data.frame(dose = 1:3, median, lower = 0.9 * median)
  beliefs$upper <- 1.1 * median
  expect_warning(da_crm_blrm(2, beliefs = beliefs), class = "dacrm_poor_prior")
})
