# A trial at one moment: a design, checked records, and the committee's input.

#' Check the arguments that the functions for trial conduct share
#' @param design,patients,now,current_level,closed_levels,report_lag Any
#'   objects; see [da_crm_next()].
#' @return A list of those, with `seen`: each patient's state, follow-up and
#'   caution.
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
  n_levels <- count_levels(design)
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
    current_level = check_optional(
      current_level,
      check_count,
      "current_level",
      1,
      n_levels
    ),
    closed_levels = check_levels(closed_levels, "closed_levels", n_levels),
    report_lag = check_time(report_lag, "report_lag")
  ))
  if (is.null(now) && report_lag > 0) {
    abort("`report_lag` needs the calendar layout: `start`, `end` and `now`.")
  }
  warn_about_records(trial)
  trial
}

#' Add what is known of each patient at `now`
#' @param trial A trial, with or without `seen`.
#' @noRd
observe_trial <- function(trial) {
  input <- core_trial(trial)
  seen <- call_core("observe", input)
  n <- length(trial$records$id)
  undosed <- ifelse(trial$records$dlt %in% 1, "uncounted_dlt", "")
  trial$seen <- list(
    state = replace(rep("excluded", n), input$rows, seen$state),
    followup = replace(rep(NA_real_, n), input$rows, seen$followup),
    caution = replace(undosed, input$rows, seen$caution)
  )
  counted <- !trial$seen$state %in% c("excluded", "not_started")
  if (any(counted) && all(is_backfill(trial$records)[counted])) {
    abort("Every evaluable patient is marked `backfill`, so no cohort began.")
  }
  n_partial <- sum(seen$state %in% c("pending", "withdrawn", "replaced"))
  if (n_partial > limits$pending) {
    abort(
      "`patients` has ", n_partial,
      " patients pending or withdrawn; the limit is ", limits$pending, "."
    )
  }
  trial
}

#' Which patients are backfill
#' @param records Checked records.
#' @noRd
is_backfill <- function(records) {
  records$backfill %||% logical(length(records$id))
}

#' A trial as the core reads it; dates become times relative to `now`
#' @param trial A trial.
#' @return A list of `design`, `records`, and the `rows` that those came from.
#' @noRd
core_trial <- function(trial) {
  records <- trial$records
  dated <- !is.null(trial$now)
  now <- if (is.numeric(trial$now)) trial$now else 0
  if (dated && length(records$id) > 0) {
    times <- if (is.numeric(trial$now)) records else times_from_now(trial)
    start <- times$start
    end <- ifelse(is.na(times$end), pmax(start, now), times$end)
  } else {
    end <- rep(0, length(records$id))
    start <- end - (records$followup %||% end)
    start[is.na(start)] <- 0
  }
  # Only an excluded patient can lack these.
  rows <- which(!is.na(records$level) & !is.na(start))
  if (!dated && !is.null(records$start)) {
    height <- level_heights(trial$design)[records$level[rows]]
    rows <- rows[order(records$start[rows], -height, -records$level[rows])]
  }
  list(
    design = core_design(trial$design),
    records = list(
      level = records$level[rows],
      start = as.double(start[rows]),
      end = as.double(end[rows]),
      dlt = as.double(records$dlt[rows] %in% 1),
      status = records$status[rows],
      backfill = as.double(is_backfill(records)[rows]),
      now = now,
      report_lag = trial$report_lag,
      dated = dated,
      current_level = as.integer(trial$current_level),
      closed_levels = trial$closed_levels,
      second_agent_leads = trial$second_agent_leads
    ),
    rows = rows
  )
}

#' Dated records as times from `now`
#'
#' The distance to `now` is in whole days if it or the patient has no time of
#' day, so everything on that day is seen. From start to end, the patient's own
#' precision counts.
#' @param trial A trial.
#' @noRd
times_from_now <- function(trial) {
  records <- trial$records
  whole <- inherits(trial$now, "Date") | calendar_days(records$start) %% 1 == 0
  since <- function(...) time_since(trial$design, ...)
  start <- since(records$start, trial$now, whole)
  end <- start + since(records$end, records$start)
  seen <- since(records$end, trial$now, whole) <= 0
  list(start = start, end = ifelse(seen, pmin(end, 0), end))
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
