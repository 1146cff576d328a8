# From a site table to patient records.

#' Clean a site table, or list everything that is wrong with its cells
#' @param table A site table.
#' @param columns A checked column map.
#' @param date_format,decimal_mark Strings or `NULL`.
#' @noRd
clean_site_table <- function(table, columns, date_format, decimal_mark) {
  found <- locate_columns(table$headers, columns)
  cells <- Map(column_cells, table$values[found], names(found))
  names(cells) <- names(found)
  marks <- decimal_convention(cells, decimal_mark, table$delimiter)
  parsed <- parse_columns(cells, date_format, marks)
  abort_problems(
    "The patient records cannot be read:",
    record_problems(table, found, cells, parsed)
  )
  records <- lapply(parsed, `[[`, "value")
  if ("followup" %in% names(found)) {
    given <- table$values[[found[["followup"]]]]
    if (inherits(given, "difftime")) {
      records$followup <- as.difftime(records$followup, units = units(given))
    }
  }
  structure(
    c(records, other_columns(table, found)),
    class = "data.frame",
    row.names = .set_row_names(length(table$rows))
  )
}

#' Describe a standard column as cells
#' @param x The column, of any type.
#' @param name A string, its standard name.
#' @noRd
column_cells <- function(x, name) {
  nested <- is.list(x) &&
    !inherits(x, "POSIXlt") &&
    !all(lengths(x) == 1 & vapply(x, is.atomic, NA))
  if (nested || length(x) != NROW(x) || is.data.frame(x)) {
    abort("The `", name, "` column must hold one value per patient.")
  }
  if (inherits(x, "difftime")) {
    if (name != "followup") {
      abort(
        "The `", name, "` column is a difftime, whose unit would be lost. ",
        "Convert it to the design's unit with as.numeric(x, units = )."
      )
    }
    x <- as.double(x)
  }
  as_cells(
    if (name %in% c("dose", "dlt", "status")) apply_value_labels(x) else x
  )
}

#' Parse each standard column
#' @param cells A named list of cells.
#' @param date_format A string or `NULL`.
#' @param marks A result of `decimal_convention()`.
#' @return A list like `cells` of results of `parsed_column()`.
#' @noRd
parse_columns <- function(cells, date_format, marks) {
  timed <- names(cells) %in% c("start", "end")
  parsed <- sapply(names(cells)[!timed], simplify = FALSE, function(name) {
    column <- cells[[name]]
    switch(
      name,
      id = parsed_column(column$text, column, NA),
      level = parse_level_cells(column, marks),
      dose = parse_dose_cells(column, marks),
      followup = parse_number_cells(column, marks, followup_fault),
      dlt = parsed_column(parse_yes_no(column$text), column, dlt_fault),
      status = parse_status_cells(column)
    )
  })
  c(parsed, parse_time_columns(cells[timed], date_format, marks))[names(cells)]
}

followup_fault <- "is not a number. Give the time alone, in the design's unit."
dlt_fault <- "is not a yes or a no. Write Yes or No, or 1 or 0."

#' Parse statuses
#' @param cells Cells.
#' @noRd
parse_status_cells <- function(cells) {
  known <- c("complete", "withdrawn", "excluded", "replaced")
  parsed_column(
    known[match(fold_case(cells$text), known)],
    cells,
    paste0(
      "is not a status. Write one of ", toString(known),
      "; leave it empty for a patient in follow-up."
    )
  )
}

#' Find rows that are notes or totals
#' @param cells A named list of cells.
#' @noRd
is_footer_row <- function(cells) {
  empty <- function(names) {
    chosen <- cells[intersect(names, names(cells))]
    Reduce(`&`, lapply(chosen, function(x) is.na(x$text)), TRUE)
  }
  id <- cells$id$text %||% NA
  dose <- (cells$level %||% cells$dose)$text
  undosed <- is.na(dose) | is.na(id) & is.na(parse_amount(dose))
  undosed &
    empty(c("start", "end", "followup", "dlt", "status")) |
    grepl("^(grand |sub)?totals?( |:|$)", fold_case(id))
}

#' Write a sentence for each faulty row or cell, in the order of the rows
#' @param table A site table.
#' @param found Named integer; the positions of the standard columns.
#' @param cells,parsed Lists with the same names.
#' @noRd
record_problems <- function(table, found, cells, parsed) {
  id <- cells$id$text %||% rep(NA_character_, length(table$rows))
  footer <- is_footer_row(cells)
  place <- paste0(
    "Row ", table$rows,
    ifelse(is.na(id), "", paste0(" (patient ", quote_cell(id), ")"))
  )
  sentences <- lapply(names(found), function(name) {
    text <- cells[[name]]$text
    fault <- parsed[[name]]$fault
    fault[text %in% failed_formula] <- "cannot be read. Mend or retype it."
    header <- quote_cell(table$headers[found[[name]]])
    ifelse(
      is.na(fault) | footer,
      NA,
      paste0(place, ", column ", header, ": ", quote_cell(text), " ", fault)
    )
  })
  footers <- paste(
    "Row", table$rows, "has no patient's dose, times or outcome. Complete it,",
    "or delete it if it is a note, a total or a footer."
  )
  sentences <- do.call(rbind, c(list(ifelse(footer, footers, NA)), sentences))
  c(
    unique(unlist(lapply(parsed, `[[`, "problem"), use.names = FALSE)),
    sentences[!is.na(sentences)]
  )
}

#' The columns that are not standard, under names that cannot be mistaken
#' @param table A site table.
#' @param found Named integer; the positions of the standard columns.
#' @noRd
other_columns <- function(table, found) {
  values <- table$values
  from_file <- !is.null(table$header_row)
  if (from_file) {
    in_sheet <- vapply(values, is.list, NA)
    values[in_sheet] <- lapply(values[in_sheet], simplify_sheet_column)
  }
  headers <- if (from_file) squish(table$headers) else table$headers
  unnamed <- !has_text(headers)
  headers[unnamed] <- paste0("column_", which(unnamed))
  clash <- header_key(headers) %in% standard_columns
  headers[clash] <- paste0("site_", headers[clash])
  margin <- unnamed
  margin[unnamed] <- vapply(values[unnamed], FUN.VALUE = NA, function(x) {
    !any(has_text(as.character(x)))
  })
  kept <- setdiff(which(!margin), found)
  stats::setNames(values[kept], make.unique(headers[kept]))
}
