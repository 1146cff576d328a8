# Checks of the parts of a design.

#' Check a skeleton, or a matrix of them
#' @param skeleton,agents Any objects.
#' @noRd
check_skeleton <- function(skeleton, agents) {
  shaped <- length(dim(skeleton)) <= 2 && is_finite_numbers(skeleton)
  if (!shaped || any(skeleton <= 0 | skeleton >= 1)) {
    must <- "proportions above 0 and below 1, with none missing"
    abort_argument("skeleton", must, skeleton)
  }
  rows <- if (is.matrix(skeleton)) skeleton else rbind(as.vector(skeleton))
  n_levels <- ncol(skeleton_rows(rows, agents))
  if (n_levels > limits$levels) {
    abort("`skeleton` has ", n_levels, " levels; the limit is 100.")
  }
  if (is_grid_skeleton(skeleton, agents)) {
    return(check_grid_skeleton(skeleton, agents))
  }
  if (ncol(rows) == 1 && nrow(rows) > 1) {
    abort("`skeleton` has one column. Give one skeleton per row.")
  }
  flat <- rows[, -1, drop = FALSE] <= rows[, -ncol(rows), drop = FALSE]
  if (any(flat)) {
    first <- which(rowSums(flat) > 0)[1]
    abort_argument("skeleton", "increasing from level to level", rows[first, ])
  }
  if (nrow(rows) == 1) as.vector(rows) else matrix(rows, nrow(rows))
}

#' Check dose amounts or labels
#' @param doses Any object.
#' @param name A string, the argument's name.
#' @param n_levels A whole number.
#' @noRd
check_doses <- function(doses, name, n_levels = length(doses)) {
  labels <- is.character(doses) || is.factor(doses)
  filled <- if (labels) {
    has_text(as.character(doses))
  } else {
    is_finite_numbers(doses)
  }
  if (!all(filled) || length(doses) != n_levels) {
    must <- paste(n_levels, "amounts or labels, one per level")
    if (length(doses) != n_levels) {
      must <- paste(must, "of `skeleton`")
    }
    abort_argument(name, must, doses)
  }
  if (labels) {
    if (anyDuplicated(squish(as.character(doses)))) {
      abort_argument(name, "different for each level", as.character(doses))
    }
    return(as.character(doses))
  }
  if (is.unsorted(doses, strictly = TRUE)) {
    abort_argument(name, "increasing (or else character labels)", doses)
  }
  as.double(doses)
}

#' Check the expected shares of DLTs over the window
#' @param shares Any object.
#' @noRd
check_onset_shares <- function(shares) {
  sound <- is_finite_numbers(shares) && length(shares) <= limits$intervals
  if (!sound || any(shares < 1e-6) || abs(sum(shares) - 1) > 0.011) {
    abort_argument("onset_shares", "positive proportions that total 1", shares)
  }
  as.double(shares)
}

#' Check a protocol's own TITE weights
#' @param points,method Any objects.
#' @param window A number.
#' @noRd
check_weights <- function(points, window, method) {
  if (!identical(method, "tite_linear")) {
    abort("`tite_weights` needs `method = \"tite_linear\"`.")
  }
  columns <- if (is.list(points)) unclass(points)[c("time", "weight")]
  sound <- length(unique(lengths(columns))) == 1
  if (!sound || !all(vapply(columns, is_finite_numbers, NA))) {
    must <- "a data.frame of numbers, `time` and `weight`"
    abort_argument("tite_weights", must, points)
  }
  points <- take_rows(lapply(columns, as.double), order(columns$time))
  if (is.unsorted(c(0, points$time, window)) || anyDuplicated(points$time)) {
    must <- paste("at different times from 0 to the window of", window)
    abort_argument("tite_weights", must, points$time)
  }
  if (is.unsorted(c(0, points$weight, 1))) {
    must <- "proportions that never fall with time"
    abort_argument("tite_weights", must, points$weight)
  }
  new_table(points)
}

#' Check one parameter of the hazards' gamma priors
#' @param x Any object.
#' @param name A string, the argument's name.
#' @param n_intervals A whole number.
#' @noRd
check_gamma <- function(x, name, n_intervals) {
  if (is.null(x)) {
    return(NULL)
  }
  if (!length(x) %in% c(1, n_intervals)) {
    must <- paste("one number, or one for each of", n_intervals, "intervals")
    abort_argument(name, must, x)
  }
  check_positive(x, name)
}

#' Check that the hazard prior is stated in one way
#' @param design A list of checked arguments.
#' @noRd
check_hazard_prior <- function(design) {
  if (is.null(design$hazard_shape) != is.null(design$hazard_rate)) {
    abort("Give both `hazard_shape` and `hazard_rate`, or neither.")
  }
  if (!is.null(design$hazard_shape) && !is.null(design$onset_shares)) {
    abort("Give `onset_shares` or `hazard_shape`, not both.")
  }
}

#' Check how working models make the estimates
#' @param choice Any object.
#' @noRd
check_model_choice <- function(choice) {
  check_choice(choice, "model_choice", c("average", "best"))
}

#' Check the working models as a set
#' @param design A list of checked arguments.
#' @noRd
check_working_models <- function(design) {
  n_models <- count_models(design)
  if (n_models > limits$models) {
    abort(
      "`skeleton` and `orderings` or `groups` make ", n_models,
      " working models; the limit is 100."
    )
  }
  if (!length(design$model_prior) %in% c(0, n_models)) {
    must <- paste(n_models, "weights, one per working model")
    abort_argument("model_prior", must, design$model_prior)
  }
  if (design$prior == "exponential" && design$prior_var != 2) {
    abort("An exponential `prior` has no `prior_var`. Leave that out.")
  }
  if (identical(design$model, "logistic")) {
    rates <- c(design$skeleton, design$target, design$groups$beyond)
    check_logistic_reach(rates, design$intercept)
  }
}

#' Check that the logistic model can reach some rates
#' @param rates Numeric.
#' @param intercept A number.
#' @noRd
check_logistic_reach <- function(rates, intercept) {
  if (any(stats::qlogis(rates) >= intercept - 1e-9)) {
    abort(
      "With `intercept` = ", intercept,
      ", the logistic model's rates stay below ",
      signif(stats::plogis(intercept), 3),
      ". Raise `intercept`, or keep `skeleton` and `target` under that."
    )
  }
}

#' Check that a limit on the increase in dose has amounts to work on
#' @param design A list of checked arguments.
#' @noRd
check_dose_steps <- function(design) {
  limited <- names(unlist(design$rules[increase_rules]))
  amounts <- is.numeric(design$doses) && all(design$doses > 0)
  if (length(limited) > 0 && (!amounts || !is.null(design$orderings))) {
    abort(
      "`", limited[1], "` needs the `doses` of one agent as positive amounts, ",
      "in one order. To limit the levels that a move goes up, use ",
      "`max_escalation`."
    )
  }
}

increase_rules <- c("max_increase", "max_increase_after_dlt")
