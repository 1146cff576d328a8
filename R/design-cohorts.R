# How many patients are treated together, and whether any are backfill.

#' Check any number of cohort sizes
#' @param sizes Any object.
#' @param name A string, the argument's name.
#' @noRd
check_sizes <- function(sizes, name) {
  if (!is_finite_numbers(sizes) || !all(sizes %in% seq_len(limits$pending))) {
    abort_argument(name, "whole numbers from 1 to 200", sizes)
  }
  as.integer(sizes)
}

#' Check one cohort size, or one per level
#' @inheritParams check_sizes
#' @param n_levels A whole number.
#' @noRd
check_cohort_size <- function(sizes, n_levels) {
  if (!length(sizes) %in% c(1, n_levels)) {
    must <- paste("one whole number, or one for each of", n_levels, "levels")
    abort_argument("cohort_size", must, sizes)
  }
  check_sizes(sizes, "cohort_size")
}

#' Check the size of cohorts until the first DLT
#' @param size Any object.
#' @param cohort_size Whole numbers.
#' @noRd
check_run_in <- function(size, cohort_size) {
  size <- check_count(size, "run_in_size", 1, limits$pending)
  if (size >= max(cohort_size)) {
    abort_argument("run_in_size", "smaller than `cohort_size`", size)
  }
  size
}

#' Check the sizes among which a simulated cohort's is drawn
#' @inheritParams check_cohort_size
#' @noRd
check_drawn_sizes <- function(sizes, n_levels) {
  if (!is.list(sizes)) {
    return(check_sizes(sizes, "cohort_sizes"))
  }
  if (length(sizes) != n_levels) {
    must <- paste("whole numbers, or a list of such for", n_levels, "levels")
    abort_argument("cohort_sizes", must, sizes)
  }
  lapply(unname(sizes), check_sizes, "cohort_sizes")
}

#' The cohort size at each of `given_doses()`
#'
#' A dose off the list takes that of the level below it.
#' @param design A design.
#' @noRd
dose_cohort_sizes <- function(design) {
  sizes <- rep_len(design$cohort_size, count_levels(design))
  unlisted <- attr(design, "unlisted")
  below <- if (length(unlisted) > 0) findInterval(unlisted, design$doses)
  c(sizes, sizes[pmax(below, 1)])
}

#' Whether a design's cohorts are of more than one size
#' @param design A design.
#' @noRd
varies_cohorts <- function(design) {
  length(unique(c(design$cohort_size, design$run_in_size))) > 1
}

#' Whether a design has backfill
#' @param design A design.
#' @noRd
has_backfill <- function(design) {
  length(c(design$rules$backfill_per_level, design$rules$backfill_total)) > 0
}

#' The size of the first cohort
#' @param design A design, or `NULL`.
#' @noRd
first_cohort_size <- function(design) {
  if (!is.null(design)) {
    min(dose_cohort_sizes(design)[design$start_level], design$run_in_size)
  }
}
