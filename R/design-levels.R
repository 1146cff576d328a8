# A design's levels and working models, as its arguments imply them.

#' The number of dose levels
#' @param design A design.
#' @noRd
count_levels <- function(design) {
  ncol(skeleton_rows(design$skeleton %||% design$doses, design$agents))
}

#' Whether a skeleton is given as the grid of two agents
#' @param skeleton,agents Any objects.
#' @noRd
is_grid_skeleton <- function(skeleton, agents) {
  sizes <- if (is.list(agents)) unname(lengths(agents))
  length(sizes) == 2 && sizes[1] > 1 && identical(dim(skeleton), sizes)
}

#' Skeletons from least to most toxic, one per row
#' @inheritParams is_grid_skeleton
#' @noRd
skeleton_rows <- function(skeleton, agents) {
  rbind(if (is_grid_skeleton(skeleton, agents)) sort(skeleton) else skeleton)
}

#' Whether a design's levels may have no single order
#' @param design A design.
#' @noRd
is_partly_ordered <- function(design) {
  !is.null(design$agents) || NROW(design$orderings) > 1
}

#' Each level's step on the two agents
#' @param agents A list of two vectors.
#' @noRd
grid_steps <- function(agents) {
  sizes <- lengths(agents)
  list(
    first = rep(seq_len(sizes[1]), sizes[2]),
    second = rep(seq_len(sizes[2]), each = sizes[1])
  )
}

#' How high each of `given_doses()` is, on both agents together
#' @param design A design.
#' @noRd
level_heights <- function(design) {
  if (!is.null(design$agents)) {
    return(Reduce(`+`, grid_steps(design$agents)))
  }
  doses <- given_doses(design)
  if (is.numeric(doses)) doses else seq_along(doses)
}

#' Each level's amount or label
#' @param design A design.
#' @param suffix Character, what follows each agent's amount.
#' @noRd
level_doses <- function(design, suffix = "") {
  if (is.null(design$agents)) {
    return(design$doses %||% seq_len(count_levels(design)))
  }
  steps <- grid_steps(design$agents)
  shown <- Map(paste0, lapply(design$agents, format_dose), suffix)
  paste(shown[[1]][steps$first], "+", shown[[2]][steps$second])
}

#' The same, and then the doses off the list that a trial's patients have had
#' @param design A design.
#' @noRd
given_doses <- function(design) c(level_doses(design), attr(design, "unlisted"))

#' Positions in `given_doses()` as levels, which the unlisted doses are not
#' @param design A design.
#' @param position Integer.
#' @noRd
listed_level <- function(design, position) {
  replace(position, which(position > count_levels(design)), NA)
}

#' The orderings of a design's levels, one per row
#' @param design A design.
#' @noRd
level_orderings <- function(design) {
  if (is.null(design$agents)) {
    return(design$orderings %||% rbind(seq_len(count_levels(design))))
  }
  design$orderings %||% usual_orderings(design$agents)
}

#' By rows, by columns, up and down the diagonals, and along them by turns
#' @param agents A list of two vectors.
#' @noRd
usual_orderings <- function(agents) {
  steps <- grid_steps(agents)
  diagonal <- steps$first + steps$second
  turn <- (-1)^diagonal
  along <- function(direction) order(diagonal, direction * steps$second)
  unique(rbind(
    order(steps$second, steps$first),
    order(steps$first, steps$second),
    along(1),
    along(-1),
    along(-turn),
    along(turn)
  ))
}

#' The number of working models
#' @param design A design.
#' @noRd
count_models <- function(design) {
  if (is_blrm(design)) {
    return(length(design$model$weights))
  }
  nrow(working_skeletons(design))
}

#' The working models' prior probabilities
#' @param design A design.
#' @noRd
model_weights <- function(design) {
  weights <- if (is_blrm(design)) design$model$weights else design$model_prior
  weights <- weights %||% rep(1, count_models(design))
  weights / sum(weights)
}

#' Each working model's prior guess by group and level, one model per row
#' @param design A design.
#' @noRd
working_skeletons <- function(design) {
  grid <- is_grid_skeleton(design$skeleton, design$agents)
  if (grid && is.null(design$orderings)) {
    return(rbind(as.vector(design$skeleton)))
  }
  skeletons <- skeleton_rows(design$skeleton, design$agents)
  if (has_groups(design)) {
    return(shifted_skeletons(skeletons, design$groups))
  }
  if (!is_partly_ordered(design)) {
    return(skeletons)
  }
  orderings <- level_orderings(design)
  placed <- matrix(0, nrow(skeletons) * nrow(orderings), ncol(skeletons))
  for (model in seq_len(nrow(placed)) - 1) {
    ordering <- orderings[model %% nrow(orderings) + 1, ]
    placed[model + 1, ordering] <- skeletons[model %/% nrow(orderings) + 1, ]
  }
  placed
}

#' The working models as the core reads them
#' @param design A design.
#' @noRd
working_models <- function(design) {
  if (!is_blrm(design)) {
    return(skeleton_models(working_skeletons(design)))
  }
  model <- design$model
  lapply(seq_along(model$weights), function(row) {
    pairs <- lapply(model[c("mean", "sd")], function(x) x[row, ])
    c(model["ref_dose"], pairs, corr = model$corr[row])
  })
}

skeleton_models <- function(rows) apply(rows, 1, \(row) list(skeleton = row))
