codes <- function(...) {
  da_crm_cautions(suppressWarnings(da_crm_next(...)))$code
}

test_that("an uneventful trial raises no caution", {
  for (text in c("", "1NNN", "1NNN 2NNN", "1NNN 2NNN 3NNN 4NTT 3NNN")) {
    expect_identical(codes(paper_design(), text), character())
  }
  fit <- da_crm_next(paper_design(), "1NNN")
  expect_named(da_crm_cautions(fit), c("code", "level", "message"))
  expect_output(print(da_crm_cautions(fit)), "No cautions")
  expect_false(any(grepl("Caution", capture.output(fit))))
  expect_refusal(da_crm_cautions(1), "a design, a ledger, a fit or")
})

test_that("cautions stand under the decision, and name their rule", {
  fit <- da_crm_next(paper_design(), cohorts(1:2, c(0, 3), c(12, 3)))
  cautions <- da_crm_cautions(fit)
  expect_identical(summary(fit)$next_level, 3L)
  expect_identical(cautions$code, c("toxic_level", "after_dlt"))
  expect_identical(cautions$level, c(2L, 2L))
  chance <- percent(stats::pbeta(0.3, 4, 1, lower.tail = FALSE))
  expect_match(cautions$message[1], paste0(chance, ".*eliminate_prob = 0.95"))
  expect_match(cautions$message[2], "3 DLTs in 3 patients.*coherent = TRUE")
  expect_match(capture.output(fit)[2], "^Caution: Level 2 has had 3 DLTs")
})

test_that("a toxic level is flagged however the dose comes to it", {
  back <- cohorts(c(1:3, 2), c(0, 0, 3, 0), c(3, 3, 3, 6))
  expect_identical(codes(paper_design(), back), "toxic_level")
  expect_identical(
    codes(year_design(), cohorts(1:4, c(0, 2, 3, 2))),
    "toxic_level"
  )
  narrow <- year_design(prior_var = da_crm_prior_var(year_design()))
  expect_true("toxic_level" %in% codes(narrow, cohorts(1, 5, 6)))
  expect_true("toxic_level" %in% codes(paper_design(max_n = 15), back))
  # 3/3 passes 0.95, but 3/6 with three pending does not.
  patients <- outcomes("1NNN 1NNN 1NNN 1NNN 2TTT 2PPP")
  expect_false("toxic_level" %in% codes(paper_design(), patients))
})

test_that("a DLT that lifts a block raises after_dlt", {
  design <- year_design(min_complete = 2)
  patients <- data.frame(
    level = rep(1:3, c(6, 6, 3)),
    dlt = 0,
    followup = rep(c(12, 4), c(13, 2))
  )
  expect_identical(codes(design, patients), character())
  patients$dlt[14] <- 1
  expect_identical(codes(design, patients), "after_dlt")
})

test_that("thin_followup turns at half the window", {
  followed <- function(time) {
    patients <- outcomes("1NNN 2PPP")
    patients$followup[4:6] <- c(time, 0.1, 0.1)
    codes(paper_design(), patients)
  }
  expect_identical(followed(1.49), "thin_followup")
  expect_identical(followed(1.5), character())
})

test_that("an untried MTD, a skip and a misfit are flagged", {
  expect_identical(codes(paper_design(max_n = 6), "1NNN 2NNN"), "untried_mtd")
  passed <- codes(paper_design(), "1NNN 2NNN", closed_levels = 2)
  expect_identical(passed, "skips_level")
  for (level in 2:5) {
    set <- codes(paper_design(), "1NNN", current_level = level)
    expect_true("skips_level" %in% set)
  }
  for (dlts in 0:9) {
    fit <- da_crm_next(paper_design(), cohorts(c(1, 2), c(dlts, 0), c(9, 30)))
    tail <- stats::pbinom(dlts - 1, 9, fit$p_mean[1], lower.tail = FALSE)
    tails <- c(tail, stats::pbinom(0, 30, fit$p_mean[2]))
    raised <- "model_misfit" %in% da_crm_cautions(fit)$code
    expect_identical(raised, any(tails < 0.005))
  }
  expect_true(raised)
})

test_that("a DLT that is not counted, and doubtful follow-up, are flagged", {
  design <- year_design()
  one <- function(end, dlt = 0, status = "", now = 14) {
    codes(design, data.frame(level = 1, start = 0, end, dlt, status), now)
  }
  expect_identical(one(13, 1), "uncounted_dlt")
  expect_identical(one(8, 1, now = 7), "uncounted_dlt")
  expect_identical(one(5.9, status = "complete"), "short_complete")
  expect_identical(one(6, status = "complete"), character())
  expect_identical(one(7, now = 9.5), "stale_contact")
  expect_identical(one(7, now = 9.4), character())
  early <- data.frame(level = 1, dlt = 0, followup = 1.5, status = "complete")
  expect_identical(codes(design, early[c(1, 1, 1), ]), "short_complete")
})

test_that("each of a design's pathways raises its caution in a direct call", {
  design <- year_design(prior_var = da_crm_prior_var(year_design()))
  early <- da_crm_cautions(design)
  expect_true(all(c("toxic_level", "thin_followup") %in% early$code))
  expect_true(any(grepl("^1[NT]+ 1[NT]+$", early$pathway)))
  expect_output(print(early), "early pathways")
  for (pathway in unique(early$pathway)) {
    patients <- outcomes(pathway)
    patients$followup <- c(12, 6, 3)[match(patients$followup, c(3, 2, 1.5))]
    direct <- da_crm_cautions(da_crm_next(design, patients))
    own <- early[early$pathway == pathway, ]
    expect_identical(own$code, direct$code)
    expect_identical(own$level, direct$level)
  }
})

test_that("a simulation's shares are those of its trials, replayed", {
  sim <- simulate(n_trials = 40, arrival = "poisson", accrual_rate = 3)
  raised <- unlist(lapply(1:40, function(trial) {
    patients <- da_crm_patients(sim, trial)
    opens <- which(!duplicated(patients$cohort))[-1]
    times <- c(patients$start[opens], da_crm_trials(sim)$duration[trial])
    unique(unlist(lapply(times, function(now) {
      codes(paper_design(), patients[patients$start < now, ], now)
    })))
  }))
  shares <- da_crm_cautions(sim)
  expect_gt(nrow(shares), 1)
  expect_setequal(shares$code, setdiff(raised, "uncounted_dlt"))
  expect_equal(shares$share, as.vector(table(raised)[shares$code]) / 40)
})

test_that("what 0.1.0 stored has cautions, or says that it is outdated", {
  stored <- readRDS(test_path("fixtures", "release-0.1.0.rds"))$results
  for (x in Filter(\(x) inherits(x, c("da_crm_fit", "da_crm_sim")), stored)) {
    expect_false("outdated" %in% da_crm_cautions(x)$code)
  }
  fit <- da_crm_next(paper_design(), cohorts(1:2, c(0, 3), c(12, 3)))
  attr(fit, "context")$cautions <- NULL
  expect_identical(da_crm_cautions(fit)$code, c("toxic_level", "after_dlt"))
  attr(fit, "context")$trial$closed_levels <- 2L
  expect_output(print(fit), "Today the advice is: de-escalate")
})

test_that("an excluded DLT, and a closed cell that is passed, are flagged", {
  patients <- cbind(outcomes("1NNN 2NNT"), status = c(rep("", 5), "excluded"))
  expect_identical(codes(paper_design(), patients), "uncounted_dlt")
  passed <- da_crm_next(grid_design(), "1NNN 2NNN", closed_levels = 3:4)
  expect_match(da_crm_cautions(passed)$message, "10 \\+ 2.*is closed")
})

test_that("a fit says when most known outcomes at its level are DLTs", {
  patients <- outcomes("1NNN 1NNN 2NNN 2NNN 2NNN 3TTT 3PPP")
  fit <- da_crm_next(da_crm_guard(paper_design()), patients)
  expect_output(print(fit), "3 of the 3 known outcomes at level 3 are DLTs")
})

test_that("a dose given past untried levels raises a caution", {
  codes <- function(text, ...) {
    da_crm_cautions(da_crm_next(paper_design(...), text))$code
  }
  expect_identical(codes("1NNN 2NN 5NTT"), "skips_level")
  expect_identical(codes("1NNN 2NN 5NTT", max_escalation = 3), character())
  expect_identical(codes("1NNN 2NN 3NNN 4NNN 5NTT"), character())
})
