# What the committee decided, and what it should be warned of.

#' Check the committee's decision for every group
#' @param decided Any object.
#' @param context The meeting's fit's context.
#' @param last The last meeting's entry, or `NULL`.
#' @return A list of `decided` and `action`; whether they were `stated`; and
#'   whether they are an advised end that is `upheld`, whatever today's advice.
#' @noRd
check_decisions <- function(decided, context, last) {
  design <- context$trial$design
  parts <- fit_parts(context)
  before <- entry_parts(last) %||% list(NULL)
  decisions <- Map(
    check_decided,
    decided_by_group(decided, design),
    parts,
    before
  )
  decisions <- pass_on_stops(bind_columns(decisions), parts)
  Map(warn_about_decision, decisions$decided, parts)
  given <- stats::na.omit(replace(
    decisions$decided,
    decisions$action == "stop",
    0
  ))
  if (is.unsorted(rev(given))) {
    warn(
      "A less tolerant group is given a higher level than a more tolerant ",
      "one, or goes on after it has stopped. Check `decided`.",
      class = "dacrm_override"
    )
  }
  decisions
}

#' The committee's decision as a list, with an element for each group
#' @param decided Any object.
#' @param design A design.
#' @noRd
decided_by_group <- function(decided, design) {
  if (!has_groups(design)) {
    return(list(decided))
  }
  if (
    is.character(decided) && length(decided) == 1 && is.null(names(decided))
  ) {
    decided <- rep(decided, count_groups(design))
  }
  # c() turns levels into text beside "wait".
  lapply(by_group(decided, "decided", design), function(one) {
    if (is.character(one)) utils::type.convert(one, as.is = TRUE) else one
  })
}

#' Stop the groups after one that the committee has stopped, unless it says not
#' @param decisions A list of columns, with a row for each group.
#' @param parts The fit's parts.
#' @noRd
pass_on_stops <- function(decisions, parts) {
  advised <- vapply(parts, \(part) part$summary$decision == "stop", NA)
  imposed <- decisions$action == "stop" & !advised
  follows <- cumsum(imposed) > 0 &
    !decisions$stated &
    decisions$action != "stop"
  decisions$action[follows] <- "stop"
  decisions$decided[follows] <- NA
  decisions
}

#' Check the committee's decision for one group
#' @inheritParams check_decisions
#' @param context That group's part of the fit.
#' @param last Its part of the last meeting's entry, or `NULL`.
#' @noRd
check_decided <- function(decided, context, last) {
  advice <- context$summary
  decision <- function(level, action, upheld = FALSE) {
    list(
      decided = as.integer(level),
      action = unname(action),
      stated = !is.null(decided),
      upheld = upheld
    )
  }
  if (is.null(decided)) {
    # Only the committee can restart a trial.
    if (has_ended(last)) {
      return(decision(NA, last$action, !is_overridden(last)))
    }
    return(decision(advice$next_level, advised_action(advice)))
  }
  actions <- setdiff(c("wait", "stop", advised_action(advice)), "treat")
  if (is.character(decided) && isTRUE(decided %in% actions)) {
    return(decision(NA, decided))
  }
  design <- context$trial$design
  n_levels <- count_levels(design)
  if (!is.numeric(decided) || !isTRUE(decided %in% seq_len(n_levels))) {
    must <- paste0("a level from 1 to ", n_levels, ", \"wait\" or \"stop\"")
    abort_argument("decided", must, decided)
  }
  if (decided %in% context$trial$closed_levels) {
    level <- name_level(design, decided)
    abort("`decided` is ", level, ", which is closed. Use `reopened_levels`.")
  }
  decision(decided, "treat")
}

has_ended <- function(entry) isTRUE(entry$action %in% c("stop", "complete"))

#' What a committee that follows the advice does
#' @param advice A fit's summary, as a list.
#' @noRd
advised_action <- function(advice) {
  if (is.na(advice$next_level)) advice$decision else "treat"
}

#' Warn of a decision for a dose that needs a second look
#' @param decided A whole number, or NA.
#' @inheritParams check_decided
#' @noRd
warn_about_decision <- function(decided, context) {
  design <- context$trial$design
  height <- level_heights(design)
  usual <- c(advised_levels(context), context$decision$current_level)
  doubts <- c(
    "is ruled out" = decided %in% context$ruled_out,
    "goes on where the advice is to stop" = context$summary$decision == "stop",
    "is above both the advice and the current level" = all(
      height[decided] > height[usual],
      na.rm = TRUE
    ),
    "is above a closed level" = !is_partly_ordered(design) &&
      any(context$trial$closed_levels < decided)
  )
  if (!is.na(decided) && any(doubts)) {
    warn(
      "The decision for ", name_level(design, decided), " ",
      sprintf("in %s ", context$group),
      names(which(doubts))[1], ". Check `decided`.",
      class = "dacrm_override"
    )
  }
}

#' Warn of an amendment that is probably a slip
#' @param design,previous,first Designs: this meeting's, the last, the first.
#' @param closed Integer, the levels closed.
#' @noRd
warn_about_amendment <- function(design, previous, first, closed) {
  undone <- setdiff(
    intersect(
      changed_settings(first, previous),
      changed_settings(previous, design)
    ),
    changed_settings(first, design)
  )
  if (length(undone) > 0) {
    warn(
      "`design` undoes an earlier amendment of ", join_words(undone), ". To ",
      "keep it, amend da_crm_entry(ledger, what = \"design\").",
      class = "dacrm_amendment"
    )
  }
  added <- match(setdiff(design$inserted, previous$doses), design$doses)
  for (level in intersect(added, closed)) {
    warn(
      "The new ", name_level(design, level), " is closed at once. ",
      "`closed_levels` uses the amended design's numbers.",
      class = "dacrm_amendment"
    )
  }
}

#' A design's arguments and rules, as one list
#' @param design A design.
#' @noRd
design_settings <- function(design) {
  design <- unclass(check_design(design))
  c(design[!names(design) %in% c("rules", "inserted")], design$rules)
}

#' The names of the settings that differ between two designs
#' @param old,new Designs.
#' @noRd
changed_settings <- function(old, new) {
  names(which(!mapply(identical, design_settings(old), design_settings(new))))
}
