#' A trial as the core reads it; dates become times relative to `now`
#' @param trial A trial.
#' @return A list of `design`, `records`, and the `rows` that those came from.
#' @noRd
core_trial <- function(trial) {
  records <- trial$records
  dated <- !is.null(trial$now)
  dlt <- core_outcome(trial, "dlt", "")
  group <- patient_groups(records)
  # Only an excluded patient can lack these.
  rows <- which(!is.na(records$level) & !is.na(dlt$start) & !is.na(group))
  if (!dated && !is.null(records$start)) {
    height <- level_heights(trial$design)[records$level[rows]]
    rows <- rows[order(records$start[rows], -height, -records$level[rows])]
  }
  columns <- c(
    dlt,
    list(level = records$level, group = group),
    list(backfill = as.double(is_backfill(records)))
  )
  columns$response <- if (has_response(trial$design)) {
    core_outcome(trial, "response", "response_")
  }
  list(
    design = core_design(trial$design),
    records = c(
      take_rows(columns, rows),
      list(
        now = if (is.numeric(trial$now)) trial$now else 0,
        report_lag = trial$report_lag,
        dated = dated,
        current_level = pmax(as.integer(trial$current_level), 0, na.rm = TRUE),
        closed_levels = trial$closed_levels,
        second_agent_leads = trial$second_agent_leads,
        advised_group = trial$advised_group %||% 1,
        seed = trial$seed
      )
    ),
    rows = rows
  )
}

#' One outcome's `start`, `end`, `event` and `status`
#' @param trial A trial.
#' @param event,prefix Strings: its column, and what starts its others' names.
#' @noRd
core_outcome <- function(trial, event, prefix) {
  records <- trial$records
  own <- function(name) records[[paste0(prefix, name)]]
  none <- numeric(length(records$id))
  times <- if (is.null(trial$now) || length(none) == 0) {
    followup <- own("followup") %||% none
    list(start = -replace(followup, is.na(followup), 0), end = none)
  } else if (is.numeric(trial$now)) {
    list(start = records$start, end = own("end"))
  } else {
    times_from_now(trial, own("end"), by_day = event == "response")
  }
  now <- if (is.numeric(trial$now)) trial$now else 0
  list(
    start = as.double(times$start),
    end = as.double(ifelse(
      is.na(times$end),
      pmax(times$start, now),
      times$end
    )),
    event = as.double(records[[event]] %in% 1),
    status = own("status")
  )
}

#' Dated records as times from `now`
#'
#' The distance to `now` is in whole days if it or the patient has no time of
#' day, so everything on that day is seen. From start to end, the patient's own
#' precision counts.
#' @param trial A trial.
#' @param ends Dates or times.
#' @param by_day A flag: count whole days from start to end in any case?
#' @noRd
times_from_now <- function(trial, ends, by_day) {
  starts <- trial$records$start
  whole <- inherits(trial$now, "Date") | calendar_days(starts) %% 1 == 0
  since <- function(...) time_since(trial$design, ...)
  start <- since(starts, trial$now, whole)
  end <- start + since(ends, starts, by_day)
  seen <- since(ends, trial$now, whole | by_day) <= 0
  list(start = start, end = ifelse(seen, pmin(end, 0), end))
}
