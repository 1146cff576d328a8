# What changed between two meetings.

change_kinds <- c(
  "vanished",
  "altered",
  "late_report",
  "departure",
  "new_dlt",
  "new_response",
  "status",
  "new_patient",
  "completed",
  "design",
  "closed"
)

#' Every change, the most serious first
#' @param before The trial at the last meeting, or a list with only a `design`.
#' @param context The context of this meeting's fit.
#' @param entries A list of the earlier entries.
#' @return A list of `change`, `id` and `message`.
#' @noRd
list_changes <- function(before, context, entries) {
  trial <- context$trial
  last <- if (length(entries) > 0) entries[[length(entries)]]
  now <- patient_facts(trial)
  known <- last_known(entries, now)
  absent <- !known$id %in% before$records$id
  kept <- known$id %in% now$id
  then <- known[kept, ]
  old <- now[match(then$id, now$id), ]
  new <- !now$id %in% known$id & now$state != "not_started"
  changes <- bind_columns(list(
    changes_of(
      known,
      !kept & !absent,
      "vanished",
      "is no longer in the records; last seen with ",
      known$outcome,
      " at ",
      known$dose
    ),
    changes_of(known, kept & absent, "altered", "is back in the records"),
    altered_records(then, old),
    new_outcomes(then, old, before$now),
    new_patients(now[new, ], departures(now, trial, last)[new], before$now),
    new_dlts(now, new, before$now),
    response_changes(known, now, before$now),
    design_changes(before, context, last, entries)
  ))
  take_rows(changes, order(match(changes$change, change_kinds)))
}

#' The latest facts about every patient whom an earlier meeting saw
#' @inheritParams list_changes
#' @param now Facts, to give the columns.
#' @noRd
last_known <- function(entries, now) {
  facts <- lapply(rev(entries), function(entry) {
    patient_facts(entry_trial(entry))
  })
  untimed <- function(facts) {
    facts[!names(facts) %in% c("start", "end", "response_end")]
  }
  known <- new_table(bind_columns(lapply(c(facts, list(now[0, ])), untimed)))
  known <- known[known$state != "not_started", ]
  known[!duplicated(known$id), ]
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
  facts <- list(
    id = records$id,
    state = state,
    dose = name_dose(design, records$level),
    start = records$start %||% none,
    end = records$end %||% none,
    began = format_time(records$start %||% none),
    days = trial$seen$followup * unit_days[[design$time_unit]],
    window = rep(design$window * unit_days[[design$time_unit]], length(state)),
    dlt = dlt,
    outcome = sprintf("%s DLT after %s", ifelse(dlt, "a", "no"), followup),
    # A status counts from the time that it takes effect.
    status = replace(records$status, state == "pending", ""),
    backfill = is_backfill(records),
    group = c(group_names(design), "")[patient_groups(records)]
  )
  new_table(c(facts, response_facts(trial)))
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
  moved <- nzchar(then$began) & nzchar(now$began) & then$began != now$began
  bind_columns(list(
    differs("dose", then$dose, now$dose),
    differs("start", then$began, now$began, moved),
    differs("outcome", then$outcome, now$outcome, undone),
    differs(
      "status",
      status(then),
      status(now),
      nzchar(then$status) & then$status != now$status
    ),
    differs("group", then$group, now$group),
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
    changes_of(
      now,
      then$state == "no_dlt" & now$state == "pending",
      "status",
      "is pending again"
    ),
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

#' Patients whom no meeting knew of
#' @param new Their facts.
#' @param departure Character: how each one's dose departs, if it does.
#' @inheritParams new_outcomes
#' @noRd
new_patients <- function(new, departure, cut_off) {
  late <- was_due(new$start, cut_off)
  departs <- nzchar(departure) & !late
  changes_of(
    new,
    TRUE,
    ifelse(late, "late_report", ifelse(departs, "departure", "new_patient")),
    "started at ",
    new$dose,
    ifelse(new$group %in% c("", NA), "", paste(" in", new$group)),
    ifelse(new$backfill, " as backfill", ""),
    ifelse(nzchar(new$status), paste(" and is marked", new$status), ""),
    ifelse(late, ", before the last cut-off, but was not yet reported", ""),
    ifelse(departs, paste(", though", departure), "")
  )
}

#' Amendments, and levels that are closed or open again
#' @inheritParams list_changes
#' @param last The last meeting's entry, or `NULL`.
#' @noRd
design_changes <- function(before, context, last, entries) {
  design <- context$trial$design
  closed <- context$trial$closed_levels
  earlier <- function(level) setdiff(renumber(level, before$design, design), NA)
  say <- function(level, what) {
    if (length(level) > 0) capitalise(paste(name_level(design, level), what))
  }
  ruled_out <- function(context) {
    Reduce(intersect, lapply(fit_parts(context), `[[`, "ruled_out"))
  }
  freed <- setdiff(
    earlier(ruled_out(attr(last$fit, "context"))),
    c(ruled_out(context), closed)
  )
  amended <- c(
    amendment_sentences(before$design, design),
    "The seed of the randomisation changed."[has_new_seed(context, entries)]
  )
  message <- c(
    amended,
    say(setdiff(closed, earlier(before$closed_levels)), "is closed."),
    say(setdiff(earlier(before$closed_levels), closed), "is open again."),
    say(freed, "is no longer ruled out.")
  )
  list(
    change = ifelse(seq_along(message) > length(amended), "closed", "design"),
    id = rep(NA_character_, length(message)),
    message = message
  )
}

#' A sentence on settled records that differ or are gone, or `NULL`
#' @param changes A result of `list_changes()`.
#' @noRd
altered_sentence <- function(changes) {
  id <- unique(changes$id[changes$change %in% c("vanished", "altered")])
  if (length(id) > 0) {
    paste0(
      "Records have been altered or have vanished since the last meeting: ",
      name_patients(id), "."
    )
  }
}
