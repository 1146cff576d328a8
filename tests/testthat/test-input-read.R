test_that("the sample file holds the trial at day 364", {
  records <- read_quietly(
    system.file("extdata", "site-export.csv", package = "dacrm"),
    columns = c(id = "Subject", start = "First dose", end = "Last assessed")
  )
  day <- function(date) as.numeric(date - as.Date("2025-03-03"))
  expect_identical(records$dose, rep(c(30, 40, 50), c(4, 4, 7)))
  expect_identical(which(records$dlt == 1), 11:12)
  expect_identical(day(records$start[c(1, 9, 15)]), c(0, 224, 343))
  expect_identical(day(records$end[11:15]), c(303, 347, 364, 364, 364))
  expect_identical(records$status, rep(c("complete", NA), c(12, 3)))
})

test_that("data.frames, factors and tibbles are cleaned alike", {
  expect_identical(read_quietly(site_records), site_records)
  factors <- as.data.frame(lapply(site_records, factor))
  expect_identical(read_quietly(factors), site_records)
  skip_if_not_installed("tibble")
  expect_identical(read_quietly(tibble::as_tibble(factors)), site_records)
})

test_that("standard columns come first and the others are unchanged", {
  frame <- data.frame(arm = factor("A"), DLT = TRUE, id = 1e5, level = 2)
  frame$`Follow-up` <- 3
  expect_identical(
    read_quietly(frame),
    data.frame(id = "100000", level = 2L, followup = 3, dlt = 1L, frame["arm"])
  )
})

test_that("no rows and missing values are passed on", {
  expect_identical(nrow(read_site_lines(site_lines[1])), 0L)
  expect_named(read_quietly(site_records[0, ]), names(site_records))
  records <- read_site_lines(c("id,level,dlt,followup", "1,2,NA,."))
  expect_identical(records$dlt, NA_integer_)
  expect_identical(records$followup, NA_real_)
})

test_that("`columns` takes precedence, and can set a column aside", {
  lines <- c("Dose,Tox,DLT,Days,Status", "2,Y,rash,5,Ongoing")
  columns <- c(level = "dose", dlt = " TOX", followup = "days", status = NA)
  expect_identical(
    read_site_lines(lines, columns = columns),
    data.frame(
      level = 2L,
      followup = 5,
      dlt = 1L,
      site_DLT = "rash",
      site_Status = "Ongoing",
      followup_as_read = "5 days"
    )
  )
})

test_that("missing and repeated columns list the headers", {
  expect_refusal(
    read_site_lines(c("Title", "Subject,Dose,Tox", "1,30,0")),
    "\"Subject\", \"Dose\", \"Tox\". Say which is which with `columns`"
  )
  expect_refusal(read_site_lines("dose,dlt,start"), "no `end` column")
  expect_refusal(read_site_lines("dose,dlt,DLT,followup"), "could be `dlt`")
  expect_refusal(read_quietly(site_records, columns = c(id = "Pt")), "\"Pt\"")
  expect_refusal(read_quietly(data.frame()), "are: none")
})

test_that("all faulty cells are listed at once, as typed", {
  error <- tryCatch(
    read_site_lines(c(
      "id,level,dlt,followup,status",
      "%s{a},1,`<b>`,3,",
      "",
      "B,x,0,soon,done"
    )),
    dacrm_error = identity
  )
  expect_length(error$problems, 4)
  expect_match(
    error$problems[1],
    "Row 2 (patient \"%s{a}\"), column \"dlt\": \"`<b>`\"",
    fixed = TRUE
  )
  expect_match(error$problems[-1], "Row 4 (patient \"B\")", fixed = TRUE)
})

test_that("bad arguments are named", {
  read <- function(...) read_quietly(site_records, ...)
  expect_refusal(read_quietly(), "`path`")
  expect_refusal(read_quietly(1), "`path`")
  expect_refusal(read(colums = 1), "`columns`")
  expect_refusal(read(columns = "id"), "named character vector")
  expect_refusal(read(columns = c(Subject = "id")), "on the right")
  expect_refusal(read(columns = c(start = "a", end = "a")), "only once")
  expect_refusal(read(decimal_mark = ";"), "`decimal_mark`")
  expect_refusal(read(encoding = "no such"), "`encoding`")
  expect_refusal(read(sheet = 1), "`sheet`")
  nested <- site_records
  nested$dlt <- list(0, 0:1, 1)
  expect_refusal(read_quietly(nested), "one value per patient")
})

test_that("only a local file of a sensible size is read", {
  expect_refusal(read_quietly("level,dlt,followup\n1,0,3"), "There is no file")
  expect_refusal(read_quietly(tempdir()), "is a folder")
  path <- local_site_file(site_lines)
  expect_refusal(read_quietly(paste0("file://", path)), "There is no file")
  writeBin(raw(limits$file_bytes + 1), path)
  expect_refusal(read_quietly(path), "the limit is 50 MB")
  writeBin(raw(), path)
  expect_refusal(read_quietly(path), "is empty")
  writeBin(as.raw(0:255), path)
  expect_refusal(read_quietly(path), "save it again")
  expect_refusal(read_site_lines(c(" ", ",,")), "is empty")
  expect_refusal(read_site_lines(strrep("\u00e9", 1e5)), "too long")
  expect_refusal(read_quietly(site_records[rep(1, 2001), ]), "2,000 patients")
  expect_refusal(read_site_lines(site_lines[c(1, rep(2, 2001))]), "2,000")
})

test_that("SAS files are read, and a cut one is refused", {
  skip_if_not_installed("haven")
  path <- withr::local_tempfile(fileext = ".xpt")
  haven::write_xpt(site_records, path, name = "DLT")
  expect_identical(read_quietly(path), site_records)
  writeBin(readBin(path, raw(), file.size(path) - 50), path)
  expect_refusal(read_quietly(path), "damaged")
  path <- withr::local_tempfile(fileext = ".sas7bdat")
  suppressWarnings(haven::write_sas(site_records, path))
  expect_identical(read_quietly(path), site_records)
  writeBin(charToRaw("not SAS"), path)
  expect_refusal(read_quietly(path), "damaged")
})

test_that("value labels outrank their codes", {
  skip_if_not_installed("haven")
  frame <- site_records
  frame$dlt <- haven::labelled(c(1, 2, 1), c(No = 1, Yes = 2))
  expect_identical(read_quietly(frame), site_records)
})
