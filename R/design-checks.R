# Checks of the parts of a design.

#' Check a skeleton, or a matrix of them
#' @param skeleton Any object.
#' @noRd
check_skeleton <- function(skeleton) {
  shaped <- length(dim(skeleton)) <= 2 && is_finite_numbers(skeleton)
  if (!shaped || any(skeleton <= 0 | skeleton >= 1)) {
    must <- "proportions above 0 and below 1, with none missing"
    abort_argument("skeleton", must, skeleton)
  }
  rows <- if (is.matrix(skeleton)) skeleton else rbind(as.vector(skeleton))
  if (ncol(rows) > limits$levels) {
    abort("`skeleton` has ", ncol(rows), " levels; the limit is 100.")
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

#' Check the doses of two agents
#' @param agents,doses Any objects.
#' @param n_levels A whole number.
#' @noRd
check_agents <- function(agents, n_levels, doses) {
  if (!is.list(agents) || length(agents) != 2 || !has_unique_names(agents)) {
    abort_argument("agents", "a named list of two agents' doses", agents)
  }
  if (any(names(agents) %in% standard_columns)) {
    abort("`agents` cannot share a name with a column of patient records.")
  }
  if (!is.null(doses)) {
    abort("Give `doses` for one agent or `agents` for two, not both.")
  }
  if (prod(lengths(agents)) != n_levels) {
    abort(
      "`agents` make ", prod(lengths(agents)),
      " combinations, but `skeleton` has ", n_levels,
      " levels. Give one rate per combination."
    )
  }
  lapply(agents, check_doses, "agents")
}

#' Check orderings of a grid
#' @param orderings Any object.
#' @param agents Checked agents, or `NULL`.
#' @noRd
check_orderings <- function(orderings, agents) {
  if (is.null(agents)) {
    abort("`orderings` needs `agents`, the grid that they order.")
  }
  steps <- grid_steps(agents)
  n_levels <- length(steps$first)
  if (is.list(orderings) && all(lengths(orderings) == n_levels)) {
    orderings <- do.call(rbind, unname(orderings))
  }
  rows <- if (is_finite_numbers(orderings)) rbind(orderings)
  is_permutation <- function(row) setequal(row, seq_len(n_levels))
  if (
    !identical(ncol(rows), n_levels) || !all(apply(rows, 1, is_permutation))
  ) {
    must <- paste("a matrix whose rows each hold the levels 1 to", n_levels)
    abort_argument("orderings", must, orderings)
  }
  no_higher <- outer(steps$first, steps$first, "<=") &
    outer(steps$second, steps$second, "<=")
  for (row in seq_len(nrow(rows))) {
    rank <- order(rows[row, ])
    clash <- which(no_higher & outer(rank, rank, ">"), arr.ind = TRUE)
    if (nrow(clash) > 0) {
      abort(
        "Row ", row, " of `orderings` makes level ", clash[1, 1],
        " more toxic than level ", clash[1, 2], ", which has as much of both ",
        "agents or more. Levels are numbered with the first agent changing ",
        "fastest."
      )
    }
  }
  matrix(as.integer(rows), nrow(rows))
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

#' Check the working models as a set
#' @param design A list of checked arguments.
#' @noRd
check_working_models <- function(design) {
  n_models <- count_models(design)
  if (n_models > limits$models) {
    abort(
      "`skeleton` and `orderings` make ", n_models,
      " working models; the limit is 100."
    )
  }
  if (!length(design$model_prior) %in% c(0, n_models)) {
    must <- paste(n_models, "weights, one per working model")
    abort_argument("model_prior", must, design$model_prior)
  }
  if (identical(design$model, "logistic")) {
    check_logistic_reach(c(design$skeleton, design$target), design$intercept)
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
  if (length(limited) > 0 && !amounts) {
    abort(
      "`", limited[1], "` needs the `doses` of one agent as positive amounts. ",
      "To limit the levels that a move goes up, use `max_escalation`."
    )
  }
}

increase_rules <- c("max_increase", "max_increase_after_dlt")
