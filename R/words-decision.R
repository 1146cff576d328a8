# The core's decisions in words. Nothing here decides.

#' The public columns of decisions
#' @param design A design.
#' @param decisions A list of columns from the core.
#' @noRd
decision_columns <- function(design, decisions) {
  reason <- function(row) decision_reason(design, take_rows(decisions, row))
  columns <- list(
    decision = decisions$decision,
    next_level = decisions$next_level,
    mtd_level = decisions$mtd_level,
    reason = vapply(seq_along(decisions$decision), reason, "")
  )
  columns$next_size <- if (varies_cohorts(design)) {
    as.integer(decisions$next_size)
  }
  columns$backfill_level <- if (has_backfill(design)) decisions$backfill_level
  if (has_response(design)) {
    columns <- c(columns, decisions[c("best_level", "top_level")])
  }
  columns$group <- group_names(design)[decisions$group]
  columns
}

#' The levels that decisions give next or may draw at most, or else select
#' @param decisions A list with the public columns of decisions.
#' @noRd
chosen_level <- function(decisions) {
  highest <- decisions[["top_level"]] %||% decisions$next_level
  best <- decisions[["best_level"]] %||% decisions$mtd_level
  selected <- ifelse(is.na(best), decisions$mtd_level, best)
  ifelse(decisions$decision == "complete", selected, highest)
}

#' The sizes of the next cohorts and the levels for backfill, where they apply
#' @param rows A list with the public columns of decisions.
#' @noRd
cohort_columns <- function(rows) {
  headings <- c(next_size = "Cohort size", backfill_level = "Backfill level")
  shown <- intersect(names(headings), names(rows))
  stats::setNames(lapply(unclass(rows)[shown], plain_number), headings[shown])
}

#' Decisions as short phrases, such as "escalate to level 3 (40 mg)"
#' @param design A design.
#' @param decisions A list with `decision`, `next_level` and `mtd_level`.
#' @noRd
decision_phrase <- function(design, decisions) {
  phrases <- c(
    start = "start at",
    escalate = "escalate to",
    stay = "stay at",
    deescalate = "de-escalate to",
    wait = "wait",
    stop = paste("stop, with no", name_aim(design)),
    complete = paste("complete; the", name_aim(design), "is"),
    randomise = "randomise, up to"
  )
  level <- chosen_level(decisions)
  named <- ifelse(is.na(level), "", paste0(" ", name_level(design, level)))
  paste0(phrases[decisions$decision], named)
}

#' Why one decision was made, and what the model alone would have done
#' @param design A design.
#' @param decision A list of single values from the core.
#' @noRd
decision_reason <- function(design, decision) {
  untried <- if (decision$decision == "complete" && decision$n_at_mtd == 0) {
    paste0("No patient has received this ", name_aim(design), ".")
  }
  paste(
    c(
      capitalise(rule_reason(design, decision)),
      second_reason(design, decision),
      if (decision$decision == "wait") awaiting(decision),
      model_alone(design, decision),
      untried
    ),
    collapse = " "
  )
}

#' How many outcomes a waiting trial lacks
#' @inheritParams decision_reason
#' @noRd
awaiting <- function(decision) {
  verb <- if (decision$n_pending == 1) "is" else "are"
  paste(count_of(decision$n_pending, "outcomes"), verb, "still pending.")
}

finishing_rules <- c("max_n", "stop_n", "stop_target_prob", "min_at_mtd")

#' What the model would have done with no rule but the limits on a move
#' @inheritParams decision_reason
#' @noRd
model_alone <- function(design, decision) {
  step <- decision$model_step
  rule <- decision$grounds$name
  as_asked <- rule == "model" && identical(step, decision$next_level)
  moot <- decision$decision == "stop" && isTRUE(step > decision$current_level)
  own <- c(
    "n_randomise",
    "untried",
    "start_up",
    "futility_prob",
    "binomial_futility"
  )
  if (any(is.na(step), as_asked, moot, rule %in% own)) {
    return(NULL)
  }
  if (rule %in% finishing_rules) {
    return(model_selection(design, decision))
  }
  verb <- if (step == decision$current_level) "stay at" else "move to"
  paste0("The model alone would ", verb, " ", name_level(design, step), ".")
}

#' What the model would select at the end
#' @inheritParams decision_reason
#' @noRd
model_selection <- function(design, decision) {
  if (decision$in_start_up) {
    return("There is no estimate, so the choice rests on the counts alone.")
  }
  best <- name_level(design, decision$model_level)
  selected <- if (has_response(design)) "best_level" else "mtd_level"
  if (identical(decision$model_level, decision[[selected]])) {
    return(paste0(capitalise(model_view(design, best, "")), "."))
  }
  paste0("The model alone would select ", best, ".")
}

#' The sentence for the rule that decided
#' @inheritParams decision_reason
#' @noRd
rule_reason <- function(design, decision) {
  if (decision$grounds$name == "model") {
    return(model_reason(design, decision))
  }
  grounds_sentence(design, decision$grounds)
}

#' The sentence for another rule that kept the level down
#' @inheritParams decision_reason
#' @noRd
second_reason <- function(design, decision) {
  held_by <- decision$held_by
  said <- decision$grounds$name == "above_closed" &&
    identical(held_by$level, decision$grounds$level)
  if (nzchar(held_by$name) && !said && decision$decision != "start") {
    paste0("Also, ", grounds_sentence(design, held_by))
  }
}

#' The sentence for a move that the model chose
#' @inheritParams decision_reason
#' @noRd
model_reason <- function(design, decision) {
  closest <- rules_in_force(design$rules, design$target)$select == "closest" ||
    has_response(design)
  limit <- if (decision$next_level != decision$model_level) {
    paste0(
      "; ", name_level(design, decision$next_level),
      " is the ", if (closest) "closest" else "best", " that one move can reach"
    )
  }
  best <- name_level(design, decision$model_level)
  target <- paste(" of", plain_percent(design$target))
  paste0(model_view(design, best, target), limit, ".")
}

#' Why the model favours a level
#' @param design A design.
#' @param level,target Strings: the level, and what follows "the target".
#' @noRd
model_view <- function(design, level, target) {
  if (has_response(design)) {
    return(paste(level, "is", best_dose_phrase))
  }
  rules <- rules_in_force(design$rules, design$target)
  switch(
    rules$select,
    closest = paste0(
      "the model puts ", level, " closest to the target", target
    ),
    highest = paste(level, "is the highest that overdose control allows"),
    paste(
      "the model gives", level, "the best chance of a DLT rate of",
      name_interval(rules)
    )
  )
}
