# Messages are pasted, never interpolated, so users' text stays text.

#' Raise a `dacrm_error`
#' @param ... Character pieces of the message.
#' @param class Character; further condition classes.
#' @noRd
abort <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "dacrm_error")))
}

#' Raise a `dacrm_warning`
#' @param ... Character pieces of the message.
#' @param class Character; further condition classes.
#' @noRd
warn <- function(..., class = NULL) {
  warning(warningCondition(paste0(...), class = c(class, "dacrm_warning")))
}

#' Raise one error that lists every problem, if there is any
#'
#' R cuts long messages short, so the condition also carries the whole list.
#' @param heading A string.
#' @param problems Character vector, one element per problem.
#' @noRd
abort_problems <- function(heading, problems) {
  if (length(problems) == 0) {
    return(invisible())
  }
  old <- options(warning.length = 8170)
  on.exit(options(old))
  shown <- utils::head(problems, 60)
  if (length(problems) > length(shown)) {
    shown <- c(
      shown,
      paste(
        length(problems) - length(shown),
        "more are in the `problems` field of this error."
      )
    )
  }
  stop(errorCondition(
    paste(c(heading, paste("*", shown)), collapse = "\n"),
    problems = problems,
    class = "dacrm_error"
  ))
}

#' Refuse whatever was left in a function's dots
#' @param ... The caller's dots.
#' @noRd
check_dots_empty <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  given <- names(substitute(list(...)))[-1]
  given <- given[nzchar(given)]
  if (length(given) == 0) {
    abort("Too many unnamed arguments: those after `...` must be named.")
  }
  known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  distance <- utils::adist(given[1], known)
  hint <- if (min(distance) <= 3) {
    paste0(" Did you mean `", known[which.min(distance)], "`?")
  }
  abort("Unknown argument ", toString(paste0("`", given, "`")), ".", hint)
}

#' Ask for a suggested package
#' @param package A string.
#' @param purpose A string that completes "is needed to".
#' @noRd
need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      "The ", package, " package is needed to ", purpose,
      ". Install it with install.packages(\"", package, "\")."
    )
  }
}
