# Each argument of da_crm_rules(), described once and in the order of
# precedence. Its default is in that function's signature. This file has the
# rules that stop, forbid and select; R loads the one with the rest after it.
#
# * `check(x, name)` gives the checked value.
# * `needs(rules)` names what else must be set for it to work, if that is not.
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

check_steps <- function(x, name) {
  if (identical(x, Inf)) {
    x <- limits$levels
  }
  check_count(x, name, 1, limits$levels)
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

rule_book$stop_limit <- list(
  check = optional(check_proportion),
  needs = function(rules) "a safety stop"[!has_safety_stop(rules)]
)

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
      "level, the trial stops.",
      if (length(c(rules$stop_n, rules$stop_target_prob)) > 0) {
        paste(
          " The trial does not finish early at its lowest level while the",
          "observed rate there exceeds the target."
        )
      }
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

rule_book$overdose_limit <- list(
  check = optional(check_proportion),
  needs = function(rules) "`overdose_prob`"[is.null(rules$overdose_prob)]
)

rule_book$target_interval <- list(
  check = optional(function(x, name) {
    pair <- is_finite_numbers(x) && length(x) == 2
    if (!pair || any(diff(c(0, x, 1)) <= 0)) {
      abort_argument(name, "two rising proportions, such as c(0.16, 0.33)", x)
    }
    as.double(x)
  })
)

rule_book$select <- list(
  check = function(x, name) {
    check_choice(x, name, c("closest", "interval", "highest"))
  },
  needs = function(rules) {
    needed <- c(interval = "target_interval", highest = "overdose_prob")
    needed <- needed[names(needed) == rules$select]
    sprintf("`%s`", setdiff(needed, names(Filter(Negate(is.null), rules))))
  }
)

rule_book$min_at_mtd <- list(
  check = check_patients,
  says = function(rules, design) {
    if (has_response(design)) {
      return(final_dose_sentence(rules))
    }
    restricted <- length(c(rules$overdose_prob, rules$eliminate_prob)) > 0 &&
      rules$select != "highest"
    paste0(
      "When the last patient's outcome is known, the MTD is ",
      name_best(rules),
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
      ", and the ", name_aim(design), " needs ", rules$min_at_mtd
    )
  }),
  ending = "sample size, with too few at the best level to select it"
)
