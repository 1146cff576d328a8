# Adding a dose to a design, which renumbers the levels above it.

#' A design's arguments with more doses
#' @param arguments A named list, of a checked design.
#' @param doses Any object.
#' @param skeleton The new skeleton, or `NULL` to interpolate one.
#' @noRd
insert_doses <- function(arguments, doses, skeleton) {
  old <- arguments$doses
  if (!is.numeric(old)) {
    abort("`insert_dose` needs the `doses` of one agent as amounts, in order.")
  }
  repeated <- is_finite_numbers(doses) &&
    anyDuplicated(signif(c(old, doses), 10))
  if (!is_finite_numbers(doses) || repeated) {
    abort_argument("insert_dose", "an amount that the design lacks", doses)
  }
  new <- sort(c(old, doses))
  if (!is.null(arguments$skeleton) && is.null(skeleton)) {
    if (any(doses < min(old) | doses > max(old))) {
      abort(
        "A skeleton can be interpolated only between two doses. Give the ",
        "whole new `skeleton` beside `insert_dose`."
      )
    }
    between <- function(rates) stats::approx(old, rates, new)$y
    arguments$skeleton <- t(apply(rbind(arguments$skeleton), 1, between))
  }
  if (!is.null(arguments$efficacy$skeletons)) {
    between <- function(rates) stats::approx(old, rates, new, rule = 2)$y
    rows <- apply(arguments$efficacy$skeletons, 1, between)
    arguments$efficacy$skeletons <- t(rows)
  }
  if (length(arguments$cohort_size) > 1) {
    below <- pmax(findInterval(new, old), 1)
    arguments$cohort_size <- arguments$cohort_size[below]
  }
  arguments$start_level <- match(old[arguments$start_level], new)
  arguments$inserted <- c(arguments$inserted, doses)
  arguments$doses <- new
  arguments
}

#' Check the doses that were added to a design
#' @param inserted,doses Any objects.
#' @noRd
check_inserted <- function(inserted, doses) {
  listed <- is.numeric(doses) && is_finite_numbers(inserted)
  if (!listed || !all(inserted %in% doses)) {
    abort_argument("inserted", "amounts among `doses`, or NULL", inserted)
  }
  sort(unique(as.double(inserted)))
}

#' Refuse level numbers that an inserted dose has given two meanings
#' @param design A design.
#' @param level Integer.
#' @noRd
renumbered_levels <- function(design, level) {
  first <- match(design$inserted[1], design$doses)
  if (length(first) == 1) {
    wrong <- paste0(
      "may mean another dose since ", format_dose(design$inserted[1]), " was ",
      "inserted. Give a `dose` column. If the records do use the new numbers, ",
      "say so with update(design, inserted = NULL)."
    )
    fault(level >= first, wrong)
  }
}

#' A design for made-up records, whose levels are numbered as they are today
#' @param design A checked design.
#' @noRd
as_numbered_now <- function(design) replace(design, "inserted", list(NULL))
