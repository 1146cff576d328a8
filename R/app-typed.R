# From what was typed to values, and back. Text that is not understood goes to
# the package as text, so that the package says what is wrong with it.

#' Split a typed list at its commas, or else at its spaces
#' @param text A string.
#' @noRd
app_split <- function(text) {
  # In "2,5, 10" or "1,000 2,000", not every comma can be a separator.
  mixed <- grepl("(^|\\s)[0-9]+,[0-9]", text) && grepl("\\s", text)
  gap <- if (mixed) {
    ",?\\s+"
  } else if (grepl(",", text)) {
    ","
  } else {
    "\\s+"
  }
  trimws(strsplit(text, gap)[[1]])
}

#' Typed numbers; `NULL` if there are none, and the text if it is anything else
#' @param text A string or `NULL`.
#' @noRd
app_numbers <- function(text) {
  text <- app_text(text)
  if (is.null(text)) {
    return(NULL)
  }
  pieces <- app_split(text)
  number <- "^([-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?|Inf)$"
  if (all(grepl(number, pieces))) as.double(pieces) else text
}

#' Typed text, or `NULL` if there is none
#' @inheritParams app_numbers
#' @noRd
app_text <- function(text) {
  text <- trimws(text %||% "")
  if (nzchar(text)) text
}

#' Typed amounts, or else labels
#' @inheritParams app_numbers
#' @noRd
app_doses <- function(text) {
  doses <- app_numbers(text)
  if (!is.character(doses)) {
    return(doses)
  }
  # The comma of "2,5 mg" or "1,000 mg" is part of its label.
  trimws(strsplit(doses, "(?<![0-9]),|,(?![0-9])", perl = TRUE)[[1]])
}

#' Typed numbers, as a matrix if semicolons divide them into rows
#' @inheritParams app_numbers
#' @noRd
app_rows <- function(text) {
  rows <- lapply(strsplit(text %||% "", ";", fixed = TRUE)[[1]], app_numbers)
  if (length(rows) < 2) {
    return(unlist(rows))
  }
  sound <- all(vapply(rows, is.numeric, NA), lengths(rows) == lengths(rows)[1])
  if (sound) do.call(rbind, rows) else text
}

#' The value of a field
#' @param field A result of `app_field()`.
#' @param typed A string, a flag or `NULL`.
#' @noRd
app_value <- function(field, typed) {
  switch(
    field$kind,
    flag = isTRUE(typed),
    numbers = app_numbers(typed),
    doses = app_doses(typed),
    rows = app_rows(typed),
    app_text(typed)
  )
}

#' A value as it would be typed, to its last digit
#' @param value A vector, a matrix or `NULL`.
#' @noRd
app_as_typed <- function(value) {
  if (is.logical(value)) {
    return(value)
  }
  if (is.matrix(value)) {
    return(paste(apply(value, 1, app_as_typed), collapse = "; "))
  }
  if (is.numeric(value)) {
    value <- vapply(as.double(value), app_code, "")
  }
  paste(value, collapse = ", ")
}

#' Whether typing can give a field this very value
#' @inheritParams app_value
#' @inheritParams app_as_typed
#' @noRd
app_can_type <- function(field, value) {
  again <- app_value(field, app_as_typed(value))
  is.numeric(again) == is.numeric(value) &&
    length(again) == length(value) &&
    all(again == value)
}

#' The arguments that some fields give
#' @param fields A named list of fields.
#' @param typed A named list, a form's values.
#' @noRd
app_arguments <- function(fields, typed) {
  applies <- function(field) {
    met <- function(name) isTRUE(typed[[name]] %in% field$when[[name]])
    all(vapply(names(field$when), met, NA))
  }
  fields <- Filter(applies, fields)
  values <- lapply(fields, function(field) {
    app_value(field, typed[[field$name]])
  })
  Filter(Negate(is.null), values)
}
