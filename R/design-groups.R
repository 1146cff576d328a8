#' Find an MTD for each of several patient groups
#'
#' For groups whose order of tolerance is known, such as fit and frail patients.
#' One parameter serves them all (the shift model). The first group reads the
#' skeleton as it is. Each other reads it, extended by `beyond`, some levels
#' further up than the group before: none or more, and `length(beyond)` at most
#' in all. Each such set of shifts is a working model. Hazards are shared.
#'
#' Each group has its own cohorts, current level, next level, stops and MTD, and
#' the rules of [da_crm_rules()] count its own patients. `max_n`, `min_n` and
#' closed levels are for the whole trial, and the final analysis waits for every
#' group.
#'
#' No group is advised a higher level or MTD than a more tolerant one, or goes
#' on after that one has stopped for toxicity. So a group that recruits slowly
#' holds back those after it. Under `coherent`, no group goes up to a level
#' whose observed rate exceeds the target in a more tolerant one. A group that
#' begins late starts at `start_level`, or lower if the others' outcomes call
#' for that. A stop is final in a simulation and in a ledger; [da_crm_next()]
#' alone does not know of an earlier one.
#'
#' The model cannot see a gap wider than `beyond` allows. `vignette("models")`
#' shows what that costs. A small group's MTD rests mostly on the others, so
#' consider a larger `min_at_mtd`.
#'
#' @param names Character: two to six groups, from most to least tolerant, as
#'   the records' `group` column names them.
#' @param beyond Numeric: the skeleton's continuation past its highest level.
#' @return A list of class `da_crm_groups`, for [da_crm_design()].
#' @seealso [da_crm_features] for what it combines with.
#' @examples
#' design <- da_crm_design(
#'   c(0.03, 0.06, 0.12, 0.20, 0.30), 0.20, 84, "days",
#'   groups = da_crm_groups(c("fit", "frail"), beyond = c(0.4, 0.5))
#' )
#' da_crm_next(design, c(fit = "1NNN 2NNN 3NNN", frail = "1NNN 2NTT"))
#' @export
da_crm_groups <- function(names, beyond) {
  check_required("names", "beyond")
  labels <- if (is.character(names) || is.factor(names)) as.character(names)
  keys <- fold_case(squish(as.character(labels)))
  unusable <- !has_text(labels) | keys %in% missing_words | duplicated(keys)
  if (!length(labels) %in% 2:6 || any(unusable)) {
    abort_argument(
      "names",
      "two to six different names, none of which reads as missing",
      labels %||% names
    )
  }
  if (!is_finite_numbers(beyond) || any(diff(c(0, beyond, 1)) <= 0)) {
    abort_argument("beyond", "increasing proportions below 1", beyond)
  }
  groups <- list(names = labels, beyond = as.double(beyond))
  structure(groups, class = "da_crm_groups")
}

#' Check groups against the design that they belong to
#' @param groups Any object.
#' @param skeleton A checked skeleton, or `NULL`.
#' @noRd
check_groups <- function(groups, skeleton) {
  if (!inherits(groups, "da_crm_groups")) {
    abort_argument("groups", "made by da_crm_groups()", groups)
  }
  groups <- do.call(da_crm_groups, unclass(groups))
  if (groups$beyond[1] <= max(skeleton, 0)) {
    must <- paste("above the skeleton's highest value of", max(skeleton))
    abort_argument("beyond", must, groups$beyond)
  }
  n_shifts <- choose(sum(lengths(groups)) - 1, length(groups$beyond))
  if (n_shifts > limits$models) {
    abort("`groups` makes ", n_shifts, " working models; the limit is 100.")
  }
  groups
}

#' A design's groups, or `NULL` if it has none
#' @param design A design, or `NULL`.
#' @noRd
group_names <- function(design) design[["groups"]]$names

has_groups <- function(design) !is.null(design[["groups"]])

count_groups <- function(design) max(1L, length(group_names(design)))

#' Every set of shifts, one per row, with a column for each group
#' @param groups A result of [da_crm_groups()].
#' @noRd
group_shifts <- function(groups) {
  n_later <- length(groups$names) - 1
  rising <- utils::combn(length(groups$beyond) + n_later, n_later)
  cbind(0, t(rising - seq_len(n_later)))
}

#' Each skeleton under each set of shifts, with the groups side by side
#' @param skeletons A matrix, one per row.
#' @inheritParams group_shifts
#' @noRd
shifted_skeletons <- function(skeletons, groups) {
  level <- seq_len(ncol(skeletons))
  read <- apply(group_shifts(groups), 1, function(by) outer(level, by, `+`))
  shifted <- apply(skeletons, 1, function(row) c(row, groups$beyond)[read])
  matrix(shifted, ncol = nrow(read), byrow = TRUE)
}

#' Put one value per group in the groups' order
#' @param x A vector or list: named by group, or one for each in order.
#' @param name A string, the argument's name.
#' @param design A design with groups.
#' @return A list, with `NULL` for a group that is not named.
#' @noRd
by_group <- function(x, name, design) {
  groups <- group_names(design)
  x <- x %||% vector("list", length(groups))
  listed <- is.atomic(x) || is.list(x) && !is.object(x)
  in_order <- is.null(names(x)) && length(x) == length(groups)
  named <- has_unique_names(x) && all(names(x) %in% groups)
  if (!listed || !(in_order || named)) {
    abort(
      "`", name, "` must be named by group (", toString(quote_cell(groups)),
      "), or have one element for each in that order."
    )
  }
  unname(as.list(x)[if (named) match(groups, names(x)) else seq_along(groups)])
}

#' @export
print.da_crm_groups <- function(x, ...) {
  print_paragraphs(c(groups_sentence(x), shift_sentence(x)))
  invisible(x)
}
