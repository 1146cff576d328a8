#' Make scenarios to test a design on
#'
#' By default, gives one scenario with the MTD at each level, one in which every
#' level is too toxic, and one in which every level is safe. The odds of a DLT
#' grow by `odds_ratio` a level. In the last two, the target lies one and a half
#' levels beyond the range.
#'
#' In a random curve the MTD is equally likely to be any level, and each step in
#' log odds is uniform from a quarter to seven quarters of `log(odds_ratio)`.
#' For a combination, successive scenarios follow the design's orderings in
#' turn, and `mtd_3` has the MTD at the third least toxic cell. So they
#' depend on which agent is listed first; state your own to compare listings.
#'
#' @inheritParams da_crm_sim
#' @param odds_ratio A number above 1.
#' @param n_random A whole number, or `NULL`. If given, that many random rising
#'   curves are returned in place of the fixed ones.
#' @return A named list of numeric true DLT rates, for [da_crm_sim()] and
#'   [da_crm_calibrate()].
#' @examples
#' design <- da_crm_design(c(0.1, 0.2, 0.3, 0.4), 0.3, 8, "weeks")
#' da_crm_scenarios(design)
#' da_crm_scenarios(design, n_random = 3, seed = 1)
#' @export
da_crm_scenarios <- function(
  design,
  ...,
  odds_ratio = 2,
  n_random = NULL,
  seed = NULL
) {
  check_dots_empty(...)
  design <- check_design(design)
  check_features(design, "scenarios")
  n_random <- check_optional(n_random, check_count, "n_random", 1, 10000)
  level <- seq_len(count_levels(design))
  positions <- if (is.null(n_random)) c(-0.5, level, length(level) + 1.5)
  curves <- call_core(
    "make_curves",
    list(
      target = design$target,
      n_levels = length(level),
      odds_ratio = check_number(odds_ratio, "odds_ratio", 1.01, 100),
      positions = as.double(positions),
      n_random = n_random %||% 0,
      seed = resolve_seed(seed %||% if (is.null(n_random)) 0)
    )
  )
  orderings <- level_orderings(design)
  curves <- Map(curves, seq_along(curves) - 1, f = function(curve, turn) {
    curve[order(orderings[turn %% nrow(orderings) + 1, ])]
  })
  names(curves) <- if (is.null(n_random)) {
    c("all_toxic", paste0("mtd_", level), "all_safe")
  } else {
    paste0("random_", seq_len(n_random))
  }
  curves
}

#' Whether each scenario calls for a stop
#' @param truth A result of `check_truth()`.
#' @param design A design.
#' @noRd
has_no_safe_level <- function(truth, design) {
  uniform <- list(list(family = "uniform"))
  settings <- list(onset = uniform, late_share = 0.5, margin = 0)
  settings[c("response_onset", "response_late_share")] <- list(uniform, 0.5)
  study <- core_study(design, character(), truth, settings)
  vapply(call_core("classify_levels", study)$above, all, NA)
}
