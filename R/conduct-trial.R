# A trial at one moment: a design, checked records, and the committee's input.

#' Check the arguments that the functions for trial conduct share
#' @param design,patients,now,current_level,closed_levels,report_lag Any
#'   objects; see [da_crm_next()].
#' @return A list of those, with `seen`: each patient's state, follow-up and
#'   caution. `responses` has the same for a response, in the DLT's terms.
#' @noRd
check_trial <- function(
  design,
  patients,
  now = NULL,
  current_level = NULL,
  closed_levels = NULL,
  report_lag = 0
) {
  design <- check_design(design)
  records <- check_records(design, patients, dated = !is.null(now))
  attr(design, "unlisted") <- attr(records, "unlisted")
  if (is.null(records$end)) {
    now <- NULL
  } else if (length(now) != 1) {
    abort_argument("now", "one number or date", now)
  }
  trial <- observe_trial(list(
    design = design,
    records = records,
    now = check_optional(now, check_moments, "now", records$start),
    current_level = check_current_level(current_level, design),
    closed_levels = check_closed(closed_levels, "closed_levels", design),
    report_lag = check_time(report_lag, "report_lag")
  ))
  if (is.null(now) && report_lag > 0) {
    abort("`report_lag` needs the calendar layout: `start`, `end` and `now`.")
  }
  warn_about_records(trial)
  trial
}

#' Check levels that are closed or reopened, which holds for every group
#' @param levels Any object.
#' @param name A string, the argument's name.
#' @param design A design.
#' @noRd
check_closed <- function(levels, name, design) {
  if (has_groups(design) && !is.null(names(levels))) {
    abort("`", name, "` applies to every group, so give it without names.")
  }
  check_levels(levels, name, count_levels(design))
}

#' Check the level that a move starts from; with groups, one or NA for each
#' @param level Any object.
#' @param design A design.
#' @noRd
check_current_level <- function(level, design) {
  check <- function(x) check_count(x, "current_level", 1, count_levels(design))
  if (is.null(level) || !has_groups(design)) {
    return(check_optional(level, check))
  }
  each <- by_group(level, "current_level", design)
  vapply(
    each,
    \(x) if (is.null(x) || identical(is.na(x), TRUE)) NA_integer_ else check(x),
    0L
  )
}

#' Add what is known of each patient at `now`
#' @param trial A trial, with or without `seen`.
#' @noRd
observe_trial <- function(trial) {
  input <- core_trial(trial)
  seen <- call_core("observe", input)
  n <- length(trial$records$id)
  fill <- function(seen, undosed) {
    list(
      state = replace(rep("excluded", n), input$rows, seen$state),
      followup = replace(rep(NA_real_, n), input$rows, seen$followup),
      caution = replace(undosed, input$rows, seen$caution)
    )
  }
  undosed <- ifelse(trial$records$dlt %in% 1, "uncounted_dlt", "")
  trial$seen <- fill(seen$dlt, undosed)
  trial$responses <- if (has_response(trial$design)) {
    fill(seen$response, character(n))
  }
  counted <- !trial$seen$state %in% c("excluded", "not_started")
  if (any(counted) && all(is_backfill(trial$records)[counted])) {
    abort("Every evaluable patient is marked `backfill`, so no cohort began.")
  }
  n_partial <- max(vapply(seen, \(x) sum(x$state %in% partial_states), 0L))
  if (n_partial > limits$pending) {
    abort(
      "`patients` has ", n_partial,
      " patients pending or withdrawn; the limit is ", limits$pending, "."
    )
  }
  trial
}

partial_states <- c("pending", "withdrawn", "replaced")

#' Which patients are backfill
#' @param records Checked records.
#' @noRd
is_backfill <- function(records) {
  records$backfill %||% logical(length(records$id))
}

#' Moments as the type of a trial's starts, which a date need not be
#' @param time Numbers, dates or times.
#' @param trial A trial.
#' @noRd
like_starts <- function(time, trial) {
  if (is.numeric(time)) {
    return(time)
  }
  time_like(calendar_days(time), trial$records$start)
}

#' Name patients for a sentence
#' @param id Character.
#' @noRd
name_patients <- function(id) {
  shown <- utils::head(id, 20)
  if (length(id) > 20) {
    shown <- c(shown, paste(length(id) - 20, "more"))
  }
  paste(if (length(id) == 1) "patient" else "patients", join_words(shown))
}

#' Warn of a DLT that can never count, and of follow-up that has gone stale
#' @param trial A trial.
#' @noRd
warn_about_records <- function(trial) {
  cautions <- record_cautions(trial)
  for (i in which(cautions$class %in% warned_classes)) {
    warn(cautions$message[i], class = cautions$class[i])
  }
}

warned_classes <- c(
  "dacrm_late_dlt",
  "dacrm_excluded_dlt",
  "dacrm_stale_contact"
)
