one_patient <- function(start, end, dlt = 1) {
  data.frame(level = 1, start, end, dlt)
}

followed <- function(followup, dlt = 1) {
  site_fit(data.frame(level = 1, dlt, followup))
}

test_that("a patient with any date-only cell is in whole days", {
  patients <- data.frame(
    level = rep(1:2, each = 3),
    start = format(as.Date("2025-11-03") + c(0:2, 63:65)),
    end = format(as.Date("2025-12-03") + c(0:2, 62, 63, 63)),
    dlt = c(0, 0, 0, 0, 0, 1)
  )
  dated <- site_fit(patients)
  expect_within(dated$p_mean[1], 0.165955, 1e-6)
  patients$start[1] <- "2025-11-03T09:00"
  patients$end[6] <- "2026-02-04T11:45"
  expect_both_ways(patients, dated)
  expect_both_ways(patients, dated, now = as.POSIXct("2026-02-04 08:00"))
})

test_that("times without a zone are the site's, wherever R runs", {
  patient <- one_patient("2026-03-01 09:30", "2026-03-04 09:30")
  for (zone in c("Asia/Tokyo", "America/Los_Angeles", "UTC")) {
    withr::local_timezone(zone)
    expect_both_ways(patient, followed(3), as.POSIXct("2026-03-04 17:00"))
    expect_both_ways(patient, followed(3), "2026-03-04")
    expect_both_ways(patient, followed(2.75, 0), "2026-03-04 03:30")
  }
})

test_that("an offset does not move a date", {
  patient <- one_patient("2026-02-02T08:00+09:00", "2026-03-01", 0)
  expect_both_ways(patient, followed(27, 0), "2026-03-01")
})

test_that("the end of summer time does not make a DLT late", {
  berlin <- function(text) as.POSIXct(text, tz = "Europe/Berlin")
  expected <- followed(28 - 0.5 / 24)
  patient <- one_patient(berlin("2026-10-05 09:00"), berlin("2026-11-02 08:30"))
  expect_both_ways(patient, expected, "2026-11-03")
  patient <- one_patient("2026-10-05T09:00+02:00", "2026-11-02T08:30+01:00")
  expect_both_ways(patient, expected, "2026-11-03")
})

test_that("a `now` with another zone is moved to the site's", {
  tokyo <- function(text) as.POSIXct(text, tz = "Asia/Tokyo")
  patient <- one_patient(tokyo("2026-03-01 09:30"), tokyo("2026-03-04 09:30"))
  now <- as.POSIXct("2026-03-03 20:00", tz = "America/New_York")
  expect_both_ways(patient, followed(3), now)
})

test_that("a POSIXlt column is read like any other", {
  patient <- one_patient(NA, "2026-01-12")
  patient$start <- strptime("2026-01-05", "%Y-%m-%d")
  expect_both_ways(patient, followed(7))
})
