ledger_design <- function(...) {
  design <- da_crm_design(
    c(0.05, 0.1, 0.2, 0.4),
    0.3,
    28,
    "days",
    doses = c(100, 200, 400, 600),
    dose_unit = "mg",
    max_n = 24,
    rules = da_crm_rules(backfill_per_level = 6)
  )
  update(design, ...)
}

first_records <- data.frame(
  id = c("A", "B", "C", "D", "E", "F"),
  dose = rep(c(100, 200), each = 3),
  start = c(0, 2, 4, 35, 37, 39),
  end = c(28, 30, 32, NA, NA, NA),
  dlt = 0,
  status = "",
  backfill = FALSE
)

first_ledger <- function(...) {
  da_crm_meeting(da_crm_ledger(ledger_design()), first_records, 60, ...)
}

edited <- function(row, ..., records = first_records) {
  values <- list(...)
  records[row, names(values)] <- values
  records
}

newcomer <- function(dose, start, ...) {
  rbind(
    first_records,
    edited(6, id = "G", dose = dose, start = start, ...)[6, ]
  )
}

# The changes at a second meeting on the same day, or later.
changes_after <- function(records, now = 60, ...) {
  ledger <- da_crm_meeting(first_ledger(), records, now, ...)
  changes <- da_crm_entry(ledger, what = "changes")
  paste(changes$change, changes$id)
}

test_that("an entry holds the advice and the decision, and never changes", {
  one <- first_ledger()
  direct <- da_crm_next(ledger_design(), first_records, 60)
  expect_identical(da_crm_entry(one), direct)
  expect_identical(
    names(one)[1:5],
    c("meeting", "now", "advised", "decided", "note")
  )
  expect_identical(
    c(one$advised, one$decided),
    rep(summary(direct)$next_level, 2)
  )
  two <- da_crm_meeting(
    one,
    edited(4, dlt = 1, end = 50),
    70,
    design = ledger_design(target = 0.2),
    decided = 1,
    note = "Grade 2 events"
  )
  expect_identical(da_crm_entry(two, 1), direct)
  expect_identical(da_crm_entry(two, 1, "patients"), first_records)
  expect_identical(da_crm_entry(two, 1, "design"), ledger_design())
  expect_identical(two$overridden, c(FALSE, TRUE))
  expect_identical(unlist(summary(two)[1:3], use.names = FALSE), c(2L, 1L, 1L))
  expect_output(
    print(two),
    "The design's target changed from 0.3 to 0.2.",
    fixed = TRUE
  )
  three <- da_crm_meeting(
    two,
    edited(4, dlt = 1, end = 50),
    71,
    decided = "wait"
  )
  expect_identical(da_crm_entry(three, what = "design")$target, 0.2)
  expect_identical(three$action, c("treat", "treat", "wait"))

  file <- withr::local_tempfile()
  saveRDS(three, file)
  expect_identical(readRDS(file), three)
  expect_identical(da_crm_replay(readRDS(file))$same, rep(TRUE, 3))
  expect_identical(nrow(ggplot2::layer_data(plot(three))), 8L)
})

test_that("a replay finds advice that no longer follows", {
  ledger <- first_ledger()
  fit <- attr(ledger, "context")$entries[[1]]$fit
  attr(fit, "context")$trial$records$level[4:6] <- 1L
  attr(ledger, "context")$entries[[1]]$fit <- fit
  expect_false(da_crm_replay(ledger)$same)
})

test_that("each kind of change is found, and nothing else", {
  expect_identical(changes_after(first_records[6:1, ]), character())
  expect_identical(changes_after(first_records, 64), "completed D")
  expect_identical(changes_after(edited(6, dlt = 1, end = 61), 62), "new_dlt F")
  expect_identical(changes_after(edited(2, dlt = 1, end = 9)), "late_report B")
  expect_identical(
    changes_after(edited(6, status = "withdrawn", end = 61), 62),
    "status F"
  )
  expect_identical(changes_after(newcomer(400, 61), 62), "new_patient G")
  expect_identical(changes_after(newcomer(100, 61), 62), "departure G")
  expect_identical(
    changes_after(newcomer(100, 61, backfill = TRUE), 62),
    "new_patient G"
  )
  expect_identical(changes_after(newcomer(200, 50)), "late_report G")
  expect_identical(changes_after(newcomer(400, 99)), character())
  expect_identical(changes_after(first_records, closed_levels = 4), "closed NA")
  expect_alarm <- function(records, expected) {
    expect_warning(
      found <- changes_after(records),
      class = "dacrm_altered_record"
    )
    expect_identical(found, expected)
  }
  expect_alarm(first_records[-2, ], "vanished B")
  expect_alarm(edited(2, dose = 200), "altered B")
  expect_alarm(edited(2, start = 1), "altered B")
  expect_alarm(edited(6, end = 58), "altered F")
  expect_alarm(edited(2, backfill = TRUE), "altered B")
  with_dlt <- da_crm_meeting(first_ledger(), edited(2, dlt = 1, end = 9), 60)
  for (records in list(first_records, edited(2, dlt = 1, end = 10))) {
    expect_warning(da_crm_meeting(with_dlt, records, 60), "patient B")
  }
})

test_that("dates, follow-up times and outcome strings all keep a ledger", {
  dated <- first_records
  dated[c("start", "end")] <- lapply(
    dated[c("start", "end")],
    `+`,
    as.Date("2026-01-01")
  )
  ledger <- da_crm_meeting(da_crm_ledger(ledger_design()), NULL, "2025-12-01")
  ledger <- da_crm_meeting(ledger, dated, "2026-03-02")
  expect_identical(ledger$now, as.Date(c("2025-12-01", "2026-03-02")))
  expect_identical(
    figures(da_crm_entry(ledger)),
    figures(da_crm_entry(first_ledger()))
  )
  expect_refusal(da_crm_meeting(ledger, dated, "2026-03-01"), "before the last")
  expect_refusal(da_crm_meeting(ledger, first_records, 70), "a date at every")
  strings <- da_crm_meeting(da_crm_ledger(paper_design()), "1NNN")
  strings <- da_crm_meeting(strings, "1NNN 2NNT", "2026-03-02")
  expect_identical(
    da_crm_entry(strings, what = "changes")$id,
    c("6", "4", "5", "6")
  )
  expect_identical(da_crm_replay(strings)$same, c(TRUE, TRUE))
})

test_that("an edited ledger and an impossible decision are refused", {
  ledger <- da_crm_meeting(first_ledger(), first_records, 61)
  expect_refusal(
    da_crm_meeting(ledger[1, ], first_records, 62),
    "lacks meetings"
  )
  expect_refusal(
    da_crm_meeting(ledger[0, ], first_records, 62),
    "lacks meetings"
  )
  ledger$decided[1] <- 1L
  expect_refusal(da_crm_meeting(ledger, first_records, 62), "has been edited")
  expect_refusal(da_crm_replay(ledger), "has been edited")
  expect_refusal(first_ledger(decided = 400), "a level from 1 to 4")
  expect_refusal(first_ledger(decided = 4, closed_levels = 4), "is closed")
  expect_refusal(first_ledger(reopened_levels = 4), "closed at an earlier")
  expect_refusal(da_crm_entry(da_crm_ledger(ledger_design())), "no meeting yet")
  guarded <- da_crm_ledger(da_crm_guard(ledger_design()))
  expect_warning(
    da_crm_meeting(guarded, "1NNN 2TTT", decided = 2),
    class = "dacrm_override"
  )
  risky <- da_crm_meeting(
    da_crm_ledger(paper_design()),
    "1NNN 1NNN 1NNN 1NNN 2TTT"
  )
  expect_identical(
    da_crm_cautions(risky)$code,
    da_crm_cautions(da_crm_entry(risky))$code
  )
})

test_that("an inserted dose is interpolated, and moves no other", {
  design <- ledger_design(start_level = 3, cohort_size = 1:4)
  longer <- update(design, insert_dose = 250)
  expect_identical(longer$doses, c(100, 200, 250, 400, 600))
  expect_equal(longer$skeleton, c(0.05, 0.1, 0.125, 0.2, 0.4))
  expect_identical(longer$start_level, 4L)
  expect_identical(longer$cohort_size, c(1L, 2L, 2L, 3L, 4L))
  expect_equal(
    update(longer, insert_dose = 300),
    update(design, insert_dose = c(300, 250))
  )
  expect_identical(update(blrm_design(), insert_dose = 75)$doses[7], 75)
  lower <- update(design, insert_dose = 50, skeleton = c(0.02, design$skeleton))
  expect_identical(lower$start_level, 4L)
  expect_refusal(update(design, insert_dose = 50), "whole new `skeleton`")
  expect_refusal(update(design, insert_dose = 200), "that the design lacks")
  expect_refusal(update(grid_design(), insert_dose = 15), "`agents`")

  patients <- data.frame(level = 1:3, dlt = c(0, 0, 1), followup = 28)
  expect_refusal(da_crm_next(longer, patients), "may mean another dose")
  expect_identical(
    da_crm_next(longer, patients[1:2, ])$n,
    c(1L, 1L, 0L, 0L, 0L)
  )
  patients$dose <- c(100, 200, 400)
  expect_within(
    figures(da_crm_next(longer, patients)[-3, ]),
    figures(da_crm_next(design, patients)),
    1e-8
  )
  expect_gt(nrow(da_crm_what_if(longer)), 4)
})

test_that("no amendment renumbers a patient or a closed level", {
  ledger <- first_ledger(closed_levels = 3)
  longer <- update(ledger_design(), insert_dose = 300)
  ledger <- da_crm_meeting(ledger, first_records, 61, design = longer)
  closed <- function(ledger) {
    attr(da_crm_entry(ledger), "context")$trial$closed_levels
  }
  expect_identical(closed(ledger), 4L)
  expect_identical(
    closed(da_crm_meeting(ledger, first_records, 62, closed_levels = 5)),
    4:5
  )
  expect_identical(
    closed(da_crm_meeting(ledger, first_records, 62, reopened_levels = 4)),
    integer()
  )
  coded <- da_crm_meeting(da_crm_ledger(ledger_design()), "1NNN 2NNN 3NNT")
  by_hand <- update(longer, inserted = NULL)
  expect_refusal(
    da_crm_meeting(coded, "1NNN 2NNN 3NNT", design = by_hand),
    "patients 7, 8 and 9"
  )
  renumbered <- da_crm_meeting(coded, "1NNN 2NNN 4NNT", design = by_hand)
  expect_identical(
    unique(da_crm_entry(renumbered, what = "changes")$change),
    "design"
  )
})

test_that("a simulated trial's ledger repeats its doses, with no false alarm", {
  withr::local_seed(8)
  for (seed in 1:8) {
    design <- update(
      random_design(),
      agents = NULL,
      backfill_total = pick(NULL, 4)
    )
    sim <- simulate(
      design,
      n_trials = 1,
      seed = seed,
      accrual_rate = 2,
      dropout = 0.2
    )
    patients <- da_crm_patients(sim)
    opening <- which(!duplicated(patients$cohort) & !is.na(patients$cohort))
    ledger <- da_crm_ledger(design)
    for (row in utils::head(opening, 6)) {
      ledger <- da_crm_meeting(
        ledger,
        patients[seq_len(row - 1), ],
        patients$start[row]
      ) |>
        suppressWarnings(classes = "dacrm_warning")
      changes <- da_crm_entry(ledger, what = "changes")$change
      expect_identical(intersect(changes, change_kinds[1:4]), character())
    }
    expect_identical(ledger$advised, patients$level[utils::head(opening, 6)])
    expect_true(all(da_crm_replay(ledger)$same))
  }
})

test_that("a stored ledger replays and goes on, and backfill regenerates", {
  stored <- readRDS(test_path("fixtures", "ledger-v1.rds"))
  expect_identical(da_crm_replay(stored$ledger)$same, c(TRUE, TRUE))
  longer <- da_crm_meeting(stored$ledger, pancreatic[1:17, ], 455)
  expect_identical(longer$note, c("", "An override", ""))
  backfill <- function(trial) sum(da_crm_patients(stored$sim, trial)$backfill)
  expect_identical(
    vapply(1:20, backfill, 0L),
    da_crm_trials(stored$sim)$backfill
  )
})

test_that("backfill where none was open is a departure", {
  backfill <- function(dose) newcomer(dose, 61, backfill = TRUE)
  expect_identical(changes_after(backfill(200), 62), "new_patient G")
  expect_identical(changes_after(backfill(600), 62), "departure G")
  kinds <- function(ledger, ...) {
    changes <- da_crm_entry(
      da_crm_meeting(ledger, backfill(100), 62, ...),
      what = "changes"
    )
    changes$change[changes$id %in% "G"]
  }
  expect_identical(kinds(first_ledger(decided = "stop")), "departure")
  expect_identical(
    kinds(first_ledger(), design = ledger_design(backfill_per_level = 3)),
    "departure"
  )
})

test_that("a patient who returns is compared with their last record", {
  ledger <- da_crm_meeting(first_ledger(), edited(2, dlt = 1, end = 9), 60)
  expect_warning(ledger <- da_crm_meeting(ledger, first_records[-2, ], 60))
  ledger <- expect_no_warning(da_crm_meeting(ledger, first_records[-2, ], 60))
  expect_warning(ledger <- da_crm_meeting(ledger, first_records, 60))
  changes <- da_crm_entry(ledger, what = "changes")
  expect_identical(changes$change, c("altered", "altered"))
  expect_match(changes$message[2], "in place of a DLT after 7 days")
})

test_that("only the committee restarts a trial", {
  ledger <- da_crm_meeting(first_ledger(decided = "stop"), first_records, 70)
  ledger <- da_crm_meeting(ledger, first_records, 71, decided = 2)
  expect_identical(ledger$action, c("stop", "stop", "treat"))
})

test_that("likely slips in a decision or an amendment raise a warning", {
  expect_warning(first_ledger(decided = 4), "above both the advice")
  expect_warning(first_ledger(closed_levels = 2), "above a closed level")
  longer <- update(ledger_design(), insert_dose = 500)
  expect_warning(
    first_ledger(design = longer, closed_levels = 4),
    "closed at once"
  )
  expect_warning(
    da_crm_meeting(
      first_ledger(design = longer),
      first_records,
      60,
      design = ledger_design(max_n = 30)
    ),
    "undoes an earlier amendment of skeleton and doses"
  )
})
