read_quietly <- function(...) suppressMessages(da_crm_read(...))

local_site_file <- function(
  lines,
  ext = ".csv",
  encoding = "UTF-8",
  eol = "\n",
  env = parent.frame()
) {
  path <- withr::local_tempfile(fileext = ext, .local_envir = env)
  text <- enc2utf8(paste0(lines, eol, collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

read_site_lines <- function(lines, ...) {
  read_quietly(local_site_file(lines), ...)
}

# `edit` gets the openxlsx workbook, to change single cells before it is saved.
local_site_workbook <- function(sheets, edit = identity, env = parent.frame()) {
  testthat::skip_if_not_installed("openxlsx")
  testthat::skip_if_not_installed("readxl")
  path <- withr::local_tempfile(fileext = ".xlsx", .local_envir = env)
  workbook <- openxlsx::buildWorkbook(sheets)
  edit(workbook)
  openxlsx::saveWorkbook(workbook, path)
  path
}

read_start_end <- function(start, end = start, ...) {
  read_quietly(data.frame(level = 1, dlt = 0, start, end), ...)
}

expect_refusal <- function(code, text) {
  testthat::expect_error(code, text, fixed = TRUE, class = "dacrm_error")
}

site_lines <- c(
  "id,dose,start,end,dlt,status",
  "007,2.5 mg,2026-01-05,2026-03-09,No,Complete",
  "Zo\u00eb,5 mg,2026-01-19,2026-02-02,Yes,",
  "9,5 mg,2026-02-23,,No,"
)

site_records <- data.frame(
  id = c("007", "Zo\u00eb", "9"),
  dose = c(2.5, 5, 5),
  start = as.Date(c("2026-01-05", "2026-01-19", "2026-02-23")),
  end = as.Date(c("2026-03-09", "2026-02-02", NA)),
  dlt = c(0L, 1L, 0L),
  status = c("complete", NA, NA),
  dose_as_read = c("2.5 mg", "5 mg", "5 mg")
)

site_design <- function(...) {
  design <- da_crm_design(
    c(0.08, 0.12, 0.2, 0.3),
    0.3,
    28,
    "days",
    doses = c(20, 30, 40, 50),
    dose_unit = "mg/m2"
  )
  update(design, ...)
}

site_fit <- function(patients, now = "2026-02-10", design = site_design()) {
  suppressWarnings(da_crm_next(design, patients, now))
}

# The same table must give one fit, directly and through the reader.
expect_both_ways <- function(patients, expected, ...) {
  for (records in list(patients, read_quietly(patients))) {
    expect_within(figures(site_fit(records, ...)), figures(expected), 1e-9)
  }
}

# Changes one XML part of an xlsx file, as openxlsx cannot.
edit_part <- function(path, part, edit) {
  folder <- withr::local_tempdir()
  utils::unzip(path, exdir = folder)
  part <- file.path(folder, part)
  writeLines(edit(readLines(part, warn = FALSE)), part)
  unlink(path)
  zip::zip(path, list.files(folder), root = folder)
  path
}

set_epoch_1904 <- function(path, flag) {
  edit_part(path, "xl/workbook.xml", function(xml) {
    sub("date1904=\"false\"", paste0("date1904=\"", flag, "\""), xml)
  })
}
