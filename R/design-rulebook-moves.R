# `rule_book`, continued: the rules that move, wait, finish and backfill.

rule_book$max_pending_share <- list(
  check = optional(check_proportion, 0),
  says = function(rules, design) {
    paste(
      "Accrual waits while more than", plain_percent(rules$max_pending_share),
      "of the patients", if (has_backfill(design)) "in cohorts" else "treated",
      "are pending."
    )
  },
  reasons = list(max_pending_share = function(found, rules, design) {
    paste0(
      percent(found$figure), " of patients",
      if (has_backfill(design)) " in cohorts",
      " are pending, above the limit of ",
      plain_percent(rules$max_pending_share)
    )
  })
)

rule_book$max_deescalation <- list(
  check = check_steps,
  says = function(rules, design) move_sentence(rules, design)
)

rule_book$max_escalation <- list(check = optional(check_steps))

rule_book$max_increase <- list(
  check = optional(check_number, 1e-6, 1e6),
  says = function(rules, design) {
    increase_sentence("The next dose", rules$max_increase, design)
  },
  reasons = list(max_increase = function(found, rules, design) {
    increase_reason(found, rules$max_increase)
  })
)

rule_book$max_increase_after_dlt <- list(
  check = optional(check_number, 1e-6, 1e6),
  needs = function(rules) {
    larger <- isTRUE(rules$max_increase_after_dlt > rules$max_increase)
    "being below `max_increase`"[larger]
  },
  says = function(rules, design) {
    lead <- "Once anyone has had a DLT, the next dose"
    increase_sentence(lead, rules$max_increase_after_dlt, design)
  },
  reasons = list(max_increase_after_dlt = function(found, rules, design) {
    paste("after a DLT,", increase_reason(found, rules$max_increase_after_dlt))
  })
)

rule_book$coherent <- list(
  check = check_flag,
  says = function(rules, design) {
    paste(
      "There is no escalation after a DLT in the last cohort or since the last",
      "patient started, nor while the DLT rate among known outcomes at the",
      "current level exceeds the target.",
      if (has_groups(design)) {
        "Nor is there one to a level where it does so in a more tolerant group."
      }
    )[rules$coherent] |>
      trimws()
  },
  reasons = list(
    coherent_dlt = function(...) "there is no escalation straight after a DLT",
    coherent_group = function(found, ...) tolerant_rate(found$level, found),
    coherent_rate = function(found, rules, design) {
      rate <- paste("the observed DLT rate at", found$level, "is")
      paste0(rate, " ", observed_rate(found), ", above the target")
    }
  )
)

rule_book$min_complete <- list(
  check = check_patients,
  says = function(rules, design) {
    until <- c(
      stay = "the dose is not raised.",
      wait = "accrual waits if the pending patients can meet that need."
    )
    paste0(
      "Escalation needs ", name_readiness(rules, design), " at the current ",
      "level. Until then, ", until[[rules$if_blocked]]
    )[rules$min_complete > 0]
  },
  reasons = list(min_complete = function(found, rules, design) {
    paste0(
      "escalation needs ", name_readiness(rules, design), " at ", found$level,
      ", which has ", found$figure
    )
  })
)

rule_book$min_followup <- list(check = optional(check_time))

rule_book$if_blocked <- list(
  check = function(x, name) check_choice(x, name, c("stay", "wait"))
)

rule_book$stop_n <- list(
  check = optional(check_patients, 1),
  says = function(rules, design) {
    paste0(
      "The trial finishes early once the next level is also the ",
      name_aim(design), " estimate and has had ",
      count_of(max(rules$stop_n, rules$min_at_mtd), "patients"),
      ", if that still holds when no outcome is pending."
    )
  },
  reasons = list(stop_n = function(found, rules, design) {
    paste(found$level, "has had", count_of(found$figure, "patients"))
  }),
  ending = "early finish (enough at one level)"
)

rule_book$stop_target_prob <- list(
  check = optional(check_proportion),
  needs = function(rules) "`target_interval`"[is.null(rules$target_interval)],
  says = function(rules, design) {
    paste0(
      "The trial finishes early once the current level is advised again, is ",
      "the MTD estimate, and has a probability of at least ",
      plain_percent(rules$stop_target_prob), " of a DLT rate of ",
      name_interval(rules), ", if that still holds when no outcome is pending."
    )
  },
  reasons = list(stop_target_prob = function(found, rules, design) {
    paste(
      found$level, "is advised again, and the probability that its DLT rate is",
      name_interval(rules), "is", percent(found$figure)
    )
  }),
  ending = "on target"
)

rule_book$min_n <- list(
  check = optional(check_patients),
  needs = function(rules) {
    early <- c(rules$stop_n, rules$stop_target_prob)
    "`stop_n` or `stop_target_prob`"[is.null(early)]
  },
  says = function(rules, design) {
    patients <- count_of(rules$min_n, "patients")
    paste("An early finish needs", patients, "in all.")[rules$min_n > 0]
  }
)

rule_book$max_pending <- list(
  check = optional(check_patients, 1),
  says = function(rules, design) {
    size <- max(1, design$cohort_size)
    paste0(
      "Accrual waits while the level to be given has ",
      count_of(rules$max_pending, "patients"), " pending, or more.",
      if (size > 1) {
        paste0(
          " A cohort is not split, so one of ", size, " can take that number ",
          "to ", rules$max_pending - 1 + size, "."
        )
      }
    )
  },
  reasons = list(max_pending = function(found, rules, design) {
    paste0(
      found$level, " would be next, but has ",
      count_of(found$figure, "patients"), " pending, and must have fewer than ",
      rules$max_pending
    )
  })
)

rule_book$backfill_per_level <- list(
  check = optional(check_patients, 1),
  says = function(rules, design) backfill_sentence(rules)
)

rule_book$backfill_total <- list(
  check = optional(check_patients, 1),
  says = function(rules, design) {
    if (is.null(rules$backfill_per_level)) backfill_sentence(rules)
  }
)

rule_book$backfill_response <- list(
  check = check_flag,
  needs = function(rules) {
    caps <- c(rules$backfill_per_level, rules$backfill_total)
    "a cap on backfill"[rules$backfill_response && is.null(caps)]
  },
  says = function(rules, design) {
    "Backfill needs a response at its level or below."[rules$backfill_response]
  }
)
