# Seeded properties over random designs, rules and records.

expect_sound <- function(fit, design) {
  values <- as.matrix(fit[fit_columns])
  testthat::expect_true(all(is.finite(values) & values >= 0 & values <= 1))
  testthat::expect_true(all(fit$p_lower <= fit$p_upper))
  across <- if (is.null(design$agents)) nrow(fit) else 3
  higher <- which(fit$level %% across != 1)
  testthat::expect_true(all(values[higher, ] >= values[higher - 1, ] - 1e-9))
}

test_that("probabilities are finite and ordered, and no level is forbidden", {
  withr::local_seed(1)
  for (case in 1:150) {
    design <- random_design()
    patients <- random_patients(sample.int(20, 1))
    closed <- which(stats::runif(6) < 0.15)
    fit <- da_crm_next(
      design,
      patients,
      max(patients$start) + pick(0, 1, 4),
      closed_levels = closed
    )
    expect_sound(fit, design)
    forbidden <- c(closed, which(fit$p_overdose > design$rules$overdose_prob))
    expect_false(any(unlist(summary(fit)[2:3]) %in% forbidden))
    expect_match(
      summary(fit)$reason,
      "rule: |^The model |overdose control allows"
    )
    expect_false(grepl("NA|NULL", summary(fit)$reason))
  }
})

test_that("one more DLT never lowers an estimate under one working model", {
  withr::local_seed(2)
  for (case in 1:100) {
    design <- random_design(
      skeleton = sort(stats::runif(6, 0.02, 0.7)),
      agents = NULL
    )
    n <- sample.int(20, 1)
    patients <- data.frame(
      level = sample.int(6, n, TRUE),
      dlt = c(0, stats::rbinom(n - 1, 1, 0.3)),
      followup = 3
    )
    before <- da_crm_next(design, patients)
    patients$dlt[1] <- 1
    after <- da_crm_next(design, patients)
    expect_true(all(figures(after) >= figures(before) - 1e-9))
  }
})

test_that("nothing after now affects a result", {
  withr::local_seed(3)
  for (case in 1:100) {
    design <- random_design()
    patients <- random_patients(20)
    now <- stats::runif(1, 0, 10)
    known <- patients[patients$start <= now, ]
    known[known$end > now, c("end", "dlt")] <- list(NA, 0)
    whole <- da_crm_next(design, patients[sample.int(20), ], now)
    cut <- da_crm_next(design, known, now)
    expect_equal(as.data.frame(whole), as.data.frame(cut))
    expect_identical(summary(whole), summary(cut))
  }
})

test_that("extreme priors and skeletons still give sound fits", {
  withr::local_seed(4)
  extremes <- list(
    c(1e-300, 1e-12, 1e-6, 0.5, 1 - 1e-6, 1 - 1e-12),
    1 - 6:1 * 1e-9,
    1:6 * 1e-9,
    paper_design()$skeleton
  )
  for (case in 1:100) {
    design <- paper_design(
      skeleton = do.call(pick, extremes),
      target = pick(1e-6, 0.3, 1 - 1e-6),
      prior_var = pick(1e-6, 2, 1e6),
      hazard_c = pick(1e-6, 2, 1e6),
      n_intervals = pick(1, 9, 100)
    )
    patients <- random_patients(pick(1, 8, 30))
    expect_sound(da_crm_next(design, patients, max(patients$start)), design)
  }
})

test_that("any simulated trial replays to its own doses and MTD", {
  withr::local_seed(5)
  for (case in 1:60) {
    design <- random_design()
    lag <- pick(0, 0, 0.4)
    sim <- simulate(
      design,
      sort(stats::runif(6, 0, pick(0.5, 1))),
      n_trials = 2,
      seed = case,
      report_lag = lag,
      accrual_rate = pick(0.2, 2, 6, 100),
      arrival = pick("cohort", "fixed", "poisson"),
      onset = pick("weibull", "loglogistic", "uniform"),
      dropout = pick(0, 0.2),
      replace_dropouts = pick(FALSE, TRUE),
      min_gap = pick(0, 0, 0.1),
      when_suspended = pick("queue", "turn_away")
    )
    trials <- da_crm_trials(sim)
    for (trial in 1:2) {
      patients <- da_crm_patients(sim, trial)
      replay <- da_crm_replay(
        design,
        patients,
        trials$duration[trial],
        report_lag = lag
      )
      last <- nrow(replay)
      expect_identical(
        replay$next_level[-last],
        patients$level[!duplicated(patients$cohort)]
      )
      final <- suppressWarnings(
        da_crm_next(design, patients, trials$duration[trial], report_lag = lag)
      )
      tied <- subset(da_crm_cautions(final), code == "tie")$level
      expect_true(trials$mtd_level[trial] %in% c(replay$mtd_level[last], tied))
      expect_match(replay$reason[last], trials$reason[trial])
    }
  }
})

test_that("each pathway equals a direct call, and its children sum to it", {
  withr::local_seed(6)
  for (case in 1:25) {
    design <- random_design()
    patients <- random_patients(pick(0, 2, 5))
    patients$status <- rep_len(c("", pick("", "withdrawn"), ""), nrow(patients))
    pathways <- da_crm_pathways(
      design,
      patients,
      max(patients$start, 0) + pick(0, 2)
    )
    for (row in utils::head(sample.int(nrow(pathways)), 6)) {
      direct <- summary(da_crm_next(design, da_crm_patients(pathways, row), 99))
      expect_equal(
        as.data.frame(pathways)[row, names(direct)],
        direct,
        ignore_attr = TRUE
      )
    }
    children <- rowsum(
      pathways$probability,
      ifelse(is.na(pathways$parent), 0, pathways$parent)
    )
    parents <- c(1, pathways$probability)[as.integer(rownames(children)) + 1]
    expect_within(as.vector(children), parents, 1e-7)
  }
})
