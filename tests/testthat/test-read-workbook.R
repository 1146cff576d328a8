set_cell <- function(row, column, value) {
  function(workbook) {
    openxlsx::writeData(workbook, 1, value, startCol = column, startRow = row)
  }
}

test_that("a workbook is read whatever its extension", {
  path <- local_site_workbook(site_records)
  expect_identical(da_crm_read(path), site_records)
  misnamed <- withr::local_tempfile(fileext = ".xls")
  file.copy(path, misnamed)
  expect_identical(da_crm_read(misnamed), site_records)
})

test_that("rows are numbered as the sheet shows them", {
  path <- local_site_workbook(list(a = data.frame()), function(workbook) {
    set_cell(2, 2, "Listing")(workbook)
    set_cell(4, 2, site_records)(workbook)
    set_cell(9, 2, "Signed")(workbook)
  })
  expect_refusal(da_crm_read(path), "Row 9 has no patient's")
})

test_that("other columns keep their type", {
  frame <- cbind(site_records, age = 61:63 / 2, seen = site_records$end)
  expect_identical(da_crm_read(local_site_workbook(frame)), frame)
})

test_that("date cells mix with text dates, but not with bare numbers", {
  path <- local_site_workbook(site_records, set_cell(3, 3, "19JAN2026"))
  expect_identical(da_crm_read(path), site_records)
  frame <- transform(site_records, end = c(46090, 46055, NA))
  path <- local_site_workbook(frame)
  expect_refusal(da_crm_read(path), "a number among dates")
  expect_identical(da_crm_read(path, date_format = "excel"), site_records)
})

test_that("dates that Excel may have swapped are refused", {
  path <- local_site_workbook(site_records[1:2, ], set_cell(3, 3, "19/01/2026"))
  expect_refusal(da_crm_read(path), "may have swapped")
})

test_that("a dose that became a date is refused", {
  frame <- transform(site_records, dose = as.Date("2026-01-02"))
  expect_refusal(da_crm_read(local_site_workbook(frame)), "not a dose")
})

test_that("a failed formula is not an empty cell", {
  path <- local_site_workbook(site_records, function(workbook) {
    openxlsx::writeData(workbook, 1, NA, 4, 2, keepNA = TRUE)
  })
  expect_refusal(da_crm_read(path), "Row 2 (patient \"007\"), column \"end\"")
  path <- local_site_workbook(site_records, function(workbook) {
    openxlsx::writeFormula(workbook, 1, "C4+7", startCol = 4, startRow = 4)
  })
  expect_refusal(da_crm_read(path), "Row 4 (patient \"9\"), column \"end\"")
})

test_that("a merged cell counts for each of its rows", {
  frame <- transform(site_records, dose = c(2.5, 5, NA))
  path <- local_site_workbook(frame, function(workbook) {
    openxlsx::mergeCells(workbook, 1, cols = 2, rows = 3:4)
  })
  expect_identical(da_crm_read(path), site_records)
})

test_that("the sheet is found, or asked for", {
  notes <- data.frame(note = "Draft")
  sheets <- list(Notes = notes, Blank = data.frame(), New = site_records)
  expect_identical(da_crm_read(local_site_workbook(sheets)), site_records)
  path <- local_site_workbook(c(sheets, list(Old = site_records[1, ])))
  expect_refusal(da_crm_read(path), "\"New\", \"Old\". Choose one with `sheet`")
  expect_identical(da_crm_read(path, sheet = "new"), site_records)
  expect_identical(nrow(da_crm_read(path, sheet = 4)), 1L)
  expect_refusal(da_crm_read(path, sheet = 5), "\"Notes\", \"Blank\"")
  expect_refusal(da_crm_read(path, sheet = "Blank"), "is empty")
})

test_that("damaged and oversized workbooks are refused", {
  path <- local_site_workbook(site_records, set_cell(1e5, 1000, "x"))
  expect_refusal(da_crm_read(path), "too many for patient records")
  bytes <- readBin(path, raw(), file.size(path))
  writeBin(bytes[1:500], path)
  expect_refusal(da_crm_read(path), "damaged")
  expect_refusal(da_crm_read(local_site_file(site_lines, ".xlsx")), "damaged")
  # The size of the first part, in the archive's directory, becomes 256 MB.
  entry <- grepRaw(as.raw(c(0x50, 0x4b, 1, 2)), bytes, fixed = TRUE)
  writeBin(replace(bytes, entry + 27, as.raw(16)), path)
  expect_refusal(da_crm_read(path), "unpacks to")
})

test_that("an xls workbook is opened", {
  skip_if_not_installed("readxl")
  path <- readxl::readxl_example("datasets.xls")
  expect_refusal(da_crm_read(path, sheet = "mtcars"), "\"mpg\", \"cyl\"")
})
