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
  da_crm_read(local_site_file(lines), ...)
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
  da_crm_read(data.frame(level = 1, dlt = 0, start, end), ...)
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
  status = c("complete", NA, NA)
)
