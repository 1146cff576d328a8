#' See what a design's priors imply
#'
#' `da_crm_prior()` gives the DLT rates and the position of the MTD before any
#' data. `da_crm_prior_var()` gives the least-informative prior variance (Lee
#' and Cheung 2011): the one at which the MTD's level has the same variance as
#' if all levels were equally likely. With groups, it is that of the first.
#'
#' @inheritParams da_crm_next
#' @return `da_crm_prior()` returns a data.frame of class `da_crm_prior` with
#'   one row per level: `level`, `dose`, the prior `p_mean`, `p_lower`,
#'   `p_upper` and `p_overdose` as in [da_crm_next()], and `p_mtd`, the prior
#'   probability that the level's rate is the closest to the target. Rules with
#'   an `overdose_limit` add `p_over_limit`, and those with a `target_interval`
#'   its three probabilities. A response adds `e_mean` and its interval, and
#'   groups a row for each `group` and level.
#'
#'   `da_crm_prior_var()` returns a number, for `prior_var` in
#'   [da_crm_design()].
#' @seealso [da_crm_onset()] for the hazards' prior.
#' @examples
#' design <- da_crm_design(da_crm_skeleton(0.3, 6, 4), 0.3, 90, "days")
#' plot(da_crm_prior(design))
#'
#' flatter <- update(design, prior_var = da_crm_prior_var(design))
#' da_crm_prior(flatter)
#' @export
da_crm_prior <- function(design, ..., conf_level = 0.9) {
  check_dots_empty(...)
  design <- check_design(design)
  check_features(design, "prior")
  fit <- da_crm_next(design, NULL, conf_level = conf_level)
  shown <- c("level", "dose", "p_mean", "p_lower", "p_upper", "p_overdose")
  later <- c("e_mean", "e_lower", "e_upper", "group")
  columns <- c(
    unclass(fit)[shown],
    list(p_mtd = call_core("mtd_distribution", core_design(design))),
    unclass(fit)[names(fit) %in% c("p_over_limit", interval_figures, later)]
  )
  context <- list(design = design, conf_level = conf_level)
  new_result(columns, "da_crm_prior", context)
}

#' @rdname da_crm_prior
#' @export
da_crm_prior_var <- function(design) {
  design <- check_design(design)
  check_features(design, "prior")
  if (is_blrm(design)) {
    abort("A BLRM has no `prior_var`. State its prior in da_crm_blrm().")
  }
  if (design$prior == "exponential") {
    abort("An exponential `prior` has no `prior_var`.")
  }
  if (is_partly_ordered(design)) {
    abort(
      "These levels have no single order to be spread over. Use a design with ",
      "the same skeleton and no `agents` or `orderings`."
    )
  }
  if (has_groups(design)) {
    design <- update(design, groups = NULL, model_prior = NULL)
  }
  variance <- call_core("least_informative", core_design(design))
  if (is.null(variance) || is.na(variance)) {
    abort(
      "No prior variance spreads the MTD like a uniform distribution over ",
      "these levels. Use a `skeleton` of three levels or more that spans the ",
      "target."
    )
  }
  variance
}

#' Each level's DLT rate at the middle of its prior
#' @param design A design.
#' @noRd
prior_medians <- function(design) {
  design <- core_design(check_design(design))
  call_core("prior_quantiles", c(design, probabilities = 0.5))
}
