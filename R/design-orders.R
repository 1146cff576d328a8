# Checks of levels that have no single order: grids, and other partial orders.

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

#' Check a skeleton that is given as the grid
#' @param skeleton A numeric matrix.
#' @param agents A list of two vectors.
#' @noRd
check_grid_skeleton <- function(skeleton, agents) {
  sides <- names(dimnames(skeleton))
  if (!is.null(sides) && identical(sides, rev(names(agents)))) {
    abort("`skeleton` must have the first agent in rows. Turn it with t().")
  }
  if (any(diff(skeleton) <= 0, diff(t(skeleton)) <= 0)) {
    abort("A `skeleton` given as the grid must rise along each row and column.")
  }
  matrix(skeleton, nrow(skeleton))
}

#' Check the unit of dose, or one for each agent
#' @param unit Any object.
#' @param agents Checked agents, or `NULL`.
#' @noRd
check_dose_unit <- function(unit, agents) {
  if (is.null(agents) || !is.character(unit) || length(unit) != 2) {
    return(check_string(unit, "dose_unit"))
  }
  at <- match(names(agents), names(unit) %||% names(agents))
  if (anyNA(at)) {
    abort_argument("dose_unit", "named after the agents", names(unit))
  }
  vapply(unname(unit[at]), check_string, "", "dose_unit", USE.NAMES = FALSE)
}

#' Check orderings of the levels
#' @param orderings Any object.
#' @param agents Checked agents, or `NULL`.
#' @param n_levels A whole number.
#' @noRd
check_orderings <- function(orderings, agents, n_levels) {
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
  if (is.null(agents)) {
    check_numbering(rows)
  } else {
    check_grid_order(rows, agents)
  }
  matrix(as.integer(rows), nrow(rows))
}

#' Check that a level which is always the less toxic has the lower number
#' @param rows A matrix of orderings.
#' @noRd
check_numbering <- function(rows) {
  ahead <- lapply(asplit(rows, 1), \(row) outer(order(row), order(row), "<"))
  always <- Reduce(`&`, ahead)
  clash <- which(always & lower.tri(always), arr.ind = TRUE)
  if (nrow(clash) > 0) {
    abort(
      "Every row of `orderings` has level ", clash[1, 1], " before level ",
      clash[1, 2], ". Number the less toxic of the two first."
    )
  }
}

#' Check that orderings keep to a grid's known order
#' @inheritParams check_numbering
#' @param agents Checked agents.
#' @noRd
check_grid_order <- function(rows, agents) {
  steps <- grid_steps(agents)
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
}
