own_weights <- data.frame(time = c(28, 60), weight = c(0.8, 1))

branched_design <- function(...) {
  design <- da_crm_design(
    c(0.1, 0.2, 0.3, 0.4),
    0.3,
    3,
    "months",
    doses = c("1", "2a", "2b", "3"),
    orderings = rbind(1:4, c(1, 3, 2, 4)),
    max_n = 18
  )
  update(design, ...)
}

expect_brute_force <- function(design, skeletons = rbind(design$skeleton)) {
  patients <- interim[interim$level <= ncol(skeletons), ]
  expected <- brute_force(design, patients, skeletons)
  fit <- da_crm_next(design, patients)
  expect_within(fit$p_mean, expected$p_mean, 1e-6)
  expect_within(fit$p_overdose, expected$above(rep(0.3, nrow(fit))), 1e-6)
  sampled <- da_crm_next(design, patients, engine = "gibbs", seed = 1) |>
    suppressWarnings(classes = "dacrm_close_call")
  expect_within(sampled$p_mean, expected$p_mean, 0.005)
}

test_that("an exponential prior gives the posterior by its definition", {
  design <- in_days(paper_design(), prior = "exponential")
  expect_brute_force(design)
  expect_brute_force(update(design, model = "logistic", method = "tite"))
  expect_output(print(da_crm_prior(design)), "p_mtd")
})

test_that("DLTs alone leave exp(a) exponential, with a closed form", {
  design <- paper_design(prior = "exponential", stop_prob = 1)
  rate <- 1 - 2 * log(0.12) - log(0.2)
  skeleton <- design$skeleton
  fit <- da_crm_next(design, "2TT 3T")
  expect_within(fit$p_mean, rate / (rate - log(skeleton)), 1e-8)
  plugin <- update(design, estimate = "plugin")
  expect_within(da_crm_next(plugin, "2TT 3T")$p_mean, skeleton^(1 / rate), 1e-8)
  sampled <- da_crm_next(plugin, "2TT 3T", engine = "gibbs", seed = 1)
  expect_within(sampled$p_mean, skeleton^(1 / rate), 0.005)
})

test_that("a protocol's own weights are used, in any unit and order", {
  design <- in_days(
    paper_design(),
    method = "tite_linear",
    tite_weights = own_weights
  )
  expect_brute_force(design)
  fit <- da_crm_next(design, interim)
  expect_within(
    da_crm_patients(fit)$weight[c(7, 8, 11)],
    c(1, 0.8 + 0.2 * 13 / 32, 0.8 * 8 / 28),
    1e-12
  )
  weeks <- update(
    design,
    window = 90 / 7,
    time_unit = "weeks",
    tite_weights = transform(own_weights, time = time / 7)[2:1, ]
  )
  same <- da_crm_next(weeks, transform(interim, followup = followup / 7))
  expect_within(figures(same), figures(fit), 1e-9)
  expect_output(print(design), "0.8\\s+at\\s+28\\s+days")
})

test_that("a partial order averages over its orderings", {
  skeletons <- rbind(1:4, c(1, 3, 2, 4)) / 10
  expect_brute_force(in_days(branched_design()), skeletons)
})

test_that("levels 2a and 2b decide as the grid with the same order does", {
  rules <- da_crm_guard(branched_design())$rules
  branched <- branched_design(rules = rules)
  grid <- update(branched, doses = NULL, agents = list(A = 1:2, B = 1:2))
  columns <- c("outcomes", "probability", "decision", "next_level", "mtd_level")
  pathways <- function(design) {
    as.data.frame(da_crm_pathways(design, cohorts = 3))[columns]
  }
  expect_equal(pathways(branched), pathways(grid))
  truth <- c(0.1, 0.45, 0.3, 0.6)
  expect_equal(
    simulate(branched, truth)$selected,
    simulate(grid, truth)$selected
  )
  # Counts that rule out 2a leave 2b open.
  fit <- da_crm_next(branched, "1NNN 2TTT")
  expect_identical(attr(fit, "context")$ruled_out, c(2L, 4L))
})

test_that("a skeleton given as the grid is the one working model", {
  grid <- cbind(c(0.08, 0.2, 0.4), c(0.2, 0.3, 0.5))
  design <- in_days(grid_design(skeleton = grid))
  expect_brute_force(design, rbind(as.vector(grid)))
  swapped <- update(design, skeleton = t(grid), agents = rev(design$agents))
  turned <- c(1, 3, 5, 2, 4, 6)
  expect_equal(da_crm_prior(swapped)$p_mtd[turned], da_crm_prior(design)$p_mtd)
  rearranged <- update(design, orderings = rbind(1:6))
  expect_equal(working_skeletons(rearranged), rbind(sort(grid)))
})

test_that("each agent has its own unit", {
  design <- grid_design(dose_unit = c(B = "mg/kg", A = "mg"))
  patients <- data.frame(
    `A (mg)` = 20,
    `B (mg/kg)` = 1,
    dlt = 0,
    followup = 3,
    check.names = FALSE
  )
  fit <- da_crm_next(design, patients)
  expect_identical(fit$n, c(0L, 1L, 0L, 0L, 0L, 0L))
  expect_output(print(fit), "A (mg) + B (mg/kg)", fixed = TRUE)
  expect_identical(name_level(design, 5), "level 5 (20 mg + 2 mg/kg)")
  names(patients)[1:2] <- c("A (mg/kg)", "B (mg)")
  expect_refusal(da_crm_next(design, patients), "the design is in mg/kg")
})

test_that("each shape simulates as it is conducted, and its code remakes it", {
  shapes <- list(
    paper_design(prior = "exponential", estimate = "plugin"),
    paper_design(
      method = "tite_linear",
      tite_weights = data.frame(time = 1, weight = 0.8)
    ),
    branched_design(),
    grid_design(skeleton = cbind(1:3, 2:4) / 10, dose_unit = c("mg", "Gy"))
  )
  for (design in shapes) {
    sim <- simulate(design, paper_truth[seq_len(count_levels(design))])
    for (trial in 1:3) {
      now <- da_crm_trials(sim)$duration[trial]
      replay <- da_crm_replay(design, da_crm_patients(sim, trial), now)
      expect_true(all(replay$followed, na.rm = TRUE))
    }
    expect_identical(eval(str2lang(design_code(design))), design)
  }
})

test_that("shapes that cannot work are refused", {
  linear <- paper_design(method = "tite_linear")
  weigh <- function(...) update(linear, tite_weights = data.frame(...))
  expect_refusal(weigh(time = 28, weight = 0.8), "from 0 to the window of 3")
  expect_refusal(weigh(time = 1:2, weight = c(0.8, 0.5)), "never fall")
  expect_refusal(weigh(time = 1, weight = 80), "proportions")
  expect_refusal(weigh(day = 1, weight = 1), "`time` and `weight`")
  expect_refusal(paper_design(tite_weights = own_weights), "tite_linear")
  expect_refusal(
    paper_design(prior = "exponential", prior_var = 1),
    "prior_var"
  )
  expect_refusal(blrm_design(prior = "exponential"), "not for a BLRM")
  expect_refusal(blrm_design(orderings = rbind(1:6)), "not for a BLRM")
  expect_refusal(branched_design(orderings = c(1, 3, 2, 4)), "level 3 before")
  expect_refusal(simulate(branched_design(), 1:4 / 9, method = "boin"), "BOIN")
  expect_refusal(grid_design(skeleton = cbind(3:1, 4:6) / 9), "must rise")
  expect_refusal(grid_design(dose_unit = c(A = "mg", C = "mg")), "named after")
  expect_refusal(paper_design(dose_unit = c("mg", "Gy")), "one string")
})
