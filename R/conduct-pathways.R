pathway_timing <- paste(
  "Each decision is taken once everyone treated so far has an outcome. A DLT",
  "falls halfway through what is left of the patient's window, and among the",
  "pending patients of a level it falls to those who started last."
)

#' List the decisions that could come next
#'
#' Gives the decision under each outcome of the pending patients and of the next
#' cohorts, with the predictive probability of that outcome. It works before the
#' first patient too, and uses the exact engine.
#'
#' Each decision is taken once everyone treated so far has an outcome. A DLT
#' falls halfway through what is left of the patient's window, and among the
#' pending patients of a level it falls to those who started last. Decisions
#' taken sooner can differ; see [da_crm_outlook()]. Pending backfill patients
#' are among the outcomes, but no new ones are added. The EM-CRM predicts no
#' outcomes, so its pathways take their probabilities from the DA-CRM.
#'
#' @inheritParams da_crm_next
#' @param cohorts A whole number: how many new cohorts to look through. With 0,
#'   only the pending patients' outcomes are listed.
#'
#' @return A data.frame of class `da_crm_pathways` with one row per decision:
#'   * `pathway`, and the `parent` pathway that it continues;
#'   * `cohort`: how many new cohorts it has treated;
#'   * `pending` and `outcomes`: the outcomes of the pending patients and of the
#'     new cohorts. `"3NNT"` means two patients without a DLT at level 3 and one
#'     with; a dose off a BLRM's list is in square brackets;
#'   * `probability`: that of the whole pathway;
#'   * from `decision` on, the columns of `summary()` of [da_crm_next()],
#'     which gives the same from [da_crm_patients()] of that pathway.
#'
#'   `summary()` gives the `probability` of each `decision` and `next_level` by
#'   `cohort`.
#' @examples
#' design <- da_crm_design(
#'   c(0.10, 0.15, 0.20, 0.25), 0.20, 63, "days",
#'   doses = c(20, 30, 40, 50), start_level = 2
#' )
#' plot(da_crm_pathways(design, cohorts = 2))
#'
#' pathways <- da_crm_pathways(design, pancreatic[1:15, ], now = 364)
#' pathways
#' summary(pathways)
#' @export
da_crm_pathways <- function(
  design,
  patients = NULL,
  now = NULL,
  ...,
  cohorts = 1,
  current_level = NULL,
  closed_levels = NULL
) {
  check_dots_empty(...)
  check_required("design")
  cohorts <- check_count(cohorts, "cohorts", 0, 20)
  trial <- check_trial(design, patients, now, current_level, closed_levels)
  trial_pathways(trial, cohorts)
}

#' The pathways of a checked trial
#' @param trial A trial.
#' @param cohorts A whole number.
#' @noRd
trial_pathways <- function(trial, cohorts) {
  check_features(trial$design, "pathways")
  input <- c(core_trial(trial), cohorts = cohorts, limit = limits$pathways)
  tree <- call_core("list_pathways", input)
  n_pending <- count_pending(trial)
  level <- which(n_pending > 0)
  unlisted <- is.na(listed_level(trial$design, level))
  dose <- paste0("[", format_dose(given_doses(trial$design)[level]), "]")
  label <- ifelse(unlisted, dose, level)
  pending <- vapply(tree$pending_dlts, FUN.VALUE = "", function(dlts) {
    paste(outcome_string(label, n_pending[level], dlts[level]), collapse = " ")
  })
  outcomes <- character(length(pending))
  for (row in which(tree$cohort > 0)) {
    last <- outcome_string(tree$level[row], tree$size[row], tree$dlts[row])
    outcomes[row] <- trimws(paste(outcomes[tree$parent[row]], last))
  }
  columns <- c(
    list(pathway = seq_along(pending)),
    tree[c("parent", "cohort")],
    list(
      pending = pending,
      outcomes = outcomes,
      probability = tree$probability
    ),
    decision_columns(trial$design, tree$decision)
  )
  tree <- tree[c("parent", "cohort", "level", "size", "dlts", "pending_dlts")]
  new_result(columns, "da_crm_pathways", list(trial = trial, tree = tree))
}

#' Pending patients by group and level
#' @param trial A trial.
#' @noRd
count_pending <- function(trial) {
  pending <- trial$seen$state == "pending"
  n_doses <- length(given_doses(trial$design))
  cell <- trial$records$level + n_doses * (patient_groups(trial$records) - 1)
  tabulate(cell[pending], n_doses * count_groups(trial$design))
}

#' Outcomes written like "3NNT"
#' @param level,size,dlts Integer.
#' @noRd
outcome_string <- function(level, size, dlts) {
  paste0(level, strrep("N", size - dlts), strrep("T", dlts))
}

#' @export
summary.da_crm_pathways <- function(object, ...) {
  context <- intact_context(object)
  if (is.null(context)) {
    return(NextMethod())
  }
  rows <- new_table(context$columns)[context$rows, ]
  rows <- rows[order(rows$cohort, rows$next_level, rows$decision), ]
  key <- paste(rows$cohort, rows$decision, rows$next_level)
  new_table(c(
    rows[!duplicated(key), c("cohort", "decision", "next_level")],
    list(
      probability = as.vector(rowsum(rows$probability, key, reorder = FALSE))
    )
  ))
}

#' @export
print.da_crm_pathways <- function(x, ...) {
  context <- printable_context(x)
  if (is.null(context)) {
    return(NextMethod())
  }
  print_table(lapply(pathway_table(x, context$trial$design), format))
  cat("\n")
  print_paragraphs(pathway_notes(context$trial$design))
  invisible(x)
}

#' Pathways as text
#' @param pathways Rows of a result of [da_crm_pathways()].
#' @param design A design.
#' @noRd
pathway_table <- function(pathways, design) {
  table <- list(
    Pending = pathways$pending,
    `New cohorts` = pathways$outcomes,
    Probability = format(percent(pathways$probability), justify = "right"),
    Decision = decision_phrase(design, pathways)
  )
  Filter(
    function(column) any(nzchar(column)),
    c(table, cohort_columns(pathways))
  )
}

#' How to read pathways
#' @param design A design.
#' @noRd
pathway_notes <- function(design) {
  paste0(
    "3NNT means two patients without a DLT at level 3, and one with. ",
    if (!is.null(attr(design, "unlisted"))) {
      "A dose off the list is in square brackets. "
    },
    pathway_timing
  )
}
