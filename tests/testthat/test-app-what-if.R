suppose <- function(design, patients, settings, ...) {
  meeting <- app_meeting(
    NULL,
    list(values = list(design = design)),
    list(values = list(patients = read_quietly(patients))),
    settings
  )
  app_what_if(list(...), meeting)
}

suppose_at_meeting <- function(...) {
  settings <- list(now = "2026-03-02", closed_levels = 3)
  suppose(meeting_design(), meeting_patients, settings, ...)
}

test_that("supposed outcomes are those records, typed in", {
  check <- function(supposed, now, dlt, end) {
    patients <- meeting_patients
    patients$dlt[5:6] <- dlt
    patients$end[5:6] <- as.Date(end)
    expected <- da_crm_next(meeting_design(), patients, now, closed_levels = 3)
    expect_same_fit(supposed$values$hypothetical, expected)
    expect_match(supposed$suppositions, now, all = FALSE)
  }
  tomorrow <- suppose_at_meeting(`outcome:DLT:B2` = "yes")
  check(tomorrow, "2026-03-03", 1:0, "2026-03-03")
  moved <- suppose_at_meeting(date = "2026-03-10")
  check(moved, "2026-03-10", 0, "2026-03-10")
  # B2's window ends on 9 March, and B3's on the 12th.
  both <- suppose_at_meeting(`outcome:DLT:B2` = "yes", `outcome:DLT:B3` = "no")
  check(both, "2026-03-12", 1:0, c("2026-03-03", "2026-03-12"))
  late <- suppose_at_meeting(`outcome:DLT:B2` = "yes", date = "2026-04-01")
  check(late, "2026-04-01", 1:0, c("2026-03-09", "2026-04-01"))
  past <- suppose_at_meeting(
    `outcome:DLT:B3` = "yes",
    `time:DLT:B3` = "2026-02-20"
  )
  check(past, "2026-03-02", 0:1, c("2026-03-02", "2026-02-20"))
  expect_null(suppose_at_meeting(date = " ", `outcome:DLT:A1` = "yes"))
})

test_that("a time that cannot be used is refused at its field", {
  expect_identical(suppose_at_meeting(date = "2026-02-30")$field, "date")
  expect_match(suppose_at_meeting(date = "12")$error, "must be a date")
  expect_match(suppose_at_meeting(date = "2026-03-01")$error, "no earlier")
  idle <- suppose_at_meeting(`time:DLT:B3` = "2026-03-04")
  expect_identical(idle$field, "time:DLT:B3")
  early <- suppose_at_meeting(
    `outcome:DLT:B3` = "yes",
    `time:DLT:B3` = "2026-01-01"
  )
  expect_match(early$error, "before the start")
})

test_that("a DLT that the file has after the cut-off is not supposed away", {
  patients <- meeting_patients
  patients[6, c("dlt", "end")] <- list(1, as.Date("2026-03-04"))
  supposed <- suppose(
    meeting_design(),
    patients,
    list(now = "2026-03-02"),
    date = "2026-03-08"
  )
  patients$end[5] <- as.Date("2026-03-08")
  expected <- da_crm_next(meeting_design(), patients, "2026-03-08")
  expect_same_fit(supposed$values$hypothetical, expected)
})

test_that("a response can be supposed too", {
  patients <- data.frame(
    level = 1,
    start = c(0, 10, 80),
    end = c(28, 38, 90),
    dlt = 0,
    response = 0,
    response_end = 90
  )
  supposed <- suppose(
    response_design(),
    patients,
    list(now = 90),
    `outcome:response:2` = "yes"
  )
  patients$end[3] <- patients$response_end[2:3] <- 91
  patients$response[2] <- 1
  expected <- da_crm_next(response_design(), patients, 91)
  expect_same_fit(supposed$values$hypothetical, expected)
})

test_that("a supposition is the same in every layout and unit", {
  withr::local_seed(17)
  origin <- as.POSIXct("2026-01-01 09:30", "UTC")
  for (case in 1:6) {
    start <- c(sort(sample(0:30, 4)), sort(sample(33:59, 3)))
    known <- data.frame(
      level = sample(3, 7, TRUE),
      dlt = c(rbinom(4, 1, 0.3), 0, 0, 0)
    )
    end <- pmin(start + ifelse(known$dlt == 1, 9, 28), 60)
    outcomes <- c(
      sample(c("yes", "no"), 1),
      sample(c("", "yes", "no"), 2, TRUE)
    )
    fit <- function(times, now, design = meeting_design()) {
      typed <- stats::setNames(as.list(outcomes), paste0("outcome:DLT:", 5:7))
      settings <- list(now = now, current_level = 2)
      arguments <- c(list(design, cbind(known, times), settings), typed)
      as.data.frame(do.call(suppose, arguments)$values$hypothetical)
    }
    at <- function(convert) {
      data.frame(start = convert(start), end = convert(end))
    }
    expected <- fit(at(identity), 60)
    expect_equal(sum(expected$n_dlt), sum(known$dlt, outcomes == "yes"))
    weeks <- meeting_design(window = 4, time_unit = "weeks")
    dates <- at(\(day) as.Date(origin) + day)
    expect_equal(fit(dates, "2026-03-02", weeks), expected)
    expect_equal(
      fit(at(\(day) origin + 86400 * day), "2026-03-02 09:30"),
      expected
    )
    expect_equal(fit(at(\(day) day / 7), 60 / 7, weeks), expected)
    followed <- data.frame(followup = (end - start) / 7)
    expect_equal(fit(followed, NULL, weeks), expected)
  }
})
