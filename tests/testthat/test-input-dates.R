test_that("common spellings give the same date", {
  spellings <- c(
    "2026-01-05",
    "2026/1/5",
    "2026.01.05",
    "20260105",
    "05JAN2026",
    "5jan26",
    "5-Jan-26",
    "5 January 2026",
    "Jan 5, 2026",
    "January 5th, 2026",
    "Monday, 5th of January 2026",
    "5. Jan. 2026",
    "2026-Jan-05",
    "2026-01-05T00:00:00Z",
    "05JAN2026:00:00:00",
    "2026-01-05 12:00 AM"
  )
  expected <- rep(as.Date("2026-01-05"), length(spellings))
  expect_identical(read_start_end(spellings)$start, expected)
})

test_that("what is not a whole, real date is refused", {
  faulty <- c(
    "2026-02-29",
    "31APR2026",
    "2026-01",
    "UNJAN2026",
    "2026-01-05?",
    "2026-01-05 25:00",
    "2026-01-05 10:00 EST",
    "0026-01-05",
    "13/13/2026",
    "2026-01-051",
    "5 Janx 2026",
    "1900-01-01",
    "ongoing"
  )
  for (text in faulty) {
    expect_refusal(read_start_end("2026-01-05", text), text)
  }
})

test_that("start and end together decide the order of day and month", {
  start <- function(...) format(read_start_end(...)$start)
  expect_identical(start("03/04/2026", "25/04/2026"), "2026-04-03")
  expect_identical(start("03/04/2026", "04/25/2026"), "2026-03-04")
  expect_identical(start("03/03/2026", "04/04/2026"), "2026-03-03")
  expect_refusal(start("03/04/2026", "05/06/2026"), "\"%d/%m/%Y\"")
  expect_refusal(start("13/04/2026", "04/25/2026"), "`date_format`")
  expect_refusal(start("03.04.2026", "04/25/2026"), "`date_format`")
  expect_refusal(start("25/04/26"), "`date_format`")
})

test_that("date_format must match the whole cell", {
  skip_if_not_installed("readr")
  start <- function(text, format = "%d/%m/%Y") {
    format(read_start_end(text, date_format = format)$start)
  }
  expect_identical(start(c("3/4/2026", "2026-04-03")), rep("2026-04-03", 2))
  expect_identical(start("03/04/26", "%m/%d/%y"), "2026-03-04")
  for (text in c("03/04/26", "03/04/2026x", "03/04/20261", "31/04/2026", "7")) {
    expect_refusal(start(text), text)
  }
  expect_refusal(start("03/04", "%d/%m"), "a day, a month and a year")
  expect_refusal(start("03/04/2026", "%d/%m/%Y%q"), "`date_format`")
})

test_that("numbers are study times, unless they look like dates", {
  expect_identical(read_start_end(0, "63.5")$end, 63.5)
  expect_refusal(read_start_end("2026-01-05", 63), "a number among dates")
  expect_refusal(read_start_end("2026-01-05", 46030), "a number among dates")
  expect_refusal(read_start_end(46027), "\"excel\"")
  day <- as.Date("2026-01-05")
  expect_identical(read_start_end(46027, date_format = "excel")$end, day)
  expect_identical(read_start_end(24111, date_format = "sas")$end, day)
  expect_identical(read_start_end(day, 46027, date_format = "excel")$end, day)
  expect_refusal(read_start_end(day, 44565, date_format = "excel"), "44565")
  expect_refusal(read_start_end(63, date_format = "excel"), "63")
})

test_that("midnight in any zone is a date, and times keep their wall clock", {
  tokyo <- as.POSIXct("2026-01-05", tz = "Asia/Tokyo")
  expect_identical(read_start_end(tokyo)$start, as.Date("2026-01-05"))
  timed <- read_start_end(tokyo, "2026-01-05T09:30:00+01:00")
  expect_identical(format(timed$start, "%F %R"), "2026-01-05 00:00")
  expect_identical(format(timed$end, "%F %R %z"), "2026-01-05 09:30 +0100")
})

test_that("an impossible date is never a reason to try another order", {
  for (text in c("32-JAN-26", "00-APR-26", "31/04/26", "30/02/26", "32/1/26")) {
    expect_refusal(read_start_end(c("13/01/26", "05-JAN-26"), text), text)
  }
})

test_that("a header may state the order of day and month", {
  lines <- c("dose,dlt,Start (dd/mm/yyyy),End", "20,0,03/04/2026,05/04/2026")
  expect_identical(read_site_lines(lines)$start, as.Date("2026-04-03"))
})

test_that("random dates are read rightly or refused", {
  withr::local_seed(1)
  withr::local_locale(LC_TIME = "C")
  certain <- c("%Y-%m-%d", "%Y%m%d", "%d%b%Y", "%d-%b-%y", "%B %d, %Y")
  doubtful <- c("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y/%m/%d")
  for (i in 1:150) {
    dates <- as.Date("2005-01-01") + sample(11000, sample(4, 1))
    spelling <- sample(c(certain, doubtful), 1)
    result <- tryCatch(
      read_start_end(format(dates, spelling), NA)$start,
      dacrm_error = function(e) NULL
    )
    if (spelling %in% certain || !is.null(result)) {
      expect_identical(result, dates, info = spelling)
    }
  }
})

test_that("random text in a date cell raises no other condition", {
  withr::local_seed(2)
  pieces <- c(0:3, 12, 31, 2026, "/", "-", ".", ":", " ", "jan", "T", "%", "pm")
  for (i in 1:150) {
    text <- paste(sample(pieces, sample(7, 1), TRUE), collapse = "")
    expect_silent(tryCatch(read_start_end(text), dacrm_error = identity))
  }
})
