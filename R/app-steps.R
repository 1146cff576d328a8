# The app states its work as steps, which are R assignments. It runs those and
# shows those, so the code cannot differ from the screen. What a user typed
# enters a step only as a constant, and is never parsed as R.

#' A call with constant or nested arguments; those that are `NULL` are left out
#' @param name A string, the function.
#' @param arguments A list.
#' @noRd
app_call <- function(name, arguments) {
  as.call(c(as.name(name), Filter(Negate(is.null), arguments)))
}

#' A step that assigns the result of a call
#' @param result A string, the variable.
#' @inheritParams app_call
#' @noRd
app_step <- function(result, name, arguments) {
  call("<-", as.name(result), app_call(name, arguments))
}

#' Run steps, with nothing in sight but base R and the package's exports
#' @param steps A list of calls.
#' @param given A named list of the variables that they start from.
#' @return A list of the `steps`, the variables as `values`, what was `seen` in
#'   a file, any `messages` and `warnings`, and the `error` message or `NULL`.
#' @noRd
app_run <- function(steps, given = list()) {
  visible <- c(getNamespaceExports("dacrm"), "update")
  exports <- mget(visible, asNamespace("dacrm"), inherits = TRUE)
  values <- list2env(given, parent = list2env(exports, parent = baseenv()))
  run <- list(steps = steps, seen = list())
  gather <- function(part, restart) {
    function(condition) {
      run[[part]] <<- c(run[[part]], conditionMessage(condition))
      tryInvokeRestart(restart)
    }
  }
  tryCatch(
    withCallingHandlers(
      for (step in steps) {
        eval(step, values)
      },
      dacrm_reading = function(found) {
        run$seen[names(found$seen)] <<- found$seen
      },
      # The ledger's own section says this, and says it after recording too.
      dacrm_altered_record = function(said) tryInvokeRestart("muffleWarning"),
      message = gather("messages", "muffleMessage"),
      warning = gather("warnings", "muffleWarning")
    ),
    error = function(cause) run$error <<- conditionMessage(cause)
  )
  c(run, list(values = as.list(values, sorted = TRUE)))
}

#' Steps as a script
#' @param steps A list of calls, and of strings, which are the app's comments.
#' @return A string.
#' @noRd
app_script <- function(steps) {
  lines <- lapply(steps, function(step) {
    if (is.character(step)) c("", paste("#", step)) else app_code(step)
  })
  paste(c("library(dacrm)", unlist(lines)), collapse = "\n")
}

#' Code for a call or a constant; a long call has an argument to a line
#' @param x A call or a constant.
#' @param indent A string of spaces.
#' @return A string.
#' @noRd
app_code <- function(x, indent = "") {
  digits <- "digits17"[!app_is_short(x)]
  exact <- c("keepNA", "niceNames", "showAttributes", digits)
  whole <- paste(deparse(x, 500L, control = exact), collapse = "\n")
  x <- app_spelt_out(x)
  if (!is.call(x) || nchar(whole, "bytes") + nchar(indent) <= 72) {
    return(whole)
  }
  if (identical(x[[1]], as.name("<-"))) {
    return(paste(deparse1(x[[2]]), "<-", app_code(x[[3]], indent)))
  }
  inner <- paste0(indent, "  ")
  arguments <- as.list(x)[-1]
  labels <- names(arguments) %||% character(length(arguments))
  odd <- nzchar(labels) & make.names(labels) != labels
  labels[odd] <- encodeString(labels[odd], quote = "\"")
  labels[nzchar(labels)] <- paste(labels[nzchar(labels)], "= ")
  lines <- paste0(inner, labels, vapply(arguments, app_code, "", inner))
  paste0(x[[1]], "(\n", paste(lines, collapse = ",\n"), "\n", indent, ")")
}

#' A plain list or some strings as the call that makes them; else `x` itself
#' @inheritParams app_code
#' @noRd
app_spelt_out <- function(x) {
  if (is.list(x) && !is.object(x)) {
    return(as.call(c(quote(list), x)))
  }
  if (is.character(x) && length(x) > 1) as.call(c(quote(c), x)) else x
}

#' Whether 15 digits give every number in something exactly
#' @inheritParams app_code
#' @noRd
app_is_short <- function(x) {
  if (is.recursive(x)) {
    return(all(vapply(as.list(x), app_is_short, NA)))
  }
  !is.double(x) || all(as.double(sprintf("%.15g", x)) == x)
}

#' The field that a message is about: the first that it names
#' @param message A string.
#' @param fields Character: fields, named by their argument where that differs.
#' @param otherwise A string, the field to blame if it names none.
#' @noRd
app_blame <- function(message, fields, otherwise = "") {
  arguments <- names(fields) %||% fields
  arguments[!nzchar(arguments)] <- fields[!nzchar(arguments)]
  named <- regmatches(message, gregexpr("`[a-z_()]+", message))[[1]]
  at <- match(substring(named, 2), arguments)
  c(unname(fields[at[!is.na(at)]]), otherwise)[1]
}

#' A function that does not repeat its last piece of work
#' @param work A function with no side effects.
#' @noRd
app_remember <- function(work) {
  last <- NULL
  function(...) {
    if (!identical(list(...), last$arguments)) {
      last <<- list(result = work(...), arguments = list(...))
    }
    last$result
  }
}
