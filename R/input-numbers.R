# Numbers, levels and doses. 1,250 and 1.250 can each be read in two ways that
# differ a thousandfold, so the rest of the table or the user must settle which.

#' Read numbers written with one decimal mark; NA for other text
#' @param text Character vector, already squished.
#' @param mark `"."` or `","`.
#' @noRd
parse_decimal <- function(text, mark = ".") {
  text <- if (mark == ",") chartr(",.", ".,", text) else text
  grouped <- grepl("^[+-]?[1-9][0-9]{0,2}([, '][0-9]{3})+([.][0-9]+)?$", text)
  text[grouped] <- gsub("[, ']", "", text[grouped])
  number <- grepl("^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?$", text)
  as.double(replace(text, !number, NA))
}

#' The decimal marks that a table's cells use beyond doubt
#' @param cells A named list of cells.
#' @noRd
shown_marks <- function(cells) {
  cells <- cells[setdiff(names(cells), c("id", "dlt", "status"))]
  text <- unlist(lapply(cells, function(x) x$text[is.na(x$number)]))
  text <- sub(" ?[^0-9 .,][^.,]*$", "", as.character(text), perl = TRUE)
  point <- !is.na(parse_decimal(text, "."))
  comma <- !is.na(parse_decimal(text, ","))
  c(".", ",")[c(any(point & !comma), any(comma & !point))]
}

#' Parse cells that should be numbers, perhaps each with its `unit`
#' @param cells Cells.
#' @param how A list of the reading's options; see `type_records()`.
#' @param kind `"dose"` or `"time"`.
#' @param wrong A string, the fault of a cell that is no number.
#' @noRd
parse_number_cells <- function(cells, how, kind, wrong) {
  value <- cells$number
  written <- is.na(value) & !is.na(cells$text) & is.na(cells$clock)
  unit <- NULL
  if (any(written)) {
    amount <- split_amount(replace(cells$text, !written, NA), kind)
    unit <- amount$unit
    text <- ifelse(is.na(unit), cells$text, amount$number)
    point <- ifelse(written, parse_decimal(text, "."), value)
    comma <- ifelse(written, parse_decimal(text, ","), value)
    value <- settle_numbers(point, comma, how)
    unclear <- "could have a decimal or a thousands mark. Give `decimal_mark`."
    unclear[!is.null(how$decimal_mark)] <- "does not fit `decimal_mark`."
    wrong <- ifelse(is.na(point) & is.na(comma), wrong, unclear)
  }
  value[!is.finite(value)] <- NA
  c(parsed_column(value, cells, wrong), list(unit = unit))
}

#' Choose between two readings of a column, or give NA where both could hold
#' @param point,comma Numeric; the readings with either decimal mark.
#' @inheritParams parse_number_cells
#' @noRd
settle_numbers <- function(point, comma, how) {
  if (!is.null(how$decimal_mark)) {
    return(if (how$decimal_mark == ".") point else comma)
  }
  value <- ifelse(is.na(point), comma, point)
  doubtful <- which(point != comma)
  if (length(doubtful) == 0) {
    return(value)
  }
  # The smaller reading takes the mark as decimal, which needs some support.
  shown <- shown_marks(how$cells)
  large <- any(value[-doubtful] >= 100, na.rm = TRUE)
  usual <- length(shown) == 0 && !how$semicolons && !large
  by_point <- if (identical(shown, ".") || usual) point else NA
  by_comma <- if (identical(shown, ",")) comma else NA
  smaller <- ifelse(abs(point) < abs(comma), by_point, by_comma)
  replace(value, doubtful, smaller[doubtful])
}

#' Parse dose levels
#' @inheritParams parse_number_cells
#' @noRd
parse_level_cells <- function(cells, how) {
  level <- parse_number_cells(cells, how, "dose", NA)
  level$value[has_text(as.character(level$unit))] <- NA
  wrong <- "is not a level (1, 2, 3, ...). Give labels or amounts as `dose`."
  parsed_column(match(level$value, seq_len(limits$levels)), cells, wrong)
}

#' Parse doses: amounts if all of them are, and labels otherwise
#' @inheritParams parse_number_cells
#' @param labels Character; the design's own, if it is known and has any.
#' @noRd
parse_dose_cells <- function(cells, how, labels) {
  dose <- parse_number_cells(cells, how, "dose", "label")
  # Among bare numbers, "2g" is as likely to be the label after "2f".
  lettered <- "" %in% dose$unit && any(grepl("^[0-9]+[a-zA-Z]$", cells$text))
  labelled <- "label" %in% dose$fault || any(dose$value < 0, na.rm = TRUE)
  text <- cells$text[!is.na(cells$text)]
  designed <- !is.null(labels) && !anyNA(match_labels(text, labels))
  if (!lettered && !labelled && !designed) {
    return(dose)
  }
  failed <- grepl("^(#[a-z#].*|nan|-?inf(inity)?)$", fold_case(cells$text))
  wrong <- ifelse(failed, "is a failed calculation,", "is a date,")
  label <- replace(cells$text, failed | !is.na(cells$clock), NA)
  parsed_column(label, cells, paste(wrong, "not a dose. Retype it as text."))
}
