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
