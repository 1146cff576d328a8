# A ledger's table, and what can be drawn from its entries. The entries are the
# record; the table only shows them.

#' Make a ledger
#' @param design The design that it began with.
#' @param entries A list with one element per meeting.
#' @param more A named list of further columns.
#' @noRd
new_ledger <- function(design, entries, more = NULL) {
  parts <- do.call(c, lapply(entries, entry_parts))
  each <- function(type, figure) vapply(parts, figure, type)
  advice <- function(name) {
    function(part) part$advice$summary[[name]] %||% NA_integer_
  }
  decided <- function(part) part$decided
  doses <- function(level) {
    found <- lapply(parts, function(part) part$advice$columns$dose[level(part)])
    unlist(found) %||% level_doses(design)[0]
  }
  meeting <- rep(seq_along(entries), each = count_groups(design))
  columns <- list(
    meeting = meeting,
    now = meeting_times(entries)[meeting],
    advised = each(0L, advice("next_level")),
    decided = each(0L, decided),
    note = each("", function(part) part$note),
    advised_dose = doses(advice("next_level")),
    decided_dose = doses(decided),
    decision = each("", advice("decision")),
    mtd_level = each(0L, advice("mtd_level")),
    action = each("", function(part) part$action),
    overridden = each(NA, is_overridden)
  )
  responds <- each(NA, function(part) has_response(part$advice$trial$design))
  if (has_response(design) || any(responds)) {
    columns$best_level <- each(0L, advice("best_level"))
  }
  columns$group <- rep(group_names(design), length(entries))
  context <- list(design = design, entries = entries)
  new_result(c(columns, more), "da_crm_ledger", context)
}

#' An entry as each group sees it; `NULL` before the first meeting
#' @param entry A ledger's entry, or `NULL`.
#' @return A list of lists: the `advice` (a part of the fit), `note`, `decided`,
#'   `action`, `stated` and `upheld`.
#' @noRd
entry_parts <- function(entry) {
  if (is.null(entry)) {
    return(NULL)
  }
  advice <- fit_parts(attr(entry$fit, "context"))
  lapply(seq_along(advice), function(group) {
    decision <- take_rows(
      entry[names(entry) %in% c("decided", "action", "stated", "upheld")],
      group
    )
    c(list(advice = advice[[group]], note = entry$note), decision)
  })
}

#' The meetings' cut-offs, as one type
#' @param entries A list of entries.
#' @noRd
meeting_times <- function(entries) {
  times <- lapply(entries, `[[`, "now")
  dated <- Filter(is.object, times)
  number <- function(x) if (is.object(x)) calendar_days(x) else x %||% NA_real_
  values <- vapply(times, number, 0)
  if (length(dated) == 0) {
    return(values)
  }
  time_like(values, Find(has_time_of_day, dated) %||% Sys.Date())
}

is_overridden <- function(part) {
  if (part$action == "treat") {
    return(!part$decided %in% advised_levels(part$advice))
  }
  !isTRUE(part$upheld) && part$action != advised_action(part$advice$summary)
}

entry_trial <- function(entry) attr(entry$fit, "context")$trial

#' The context of a ledger whose table is as it was made; it may have no rows
#' @param ledger Any object.
#' @noRd
ledger_context <- function(ledger) {
  context <- attr(ledger, "context", exact = TRUE)
  if (!inherits(ledger, "da_crm_ledger") || is.null(context)) {
    abort_argument("ledger", "made by da_crm_ledger()", ledger)
  }
  check_format_version(context$format_version, "ledger")
  intact <- if (nrow(ledger) == 0) context else intact_context(ledger)
  if (is.null(intact) || !identical(names(ledger), names(context$columns))) {
    abort(
      "`ledger` has been edited, and entries are never changed. Go back to ",
      "the saved ledger, and put any correction in the next meeting's `note`."
    )
  }
  c(context, list(rows = unique(ledger$meeting)))
}

#' The number of a ledger's last meeting, which it must have
#' @param context A ledger's context.
#' @noRd
last_meeting <- function(context) {
  if (length(context$rows) == 0) {
    abort("The ledger has no meeting yet. Add one with da_crm_meeting().")
  }
  max(context$rows)
}

#' @rdname da_crm_ledger
#' @export
da_crm_entry <- function(ledger, meeting = NULL, what = "fit") {
  check_required("ledger")
  context <- ledger_context(ledger)
  last <- last_meeting(context)
  entry <- context$entries[[check_count(meeting %||% last, "meeting", 1, last)]]
  switch(
    check_choice(what, "what", c("fit", "changes", "patients", "design")),
    design = check_design(entry_trial(entry)$design),
    changes = new_table(entry$changes),
    entry[[what]]
  )
}

#' Compute each meeting again, from its own records and design
#' @param ledger A ledger.
#' @noRd
replay_ledger <- function(ledger) {
  context <- ledger_context(ledger)
  estimates <- function(columns) c(columns$p_mean, columns[["e_mean"]])
  same <- vapply(context$entries, FUN.VALUE = NA, function(entry) {
    then <- attr(entry$fit, "context")
    trial <- then$trial
    trial$design <- check_design(trial$design)
    attr(trial$design, "unlisted") <- attr(trial$records, "unlisted")
    fit <- fit_trial(observe_trial(trial), then$settings)
    advice <- setdiff(names(then$summary), "reason")
    identical(attr(fit, "context")$summary[advice], then$summary[advice]) &&
      all(abs(estimates(fit) - estimates(then$columns)) < 1e-6, na.rm = TRUE)
  })
  same <- rep(same, each = count_groups(context$design))
  whole <- new_ledger(context$design, context$entries, list(same = same))
  whole[ledger_rows(ledger, context), ]
}

#' Where the rows of some of a ledger lie in the whole of it
#' @param ledger A ledger.
#' @param context Its context.
#' @noRd
ledger_rows <- function(ledger, context) {
  key <- function(rows) paste(rows$meeting, rows[["group"]])
  match(key(ledger), key(context$columns))
}

#' Every meeting's cautions, as a list of columns
#' @param context A ledger's context.
#' @noRd
ledger_cautions <- function(context) {
  none <- list(code = character(), level = integer(), message = character())
  none$group <- group_names(context$design)[0]
  parts <- lapply(context$rows, function(meeting) {
    cautions <- fit_cautions(attr(context$entries[[meeting]]$fit, "context"))
    c(cautions, list(meeting = rep(meeting, length(cautions$code))))
  })
  bind_columns(c(list(c(none, list(meeting = integer()))), parts))
}

#' @export
summary.da_crm_ledger <- function(object, ...) {
  context <- printable_context(object)
  if (is.null(context)) {
    return(summary(as.data.frame(object)))
  }
  amended <- function(entry) "design" %in% entry$changes$change
  meetings <- unique(object$meeting)
  last <- which(object$meeting == max(meetings))
  columns <- list(
    meetings = length(meetings),
    overridden = length(unique(object$meeting[object$overridden])),
    amendments = sum(vapply(context$entries[meetings], amended, NA))
  )
  decision <- unclass(object)[intersect(
    c("action", "decided", "group"),
    names(object)
  )]
  new_table(c(lapply(columns, rep, length(last)), take_rows(decision, last)))
}
