backfilled <- function(text, rows) {
  patients <- outcomes(text)
  patients$backfill <- seq_len(nrow(patients)) %in% rows
  patients
}

open_levels <- function(design, text, rows = integer(), ...) {
  which(da_crm_next(design, backfilled(text, rows), ...)$backfill_open)
}

test_that("backfill counts in the fit, and not toward the level or max_n", {
  design <- paper_design(backfill_per_level = 6, max_n = 12)
  patients <- backfilled("1NNN 2NNN 3NNN 1NNN", 10:12)
  fit <- da_crm_next(design, patients)
  plain <- da_crm_next(paper_design(max_n = 12), patients)
  expect_identical(figures(fit), figures(plain))
  expect_identical(summary(plain)$decision, "complete")
  expect_identical(summary(fit)$next_level, 4L)
  expect_identical(summary(fit)$backfill_level, 2L)
  expect_output(print(fit), "Backfill is open at level 2.")
  expect_output(print(plain), "backfill column is not used")
  expect_false("backfill_open" %in% names(plain))
})

test_that("a level is open only if it meets each condition", {
  design <- paper_design(backfill_per_level = 5, backfill_total = 3)
  expect_identical(open_levels(design, "1NNN 2NNN 3PPP"), 1:2)
  expect_identical(open_levels(design, "1NNN"), integer())
  expect_identical(open_levels(design, "2NNN 3PPP 1N", 7), 2L)
  expect_identical(open_levels(design, "1NNN 2NNN 3PPP 2PP", 10:11), 1L)
  expect_identical(open_levels(design, "1NNN 2NNN 3P 2PP 1P", 8:10), integer())
  expect_identical(open_levels(design, "1NNN 2NNN 3P", closed_levels = 2), 1L)
  few <- update(design, max_pending = 1)
  expect_identical(open_levels(few, "1NNN 2NNN 3N 2P", 8), 1L)
  far <- update(design, max_deescalation = Inf)
  expect_identical(decide(far, "1NNN 2TTN 3TTT")$next_level, 1L)
  expect_identical(open_levels(far, "1NNN 2TTN 3TTT"), 1L)
  expect_identical(
    open_levels(update(design, max_n = 6), "1NNN 2NNP"),
    integer()
  )
})

test_that("a backfill patient's DLT counts in the safety rules", {
  design <- da_crm_guard(paper_design(backfill_total = 12))
  advice <- function(...) summary(da_crm_next(design, backfilled(...)))
  expect_identical(advice("1NNN 2NNN 3NNN 1N", 10)$decision, "escalate")
  expect_match(advice("1NNN 2NNN 3NNN 1T", 10)$reason, "coherent")
  toxic <- advice("1NNN 2NNN 3NNN 2TTTTTT", 10:15)
  expect_identical(c(toxic$next_level, toxic$backfill_level), c(1L, 1L))
})

test_that("only the final analysis waits for backfill patients", {
  design <- paper_design(
    backfill_total = 9,
    method = "complete",
    max_pending_share = 0.2
  )
  patients <- backfilled("1NNN 2NNN 1PPP", 7:9)
  expect_identical(summary(da_crm_next(design, patients))$next_level, 3L)
  full <- update(design, max_n = 6)
  expect_identical(summary(da_crm_next(full, patients))$decision, "wait")
})

test_that("the flag's header, spelling and row order do not matter", {
  design <- paper_design(backfill_total = 9)
  patients <- data.frame(
    level = c(1, 1, 1, 2, 1),
    start = 1:5,
    end = 4:8,
    dlt = 0
  )
  flags <- c(FALSE, FALSE, FALSE, FALSE, TRUE)
  expected <- summary(da_crm_next(design, cbind(patients, backfill = flags), 9))
  expect_identical(expected$next_level, 3L)
  patients$`Backfill (Y/N)` <- c("N", "", NA, "no", "Y")
  read <- suppressMessages(da_crm_read(patients[5:1, ]))
  expect_identical(summary(da_crm_next(design, read, 9)), expected)
  expect_refusal(da_crm_next(design, cbind(patients, backfill = 0), 9), "More")
  patients$`Backfill (Y/N)` <- "maybe"
  expect_refusal(da_crm_next(design, patients, 9), "not a yes or a no")
  expect_s3_class(da_crm_next(paper_design(), patients, 9), "da_crm_fit")
  patients$`Backfill (Y/N)` <- "Y"
  expect_refusal(da_crm_next(design, patients, 9), "no cohort began")
})

test_that("pathways keep pending backfill patients as backfill", {
  design <- paper_design(backfill_per_level = 6)
  pathways <- da_crm_pathways(design, backfilled("1NNN 2NNP 1P", 7))
  for (row in pathways$pathway) {
    direct <- summary(da_crm_next(design, da_crm_patients(pathways, row)))
    expect_equal(
      direct,
      as.data.frame(pathways)[row, names(direct)],
      ignore_attr = TRUE
    )
  }
})

test_that("a trial without DLTs backfills as worked out step by step", {
  # One arrival a month from month 1. Each cohort is one patient, followed for
  # 2.5 months. Months 2 and 3 find nothing open; 5 and 6 take level 1, which is
  # then full; 8 and 9 take level 2. The patient of month 10 is the last.
  design <- paper_design(
    window = 2.5,
    method = "complete",
    cohort_size = 1,
    max_n = 4,
    backfill_per_level = 3
  )
  sim <- simulate(
    design,
    rep(0, 6),
    accrual_rate = 1,
    arrival = "fixed",
    when_suspended = "turn_away",
    n_trials = 2
  )
  patients <- da_crm_patients(sim)
  expect_equal(patients$start, c(1, 4:10))
  expect_equal(patients$level, c(1, 2, 1, 1, 3, 2, 2, 4))
  expect_equal(patients$cohort, c(1, 2, NA, NA, 3, NA, NA, 4))
  expect_equal(sim$backfill, c(2, 2, 0, 0, 0, 0))
  expect_equal(
    unlist(summary(sim)[c("patients", "backfill")]),
    c(patients = 8, backfill = 4)
  )
})

test_that("each simulated backfill patient gets the level that conduct gives", {
  withr::local_seed(14)
  n_backfill <- 0
  for (seed in 1:25) {
    design <- update(
      random_design(),
      backfill_per_level = pick(6, 9),
      backfill_total = pick(NULL, 4),
      max_pending_share = 0.5
    )
    sim <- simulate(
      design,
      n_trials = 2,
      seed = seed,
      accrual_rate = 2,
      arrival = pick("cohort", "fixed", "poisson"),
      when_suspended = pick("queue", "turn_away"),
      method = c(design$method, "benchmark")
    )
    patients <- da_crm_patients(sim, method = design$method)
    expect_lte(sum(!patients$backfill), design$max_n)
    expect_equal(sum(patients$backfill), da_crm_trials(sim)$backfill[1])
    for (row in which(patients$backfill)) {
      fit <- da_crm_next(
        design,
        patients[seq_len(row - 1), ],
        patients$start[row]
      ) |>
        suppressWarnings(classes = "dacrm_warning")
      expect_identical(summary(fit)$decision, "wait")
      expect_true(fit$backfill_open[patients$level[row]])
      heights <- level_heights(design)
      expect_equal(
        heights[patients$level[row]],
        max(heights[fit$backfill_open])
      )
      n_backfill <- n_backfill + 1
    }
  }
  expect_gt(n_backfill, 30)
})
