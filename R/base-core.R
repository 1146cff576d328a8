# The Rust core. Each routine takes one value and returns its result or its
# error as data.

core <- list(
  observe = function(x) .Call(wrap__observe, x),
  fit_exact = function(x) .Call(wrap__fit_exact, x),
  fit_gibbs = function(x) .Call(wrap__fit_gibbs, x),
  draws_of_rates = function(x) .Call(wrap__draws_of_rates, x),
  partly_followed = function(x) .Call(wrap__partly_followed, x),
  hazards = function(x) .Call(wrap__hazards, x),
  weights = function(x) .Call(wrap__weights, x),
  list_pathways = function(x) .Call(wrap__list_pathways, x),
  follow_path = function(x) .Call(wrap__follow_path, x),
  find_next_change = function(x) .Call(wrap__find_next_change, x),
  make_skeleton = function(x) .Call(wrap__make_skeleton, x),
  mtd_distribution = function(x) .Call(wrap__mtd_distribution, x),
  least_informative = function(x) .Call(wrap__least_informative_variance, x),
  prior_quantiles = function(x) .Call(wrap__prior_quantiles, x),
  make_curves = function(x) .Call(wrap__make_curves, x),
  boin_boundaries = function(x) .Call(wrap__boin_boundaries, x),
  early_cautions = function(x) .Call(wrap__flag_early_pathways, x),
  start_job = function(x) .Call(wrap__start_job, x),
  poll_job = function(x) .Call(wrap__poll_job, x),
  end_job = function(x) .Call(wrap__end_job, x),
  one_trial = function(x) .Call(wrap__one_trial, x),
  classify_levels = function(x) .Call(wrap__classify_levels, x),
  usable_cores = function(x) .Call(wrap__usable_cores, x)
)

#' Call the core, and raise its error if it has one
#' @param routine A string, a name in `core`.
#' @param input A named list, or a job.
#' @noRd
call_core <- function(routine, input = list()) {
  answer <- core[[routine]](input)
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
