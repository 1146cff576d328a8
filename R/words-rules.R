# The rules in sentences, from `rule_book`, and the phrases that they share.

#' Every active rule, in the order of precedence
#' @param rules Rules.
#' @param design A design, or `NULL` for rules on their own.
#' @noRd
rule_sentences <- function(rules, design = NULL) {
  rules <- rules_in_force(rules, design$target)
  said <- lapply(names(rule_book), function(name) {
    says <- rule_book[[name]]$says
    if (!is.null(says) && !is.null(rules[[name]])) says(rules, design)
  })
  accrual <- c(
    if (has_response(design)) futility_sentences(design),
    if (isTRUE(first_cohort_size(design) > 1)) {
      paste(
        "Advice sought during the first cohort is to fill it at the start",
        "level, unless a DLT lowers the dose."
      )
    },
    if (identical(design$method, "complete")) {
      "Accrual waits while any patient is pending."
    },
    if (identical(design$method, "em")) {
      paste(
        "Until outcomes with and without a DLT are known, each cohort is fully",
        "followed, and the next goes up one level if there has been no DLT."
      )
    }
  )
  said <- append(said, accrual, match("min_at_mtd", names(rule_book)))
  unlist(c(
    if (any(design$cohort_size > 1)) cohort_timing,
    if (has_groups(design)) group_order_sentence,
    said
  ))
}

cohort_timing <- paste(
  "These rules apply when a cohort's first patient is ready to start. The",
  "level then holds for the whole cohort, unless the committee intervenes."
)

#' The argument that sets a rule
#' @param name A string, the core's name for it.
#' @noRd
rule_argument <- function(name) {
  book <- c(rule_book, design_book)
  explains <- function(argument) name %in% names(book[[argument]]$reasons)
  Find(explains, names(book)) %||% name
}

#' How simulated trials that a rule ended are labelled
#' @param arguments Character.
#' @noRd
ending_labels <- function(arguments) {
  vapply(c(rule_book, design_book)[arguments], `[[`, "", "ending")
}

#' What a rule found, and the argument that sets it
#' @param design A design.
#' @param found A list from the core: the rule's `name`, the `level` that it
#'   looked at, its `figure`, and that level's `dlts`, `known` and `pending`.
#' @noRd
grounds_sentence <- function(design, found) {
  argument <- rule_argument(found$name)
  reason <- c(rule_book, design_book)[[argument]]$reasons[[found$name]]
  found$level <- name_level(design, found$level)
  text <- reason(found, rules_in_force(design$rules, design$target), design)
  paste0(text, " (rule: ", argument, ").")
}

#' That a level is too likely to exceed a limit
#' @inheritParams grounds_sentence
#' @param limit,bound Proportions: the rate, and the probability allowed.
#' @noRd
too_likely <- function(found, limit, bound) {
  paste0(
    "the probability that the DLT rate at ", found$level, " exceeds ",
    plain_percent(limit), " is ", percent(found$figure), ", above the limit ",
    "of ", plain_percent(bound)
  )
}

#' The same, with the counts that show it
#' @inheritParams too_likely
#' @param pending A flag: do pending patients count as free of a DLT?
#' @noRd
by_counts <- function(found, pending, limit, bound) {
  how <- if (pending) "taken as free of a DLT" else "left out"
  paste0(
    "by the counts alone (", found$dlts, "/",
    found$known + pending * found$pending,
    if (found$pending > 0) paste(", with", found$pending, "pending", how),
    "), ", too_likely(found, limit, bound)
  )
}

observed_rate <- function(found) {
  counts <- paste0(found$dlts, "/", found$known)
  paste0(percent(found$figure), " (", counts, " known outcomes)")
}

has_safety_stop <- function(rules) {
  rules$stop_prob < 1 || !is.null(rules$count_stop_prob)
}

#' A DLT rate that a rule names
#' @param limit A proportion, or `NULL` if it is an unknown target.
#' @param design A design or `NULL`.
#' @noRd
name_limit <- function(limit, design) {
  own <- !is.null(limit) && !identical(limit, design$target)
  if (own) plain_percent(limit) else "the target"
}

#' The patients that an escalation needs
#' @inheritParams rule_sentences
#' @noRd
name_readiness <- function(rules, design) {
  patients <- count_of(rules$min_complete, "patients")
  if (is.null(rules$min_followup)) {
    return(paste(patients, "with a known outcome"))
  }
  time <- count_of(rules$min_followup, design$time_unit %||% "time units")
  paste0(
    patients, " (", if (rules$min_complete > 1) "each ",
    "with a known outcome, or followed for at least ", time, ")"
  )
}

#' How the dose moves
#' @inheritParams rule_sentences
#' @noRd
move_sentence <- function(rules, design) {
  grid <- !is.null(design$agents)
  distance <- function(n) {
    far <- n == limits$levels
    if (far) "any distance" else count_of(n, if (grid) "steps" else "levels")
  }
  up <- distance(rules$max_escalation)
  if (has_response(design)) {
    return(assignment_sentences(design, up))
  }
  down <- distance(rules$max_deescalation)
  reach <- if (!grid) {
    paste0("go up by ", up, ", or down by ", down)
  } else if (rules$max_escalation == 1) {
    paste("raise only one agent, by 1 step, and may lower either by", down)
  } else {
    paste("raise the agents by", up, "in all, and may lower either by", down)
  }
  paste0(
    "Each cohort moves toward ", name_best(rules),
    if (rules$select != "highest") ", the lower in a tie",
    if (grid) " (or the less tried of two cells with one estimate)",
    ". A move may ", reach, ".",
    if (!grid && is_partly_ordered(design)) {
      " A move between levels of unknown order goes by way of one below both."
    }
  )
}

name_interval <- function(rules) {
  paste(plain_percent(rules$target_interval), collapse = " to ")
}

#' The level that the rules aim at
#' @param rules Rules in force.
#' @noRd
name_best <- function(rules) {
  switch(
    rules$select,
    closest = "the level whose estimate is closest to the target",
    highest = "the highest level allowed",
    paste("the level most likely to have a DLT rate of", name_interval(rules))
  )
}

#' A limit on the increase in dose, and any level that it puts out of reach
#' @param lead A string, the sentence's subject.
#' @param increase A number.
#' @param design A design or `NULL`.
#' @noRd
increase_sentence <- function(lead, increase, design) {
  doses <- design$doses
  beyond <- which(doses[-1] > (1 + increase + 1e-8) * doses[-length(doses)])
  paste0(
    lead, " is at most ", plain_percent(increase), " above the highest given.",
    if (length(beyond) > 0) {
      shown <- format_dose(doses)
      steps <- paste(shown[beyond], "to", shown[beyond + 1])
      paste0(" That forbids the step from ", join_words(steps), ".")
    }
  )
}

#' Why a limit on the increase in dose decided
#' @inheritParams grounds_sentence
#' @inheritParams increase_sentence
#' @noRd
increase_reason <- function(found, increase) {
  paste0(
    "the next dose may be at most ", plain_number(found$figure), ", which is ",
    plain_percent(increase), " above ", found$level, ", the highest given"
  )
}

#' Where backfill patients may go, and how they count
#' @param rules Rules in force.
#' @noRd
backfill_sentence <- function(rules) {
  cap <- function(words, n) {
    if (!is.null(n)) sprintf(words, count_of(n, "patients"))
  }
  caps <- c(
    cap("the level has %s", rules$backfill_per_level),
    cap("backfill has taken %s in all", rules$backfill_total)
  )
  paste0(
    "Backfill patients may have an allowed level below the current one, if a ",
    "cohort has had it and the model would not go lower, until ",
    paste(caps, collapse = " or "), ". They count in the model and the safety ",
    "rules, but not toward the current level, a cohort, the sample size or ",
    "the share pending. Backfill closes while the trial waits to stop or to ",
    "finish."
  )
}
