# The Rust core. Its routines are listed in bindings/src/routines.rs.

#' Call the core, and raise its error if it has one
#' @param routine A string.
#' @param input A named list.
#' @noRd
call_core <- function(routine, input = list()) {
  answer <- .Call(wrap__start_routine, routine, input)
  if (!is.null(answer$job)) {
    answer <- await_job(answer$job, answer$label)
  }
  if (!is.null(answer$error)) {
    abort(answer$error)
  }
  answer$value
}

#' A design as the core reads it
#' @param design A checked design.
#' @noRd
core_design <- function(design) {
  sizes <- lengths(design$agents %||% list(seq_len(count_levels(design)), 1))
  fields <- unclass(design)
  fields$working_models <- working_models(design)
  fields$amounts <- if (is.numeric(design$doses)) design$doses
  if (is.null(design$agents) && !is.null(design$orderings)) {
    fields$ranks <- apply(design$orderings, 1, order)
  }
  fields$cohort_size <- dose_cohort_sizes(design)
  fields$unlisted <- attr(design, "unlisted")
  fields$model_prior <- model_weights(design)
  fields$rules <- rules_in_force(design$rules, design$target)
  if (!is.null(design$hazard_shape)) {
    fields$hazard_shape <- rep_len(design$hazard_shape, design$n_intervals)
    fields$hazard_rate <- rep_len(design$hazard_rate, design$n_intervals)
  }
  fields$first_agent <- sizes[[1]]
  fields$second_agent <- sizes[[2]]
  fields$window_in_hazard_unit <- in_hazard_unit(design, design$window)
  fields$n_groups <- count_groups(design)
  fields$efficacy <- if (has_response(design)) core_efficacy(design)
  fields
}

in_hazard_unit <- function(design, time) {
  time * unit_days[[design$time_unit]] / unit_days[[design$hazard_unit]]
}
