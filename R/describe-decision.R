# The core's decisions in words. Nothing here decides.

#' The public columns of decisions
#' @param design A design.
#' @param decisions A list of columns from the core.
#' @noRd
decision_columns <- function(design, decisions) {
  reason <- function(row) decision_reason(design, take_rows(decisions, row))
  list(
    decision = decisions$decision,
    next_level = decisions$next_level,
    mtd_level = decisions$mtd_level,
    reason = vapply(seq_along(decisions$decision), reason, "")
  )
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
    stop = "stop, with no MTD",
    complete = "complete; the MTD is"
  )
  finished <- decisions$decision == "complete"
  level <- ifelse(finished, decisions$mtd_level, decisions$next_level)
  named <- ifelse(is.na(level), "", paste0(" ", name_level(design, level)))
  paste0(phrases[decisions$decision], named)
}

#' Why one decision was made, and what the model alone would have done
#' @param design A design.
#' @param decision A list of single values from the core.
#' @noRd
decision_reason <- function(design, decision) {
  untried <- if (decision$decision == "complete" && decision$n_at_mtd == 0) {
    "No patient has received this MTD."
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

#' What the model would have done with no rule but one level a move
#' @inheritParams decision_reason
#' @noRd
model_alone <- function(design, decision) {
  step <- decision$model_step
  as_asked <- decision$grounds$name == "model" &&
    identical(step, decision$next_level)
  if (is.na(step) || as_asked) {
    return(NULL)
  }
  if (decision$grounds$name %in% c("max_n", "stop_n", "min_at_mtd")) {
    best <- name_level(design, decision$model_level)
    if (identical(decision$model_level, decision$mtd_level)) {
      return(paste0("The model puts ", best, " closest to the target."))
    }
    return(paste0("The model alone would select ", best, "."))
  }
  verb <- if (step == decision$current_level) "stay at" else "move to"
  paste0("The model alone would ", verb, " ", name_level(design, step), ".")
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
  if (nzchar(held_by$name) && !said) {
    paste0("Also, ", grounds_sentence(design, held_by))
  }
}

#' What a rule found, and the argument that sets it
#' @param design A design.
#' @param grounds A list of single values from the core.
#' @noRd
grounds_sentence <- function(design, grounds) {
  rules <- rules_in_force(design$rules, design$target)
  level <- name_level(design, grounds$level)
  figure <- grounds$figure
  too_likely <- function(limit, bound) {
    paste0(
      "the probability that the DLT rate at ", level, " exceeds ",
      plain_percent(limit), " is ", percent(figure), ", above the limit of ",
      plain_percent(bound)
    )
  }
  by_counts <- function(pending, ...) {
    n <- grounds$known + pending * grounds$pending
    paste0(
      "by the counts alone (", grounds$dlts, "/", n,
      if (grounds$pending > 0) {
        how <- c(" pending left out", " pending taken as free of a DLT")
        paste0(", with ", grounds$pending, how[pending + 1])
      },
      "), ", too_likely(...)
    )
  }
  observed <- paste0(
    percent(figure), " (", grounds$dlts, "/", grounds$known, " known outcomes)"
  )
  text <- switch(
    grounds$name,
    start_level = "the first cohort gets the start level",
    stop_prob = too_likely(rules$stop_limit, rules$stop_prob),
    count_stop_prob = by_counts(FALSE, rules$stop_limit, rules$count_stop_prob),
    certain_stop = by_counts(TRUE, rules$stop_limit, rules$count_stop_prob),
    eliminate_prob = paste0(
      by_counts(TRUE, design$target, rules$eliminate_prob),
      ", so that level and those above it are eliminated"
    ),
    overdose_prob = too_likely(rules$overdose_limit, rules$overdose_prob),
    closed_levels = paste(level, "is closed"),
    above_closed = paste0(
      level, " is closed, and its DLT rate of ", observed, " is above the ",
      "target, so the levels above it are closed too"
    ),
    max_n = paste("the sample size of", design$max_n, "is reached"),
    stop_n = paste(level, "has had", count_of(figure, "patients")),
    min_at_mtd = paste0(
      level, " has ", count_of(figure, "known outcomes"), ", and the MTD ",
      "needs ", rules$min_at_mtd
    ),
    all_outcomes = "the complete-data method waits for every outcome",
    max_pending_share = paste0(
      percent(figure), " of patients are pending, above the limit of ",
      plain_percent(rules$max_pending_share)
    ),
    max_pending = paste0(
      level, " would be next, but has ", count_of(figure, "patients"),
      " pending, and must have fewer than ", rules$max_pending
    ),
    first_cohort = paste0(
      "the first cohort has ", figure, " of its ", design$cohort_size,
      " patients"
    ),
    min_complete = paste0(
      "escalation needs ", count_of(rules$min_complete, "patients"),
      " with a known outcome",
      if (!is.null(rules$min_followup)) {
        time <- count_of(rules$min_followup, design$time_unit)
        paste(" or", time, "of follow-up")
      },
      " at ", level, ", which has ", figure
    ),
    coherent_dlt = "there is no escalation straight after a DLT",
    coherent_rate = paste0(
      "the observed DLT rate at ", level, " is ", observed, ", above the target"
    )
  )
  paste0(text, " (rule: ", rule_argument(grounds$name), ").")
}

#' The argument that sets a rule
#' @param rule A string, the core's name for it.
#' @noRd
rule_argument <- function(rule) {
  switch(
    rule,
    all_outcomes = "method",
    first_cohort = "cohort_size",
    certain_stop = "count_stop_prob",
    above_closed = "closed_levels",
    coherent_dlt = ,
    coherent_rate = "coherent",
    rule
  )
}

#' The sentence for a move that the model chose
#' @inheritParams decision_reason
#' @noRd
model_reason <- function(design, decision) {
  limit <- if (decision$next_level != decision$model_level) {
    paste0(
      "; ", name_level(design, decision$next_level),
      " is the closest that one move can reach"
    )
  }
  further <- if (decision$next_level != decision$model_step) {
    " (rule: max_deescalation)"
  }
  paste0(
    "the model puts ", name_level(design, decision$model_level),
    " closest to the target of ", plain_percent(design$target), limit, further,
    "."
  )
}
