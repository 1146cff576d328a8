# Columns of numbers. 1,250 and 1.250 can each be read in two ways that differ
# a thousandfold, so the rest of the table or the user must settle which.

#' Work out what the table shows about its decimal mark
#' @param cells A named list of cells.
#' @param decimal_mark,delimiter Strings or `NULL`.
#' @return A list: `given`, the user's mark; `shown`, the marks that cells use
#'   beyond doubt; `semicolons`, a flag for files that favour the comma.
#' @noRd
decimal_convention <- function(cells, decimal_mark, delimiter) {
  written <- function(name) {
    cells[[name]]$text[is.na(cells[[name]]$number)]
  }
  text <- c(
    split_amount(as.character(written("dose")))$number,
    unlist(lapply(c("level", "start", "end", "followup"), written))
  )
  point <- !is.na(parse_decimal(text, "."))
  comma <- !is.na(parse_decimal(text, ","))
  list(
    given = decimal_mark,
    shown = c(".", ",")[c(any(point & !comma), any(comma & !point))],
    semicolons = identical(delimiter, ";")
  )
}

#' Parse cells that should be numbers
#' @param cells Cells.
#' @param marks A result of `decimal_convention()`.
#' @param fault A string for cells that are not numbers.
#' @noRd
parse_number_cells <- function(cells, marks, fault) {
  point <- parse_decimal(cells$text, ".")
  comma <- parse_decimal(cells$text, ",")
  value <- switch(
    marks$given %||% "either",
    "." = point,
    "," = comma,
    either = settle_numbers(point, comma, marks)
  )
  stored <- is.finite(cells$number)
  value[stored] <- cells$number[stored]
  mark_fault <- if (is.null(marks$given)) {
    "could have a decimal or a thousands mark. Give `decimal_mark`."
  } else {
    "does not fit the `decimal_mark` given."
  }
  fault <- ifelse(is.na(point) & is.na(comma), fault, mark_fault)
  parsed_column(as.double(value), cells, fault)
}

#' Choose between two readings of a column, or give NA where both could hold
#' @param point,comma Numeric; the readings with either decimal mark.
#' @param marks A result of `decimal_convention()`.
#' @noRd
settle_numbers <- function(point, comma, marks) {
  value <- ifelse(is.na(point), comma, point)
  doubtful <- !is.na(point) & !is.na(comma) & point != comma
  # The smaller reading takes the mark as decimal, which needs some support.
  decimal_point <- abs(point) < abs(comma)
  point_is_usual <- length(marks$shown) == 0 &&
    !marks$semicolons &&
    !any(value[!doubtful] >= 100, na.rm = TRUE)
  trusted <- ifelse(
    decimal_point,
    identical(marks$shown, ".") || point_is_usual,
    identical(marks$shown, ",")
  )
  value[doubtful] <- ifelse(decimal_point, point, comma)[doubtful]
  value[doubtful & !trusted] <- NA
  value
}

#' Parse dose levels
#' @inheritParams parse_number_cells
#' @noRd
parse_level_cells <- function(cells, marks) {
  level <- parse_number_cells(cells, marks, NA)$value
  parsed_column(
    match(level, seq_len(limits$levels)),
    cells,
    paste(
      "is not a level: those count 1, 2, 3, ... from the lowest dose. For",
      "labels or amounts, give this column as `dose` in `columns`."
    )
  )
}

#' Parse doses: amounts if all of them are, and labels otherwise
#' @inheritParams parse_number_cells
#' @noRd
parse_dose_cells <- function(cells, marks) {
  amount <- split_amount(cells$text)
  unit <- amount$unit
  # Among bare numbers, "2g" is as likely to be the label after "2f".
  if ("" %in% unit) {
    unit[grepl("^[0-9]+[a-zA-Z]$", cells$text)] <- NA
  }
  if (anyNA(unit[!is.na(cells$text)])) {
    dose <- parse_label_cells(cells)
  } else {
    numbers <- cells
    numbers$text <- amount$number
    dose <- parse_number_cells(numbers, marks, "is not an amount.")
  }
  units <- setdiff(unit, c("", NA))
  if (length(units) > 1) {
    dose$problem <- paste0(
      "The doses are in different units: ",
      toString(quote_cell(cells$text[match(units, unit)])),
      ". Write them all in the unit of the design."
    )
  }
  dose
}

#' Keep dose labels, except those that a spreadsheet made by accident
#' @param cells Cells.
#' @noRd
parse_label_cells <- function(cells) {
  failed <- grepl("^(#[a-z#].*|nan|-?inf(inity)?)$", fold_case(cells$text))
  fault <- ifelse(
    failed,
    "is a failed calculation, not a dose. Type the dose.",
    "is a date, not a dose. Format the cell as text and type it again."
  )
  label <- replace(cells$text, failed | !is.na(cells$clock), NA)
  parsed_column(label, cells, fault)
}
