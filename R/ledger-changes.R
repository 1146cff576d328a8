# What changed between two meetings.

change_kinds <- c(
  "vanished",
  "altered",
  "late_report",
  "departure",
  "new_dlt",
  "status",
  "new_patient",
  "completed",
  "design",
  "closed"
)

#' Every change, the most serious first
#' @param before The trial at the last meeting, or a list with only a `design`.
#' @param trial The trial at this one.
#' @param last The last meeting's entry, or `NULL`.
#' @return A list of `change`, `id` and `message`.
#' @noRd
list_changes <- function(before, trial, last) {
  then <- patient_facts(if (!is.null(last)) before else trial)
  then <- then[then$state != "not_started" & !is.null(last), ]
  now <- patient_facts(trial)
  kept <- then$id %in% now$id
  old <- now[match(then$id[kept], now$id), ]
  new <- now[!now$id %in% then$id & now$state != "not_started", ]
  changes <- bind_columns(list(
    changes_of(
      then,
      !kept,
      "vanished",
      "is no longer in the records; last seen with ",
      then$outcome,
      " at ",
      then$dose
    ),
    altered_records(then[kept, ], old),
    new_outcomes(then[kept, ], old, before$now),
    new_patients(new, before, last),
    new_dlts(new, TRUE, before$now),
    design_changes(before, trial)
  ))
  take_rows(changes, order(match(changes$change, change_kinds)))
}

#' What a meeting knew of each patient, in terms that outlast an amendment
#' @param trial A trial.
#' @noRd
patient_facts <- function(trial) {
  records <- trial$records
  design <- trial$design
  state <- trial$seen$state
  none <- rep(NA_real_, length(state))
  dlt <- state %in%
    c("dlt", "late_dlt") |
    state == "excluded" & records$dlt %in% 1
  followup <- count_of(signif(trial$seen$followup, 4), design$time_unit)
  new_table(list(
    id = records$id,
    state = state,
    dose = name_dose(design, records$level),
    start = records$start %||% none,
    end = records$end %||% none,
    days = trial$seen$followup * unit_days[[design$time_unit]],
    window = rep(design$window * unit_days[[design$time_unit]], length(state)),
    dlt = dlt,
    outcome = sprintf("%s DLT after %s", ifelse(dlt, "a", "no"), followup),
    # A status counts from the time that it takes effect.
    status = replace(records$status, state == "pending", ""),
    backfill = is_backfill(records)
  ))
}

#' One kind of change, for the patients whom it concerns
#' @param facts A result of `patient_facts()`.
#' @param concerns Logical; NA counts as `FALSE`.
#' @param change Character, the kind.
#' @param ... Character, which completes a sentence about each patient.
#' @noRd
changes_of <- function(facts, concerns, change, ...) {
  n <- nrow(facts)
  columns <- list(
    change = rep_len(change, n),
    id = facts$id,
    message = paste0("Patient ", facts$id, " ", ..., ".", recycle0 = TRUE)
  )
  take_rows(columns, which(rep_len(concerns, n)))
}

#' Facts that were settled at the last meeting, and now differ
#' @param then,now Facts of the same patients.
#' @noRd
altered_records <- function(then, now) {
  differs <- function(what, old, new, applies = old != new) {
    changes_of(
      now,
      applies,
      "altered",
      "has a changed ",
      what,
      ": ",
      new,
      ", in place of ",
      old
    )
  }
  shift <- now$days - then$days
  shrunk <- !now$dlt &
    pmin(now$days, now$window) < pmin(then$days, then$window, now$window) - 1e-6
  undone <- then$dlt & (!now$dlt | abs(shift) > 1e-6) | !then$dlt & shrunk
  status <- function(facts) sub("^$", "none", facts$status)
  role <- function(facts) ifelse(facts$backfill, "backfill", "in a cohort")
  dated <- !is.na(then$start) & !is.na(now$start)
  starts <- lapply(list(then$start, now$start), format_time)
  bind_columns(list(
    differs("dose", then$dose, now$dose),
    differs(
      "start",
      starts[[1]],
      starts[[2]],
      dated & starts[[1]] != starts[[2]]
    ),
    differs("outcome", then$outcome, now$outcome, undone),
    differs(
      "status",
      status(then),
      status(now),
      nzchar(then$status) & then$status != now$status
    ),
    differs("role", role(then), role(now))
  ))
}

#' What has become of the last meeting's patients
#' @inheritParams altered_records
#' @param cut_off The last meeting's `now`, or `NULL`.
#' @noRd
new_outcomes <- function(then, now, cut_off) {
  finished <- then$state == "pending" &
    now$state == "no_dlt" &
    !nzchar(now$status)
  set <- !nzchar(then$status) & nzchar(now$status)
  bind_columns(list(
    new_dlts(now, !then$dlt, cut_off, now$days <= then$days),
    changes_of(
      now,
      set,
      "status",
      "is now marked ",
      now$status,
      ", with ",
      now$outcome,
      " at ",
      now$dose
    ),
    changes_of(
      now,
      finished,
      "completed",
      "finished without a DLT at ",
      now$dose
    )
  ))
}

#' DLTs that the last meeting did not know of
#' @inheritParams changes_of
#' @inheritParams new_outcomes
#' @param missed Logical: had the patient been seen for that long without it?
#' @noRd
new_dlts <- function(facts, concerns, cut_off, missed = FALSE) {
  late <- missed %in% TRUE | was_due(facts$end, cut_off)
  changes_of(
    facts,
    concerns & facts$dlt,
    ifelse(late, "late_report", "new_dlt"),
    "had ",
    facts$outcome,
    " at ",
    facts$dose,
    ifelse(facts$state == "dlt", "", ", which the model does not count"),
    ifelse(late, ". It was before the last cut-off, but not yet reported", "")
  )
}

#' Whether times lie before a cut-off
#' @param time Numbers or dates; NA if unknown.
#' @inheritParams new_outcomes
#' @noRd
was_due <- function(time, cut_off) {
  if (is.null(cut_off) || is.numeric(time) != is.numeric(cut_off)) {
    return(logical(length(time)))
  }
  is_before(time, cut_off) %in% TRUE
}

#' Patients whom the last meeting did not know of
#' @param new Their facts.
#' @inheritParams list_changes
#' @noRd
new_patients <- function(new, before, last) {
  late <- was_due(new$start, before$now)
  decided <- name_dose(before$design, last$decided %||% NA_integer_)
  departs <- !is.null(last) & !late & !new$backfill & new$dose != decided
  decided <- if (identical(last$action, "treat")) {
    paste("on", decided)
  } else {
    "to treat no cohort"
  }
  changes_of(
    new,
    TRUE,
    ifelse(late, "late_report", ifelse(departs, "departure", "new_patient")),
    "started at ",
    new$dose,
    ifelse(new$backfill, " as backfill", ""),
    ifelse(nzchar(new$status), paste(" and is marked", new$status), ""),
    ifelse(late, ", before the last cut-off, but was not yet reported", ""),
    ifelse(departs, paste(", though the last meeting decided", decided), "")
  )
}

#' Amendments, and levels closed or reopened
#' @inheritParams list_changes
#' @noRd
design_changes <- function(before, trial) {
  design <- trial$design
  closed <- renumber(before$closed_levels, before$design, design)
  say <- function(level, what) {
    if (length(level) > 0) capitalise(paste(name_level(design, level), what))
  }
  amended <- amendment_sentences(check_design(before$design), design)
  message <- c(
    amended,
    say(setdiff(trial$closed_levels, closed), "is closed."),
    say(setdiff(closed, trial$closed_levels), "is open again.")
  )
  list(
    change = ifelse(seq_along(message) > length(amended), "closed", "design"),
    id = rep(NA_character_, length(message)),
    message = message
  )
}

#' Warn of settled records that differ or are gone
#' @param changes A result of `list_changes()`.
#' @noRd
warn_about_changes <- function(changes) {
  id <- unique(changes$id[changes$change %in% c("vanished", "altered")])
  if (length(id) > 0) {
    warn(
      "Records have been altered or have vanished since the last meeting: ",
      name_patients(id), ". Print the ledger to see how.",
      class = "dacrm_altered_record"
    )
  }
}
