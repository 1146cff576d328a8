#' Make a skeleton from an indifference interval
#'
#' Spaces the prior guesses so that, in a large trial, the design settles on a
#' level whose true rate is within `halfwidth` of the target (Lee and Cheung
#' 2009). It gives the same values as `dfcrm::getprior()`.
#'
#' @inheritParams da_crm_design
#' @param n_levels A whole number of dose levels.
#' @param prior_mtd A whole number, the level thought to be the MTD.
#' @param halfwidth A proportion, smaller than `target`.
#' @param ... Must be empty; the arguments after it must be named.
#' @return Numeric, one rate per level.
#' @examples
#' da_crm_skeleton(target = 0.3, n_levels = 6, prior_mtd = 4, halfwidth = 0.05)
#' @export
da_crm_skeleton <- function(
  target,
  n_levels,
  prior_mtd,
  halfwidth = 0.05,
  ...,
  model = "power",
  intercept = 3
) {
  check_dots_empty(...)
  check_required("target", "n_levels", "prior_mtd")
  n_levels <- check_count(n_levels, "n_levels", 1, limits$levels)
  input <- list(
    target = check_proportion(target, "target"),
    n_levels = n_levels,
    prior_mtd = check_count(prior_mtd, "prior_mtd", 1, n_levels),
    halfwidth = check_proportion(halfwidth, "halfwidth"),
    model = check_choice(model, "model", c("power", "logistic")),
    intercept = check_number(intercept, "intercept", -10, 20)
  )
  if (halfwidth >= min(target, 1 - target)) {
    abort_argument(
      "halfwidth",
      "below both `target` and 1 - `target`",
      halfwidth
    )
  }
  if (model == "logistic") {
    check_logistic_reach(target + halfwidth, intercept)
  }
  skeleton <- call_core("make_skeleton", input)
  if (is.unsorted(c(0, skeleton, 1), strictly = TRUE)) {
    abort(
      "With so many levels this `halfwidth` drives the rates to 0 or 1. Use a ",
      "smaller one."
    )
  }
  skeleton
}
