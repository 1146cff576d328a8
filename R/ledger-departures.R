# Doses given that the last meeting had not allowed.

#' How each patient's dose would depart from the last meeting, were they new
#' @param facts The patients' facts.
#' @param trial This meeting's trial.
#' @param last The last meeting's entry, or `NULL`.
#' @noRd
departures <- function(facts, trial, last) {
  reason <- character(nrow(facts))
  parts <- entry_parts(last)
  for (group in seq_along(parts)) {
    own <- patient_groups(trial$records) %in% group
    reason[own] <- group_departures(facts[own, ], trial, parts[[group]])
  }
  reason
}

#' The same for one group
#' @inheritParams departures
#' @param last That group's part of the last meeting's entry.
#' @noRd
group_departures <- function(facts, trial, last) {
  reason <- character(nrow(facts))
  then <- last$advice
  dose <- function(level) name_dose(then$trial$design, level)
  allowed <- dose(
    if (last$action == "randomise") advised_levels(then) else last$decided
  )
  decided <- switch(
    last$action,
    treat = paste("on", allowed),
    randomise = paste("to randomise among", join_words(allowed)),
    "to treat no cohort"
  )
  astray <- ifelse(facts$backfill, has_ended(last), !facts$dose %in% allowed)
  reason[astray] <- paste("the last meeting decided", decided)
  # A level also opens between meetings, once the next cohort has left it.
  height <- level_heights(then$trial$design)
  top <- if (is.na(last$decided)) then$decision$current_level else last$decided
  lower <- setdiff(
    which(height < height[top]),
    c(then$ruled_out, then$trial$closed_levels)
  )
  open <- dose(c(lower, which(then$columns$backfill_open %||% FALSE)))
  shut <- !facts$dose %in% open | over_cap(facts, trial$design$rules)
  replace(reason, facts$backfill & shut, "that dose was not open for backfill")
}

#' Which patients, in order of entry, took backfill past a cap
#' @inheritParams departures
#' @param rules Rules.
#' @noRd
over_cap <- function(facts, rules) {
  turn <- order(facts$start)
  counted <- facts$state[turn] != "excluded"
  at_level <- stats::ave(as.double(counted), facts$dose[turn], FUN = cumsum)
  over <- at_level > (rules$backfill_per_level %||% Inf) |
    cumsum(counted & facts$backfill[turn]) > (rules$backfill_total %||% Inf)
  over[order(turn)]
}
