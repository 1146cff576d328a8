set_cell <- function(row, column, value) {
  function(workbook) {
    openxlsx::writeData(workbook, 1, value, startCol = column, startRow = row)
  }
}

test_that("a workbook is read whatever its extension", {
  path <- local_site_workbook(site_records)
  expect_identical(read_quietly(path), site_records)
  misnamed <- withr::local_tempfile(fileext = ".xls")
  file.copy(path, misnamed)
  expect_identical(read_quietly(misnamed), site_records)
})

test_that("rows are numbered as the sheet shows them", {
  path <- local_site_workbook(list(a = data.frame()), function(workbook) {
    set_cell(2, 2, "Listing")(workbook)
    set_cell(4, 2, site_records)(workbook)
    set_cell(9, 2, "Signed")(workbook)
  })
  expect_refusal(read_quietly(path), "Row 9 has no patient's")
})

test_that("other columns keep their type", {
  frame <- cbind(site_records, age = 61:63 / 2, seen = site_records$end)
  frame <- frame[c(1:6, 8:9, 7)]
  expect_identical(read_quietly(local_site_workbook(frame)), frame)
})

test_that("date cells mix with text dates, but not with bare numbers", {
  path <- local_site_workbook(site_records, set_cell(3, 3, "19JAN2026"))
  expect_identical(read_quietly(path), site_records)
  frame <- transform(site_records, end = c(46090, 46055, NA))
  path <- local_site_workbook(frame)
  expect_refusal(read_quietly(path), "a number among dates")
  expect_identical(read_quietly(path, date_format = "excel"), site_records)
})

test_that("dates that Excel may have swapped are refused", {
  path <- local_site_workbook(site_records[1:2, ], set_cell(3, 3, "19/01/2026"))
  expect_refusal(read_quietly(path), "may have swapped")
})

test_that("a dose that became a date is refused", {
  frame <- transform(site_records, dose = as.Date("2026-01-02"))
  expect_refusal(read_quietly(local_site_workbook(frame)), "not a dose")
})

test_that("a failed formula is not an empty cell", {
  path <- local_site_workbook(site_records, function(workbook) {
    openxlsx::writeData(workbook, 1, NA, 4, 2, keepNA = TRUE)
  })
  expect_refusal(read_quietly(path), "Row 2 (patient \"007\"), column \"end\"")
  path <- local_site_workbook(site_records, function(workbook) {
    openxlsx::writeFormula(workbook, 1, "C4+7", startCol = 4, startRow = 4)
  })
  expect_refusal(read_quietly(path), "Row 4 (patient \"9\"), column \"end\"")
})

test_that("a merged cell counts for each of its rows", {
  frame <- transform(site_records, dose = c(2.5, 5, NA))
  path <- local_site_workbook(frame, function(workbook) {
    openxlsx::mergeCells(workbook, 1, cols = 2, rows = 3:4)
  })
  expect_identical(read_quietly(path), site_records)
})

test_that("the sheet is found, or asked for", {
  notes <- data.frame(note = "Draft")
  sheets <- list(Notes = notes, Blank = data.frame(), New = site_records)
  expect_identical(read_quietly(local_site_workbook(sheets)), site_records)
  path <- local_site_workbook(c(sheets, list(Old = site_records[1, ])))
  expect_refusal(
    read_quietly(path),
    "\"New\", \"Old\". Choose one with `sheet`"
  )
  expect_identical(read_quietly(path, sheet = "new"), site_records)
  expect_identical(nrow(read_quietly(path, sheet = 4)), 1L)
  expect_refusal(read_quietly(path, sheet = 5), "\"Notes\", \"Blank\"")
  expect_refusal(read_quietly(path, sheet = "Blank"), "is empty")
})

test_that("damaged and oversized workbooks are refused", {
  path <- local_site_workbook(site_records, set_cell(1e5, 1000, "x"))
  expect_refusal(read_quietly(path), "too many for patient records")
  bytes <- readBin(path, raw(), file.size(path))
  writeBin(bytes[1:500], path)
  expect_refusal(read_quietly(path), "damaged")
  expect_refusal(read_quietly(local_site_file(site_lines, ".xlsx")), "damaged")
  # The size of the first part, in the archive's directory, becomes 256 MB.
  entry <- grepRaw(as.raw(c(0x50, 0x4b, 1, 2)), bytes, fixed = TRUE)
  writeBin(replace(bytes, entry + 27, as.raw(16)), path)
  expect_refusal(read_quietly(path), "unpacks to")
})

test_that("an xls workbook is opened", {
  skip_if_not_installed("readxl")
  path <- readxl::readxl_example("datasets.xls")
  expect_refusal(read_quietly(path, sheet = "mtcars"), "\"mpg\", \"cyl\"")
})

test_that("hidden sheets are read only when named", {
  sheets <- list(Old = site_records[1, ], New = site_records)
  for (state in c("hidden", "veryHidden")) {
    path <- local_site_workbook(sheets, function(workbook) {
      openxlsx::sheetVisibility(workbook)[1] <- state
    })
    expect_identical(read_quietly(path), site_records)
    expect_identical(nrow(read_quietly(path, sheet = "Old")), 1L)
  }
})

test_that("a chart sheet and odd cells in unused columns do no harm", {
  path <- local_site_workbook(site_records, function(workbook) {
    set_cell(1, 8, data.frame(seen = c(60, -1, 1e9)))(workbook)
    date <- openxlsx::createStyle(numFmt = "DATE")
    openxlsx::addStyle(workbook, 1, date, rows = 2:4, cols = 8)
  })
  expect_identical(read_quietly(path)[names(site_records)], site_records)
  skip_if_not_installed("zip")
  path <- local_site_workbook(list(Plot = site_records, Data = site_records))
  edit_part(path, "xl/_rels/workbook.xml.rels", function(xml) {
    sub("/worksheet(\" Target=\"worksheets/sheet1)", "/chartsheet\\1", xml)
  })
  expect_identical(read_quietly(path), site_records)
})

test_that("the 1904 epoch is honoured in any spelling, for serials too", {
  skip_if_not_installed("zip")
  earlier <- transform(site_records, start = start - 1462, end = end - 1462)
  serials <- transform(earlier, end = as.double(end) + 25569)
  for (flag in c("1", "true")) {
    path <- set_epoch_1904(local_site_workbook(earlier), flag)
    expect_identical(read_quietly(path), site_records)
    path <- set_epoch_1904(local_site_workbook(serials), flag)
    expect_identical(read_quietly(path, date_format = "excel"), site_records)
  }
})
