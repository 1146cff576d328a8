test_that("a fit has the documented columns, and prints its decision first", {
  fit <- da_crm_next(pancreatic_design(), pancreatic[1:15, ], now = 364)
  expect_named(
    fit,
    c("level", "dose", "n", "n_dlt", "n_pending", fit_columns, "recommended")
  )
  expect_named(summary(fit), c("decision", "next_level", "mtd_level", "reason"))
  expect_identical(fit$n, c(0L, 4L, 4L, 7L))
  expect_identical(fit$n_pending, c(0L, 0L, 0L, 3L))
  expect_identical(fit$recommended, 1:4 == 4)
  expect_identical(
    capture.output(fit)[1],
    "Decision: stay at level 4 (dose 50)."
  )
})

test_that("with nobody pending, all five methods agree", {
  fits <- lapply(
    c("da", "tite", "tite_linear", "observed", "complete"),
    function(method) {
      as.data.frame(da_crm_next(
        paper_design(method = method),
        outcomes("1NNN 2NTN 3TTN")
      ))
    }
  )
  expect_length(unique(fits), 1)
})

test_that("identical skeletons, or one ordering, equal the plain design", {
  patients <- outcomes("1NNN 2NTN 3NPP")
  plain <- figures(da_crm_next(paper_design(), patients))
  twice <- rbind(paper_design()$skeleton)[c(1, 1), ]
  for (design in list(
    paper_design(skeleton = twice, model_prior = 1:2),
    grid_design(orderings = 1:6)
  )) {
    expect_within(figures(da_crm_next(design, patients)), plain, 1e-10)
  }
  column <- paper_design(agents = list(A = 1:6, B = 1))
  for (design in list(paper_design(skeleton = twice), column)) {
    expect_identical(da_crm_trials(simulate(design)), da_crm_trials(simulate()))
  }
})

test_that("Gibbs repeats with a seed and leaves R's generator alone", {
  sample_fit <- function(seed) {
    da_crm_next(
      paper_design(),
      outcomes("1NNN 2PPP"),
      engine = "gibbs",
      n_draws = 4000,
      seed = seed
    )
  }
  withr::local_seed(1)
  before <- .Random.seed
  expect_identical(sample_fit(5), sample_fit(5))
  expect_identical(.Random.seed, before)
  expect_false(identical(sample_fit(5)$p_mean, sample_fit(6)$p_mean))
  expect_identical(
    withr::with_seed(2, sample_fit(NULL)),
    withr::with_seed(2, sample_fit(NULL))
  )
})

test_that("Gibbs warns when its noise could change the dose", {
  patients <- outcomes("1NNN 2NNN 3NTP")
  rates <- da_crm_next(paper_design(), patients)$p_mean
  sample_at <- function(target) {
    da_crm_next(
      paper_design(target = target),
      patients,
      engine = "gibbs",
      seed = 1
    )
  }
  expect_warning(sample_at(mean(rates[3:4])), class = "dacrm_close_call")
  expect_silent(sample_at(rates[3]))
})

test_that("the posterior package takes the draws, and agrees on diagnostics", {
  skip_if_not_installed("posterior")
  fit <- da_crm_next(
    paper_design(),
    outcomes("1NNN 2NTP 3PPP"),
    engine = "gibbs",
    n_draws = 40000,
    seed = 1
  )
  draws <- posterior::as_draws_df(fit)
  expect_identical(posterior::nchains(draws), 4L)
  expect_equal(mean(draws$`p[2]`), fit$p_mean[2])
  a <- posterior::extract_variable_matrix(draws, "a")
  ours <- da_crm_posterior(fit, "diagnostics")[1, ]
  expect_equal(ours$ess / posterior::ess_mean(a), 1, tolerance = 0.3)
  expect_equal(ours$mcse / posterior::mcse_mean(a), 1, tolerance = 0.15)
  expect_equal(ours$rhat, posterior::rhat_basic(a), tolerance = 1e-6)
  expect_refusal(
    da_crm_posterior(da_crm_next(paper_design(), NULL), "draws"),
    "gibbs"
  )
})

test_that("draws that would fill the memory are refused", {
  design <- paper_design(n_intervals = 100)
  expect_refusal(
    da_crm_next(design, NULL, engine = "gibbs", n_draws = 200001),
    "`n_draws` must be at most 200,000"
  )
})
