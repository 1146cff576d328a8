#' Keep a ledger of a trial's meetings
#'
#' `da_crm_ledger()` starts a ledger, and `da_crm_meeting()` returns it with one
#' more entry. An entry keeps the records as they stood, the design in force,
#' the closed levels, the advice with its cautions, and the committee's
#' decision. It is never changed: a correction or a late report belongs to the
#' next meeting. Keep the ledger with [saveRDS()].
#'
#' To prepare a meeting, add it without `decided` to a copy of the ledger, and
#' give that to [da_crm_report()]. Afterwards, add it to the ledger itself with
#' the decision. [da_crm_replay()] computes every meeting again.
#'
#' @section What changed:
#' Each meeting is compared with the last, patient by patient, so give the
#' records an `id`; without one, rows are matched by position.
#'
#' | `change` | Meaning |
#' |---|---|
#' | `"vanished"` | a patient is no longer in the records |
#' | `"altered"` | a dose, start, DLT, status or backfill flag differs |
#' | | or a group or response does, or follow-up has shrunk |
#' | `"late_report"` | an event or patient from before the last cut-off is new |
#' | `"departure"` | a new patient's dose was not the one decided |
#' | | or was not open for backfill |
#' | `"new_dlt"`, `"new_response"`, `"new_patient"` | since the last cut-off |
#' | `"status"`, `"completed"` | a status was set; a window ended with no DLT |
#' | `"design"`, `"closed"` | an amendment, or a level closed or open again |
#'
#' The first two also raise a warning. So do a decision for a level that is
#' ruled out, above a closed one, or above both the advice and the current
#' level; and a design that undoes an earlier amendment.
#'
#' @inheritParams da_crm_next
#' @param design A result of [da_crm_design()]. At a meeting, `NULL` or an
#'   amended design, which stays in force from then on. Levels in the other
#'   arguments have its numbers.
#' @param ledger A result of `da_crm_ledger()` or `da_crm_meeting()`.
#' @param now A number or date, the data cut-off; no earlier than the last
#'   meeting's. The follow-up layout needs none.
#' @param decided What the committee decided: a level in the design now in
#'   force, `"wait"` or `"stop"`. `NULL` is the advice, unless the trial has
#'   ended, and leaves the decision blank in the report. With groups, name them,
#'   as in `list(fit = 3, frail = "wait")`; one left out follows the advice,
#'   unless it or a more tolerant one has been stopped. Any
#'   level that could be drawn follows the advice to randomise.
#' @param seed A whole number or `NULL`, to draw a randomised level. It is
#'   stored, but no report shows it.
#' @param note A string or `NULL`, such as the reason for an override.
#' @param closed_levels,reopened_levels Whole numbers or `NULL`: levels that the
#'   committee closes, or opens again. A dose stays closed until it is reopened,
#'   however it is renumbered.
#' @param meeting A whole number, or `NULL` for the last.
#' @param what `"fit"`, `"changes"`, `"patients"` or `"design"`.
#' @return A ledger: a data.frame of class `da_crm_ledger` with one row per
#'   `meeting`:
#'   * `now`, the levels `advised` and `decided` (NA if nobody is to be
#'     treated), and the `note`. Levels are numbered as at that meeting;
#'   * `advised_dose` and `decided_dose`;
#'   * the advice's `decision` and `mtd_level`, as in [da_crm_next()];
#'   * the committee's `action` (`"treat"`, `"wait"`, `"stop"`, `"complete"` or
#'     `"randomise"`), and whether the advice was `overridden`;
#'   * with a response, `best_level`. With groups, a meeting has a row for each
#'     `group`.
#'
#'   `summary()` gives one row: the numbers of `meetings`, of those
#'   `overridden` and of those with `amendments`, and the last `action` and
#'   `decided`.
#'
#'   `da_crm_entry()` returns one meeting's result of [da_crm_next()], the
#'   `patients` as they were given, the design, or a data.frame with each
#'   `change`, the patient's `id` and a `message`.
#' @examples
#' design <- da_crm_design(
#'   c(0.10, 0.15, 0.20, 0.25), 0.20, 63, "days",
#'   doses = c(20, 30, 40, 50), start_level = 2
#' )
#' ledger <- da_crm_ledger(design)
#' ledger <- da_crm_meeting(ledger, pancreatic[1:4, ], now = 70)
#' ledger <- da_crm_meeting(
#'   ledger, pancreatic[1:8, ], now = 224,
#'   decided = 3, note = "Low-grade toxicity at 40"
#' )
#' ledger
#' da_crm_entry(ledger, 1)
#' da_crm_replay(ledger)$same
#' @export
da_crm_ledger <- function(design) {
  new_ledger(check_design(design), list())
}

#' @rdname da_crm_ledger
#' @export
da_crm_meeting <- function(
  ledger,
  patients,
  now = NULL,
  ...,
  decided = NULL,
  note = NULL,
  design = NULL,
  closed_levels = NULL,
  reopened_levels = NULL,
  current_level = NULL,
  conf_level = 0.9,
  seed = NULL
) {
  check_dots_empty(...)
  check_required("ledger", "patients")
  context <- ledger_context(ledger)
  entries <- context$entries
  if (
    !identical(ledger_rows(ledger, context), seq_along(context$columns$meeting))
  ) {
    abort("`ledger` lacks meetings, or has them out of order. Give all of it.")
  }
  last <- if (length(entries) > 0) entries[[length(entries)]]
  before <- if (is.null(last)) {
    list(design = context$design)
  } else {
    entry_trial(last)
  }
  design <- check_design(design %||% before$design)
  if (!identical(group_names(design), group_names(context$design))) {
    abort("An amended `design` must keep the groups. Start a new ledger.")
  }
  closed <- closed_now(before, design, closed_levels, reopened_levels)
  trial <- check_trial(design, patients, now, current_level, closed)
  check_numbers_kept(before, trial)
  fit <- fit_trial(trial, check_engine(conf_level = conf_level, seed = seed))
  entry <- c(
    list(
      fit = fit,
      patients = patients,
      now = check_meeting_time(trial$now %||% now, entries),
      note = check_optional(note, check_string, "note") %||% ""
    ),
    check_decisions(decided, attr(fit, "context"), last)
  )
  entry$changes <- list_changes(before, attr(fit, "context"), entries)
  warn_about_amendment(design, before$design, context$design, closed)
  for (altered in altered_sentence(entry$changes)) {
    warn(
      altered, " Print the ledger to see how.",
      class = "dacrm_altered_record"
    )
  }
  if (has_new_seed(attr(fit, "context"), entries)) {
    warn("`seed` is not the earlier meetings'.", class = "dacrm_amendment")
  }
  new_ledger(context$design, c(entries, list(entry)))
}

#' The levels closed at a meeting, in the numbers of its design
#' @param before The trial at the last meeting.
#' @param design A design.
#' @param closed,reopened Any objects.
#' @noRd
closed_now <- function(before, design, closed, reopened) {
  closed <- check_closed(closed, "closed_levels", design)
  reopened <- check_closed(reopened, "reopened_levels", design)
  kept <- renumber(before$closed_levels, before$design, design)
  if (anyNA(kept)) {
    lost <- name_level(before$design, before$closed_levels[is.na(kept)])
    abort("The amended `design` lacks the closed ", lost[1], ". Keep it in.")
  }
  if (!all(reopened %in% setdiff(kept, closed))) {
    abort_argument(
      "reopened_levels",
      "levels closed at an earlier meeting",
      reopened
    )
  }
  setdiff(union(kept, closed), reopened)
}

#' The levels of one design that have another's doses
#' @param level Integer, levels of `from`.
#' @param from,to Designs.
#' @noRd
renumber <- function(level, from, to) {
  unnamed <- is.null(c(from$doses, from$agents))
  if (unnamed && count_levels(from) == count_levels(to)) {
    return(level)
  }
  match(format_dose(level_doses(from))[level], format_dose(level_doses(to)))
}

#' Refuse an amendment that would change a level-coded patient's dose
#' @param before,trial The trial at the last meeting, and at this one.
#' @noRd
check_numbers_kept <- function(before, trial) {
  old <- before$records$level
  same <- trial$records$level[match(before$records$id, trial$records$id)] == old
  meant <- renumber(old, before$design, trial$design)
  moved <- which(same & (is.na(meant) | meant != old))
  if (length(moved) > 0 && isTRUE(attr(trial$records, "undosed"))) {
    abort(
      "The amended `design` would change the dose of ",
      name_patients(before$records$id[moved]), ", whose records have only a ",
      "level number. Give a `dose` column."
    )
  }
}

#' Check a meeting's time against those before it
#' @param now Any object.
#' @param entries A list of the earlier entries.
#' @noRd
check_meeting_time <- function(now, entries) {
  if (is.null(now)) {
    return(NULL)
  }
  if (length(now) != 1) {
    abort_argument("now", "one number or date", now)
  }
  now <- check_moments(now, "now", if (inherits(now, "POSIXct")) now)
  for (last in utils::tail(Filter(length, lapply(entries, `[[`, "now")), 1)) {
    if (is.numeric(now) != is.numeric(last)) {
      abort("`now` must be a number at every meeting, or a date at every one.")
    }
    if (is_before(now, last)) {
      abort("`now` is before the last meeting's, ", format_time(last), ".")
    }
  }
  now
}

#' Whether one moment is before another, by whole days unless both have a time
#' @param x,y Both numeric, or both dates or times.
#' @noRd
is_before <- function(x, y) {
  whole <- inherits(x, "Date") || inherits(y, "Date")
  time_since(list(time_unit = "days"), x, y, whole) < 0
}
