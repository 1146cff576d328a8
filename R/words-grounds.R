# As `rule_book`, for what decides but is set outside da_crm_rules().
design_book <- list(
  start_level = list(
    reasons = list(start_level = function(...) {
      "the first cohort gets the start level"
    })
  ),
  cohort_size = list(
    reasons = list(first_cohort = function(found, rules, design) {
      size <- first_cohort_size(design)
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
    reasons = list(
      all_outcomes = function(...) {
        "the complete-data method waits for every outcome"
      },
      start_up = function(...) {
        paste(
          "the EM-CRM has no estimate until outcomes with and without a DLT",
          "are known. Until then each cohort is fully followed, and the next",
          "goes up only if there has been no DLT"
        )
      }
    )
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
  groups = list(
    reasons = list(group_order = function(...) group_order_reason(...)),
    ending = "a more tolerant group stopped"
  ),
  n_randomise = list(
    reasons = list(n_randomise = function(...) {
      "the cohort is randomised among the admissible levels within reach"
    })
  ),
  efficacy = list(
    reasons = list(untried = function(found, ...) {
      paste(found$level, "is untried, and may not be passed")
    })
  ),
  futility_prob = list(
    reasons = list(futility_prob = function(found, rules, design) {
      paste0(
        "every admissible level probably has a response rate below ",
        plain_percent(design$efficacy$min_rate), ". Even at ", found$level,
        " that probability is ", percent(found$figure), ", above the limit of ",
        plain_percent(design$efficacy$futility_prob)
      )
    }),
    ending = "futility"
  ),
  binomial_futility = list(
    reasons = list(binomial_futility = function(found, rules, design) {
      paste0(
        "with ", found$responses, "/", found$assessed, " responses at ",
        found$level, ", the exact upper 95% limit is below ",
        plain_percent(design$efficacy$min_rate)
      )
    }),
    ending = "futility"
  ),
  binomial_safety = list(
    reasons = list(binomial_safety = function(found, rules, design) {
      paste0(
        "with ", found$dlts, "/", found$known, " DLTs at ", found$level,
        ", the exact lower 95% limit is above ", plain_percent(rules$stop_limit)
      )
    }),
    ending = "binomial safety stop"
  ),
  none_admissible = list(ending = "no admissible level"),
  mtd_found = list(ending = "MTD found"),
  lowest_too_toxic = list(ending = "lowest level too toxic")
)
