seen_in <- function(...) {
  seen <- list()
  withCallingHandlers(
    tryCatch(read_quietly(...), dacrm_error = identity),
    dacrm_reading = function(found) seen[names(found$seen)] <<- found$seen
  )
  seen
}

test_that("a refused file's headers are all told, however many and long", {
  headers <- c(paste("Item", 1:50), strrep("long ", 20), "Toxic?")
  lines <- c(paste(headers, collapse = ","), paste(1:52, collapse = ","))
  seen <- seen_in(local_site_file(lines))
  expect_identical(trimws(seen$headers), trimws(headers))
})

test_that("words that are not understood are told under their column", {
  site <- data.frame(
    level = 1,
    followup = 3,
    CNSR = c("0", "Open", "Open"),
    status = c("Ongoing", "", "withdrawn"),
    Stratum = "A"
  )
  seen <- seen_in(site)
  expect_identical(
    Filter(length, seen$unknown),
    list(status = "Ongoing", censored = "Open")
  )
  expect_identical(seen$words$status, c("Ongoing", "withdrawn"))
  expect_identical(seen$optional, c(group = "Stratum"))
})

test_that("a workbook's sheets are told when it is unclear which to read", {
  records <- data.frame(level = 1, dlt = 0, followup = 3)
  path <- local_site_workbook(list(March = records, April = records))
  expect_identical(seen_in(path)$sheets, c("March", "April"))
})
