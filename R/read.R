#' Read patient records from a site's file
#'
#' Reads a spreadsheet, text or SAS file as the site saved it, and returns
#' records that [da_crm_next()] takes. Whatever could be read in two ways is an
#' error that says how to settle it, and every cell that is not understood is
#' listed with its row, patient and column.
#'
#' @section Columns:
#' The records need `level` or `dose`, `dlt`, and either `followup` or both
#' `start` and `end`. Headers match whatever their case, spaces, hyphens, dots
#' and underscores.
#'
#' | Column | Accepted | Returned |
#' |---|---|---|
#' | `id` | anything; `007` stays `"007"` | character |
#' | `level` | 1, 2, 3, ... | integer |
#' | `dose` | amounts in one unit: `30`, `30 mg/m2`, `2,5 mg` | numeric |
#' | | labels: `-1`, `2a`, `DL1`, `20 + 100` | character |
#' | `start`, `end` | study times, in the design's unit | numeric |
#' | | dates | `Date`; `POSIXct` in UTC if any has a time of day |
#' | `followup` | times in the design's unit, or a `difftime` | the same |
#' | `dlt` | Yes/No, Y/N, TRUE/FALSE, T/F, 1/0 | integer, 1 or 0 |
#' | `status` | empty, complete, withdrawn, excluded, replaced | character |
#'
#' Empty cells, `NA`, `N/A` and SAS's `.` become `NA`; [da_crm_next()] judges
#' whether they may be missing. Doses are never converted between units.
#'
#' @section Dates:
#' Date cells, `2026-01-05`, `20260105`, `05JAN2026`, `5-Jan-26`,
#' `5 January 2026` and `Jan 5, 2026` are read in any locale, with or without a
#' time of day. Month names are English, and a time without a zone is UTC.
#' `05/01/2026` is read only if other dates in `start` or `end` show whether the
#' day or the month comes first; otherwise give `date_format`. Numbers from
#' 10,000 up are too large for study times and are probably dates that lost
#' their format, so they also need `date_format`.
#'
#' @section Files:
#' Text may be separated by commas, semicolons, tabs or bars. Titles above the
#' header and empty rows are passed over. No other row is dropped: a footer, or
#' a row with too few or too many cells, is an error. Hidden rows of a workbook
#' are read like any other. In xlsx, a cell merged over several rows counts for
#' each, and a failed formula is an error; in the older xls both read as empty,
#' so prefer xlsx. The limits are 2,000 patients and 50 MB, unpacked.
#'
#' @param path A string, the path of a local CSV, TSV, txt, xlsx, xls, xpt or
#'   sas7bdat file; or a data.frame, which gets the same cleaning. Workbooks
#'   need the readxl package, and SAS files haven.
#' @param ... Must be empty; the arguments after it must be named.
#' @param columns A named character vector from the names above to the site's
#'   headers, such as `c(id = "Subject", start = "First dose")`. `NA` sets aside
#'   a column that has one of these names but another meaning, as in
#'   `c(status = NA)`.
#' @param date_format A string: the format of dates written as text, such as
#'   `"%d/%m/%Y"` (see [readr::parse_datetime()]; needs readr). It must match
#'   the whole cell. Or `"excel"` for days since 1899-12-30, or `"sas"` for days
#'   since 1960-01-01.
#' @param decimal_mark `"."` or `","`. Needed only for a number like `1,250`
#'   when the rest of the file does not show what the mark means.
#' @param sheet A string or a whole number: the name or position of a workbook's
#'   sheet. Needed only if several sheets look like patient records.
#' @param encoding A string, the encoding of a text or sas7bdat file, such as
#'   `"Shift_JIS"`; see [iconvlist()]. By default, Unicode is recognised and
#'   other Western text is read as Windows-1252. A byte-order mark takes
#'   precedence.
#'
#' @return A data.frame with one row per patient: those of the columns above
#'   that were found, in that order, then the other columns unchanged (as text,
#'   from a text file). One of those that would be mistaken for a standard
#'   column gets the prefix `site_`.
#'
#' @examples
#' da_crm_read(
#'   system.file("extdata", "site-export.csv", package = "dacrm"),
#'   columns = c(id = "Subject", start = "First dose", end = "Last assessed")
#' )
#'
#' # From an ADaM time-to-event table: keep one parameter. CNSR = 0 is the
#' # event. AVAL is usually ADT - STARTDT + 1, which counts the day of the first
#' # dose as day 1, so the time elapsed is one day less.
#' adtte <- data.frame(
#'   USUBJID = c("01-001", "01-002", "01-003"),
#'   PARAMCD = "TTDLT",
#'   TRTA = "30 mg",
#'   AVAL = c(64, 24, 15),
#'   CNSR = c(1, 0, 1)
#' )
#' adtte <- subset(adtte, PARAMCD == "TTDLT")
#' da_crm_read(
#'   transform(adtte, dlt = CNSR == 0, followup = AVAL - 1),
#'   columns = c(id = "USUBJID", dose = "TRTA")
#' )
#'
#' # From the vectors of dfcrm::titecrm(). For a patient with a DLT, `followup`
#' # must here be the time to the DLT, which dfcrm does not use.
#' level <- c(3, 3, 3, 4)
#' tox <- c(0, 0, 1, 0)
#' followup <- c(73, 66, 35, 28)
#' da_crm_read(data.frame(level, tox, followup), columns = c(dlt = "tox"))
#'
#' @examplesIf requireNamespace("readr", quietly = TRUE)
#' # 3 April or 4 March? Only the site knows.
#' site <- data.frame(
#'   Dose = "30 mg", DLT = "No", Start = "03/04/2026", End = "05/06/2026"
#' )
#' try(da_crm_read(site))
#' da_crm_read(site, date_format = "%d/%m/%Y")
#' @export
da_crm_read <- function(
  path,
  ...,
  columns = NULL,
  date_format = NULL,
  decimal_mark = NULL,
  sheet = NULL,
  encoding = NULL
) {
  check_dots_empty(...)
  if (missing(path)) {
    abort("`path` is missing: give the path of a file, or a data.frame.")
  }
  columns <- check_column_map(columns)
  date_format <- check_optional(date_format, check_date_format)
  decimal_mark <- check_optional(
    decimal_mark,
    check_choice,
    "decimal_mark",
    c(".", ",")
  )
  encoding <- check_optional(encoding, check_encoding)
  table <- read_site_table(path, columns, sheet, encoding)
  clean_site_table(table, columns, date_format, decimal_mark)
}
