# One form for a column from any source: a data.frame of cells. `text` is what
# the user sees, NA when missing. A cell stored as a number also has `number`.
# One stored as a date has `clock`, the seconds since 1970 on its own wall
# clock, and `offset`, the seconds by which that clock is ahead of UTC.

#' Whether cells hold more than spaces
#' @param text Character vector.
#' @noRd
has_text <- function(text) {
  filled <- !is.na(text) & nzchar(text)
  unsure <- filled & !grepl_bytes("[!-~]", text)
  filled[unsure] <- nzchar(squish(text[unsure]))
  filled
}

#' Quote users' text for a message, cut short if long
#' @param text Character vector.
#' @param width A count of characters.
#' @noRd
quote_cell <- function(text, width = 60) {
  text <- squish(text)
  long <- which(nchar(text) > width)
  text[long] <- paste0(substr(text[long], 1, width), "...")
  sprintf("\"%s\"", text)
}

#' Describe a column as cells
#' @param x An atomic vector, or a list of single values.
#' @noRd
as_cells <- function(x) {
  cells <- if (is.list(x) && !inherits(x, "POSIXlt")) {
    spreadsheet_cells(x)
  } else {
    vector_cells(x)
  }
  cells$text <- squish(cells$text)
  cells$text[fold_case(cells$text) %in% c("", "na", "n/a", ".")] <- NA
  cells
}

#' Describe a vector of one type as cells
#' @param x An atomic vector or a `POSIXlt`.
#' @noRd
vector_cells <- function(x) {
  number <- clock <- offset <- rep(NA_real_, length(x))
  if (inherits(x, c("Date", "POSIXt"))) {
    local <- as.POSIXlt(x)
    clock <- 86400 *
      as.double(as.Date(local)) +
      round(3600 * local$hour + 60 * local$min + local$sec)
    offset <- clock - round(as.double(as.POSIXct(local)))
    text <- sub(" 00:00:00$", "", format(.POSIXct(clock, "UTC"), "%F %T"))
    text[is.infinite(as.double(x))] <- "Inf"
  } else if (is.numeric(x) && !inherits(x, "integer64")) {
    number <- as.double(unclass(x))
    text <- ifelse(is.na(number), NA, sprintf("%.15g", number))
  } else {
    text <- x
  }
  data.frame(text = as.character(text), number, clock, offset, row.names = NULL)
}

#' Describe a list of values of mixed types as cells
#' @param x A list of single values.
#' @noRd
spreadsheet_cells <- function(x) {
  cells <- vector_cells(rep(NA, length(x)))
  types <- vapply(x, function(value) class(value)[1], "")
  for (type in unique(types)) {
    cells[types == type, ] <- vector_cells(do.call(c, unname(x[types == type])))
  }
  cells
}

#' Replace codes by their value labels, since 1 may be labelled "No"
#' @param x A vector, perhaps labelled by haven.
#' @noRd
apply_value_labels <- function(x) {
  labels <- attr(x, "labels", exact = TRUE)
  if (is.null(names(labels))) {
    return(x)
  }
  codes <- as.vector(unclass(x))
  ifelse(codes %in% labels, names(labels)[match(codes, labels)], codes)
}

#' Make an ordinary vector of a sheet's column: text, if its types are mixed
#' @param x A list of single values.
#' @noRd
simplify_sheet_column <- function(x) {
  cells <- spreadsheet_cells(x)
  filled <- !is.na(cells$text)
  if (all(vapply(x, is.logical, NA))) {
    as.logical(unlist(x))
  } else if (!anyNA(cells$number[filled])) {
    cells$number
  } else if (!anyNA(cells$clock[filled])) {
    clock_to_time(cells$clock, cells$offset)
  } else {
    cells$text
  }
}

#' Pair a column's values with the fault of each cell that gave none
#' @param value A vector, NA where missing or not understood.
#' @param cells Cells.
#' @param fault Character; what completes a sentence that starts with the cell.
#' @noRd
parsed_column <- function(value, cells, fault) {
  failed <- is.na(value) & !is.na(cells$text)
  list(value = value, fault = ifelse(failed, fault, NA_character_))
}
