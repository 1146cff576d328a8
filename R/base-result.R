# Results are data.frames that carry, as an attribute, what they were made from.

format_version <- 1L

#' Make a data.frame without the cost of `data.frame()`
#' @param columns A named list of vectors of one length.
#' @noRd
new_table <- function(columns) {
  n_rows <- if (length(columns) > 0) length(columns[[1]]) else 0L
  structure(columns, class = "data.frame", row.names = .set_row_names(n_rows))
}

#' Make a result
#' @param columns A named list of vectors of one length.
#' @param class A string.
#' @param context A named list: whatever the methods of `class` need.
#' @noRd
new_result <- function(columns, class, context) {
  context$columns <- columns
  context$format_version <- format_version
  context$package_version <- getNamespaceVersion("dacrm")[[1]]
  structure(
    new_table(columns),
    class = c(class, "da_crm_result", "data.frame"),
    context = context
  )
}

#' Refuse an object that a later version stored
#' @param version The object's format version, of any type.
#' @param name A string, the argument's name.
#' @noRd
check_format_version <- function(version, name) {
  if (!identical(version, format_version)) {
    abort(
      "`", name, "` is damaged, or was saved by a newer version of dacrm. ",
      "Update dacrm, or make the object again."
    )
  }
}

#' The context of a result, if its values are still the ones computed
#' @param x A result.
#' @return `NULL`, or the context with `rows`: which original rows remain.
#' @noRd
intact_context <- function(x) {
  context <- attr(x, "context", exact = TRUE)
  if (is.null(context)) {
    return(NULL)
  }
  check_format_version(context$format_version, "x")
  shared <- intersect(names(context$columns), names(x))
  key <- function(columns) {
    do.call(paste, c(unname(columns[shared]), sep = "\r"))
  }
  original <- key(context$columns)
  present <- key(unclass(x))
  copies <- length(present) > sum(original %in% present)
  if (length(present) == 0 || copies || !all(present %in% original)) {
    return(NULL)
  }
  context$rows <- which(original %in% present)
  context
}

#' The context of a result that must be of one class, and intact
#' @param x Any object.
#' @param class A string.
#' @param name A string, the argument's name.
#' @noRd
result_context <- function(x, class, name = "x") {
  if (!inherits(x, class)) {
    maker <- sub("da_crm_fit", "da_crm_next", class, fixed = TRUE)
    maker <- sub("calibration", "calibrate", maker, fixed = TRUE)
    abort_argument(name, paste0("a result of ", maker, "()"), x)
  }
  intact_context(x) %||%
    abort(
      "`", name, "` is empty, or its values have been changed or bound to ",
      "others. Use the result as it was returned, or a subset of it."
    )
}

#' The context of a result that has its own columns and no others
#' @param x A result.
#' @noRd
printable_context <- function(x) {
  context <- intact_context(x)
  if (identical(names(x), names(context$columns))) context
}

#' @export
`[.da_crm_result` <- function(x, ...) {
  part <- NextMethod()
  if (is.data.frame(part)) {
    attr(part, "context") <- attr(x, "context", exact = TRUE)
  }
  part
}

#' @export
as.data.frame.da_crm_result <- function(x, ...) {
  attr(x, "context") <- NULL
  class(x) <- "data.frame"
  as.data.frame(x, ...)
}

#' Bind lists of columns by row
#' @param parts A list of named lists of vectors, all with the same names.
#' @noRd
bind_columns <- function(parts) {
  sapply(names(parts[[1]]), simplify = FALSE, function(name) {
    do.call(c, unname(lapply(parts, `[[`, name)))
  })
}

#' Some rows of a list of columns, which may hold lists of columns
#' @param columns A list.
#' @param rows Integer.
#' @noRd
take_rows <- function(columns, rows) {
  rapply(columns, function(column) column[rows], how = "list")
}
