# A design in sentences, for printing and for reports.

method_labels <- c(
  da = "DA-CRM",
  tite = "TITE-CRM",
  tite_linear = "TITE-CRM, linear",
  observed = "Observed-data CRM",
  complete = "Complete-data CRM",
  em = "EM-CRM",
  `3+3` = "3+3",
  boin = "BOIN",
  tite_boin = "TITE-BOIN",
  boin12 = "BOIN12",
  benchmark = "Benchmark"
)

#' Methods as a design's tables name them
#' @param methods Character.
#' @param design A design.
#' @noRd
name_methods <- function(methods, design) {
  labels <- unname(method_labels[methods])
  if (is_blrm(design)) sub("CRM", "BLRM", labels, fixed = TRUE) else labels
}

pending_treatments <- c(
  da = "enter by data augmentation, with a model for when DLTs show",
  tite = "are weighted by their follow-up, adapted to the DLT times seen",
  tite_linear = "are weighted by the share of the window followed",
  observed = "are left out of the model",
  complete = "are waited for before each decision",
  em = "enter by the EM algorithm, in a fit by maximum likelihood"
)

#' What a design does, without its priors or rules
#' @param design A design.
#' @noRd
design_sentences <- function(design) {
  size <- if (!is.null(design$max_n)) {
    besides <- if (has_backfill(design)) " besides backfill"
    paste0(", up to ", count_of(design$max_n, "patients"), besides)
  }
  cohorts <- if (length(design$cohort_size) == 1) {
    paste(" of", design$cohort_size)
  }
  agents <- if (!is.null(design$agents)) {
    paste(" of", join_words(names(design$agents)))
  }
  added <- c(
    if (has_response(design)) {
      response_sentence(design$efficacy, design$time_unit)
    },
    if (has_groups(design)) groups_sentence(design$groups)
  )
  paste0(
    "This ", name_methods(design$method, design), " design seeks, among ",
    count_of(count_levels(design), "dose levels"), agents,
    ", the one ",
    if (has_response(design)) "with the most responses, of those ",
    "whose rate of dose-limiting toxicity (DLT) within ",
    count_of(design$window, design$time_unit),
    if (has_response(design)) " is at most " else " is closest to ",
    plain_percent(design$target), ". ", sprintf("%s ", added),
    "Cohorts", cohorts,
    " start at ", name_level(design, design$start_level), size,
    if (length(design$cohort_size) > 1) {
      paste("; their sizes by level are", join_words(design$cohort_size))
    },
    if (!is.null(design$run_in_size)) {
      size <- count_of(design$run_in_size, "patients")
      paste(". Until the first DLT, a cohort has at most", size)
    },
    ". Patients whose outcome is pending ", pending_treatment(design), ".",
    order_sentence(design)
  )
}

#' How a method counts pending patients
#' @param design A design.
#' @param method A string.
#' @noRd
pending_treatment <- function(design, method = design$method) {
  points <- design$tite_weights
  if (is.null(points) || method != "tite_linear") {
    return(pending_treatments[[method]])
  }
  at <- paste(
    plain_number(points$weight), "at", count_of(points$time, design$time_unit)
  )
  paste(
    "are weighted by their follow-up:", paste0(join_words(at), ","),
    "with straight lines between, and 1 once the window ends"
  )
}

#' The orderings of levels that are not a grid
#' @param design A design.
#' @noRd
order_sentence <- function(design) {
  if (is.null(design$agents) && is_partly_ordered(design)) {
    shown <- format_dose(level_doses(design))
    each <- apply(design$orderings, 1, function(row) toString(shown[row]))
    paste0(
      " From least to most toxic, the order is ",
      paste(each, collapse = "; or "), "."
    )
  }
}

#' The first columns of a table by level
#' @param design A design.
#' @param level Integer.
#' @noRd
level_columns <- function(design, level) {
  columns <- list(Level = plain_number(listed_level(design, level)))
  if (!is.null(design$doses) || !is.null(design$agents)) {
    columns[[dose_heading(design)]] <- format_dose(given_doses(design)[level])
  }
  columns
}
