# One form for a column from any source. `text` is what the user sees, NA when
# missing. A cell stored as a number also has `number`; one stored as a date has
# `clock`, the seconds since 1970 on its own wall clock.

#' Describe a column as cells
#' @param x An atomic vector, or a list of single values.
#' @noRd
as_cells <- function(x) {
  none <- rep(NA_real_, length(x))
  cells <- list(text = as.character(none), number = none, clock = none)
  if (inherits(x, c("Date", "POSIXt"))) {
    clock <- round(86400 * calendar_days(x))
    text <- sub(" 00:00:00$", "", format(.POSIXct(clock, "UTC"), "%F %T"))
    cells$text <- replace(text, is.infinite(clock), "Inf")
    cells$clock <- replace(clock, is.infinite(clock), NA)
  } else if (is.list(x)) {
    types <- vapply(x, function(value) class(value)[1], "")
    for (same in split(seq_along(x), types)) {
      typed <- as_cells(do.call(c, unname(x[same])))
      cells <- Map(replace, cells, list(same), typed)
    }
  } else if (is.numeric(x) && !inherits(x, "integer64")) {
    cells$number <- as.double(unclass(x))
    text <- sprintf("%.15g", cells$number)
    cells$text <- replace(text, text == "NA", NA)
  } else {
    cells$text <- as.character(x)
  }
  cells
}

#' A record's column as cells, with its labels and the site's words applied
#' @param x The column, of any type.
#' @param role A string.
#' @param how A list of the reading's options; see `type_records()`.
#' @noRd
column_cells <- function(x, role, how) {
  single <- is.atomic(x) || all(lengths(x) == 1 & vapply(x, is.atomic, NA))
  if (!single || length(x) != NROW(x)) {
    abort("The `", role, "` column must hold one value per patient.")
  }
  cells <- apply_labels(as_cells(on_one_scale(x, role, how)), x, role, how)
  words <- how$values[[role]]
  if (is.null(words) && !anyNA(cells$number[!is.na(cells$text)])) {
    return(cells)
  }
  cells$text <- squish(cells$text)
  if (!is.null(words)) {
    at <- match(fold_case(cells$text), fold_case(squish(names(words))))
    cells <- retype(cells, unname(words)[at])
  }
  cells$text[fold_case(cells$text) %in% missing_words] <- NA
  cells
}

missing_words <- c("", "na", "n/a", ".")

#' Bring times to one zone, and a length of time to the design's unit
#' @inheritParams column_cells
#' @noRd
on_one_scale <- function(x, role, how) {
  if (!inherits(x, "difftime")) {
    return(if (has_time_of_day(x)) .POSIXct(as.double(x), how$zone) else x)
  }
  if (is.null(how$design) && !role %in% duration_roles) {
    abort("The `", role, "` column is a difftime, whose unit would be lost.")
  }
  as.double(x, units = "days") / unit_days[[how$design$time_unit %||% "days"]]
}

#' Put text in place of some cells
#' @param cells Cells.
#' @param text Character; NA where a cell stays.
#' @noRd
retype <- function(cells, text) {
  at <- which(!is.na(text))
  Map(replace, cells, list(at), list(text[at], NA, NA))
}

#' Honour haven's missing-value codes and value labels, since 1 may mean "No"
#' @inheritParams column_cells
#' @param cells Its cells.
#' @noRd
apply_labels <- function(cells, x, role, how) {
  labels <- attr(x, "labels", exact = TRUE)
  if (!inherits(x, "haven_labelled") && is.null(labels)) {
    return(cells)
  }
  codes <- as.vector(unclass(x))
  at <- match(codes, labels, incomparables = NA)
  if (role == "status" && is.double(codes) && anyNA(labels)) {
    need_package("haven", "read labelled missing values")
    tag <- match(haven::na_tag(codes), haven::na_tag(labels), NA, NA)
    at[is.na(codes)] <- tag[is.na(codes)]
  }
  # A level's label may name its dose, and a dose's may be a mere word.
  outranked <- c(
    id = TRUE,
    level = !all(names(labels) %in% 1:100),
    dose = is.numeric(how$design$doses) && !any(grepl("[0-9]", names(labels)))
  )
  at[role %in% names(which(outranked))] <- NA
  range <- attr(x, "na_range") %||% c(Inf, -Inf)
  ranged <- codes >= range[1] & codes <= range[2]
  missing <- which(codes %in% attr(x, "na_values") | ranged)
  retype(cells, replace(as.character(names(labels))[at], missing, ""))
}

#' Make an ordinary vector of a sheet's column: text, if its types are mixed
#' @param x A list of single values, or text.
#' @noRd
simplify_sheet_column <- function(x) {
  cells <- as_cells(x)
  filled <- !is.na(cells$text)
  if (!is.list(x)) {
    x
  } else if (all(vapply(x, is.logical, NA))) {
    as.logical(unlist(x))
  } else if (!anyNA(cells$number[filled])) {
    cells$number
  } else if (!anyNA(cells$clock[filled])) {
    clock_to_time(cells$clock, "UTC")
  } else {
    cells$text
  }
}

#' Pair a column's values with the fault of each cell that gave none
#' @param value A vector, NA where missing or not understood.
#' @param cells Cells.
#' @param text Character; what completes a sentence that starts with the cell.
#' @noRd
parsed_column <- function(value, cells, text) {
  list(value = value, fault = fault(is.na(value) & !is.na(cells$text), text))
}

#' A fault's text where it applies, and NA elsewhere; `NULL` if nowhere
#' @param applies Logical; NA counts as `FALSE`.
#' @param text Character, evaluated only if needed.
#' @noRd
fault <- function(applies, text) {
  if (any(applies, na.rm = TRUE)) ifelse(applies, text, NA)
}
