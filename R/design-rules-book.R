# Each argument of da_crm_rules(), described once and in the order of
# precedence. Its default is in that function's signature.
#
# * `check(x, name)` gives the checked value.
# * `says(rules, design)` states the rule, and is called only if it is set.
#   `design` may be `NULL`.
# * `reasons` has a function of `(found, rules, design)` for each of the core's
#   names for the rule: why it decided. See `grounds_sentence()` for `found`.
# * `ending` labels the simulated trials that it ends.

optional <- function(check, ...) {
  function(x, name) if (!is.null(x)) check(x, name, ...)
}

check_patients <- function(x, name, least = 0) {
  check_count(x, name, least, limits$patients)
}

rule_book <- list()

rule_book$stop_prob <- list(
  check = function(x, name) check_proportion(x, name, ends = 1),
  says = function(rules, design) {
    if (!has_safety_stop(rules)) {
      return("There is no safety stop on the lowest level's rate.")
    }
    paste0(
      "The trial stops with no maximum tolerated dose (MTD) if, at any ",
      "analysis, the probability that the lowest level's DLT rate exceeds ",
      name_limit(rules$stop_limit, design), " is above ",
      plain_percent(rules$stop_prob), "."
    )[rules$stop_prob < 1]
  },
  reasons = list(stop_prob = function(found, rules, design) {
    too_likely(found, rules$stop_limit, rules$stop_prob)
  }),
  ending = "safety stop"
)

rule_book$count_stop_prob <- list(
  check = optional(check_proportion),
  says = function(rules, design) {
    paste0(
      "The trial stops with no MTD if three or more known outcomes at the ",
      "lowest level, with a uniform prior, put the probability that its rate ",
      "exceeds ", name_limit(rules$stop_limit, design), " above ",
      plain_percent(rules$count_stop_prob), ", or will do so whatever the ",
      "pending outcomes."
    )
  },
  reasons = list(
    count_stop_prob = function(found, rules, design) {
      by_counts(found, FALSE, rules$stop_limit, rules$count_stop_prob)
    },
    certain_stop = function(found, rules, design) {
      by_counts(found, TRUE, rules$stop_limit, rules$count_stop_prob)
    }
  ),
  ending = "count-based stop"
)

rule_book$stop_limit <- list(check = optional(check_proportion))

rule_book$wait_to_stop <- list(
  check = check_flag,
  says = function(rules, design) {
    waits <- rules$wait_to_stop || identical(design$method, "complete")
    if (waits && has_safety_stop(rules)) {
      "A safety stop first suspends accrual until no outcome is pending."
    }
  }
)

rule_book$eliminate_prob <- list(
  check = optional(check_proportion),
  says = function(rules, design) {
    paste0(
      "A level with three or more patients is eliminated, with those above ",
      "it, if its own counts put the probability that its DLT rate exceeds ",
      "the target above ", plain_percent(rules$eliminate_prob), " (uniform ",
      "prior; pending patients count as free of a DLT). If that is the lowest ",
      "level, the trial stops."
    )
  },
  reasons = list(eliminate_prob = function(found, rules, design) {
    paste0(
      by_counts(found, TRUE, design$target, rules$eliminate_prob),
      ", so that level and those above it are eliminated"
    )
  }),
  ending = "lowest level eliminated"
)

rule_book$overdose_prob <- list(
  check = optional(check_proportion),
  says = function(rules, design) {
    paste0(
      "After the first dose, no level is given or selected if the probability ",
      "that its DLT rate exceeds ", name_limit(rules$overdose_limit, design),
      " is above ", plain_percent(rules$overdose_prob), ". If that leaves no ",
      "level, the trial waits for pending outcomes, and otherwise stops."
    )
  },
  reasons = list(overdose_prob = function(found, rules, design) {
    too_likely(found, rules$overdose_limit, rules$overdose_prob)
  }),
  ending = "overdose control"
)

rule_book$overdose_limit <- list(check = optional(check_proportion))

rule_book$min_at_mtd <- list(
  check = check_patients,
  says = function(rules, design) {
    restricted <- length(c(rules$overdose_prob, rules$eliminate_prob)) > 0
    paste0(
      "When the last patient's outcome is known, the MTD is the level whose ",
      "estimate is closest to the target",
      if (restricted) ", among those allowed", ".",
      if (rules$min_at_mtd > 0) {
        paste0(
          " If that level has fewer than ",
          count_of(rules$min_at_mtd, "known outcomes"), ", the MTD is the ",
          "best less toxic level that has so many, or there is none."
        )
      }
    )
  },
  reasons = list(min_at_mtd = function(found, rules, design) {
    paste0(
      found$level, " has ", count_of(found$figure, "known outcomes"),
      ", and the MTD needs ", rules$min_at_mtd
    )
  }),
  ending = "too few at the MTD"
)

rule_book$max_pending_share <- list(
  check = optional(check_proportion, 0),
  says = function(rules, design) {
    paste(
      "Accrual waits while more than", plain_percent(rules$max_pending_share),
      "of the patients treated are pending."
    )
  },
  reasons = list(max_pending_share = function(found, rules, design) {
    paste0(
      percent(found$figure), " of patients are pending, above the limit of ",
      plain_percent(rules$max_pending_share)
    )
  })
)

rule_book$max_deescalation <- list(
  check = function(x, name) check_count(x, name, 1, limits$levels),
  says = function(rules, design) move_sentence(rules, design)
)

rule_book$coherent <- list(
  check = check_flag,
  says = function(rules, design) {
    paste(
      "There is no escalation after a DLT in the last cohort or since the last",
      "patient started, nor while the DLT rate among known outcomes at the",
      "current level exceeds the target."
    )[rules$coherent]
  },
  reasons = list(
    coherent_dlt = function(...) "there is no escalation straight after a DLT",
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
      "The trial finishes early once the next level is also the MTD estimate ",
      "and has had ", count_of(max(rules$stop_n, rules$min_at_mtd), "patients"),
      ", if that still holds when no outcome is pending."
    )
  },
  reasons = list(stop_n = function(found, rules, design) {
    paste(found$level, "has had", count_of(found$figure, "patients"))
  }),
  ending = "enough at the MTD"
)

rule_book$max_pending <- list(
  check = optional(check_patients, 1),
  says = function(rules, design) {
    paste(
      "Accrual waits while the level to be given has",
      count_of(rules$max_pending, "patients"), "pending, or more."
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

# The same, for what decides but is set outside da_crm_rules().
design_book <- list(
  start_level = list(
    reasons = list(start_level = function(...) {
      "the first cohort gets the start level"
    })
  ),
  cohort_size = list(
    reasons = list(first_cohort = function(found, rules, design) {
      size <- design$cohort_size
      paste("the first cohort has", found$figure, "of its", size, "patients")
    })
  ),
  max_n = list(
    reasons = list(max_n = function(found, rules, design) {
      paste("the sample size of", design$max_n, "is reached")
    }),
    ending = "sample size"
  ),
  method = list(
    reasons = list(all_outcomes = function(...) {
      "the complete-data method waits for every outcome"
    })
  ),
  closed_levels = list(
    reasons = list(
      closed_levels = function(found, ...) paste(found$level, "is closed"),
      above_closed = function(found, ...) {
        paste0(
          found$level, " is closed, and its DLT rate of ", observed_rate(found),
          " is above the target, so the levels above it are closed too"
        )
      }
    )
  ),
  mtd_found = list(ending = "MTD found"),
  lowest_too_toxic = list(ending = "lowest level too toxic")
)
