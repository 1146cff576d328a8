test_that("with nobody pending, the EM-CRM is dfcrm's likelihood fit", {
  cases <- read_fixture("em-dfcrm.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    design <- paper_design(skeleton = numbers(case$skeleton), method = "em")
    patients <- cbind(case_patients(case, c("level", "dlt")), followup = 3)
    fit <- da_crm_next(design, patients)
    expect_within(fit$p_mean, numbers(case$p), 1e-4)
    expect_within(da_crm_posterior(fit)$mean, case$a, 1e-4)
  }
})

# The log likelihood at `a`, with the masses of onset maximised out by optim().
# There is a mass at each DLT time, and one for the rest of the window.
profile_likelihood <- function(a, rates, patients) {
  p <- rates(a)[patients$level]
  dlt <- patients$dlt == 1
  times <- sort(unique(patients$followup[dlt]))
  ln_likelihood <- function(roots) {
    mass <- (roots^2 / sum(roots^2))[seq_along(times)]
    seen <- vapply(patients$followup, \(t) sum(mass[times <= t]), 0)
    seen[patients$followup >= 3] <- 1
    own <- mass[match(patients$followup[dlt], times)]
    sum(log(p[dlt] * own), log(1 - p * seen)[!dlt])
  }
  control <- list(fnscale = -1, reltol = 1e-14, maxit = 1000)
  stats::optim(
    rep(1, length(times) + 1),
    ln_likelihood,
    method = "BFGS",
    control = control
  )$value
}

test_that("a direct optimiser finds the same maximum, weights and interval", {
  withr::local_seed(1)
  skeletons <- rbind(paper_design()$skeleton, 1:6 / 9)
  for (model in c("power", "logistic")) {
    patients <- data.frame(
      level = sample(4, 18, TRUE),
      dlt = rep(1:0, c(4, 14)),
      followup = c(0.5, 1, 1, 2, rep(3, 5), stats::runif(9, 0, 3))
    )
    curve <- function(row, a) {
      guess <- skeletons[row, ]
      if (model == "power") {
        guess^exp(a)
      } else {
        stats::plogis(3 + exp(a) * (stats::qlogis(guess) - 3))
      }
    }
    profile <- \(a, row) profile_likelihood(a, \(a) curve(row, a), patients)
    tops <- sapply(1:2, function(row) {
      unlist(stats::optimise(
        profile,
        c(-2, 2),
        row,
        maximum = TRUE,
        tol = 1e-7
      ))
    })
    weights <- exp(tops[2, ]) / sum(exp(tops[2, ]))
    design <- paper_design(skeleton = skeletons, method = "em", model = model)
    fit <- da_crm_next(design, patients)
    expect_within(da_crm_posterior(fit, "models")$posterior, weights, 1e-5)
    rates <- weights[1] *
      curve(1, tops[1, 1]) +
      weights[2] * curve(2, tops[1, 2])
    expect_within(fit$p_mean, rates, 1e-5)

    single <- update(design, skeleton = skeletons[1, ])
    ends <- unlist(da_crm_posterior(da_crm_next(single, patients))[c(
      "lower",
      "upper"
    )])
    drop <- tops[2, 1] - vapply(ends, profile, 0, 1)
    expect_within(2 * drop, rep(stats::qchisq(0.9, 1), 2), 1e-4)
    weeks <- update(single, window = 21, time_unit = "weeks")
    scaled <- transform(patients, followup = 7 * followup)[18:1, ]
    expect_equal(
      da_crm_next(weeks, scaled)$p_mean,
      da_crm_next(single, patients)$p_mean
    )
  }
})

test_that("in the start-up, cohorts are fully followed and go up by one", {
  design <- paper_design(method = "em")
  expect_identical(verdict(design, "1NNP"), "wait NA")
  expect_identical(verdict(design, "1NNN 2NNN"), "escalate 3")
  expect_identical(verdict(design, "1TPP"), "wait NA")
  expect_identical(verdict(design, "1TTT"), "stop NA")
  high <- update(design, start_level = 3)
  expect_identical(verdict(high, "3TTT"), "deescalate 2")
  expect_identical(
    verdict(update(high, overdose_prob = 0.25), "3TTT"),
    "deescalate 1"
  )
  expect_true(all(is.na(da_crm_next(design, "1NNN")$p_mean)))
  expect_false(anyNA(da_crm_next(design, "1NNT")$p_mean))
  short <- summary(da_crm_next(update(design, max_n = 6), "1NNN 2NNN"))
  expect_identical(short$mtd_level, 2L)
})

test_that("simulated EM-CRM trials replay, and the guard holds", {
  design <- da_crm_guard(paper_design(method = "em"))
  sim <- simulate(design, arrival = "poisson")
  expect_false(any(da_crm_cautions(sim)$code %in% guarded_codes))
  trials <- da_crm_trials(sim)
  for (trial in 1:5) {
    patients <- da_crm_patients(sim, trial)
    replay <- summary(da_crm_replay(design, patients, trials$duration[trial]))
    expect_identical(replay$followed, replay$decisions)
    expect_identical(replay$mtd_level, trials$mtd_level[trial])
  }
})
