# What changed in the responses between two meetings.

#' What a meeting knew of each patient's response; nothing, if there is none
#' @param trial A trial.
#' @noRd
response_facts <- function(trial) {
  design <- trial$design
  none <- rep(NA_real_, length(trial$records$id))
  state <- trial$responses$state %||% none
  followup <- trial$responses$followup %||% none
  responded <- state %in% c("dlt", "late_dlt")
  status <- trial$records$response_status %||% character(length(none))
  counted <- ifelse(
    responded,
    followup,
    pmin(followup, design$efficacy$window %||% 0)
  )
  list(
    responded = responded,
    response = sprintf(
      "%s response after %s",
      ifelse(responded, "a", "no"),
      count_of(signif(followup, 4), design$time_unit)
    ),
    response_days = counted * unit_days[[design$time_unit]],
    response_end = trial$records$response_end %||% none,
    # A blank date is only assumed to be followed up, so it cannot shrink.
    response_dated = !is.na(trial$records$response_end %||% followup),
    response_status = replace(status, state %in% "pending", "")
  )
}

#' New responses, and settled facts about them that differ
#' @param known,now Facts: the latest of earlier meetings, and this one's.
#' @param cut_off The last meeting's `now`, or `NULL`.
#' @noRd
response_changes <- function(known, now, cut_off) {
  then <- known[match(now$id, known$id), ]
  new <- now$responded & !then$responded %in% TRUE
  shift <- now$response_days - then$response_days
  late <- was_due(now$response_end, cut_off) | (shift <= 0) %in% TRUE
  undone <- ifelse(
    then$responded,
    !now$responded | abs(shift) > 1e-6,
    !now$responded & then$response_dated & shift < -1e-6
  )
  was <- replace(then$response_status, is.na(then$response_status), "")
  marked <- sub("^$", "none", now$response_status)
  bind_columns(list(
    changes_of(
      now,
      new,
      ifelse(late, "late_report", "new_response"),
      paste("had", now$response, "at", now$dose),
      ifelse(late, ". It was before the last cut-off, but not yet reported", "")
    ),
    changes_of(
      now,
      undone,
      "altered",
      paste0("has a changed response: ", now$response, ", in place of "),
      then$response
    ),
    changes_of(
      now,
      was != now$response_status,
      ifelse(nzchar(was), "altered", "status"),
      paste("now has the response status", marked),
      ifelse(nzchar(was), paste(", in place of", was), "")
    )
  ))
}

#' Whether a meeting draws with another seed than the last that had one
#' @param context This meeting's fit's context.
#' @param entries A list of the earlier entries.
#' @noRd
has_new_seed <- function(context, entries) {
  seed <- function(entry) attr(entry$fit, "context")$settings$seed
  earlier <- utils::tail(unlist(lapply(entries, seed)), 1)
  isTRUE(earlier != context$settings$seed)
}
