#' Read patient records from a site's file
#'
#' Reads a spreadsheet, text or SAS file as the site saved it, and says in a
#' message how it did so. Whatever could be read in two ways is an error that
#' says how to settle it. A data.frame given straight to [da_crm_next()] is
#' read in the same way, without the options and the message.
#' `vignette("records")` lists the headers, cells, dates and files that are
#' understood.
#'
#' @section Offering choices:
#' A program that offers menus needs to know what a file holds, even if it is
#' then refused. As the reader goes, it signals silent conditions of class
#' `dacrm_reading`, for [withCallingHandlers()]. Each has a list, `seen`, with
#' some of: a workbook's `sheets`; the table's `headers`; the `optional` headers
#' that a design may need; and each column's distinct `words`, and those of them
#' that are `unknown`. The last three are named by column.
#'
#' @param path A string, the path of a local CSV, TSV, txt, xlsx, xls, xpt or
#'   sas7bdat file; or a data.frame. Workbooks need readxl, and SAS files haven.
#' @param ... Must be empty; the arguments after it must be named.
#' @param columns A named character vector of the site's headers, such as
#'   `c(start = "Began")`. Its names are the columns of [da_crm_next()], or
#'   those of both agents. `NA` sets a column aside, as in `c(status = NA)`.
#'   `backfill`, `group` and the response's columns are left as they stand
#'   until a design reads them, unless they are named here or in `values`, or
#'   headed `response_end`.
#' @param values A named list of named vectors: by column, what the site's words
#'   mean, such as `list(status = c(Ongoing = "", Left = "withdrawn"))`.
#' @param date_format A string: the format of dates written as text, such as
#'   `"%d/%m/%Y"` (see [readr::parse_datetime()]; needs readr); or `"excel"` or
#'   `"sas"` for those programs' day numbers.
#' @param decimal_mark `"."` or `","`. Needed only for a number like `1,250`
#'   when the rest of the file does not show what the mark means.
#' @param sheet A string or a whole number: the name or position of a workbook's
#'   sheet. Needed if it is hidden, or several look like patient records.
#' @param encoding A string from [iconvlist()], for a text or sas7bdat file that
#'   is neither Unicode nor Windows-1252. A byte-order mark takes precedence.
#' @return A data.frame with one row per patient: those of `id`, `level`,
#'   `dose`, `start`, `end`, `followup`, `dlt` and `status` that were found or
#'   derived; the other columns, with the prefix `site_` if they could be
#'   mistaken for those; then `dlt_time`, `last_contact`, and amounts with the
#'   unit that the table states, as in `dose_as_read`.
#' @examples
#' path <- system.file("extdata", "site-export.csv", package = "dacrm")
#' da_crm_read(path, columns = c(end = "Last assessed"))
#' @export
da_crm_read <- function(
  path,
  ...,
  columns = NULL,
  date_format = NULL,
  decimal_mark = NULL,
  sheet = NULL,
  encoding = NULL,
  values = NULL
) {
  check_dots_empty(...)
  check_required("path")
  columns <- check_column_map(columns)
  check_optional(decimal_mark, check_choice, "decimal_mark", c(".", ","))
  how <- list(mapped = names(columns), decimal_mark = decimal_mark)
  how$date_format <- check_optional(date_format, check_date_format)
  encoding <- check_optional(encoding, check_encoding)
  table <- read_table(path, columns, sheet, encoding)
  signal_seen(headers = table$headers)
  if (!is.null(sheet) && is.null(table[["sheet"]])) {
    abort("`sheet` is only for Excel workbooks, and `path` is not one.")
  }
  found <- locate_columns(table$headers, columns, literal = is.data.frame(path))
  optional <- locate_optional(table$headers, names(columns), columns)
  how$values <- check_values(values, c(found, optional), table$headers)
  named <- intersect(
    c(names(columns), names(how$values)),
    names(optional_headers)
  )
  own_end <- header_key(table$headers[optional["response_end"]]) %in%
    "responseend"
  named <- c(
    named,
    response_roles[any(named %in% response_roles)],
    "response_end"[own_end]
  )
  found <- structure(
    c(found, optional[names(optional) %in% named]),
    plain = attr(found, "plain")
  )
  reading <- type_records(table, found, how)
  signal_words(reading, optional, table$headers)
  abort_faults(reading)
  show_reading(reading, table)
  records <- reading$records
  spans <- found[names(found) %in% duration_roles]
  spans <- stats::setNames(table$values[spans], names(spans))
  spans <- Filter(\(x) inherits(x, "difftime"), spans)
  records[names(spans)] <- spans
  # With its amount, a unit lapses once the user has converted the column.
  as_read <- function(unit, x) ifelse(is.na(unit), unit, paste(x, unit))
  stated <- Map(as_read, reading$units, records[names(reading$units)])
  names(stated) <- sprintf("%s_as_read", names(stated))
  first <- intersect(standard_columns, names(records))
  rest <- c(records[setdiff(names(records), first)], stated)
  others <- other_columns(table, reading$found, columns, attr(found, "plain"))
  new_table(c(records[first], others[!names(others) %in% names(rest)], rest))
}

#' Check the `values` argument, and name its parts by role
#' @param values Any object.
#' @param found A result of `locate_columns()`.
#' @param headers Character vector.
#' @noRd
check_values <- function(values, found, headers) {
  known <- header_key(c(names(found), headers[found]))
  at <- match(header_key(as.character(names(values))), known)
  roles <- rep(names(found), 2)[at]
  sound <- is.list(values) && all(vapply(values, is_word_map, NA))
  if (length(setdiff(roles[sound], NA)) < length(values)) {
    abort(
      "`values` must be a list like list(dlt = c(Pending = \"no\")), with ",
      "names among the columns found: ", toString(names(found)), "."
    )
  }
  stats::setNames(lapply(values, \(x) replace(x, is.na(x), "")), roles)
}

#' The columns that were not read, under names that cannot be mistaken
#' @param table A table of cells.
#' @param used Integer; the positions of those read, named by role.
#' @param columns A checked column map.
#' @param plain A flag; see `locate_columns()`.
#' @noRd
other_columns <- function(table, used, columns, plain) {
  values <- table$values
  headers <- table$headers
  if (!is.null(table$header_row)) {
    values <- lapply(values, simplify_sheet_column)
    headers <- squish(headers)
  }
  unnamed <- !has_text(headers)
  headers[unnamed] <- paste0("column_", which(unnamed))
  # The site's own id stays too, where nothing else needed a usual header.
  own_id <- plain && !"id" %in% c(names(columns), header_key(headers))
  used <- used[!names(used) %in% c("censored", "id"[own_id])]
  rivals <- if (plain) names(columns)[is.na(columns)] else names(usual_headers)
  taken <- intersect(c(names(used), names(columns)), names(optional_headers))
  standard <- header_key(headers) %in% standard_columns
  clash <- standard | usual_role(headers) %in% rivals
  clash <- clash | optional_role(headers) %in% taken
  headers[clash] <- paste0("site_", headers[clash])
  empty <- vapply(values, function(x) !any(has_text(as.character(x))), NA)
  kept <- setdiff(which(!(unnamed & empty)), used)
  stats::setNames(values[kept], make.unique(headers[kept]))
}

#' Say how a table was read
#' @param reading A reading.
#' @param table Its table of cells.
#' @noRd
show_reading <- function(reading, table) {
  found <- reading$found
  met <- needs_met(names(found))
  flagged <- locate_optional(table$headers, NULL)
  flagged <- flagged[!names(flagged) %in% names(found) & !flagged %in% found]
  spare <- table$headers[-c(found, flagged)]
  units <- vapply(reading$units, function(x) setdiff(x, NA), "")
  times <- c(
    reading$records[["start"]],
    reading$records[["end"]],
    reading$records$response_end
  )
  dates <- sort(times[inherits(times, c("Date", "POSIXt"))])
  span <- paste(format_time(dates[c(1, length(dates))]), collapse = " to ")
  parts <- list(
    Sheet = quote_cell(as.character(table[["sheet"]])),
    Columns = paste(names(found), "=", quote_cell(table$headers[found])),
    "No level or dose" = "a column for each agent is needed"[!met[["dose"]]],
    "No times" = "this suits method = \"complete\" only"[!met[["start"]]],
    Dates = c(span[length(dates) > 0], sprintf("read as %s", reading$order)),
    "The workbook counts days from" = table$epoch[table$epoch == 1904],
    Units = sprintf("%s in %s", names(units), units),
    "Used if the design needs them" = quote_cell(table$headers[flagged]),
    "Columns not used" = quote_cell(spare[has_text(spare)]),
    "Rows set aside as titles or notes" = table$aside$rows,
    "Sheets set aside" = table$aside$sheets
  )
  unbroken <- vapply(parts, function(x) toString(gsub(" ", "\001", x)), "")
  lines <- paste0("* ", names(parts), ": ", unbroken, ".")
  lines <- strwrap(lines[lengths(parts) > 0], getOption("width"), exdent = 2)
  count <- count_of(length(table$rows), "patients")
  message("Read ", count, ".", paste0("\n", gsub("\001", " ", lines)))
}
