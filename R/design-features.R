# The one table of what combines. It gives the errors, the help page and a test.

feature_labels <- c(
  response = "a response (`efficacy`)",
  groups = "`groups`",
  em = "`method = \"em\"`",
  blrm = "a BLRM",
  partial = "`agents` or `orderings`",
  backfill = "backfill",
  stop_target_prob = "`stop_target_prob`",
  insert_dose = "`insert_dose`",
  gibbs = "`engine = \"gibbs\"`",
  pathways = "da_crm_pathways()",
  scenarios = "da_crm_scenarios()",
  prior = "da_crm_prior() or da_crm_prior_var()",
  comparators = "a 3+3, BOIN or TITE-BOIN `method`",
  benchmark = "the benchmark `method`"
)

# Each feature that limits others, with the later ones that it cannot have.
unsupported <- list(
  response = c(
    "groups",
    "em",
    "partial",
    "stop_target_prob",
    "gibbs",
    "pathways",
    "scenarios",
    "comparators",
    "benchmark"
  ),
  groups = c(
    "blrm",
    "partial",
    "backfill",
    "insert_dose",
    "gibbs",
    "pathways",
    "scenarios",
    "comparators",
    "benchmark"
  ),
  em = c("blrm", "partial", "gibbs", "prior"),
  blrm = "partial",
  partial = c("insert_dose", "comparators")
)

#' Whether two features combine
#' @param first,second Strings, names of `feature_labels`.
#' @noRd
combines <- function(first, second) {
  !second %in% unsupported[[first]] && !first %in% unsupported[[second]]
}

#' The features of a design
#' @param design A design, or a list of its checked arguments.
#' @noRd
design_features <- function(design) {
  present <- c(
    response = has_response(design),
    groups = has_groups(design),
    em = design$method == "em",
    blrm = is_blrm(design),
    partial = is_partly_ordered(design),
    backfill = has_backfill(design),
    stop_target_prob = !is.null(design$rules$stop_target_prob)
  )
  names(which(present))
}

#' Whether a design can be used in some way
#' @inheritParams design_features
#' @param use A string, a name of `feature_labels`.
#' @noRd
supports <- function(design, use) {
  all(vapply(design_features(design), combines, NA, use))
}

#' Refuse a mix of features that is not supported
#' @inheritParams design_features
#' @param uses Character: what is asked of the design.
#' @noRd
check_features <- function(design, uses = NULL) {
  features <- c(design_features(design), uses)
  for (first in intersect(names(unsupported), features)) {
    for (second in intersect(unsupported[[first]], features)) {
      abort(
        "dacrm does not support ", feature_labels[[first]], " together with ",
        feature_labels[[second]], ". See ?da_crm_features for what combines."
      )
    }
  }
}

#' The table as Markdown
#' @noRd
feature_table <- function() {
  row <- function(cells) paste0("| ", paste(cells, collapse = " | "), " |")
  rows <- vapply(names(feature_labels), FUN.VALUE = "", function(feature) {
    works <- vapply(names(unsupported), combines, NA, feature)
    cells <- ifelse(works, "yes", "**no**")
    row(c(
      feature_labels[[feature]],
      replace(cells, names(works) == feature, "")
    ))
  })
  headings <- c("With", "Response", "Groups", "EM", "BLRM", "Partial order")
  paste(c(row(headings), row(rep("---", 6)), rows), collapse = "\n")
}

#' What combines with what
#'
#' A mix marked "no" is an error as soon as it is stated. Whatever is not in the
#' table works with everything, except that `"boin12"` and `backfill_response`
#' need a response, and `max_increase` needs amounts in one order. With a
#' response, a BLRM takes no dose off its list. Groups refuse `insert_dose`
#' because their shifts count levels, so it would narrow the gap between them.
#'
#' `r feature_table()`
#'
#' @name da_crm_features
NULL
