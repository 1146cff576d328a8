# The rules in sentences, for printing and for reports.

#' Every active rule, in the order of precedence
#' @param rules Rules.
#' @param design A design, or `NULL` for rules on their own.
#' @noRd
rule_sentences <- function(rules, design = NULL) {
  rules <- rules_in_force(rules, design$target)
  c(
    safety_sentences(rules, design),
    forbidding_sentences(rules, design),
    ending_sentence(rules, design),
    if (isTRUE(design$cohort_size > 1)) {
      "The first cohort is filled at the start level, unless a DLT lowers it."
    },
    if (identical(design$method, "complete")) {
      "Accrual waits while any patient is pending."
    },
    if (!is.null(rules$max_pending_share)) {
      paste(
        "Accrual waits while more than", plain_percent(rules$max_pending_share),
        "of the patients treated are pending."
      )
    },
    move_sentence(rules, design),
    escalation_sentences(rules, design),
    if (!is.null(rules$stop_n)) {
      paste0(
        "The trial finishes early once the next level is also the MTD ",
        "estimate and has had ",
        count_of(max(rules$stop_n, rules$min_at_mtd), "patients"),
        ", if that still holds when no outcome is pending."
      )
    },
    # Stored rules may lack this one, and `$` would match `max_pending_share`.
    if (!is.null(rules[["max_pending"]])) {
      paste(
        "Accrual waits while the level to be given has",
        count_of(rules[["max_pending"]], "patients"), "pending, or more."
      )
    }
  )
}

#' A DLT rate that a rule names
#' @param limit A proportion, or `NULL` if it is an unknown target.
#' @param design A design or `NULL`.
#' @noRd
name_limit <- function(limit, design) {
  own <- !is.null(limit) && !identical(limit, design$target)
  if (own) plain_percent(limit) else "the target"
}

#' The safety stops
#' @inheritParams rule_sentences
#' @noRd
safety_sentences <- function(rules, design) {
  limit <- name_limit(rules$stop_limit, design)
  stops <- c(
    if (rules$stop_prob < 1) {
      paste0(
        "The trial stops with no maximum tolerated dose (MTD) if, at any ",
        "analysis, the probability that the lowest level's DLT rate exceeds ",
        limit, " is above ", plain_percent(rules$stop_prob), "."
      )
    },
    if (!is.null(rules$count_stop_prob)) {
      paste0(
        "The trial stops with no MTD if three or more known outcomes at the ",
        "lowest level, with a uniform prior, put the probability that its ",
        "rate exceeds ", limit, " above ", plain_percent(rules$count_stop_prob),
        ", or will do so whatever the pending outcomes."
      )
    }
  )
  waits <- rules$wait_to_stop || identical(design$method, "complete")
  c(
    stops %||% "There is no safety stop.",
    if (waits && length(stops) > 0) {
      "A safety stop first suspends accrual until no outcome is pending."
    }
  )
}

#' Elimination and overdose control
#' @inheritParams rule_sentences
#' @noRd
forbidding_sentences <- function(rules, design) {
  c(
    if (!is.null(rules$eliminate_prob)) {
      paste0(
        "A level with three or more patients is eliminated, with those above ",
        "it, if its own counts put the probability that its DLT rate exceeds ",
        "the target above ", plain_percent(rules$eliminate_prob), " (uniform ",
        "prior; pending patients count as free of a DLT). If that is the ",
        "lowest level, the trial stops."
      )
    },
    if (!is.null(rules$overdose_prob)) {
      limit <- rules$overdose_limit
      paste0(
        "After the first dose, no level is given or selected if the ",
        "probability that its DLT rate exceeds ",
        if (is.null(limit)) "the target" else plain_percent(limit),
        " is above ", plain_percent(rules$overdose_prob),
        ". If that leaves no level, the trial waits for pending outcomes, and ",
        "otherwise stops."
      )
    }
  )
}

#' How the MTD is chosen
#' @inheritParams rule_sentences
#' @noRd
ending_sentence <- function(rules, design) {
  paste0(
    "When the last patient's outcome is known, the MTD is the level whose ",
    "estimate is closest to the target",
    if (length(forbidding_sentences(rules, design))) ", among those allowed",
    ".",
    if (rules$min_at_mtd > 0) {
      paste0(
        " If that level has fewer than ",
        count_of(rules$min_at_mtd, "known outcomes"), ", the MTD is the ",
        "closest less toxic level that has so many, or there is none."
      )
    }
  )
}

#' How the dose moves
#' @inheritParams rule_sentences
#' @noRd
move_sentence <- function(rules, design) {
  grid <- !is.null(design$agents)
  down <- count_of(rules$max_deescalation, if (grid) "steps" else "levels")
  if (rules$max_deescalation == limits$levels) {
    down <- "any distance"
  }
  reach <- if (grid) {
    paste("raise only one agent, by 1 step, and may lower either by", down)
  } else {
    paste("go up by 1 level, or down by", down)
  }
  paste0(
    "Each cohort moves toward the level whose estimate is closest to the ",
    "target, the lower in a tie",
    if (grid) " (or the less tried of two cells with one estimate)",
    ". A move may ", reach, "."
  )
}

#' What can hold back an escalation
#' @inheritParams rule_sentences
#' @noRd
escalation_sentences <- function(rules, design) {
  followed <- if (!is.null(rules$min_followup)) {
    time <- count_of(rules$min_followup, design$time_unit %||% "time units")
    paste(" or at least", time, "of follow-up")
  }
  c(
    if (rules$coherent) {
      paste(
        "There is no escalation after a DLT in the last cohort or since the",
        "last patient started, nor while the DLT rate among known outcomes at",
        "the current level exceeds the target."
      )
    },
    if (rules$min_complete > 0) {
      paste0(
        "Escalation needs ",
        count_of(rules$min_complete, "patients"),
        " at the current level with a known outcome",
        followed,
        ". Until then, ",
        switch(
          rules$if_blocked,
          stay = "the dose is not raised.",
          wait = "accrual waits if the pending patients can meet that need."
        )
      )
    }
  )
}
