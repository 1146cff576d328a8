# Argument checks. Each returns its value, or raises an error that names the
# argument, what it must be, and what it was.

limits <- list(
  levels = 100,
  intervals = 100,
  patients = 2000,
  pending = 200,
  models = 100,
  trials = 1e7,
  draws = 2e6,
  drawn_values = 2e7,
  pathways = 5000,
  file_bytes = 50 * 1024^2
)

#' Raise the error for a bad argument
#' @param name A string, the argument's name.
#' @param must A string that completes "must be".
#' @param value The value given, of any type.
#' @noRd
abort_argument <- function(name, must, value) {
  abort("`", name, "` must be ", must, ", not ", describe_value(value), ".")
}

#' Show a value in an error message
#' @param value Any object.
#' @noRd
describe_value <- function(value) {
  if (is.null(value)) {
    return("NULL")
  }
  if (!is.atomic(value) || is.object(value)) {
    return(paste("an object of class", class(value)[1]))
  }
  if (length(value) == 0) {
    return("an empty vector")
  }
  shown <- utils::head(as.vector(value), 8)
  if (is.character(shown)) {
    shown <- as_valid_text(shown)
    shown <- ifelse(is.na(shown), "NA", paste0("\"", shown, "\""))
  }
  toString(c(shown, if (length(value) > 8) "..."))
}

#' Whether a value holds only finite numbers, and at least one
#' @param x Any object.
#' @noRd
is_finite_numbers <- function(x) {
  is.numeric(x) && length(x) > 0 && all(is.finite(x))
}

#' Check one number in a closed range
#' @param x Any object.
#' @param name A string, the argument's name.
#' @param lower,upper Numbers.
#' @noRd
check_number <- function(x, name, lower, upper) {
  if (!is_finite_numbers(x) || length(x) != 1 || x < lower || x > upper) {
    abort_argument(name, paste("one number from", lower, "to", upper), x)
  }
  as.double(x)
}

#' Check one whole number in a closed range
#' @inheritParams check_number
#' @noRd
check_count <- function(x, name, lower, upper) {
  whole <- is_finite_numbers(x) && length(x) == 1 && x == round(x)
  if (!whole || x < lower || x > upper) {
    ends <- format(c(lower, upper), big.mark = ",", scientific = FALSE)
    range <- paste(trimws(ends), collapse = " to ")
    abort_argument(name, paste("one whole number from", range), x)
  }
  as.integer(x)
}

#' Check one proportion
#' @inheritParams check_number
#' @param ends Numeric; which of 0 and 1 are allowed.
#' @noRd
check_proportion <- function(x, name, ends = numeric()) {
  single <- is_finite_numbers(x) && length(x) == 1
  if (!single || !(x > 0 && x < 1 || x %in% ends)) {
    must <- paste(
      "one proportion", if (0 %in% ends) "from 0" else "above 0",
      if (1 %in% ends) "up to 1" else "and below 1", "(write 30% as 0.3)"
    )
    abort_argument(name, must, x)
  }
  as.double(x)
}

#' Check one length of time
#' @inheritParams check_number
#' @noRd
check_time <- function(x, name) {
  check_number(x, name, 0, 1e6)
}

#' Check positive numbers
#' @inheritParams check_number
#' @noRd
check_positive <- function(x, name) {
  if (!is_finite_numbers(x) || any(x < 1e-9 | x > 1e9)) {
    abort_argument(name, "positive numbers, from 1e-9 to 1e9", x)
  }
  as.double(x)
}

#' Check any number of dose levels
#' @inheritParams check_number
#' @param n_levels A whole number.
#' @noRd
check_levels <- function(x, name, n_levels) {
  none <- is.null(x) || (is.atomic(x) && length(x) == 0)
  if (!none && !(is.numeric(x) && all(x %in% seq_len(n_levels)))) {
    abort_argument(name, paste("level numbers from 1 to", n_levels), x)
  }
  sort(unique(as.integer(x)))
}

#' Whether every element has a name of its own
#' @param x A list or vector.
#' @noRd
has_unique_names <- function(x) {
  given <- names(x)
  !is.null(given) &&
    !anyNA(given) &&
    all(nzchar(given)) &&
    !anyDuplicated(given)
}

#' Refuse a call that lacks an argument with no default
#' @param ... Strings, the names of the caller's arguments.
#' @noRd
check_required <- function(...) {
  caller <- parent.frame()
  for (name in c(...)) {
    if (eval(call("missing", as.name(name)), caller)) {
      abort("`", name, "` is missing, and has no default.")
    }
  }
}

#' Check `TRUE` or `FALSE`
#' @inheritParams check_number
#' @noRd
check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort_argument(name, "TRUE or FALSE", x)
  }
  isTRUE(x)
}

#' Check one string that is not empty
#' @inheritParams check_number
#' @noRd
check_string <- function(x, name) {
  if (!is.character(x) || length(x) != 1 || is.na(x) || !nzchar(x)) {
    abort_argument(name, "one string", x)
  }
  as.vector(x)
}

#' Check a choice among fixed strings
#' @inheritParams check_number
#' @param choices Character vector.
#' @param several A flag: may more than one be chosen?
#' @noRd
check_choice <- function(x, name, choices, several = FALSE) {
  sized <- length(x) == 1 || several && length(x) > 1
  if (!is.character(x) || !sized || !all(x %in% choices)) {
    must <- paste(
      if (several) "one or more of" else "one of",
      toString(paste0("\"", choices, "\""))
    )
    abort_argument(name, must, x)
  }
  as.vector(x)
}

#' Apply a check unless the value is `NULL`
#' @param x Any object.
#' @param check One of the check functions.
#' @param ... Its further arguments.
#' @noRd
check_optional <- function(x, check, ...) {
  if (!is.null(x)) check(x, ...)
}

#' Check a seed, or draw one from R's generator
#' @param seed Any object.
#' @noRd
resolve_seed <- function(seed) {
  largest <- .Machine$integer.max
  if (is.null(seed)) {
    return(sample.int(largest, 1))
  }
  check_count(seed, "seed", -largest, largest)
}

`%||%` <- function(x, otherwise) if (is.null(x)) otherwise else x
