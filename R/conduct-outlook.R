#' See what could change the decision
#'
#' With nobody new treated, gives the earliest time at which the decision
#' changes if no further DLT occurs, and the decision once every pending patient
#' has finished without a DLT (the best case) or with one (the worst case).
#'
#' Pending patients are taken to be followed without a gap from their last
#' contact. The search steps through 256ths of the window and then narrows down,
#' to the day if the records hold dates; a change that is undone within one step
#' can be missed. The best and worst case are timed as in [da_crm_pathways()].
#' Every pending response comes in the best case, and none in the other two.
#'
#' @inheritParams da_crm_next
#' @return A data.frame of class `da_crm_outlook`, with a row for each `case`:
#'   `"now"`, `"next_change"` (if there is one), and `"best"` and `"worst"` (if
#'   anyone is pending). For the first two, `delay` is the time from now in the
#'   design's unit, and `time` is that moment in the calendar layout. The other
#'   columns are those of `summary()` of [da_crm_next()]. Each group has its
#'   own rows.
#' @examples
#' design <- da_crm_design(
#'   c(0.10, 0.15, 0.20, 0.25), 0.20, 9, "weeks",
#'   rules = da_crm_rules(min_complete = 2)
#' )
#' patients <- data.frame(
#'   level = 1, dlt = 0, end = NA,
#'   start = as.Date(c("2026-01-05", "2026-01-10", "2026-02-02"))
#' )
#' da_crm_outlook(design, patients, now = "2026-03-02")
#' @export
da_crm_outlook <- function(
  design,
  patients,
  now = NULL,
  ...,
  current_level = NULL,
  closed_levels = NULL
) {
  check_dots_empty(...)
  check_required("design", "patients")
  trial_outlook(check_trial(
    design,
    patients,
    now,
    current_level,
    closed_levels
  ))
}

#' The outlook of a checked trial
#' @param trial A trial.
#' @noRd
trial_outlook <- function(trial) {
  rows <- each_group(trial$design, \(g) outlook_columns(advising(trial, g)))
  new_result(bind_columns(rows), "da_crm_outlook", list(trial = trial))
}

#' The outlook of the group that a trial is advising
#' @inheritParams trial_outlook
#' @noRd
outlook_columns <- function(trial) {
  design <- trial$design
  input <- core_trial(trial)
  ticks_per_day <- switch(class(trial$now)[1], Date = 1, POSIXct = 24 * 60)
  tick <- 1 / (ticks_per_day * unit_days[[design$time_unit]])
  report <- start_bar("Looking ahead", 4)
  change <- call_core("find_next_change", c(input, tick = tick))
  report(1)
  n_pending <- count_pending(trial)
  after <- function(dlts, respond) {
    none <- integer()
    path <- list(pending_dlts = dlts, level = none, size = none, dlts = none)
    call_core("follow_path", c(input, path, pending_respond = respond))$decision
  }
  cases <- list(now = call_core("fit_exact", c(input, tail = 0.05))$decision)
  report(2)
  if (length(change$delay) > 0) {
    cases$next_change <- change$decision
  }
  if (cases$now$n_pending > 0) {
    cases$best <- after(0L * n_pending, TRUE)
    report(3)
    cases$worst <- after(n_pending, FALSE)
  }
  delay <- c(0, change$delay)[seq_along(cases)]
  time <- time_after(design, trial$now %||% NA_real_, delay)
  c(
    list(case = names(cases), delay = delay, time = time),
    bind_columns(lapply(cases, decision_columns, design = design))
  )
}

#' The outlook in sentences
#' @param context An outlook's context.
#' @noRd
outlook_sentences <- function(context) {
  design <- context$trial$design
  unlist(each_group(design, function(group) {
    name <- group_names(design)[group]
    rows <- context$columns
    own <- if (is.null(name)) rows else take_rows(rows, rows$group == name)
    paste0(sprintf("%s. ", name), case_sentences(own, design))
  }))
}

#' One group's outlook in sentences
#' @param rows A list of its columns.
#' @param design A design.
#' @noRd
case_sentences <- function(rows, design) {
  also <- function(words) if (has_response(design)) words
  phrase <- stats::setNames(decision_phrase(design, rows), rows$case)
  now <- paste0("Now: ", phrase[["now"]], ".")
  if (!"best" %in% rows$case) {
    return(c(now, "Nobody is pending, so only new patients can change this."))
  }
  change <- match("next_change", rows$case)
  course <- if (is.na(change)) {
    "the decision does not change"
  } else if (rows$delay[change] == 0) {
    paste(
      "bringing the last contacts up to date changes it to:", phrase[[change]]
    )
  } else {
    when <- if (is.na(rows$time[change])) {
      paste("in", count_of(signif(rows$delay[change], 4), design$time_unit))
    } else {
      preposition <- if (is.numeric(rows$time)) "at" else "on"
      paste(preposition, name_time(design, rows$time[change]))
    }
    paste0("the decision changes ", when, " to: ", phrase[[change]])
  }
  c(
    now,
    paste0("If no further DLT", also(" or response"), " occurs, ", course, "."),
    paste0(
      "Best case, if no pending patient has a DLT", also(" and all respond"),
      ": ", phrase[["best"]], "."
    ),
    paste0(
      "Worst case, if every pending patient has one",
      also(" and none responds"), ": ", phrase[["worst"]], "."
    )
  )
}

#' @export
print.da_crm_outlook <- function(x, ...) {
  context <- printable_context(x)
  if (!identical(x$case, context$columns$case) || is.null(context)) {
    return(NextMethod())
  }
  print_bullets(outlook_sentences(context))
  invisible(x)
}
