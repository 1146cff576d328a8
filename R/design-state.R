unit_days <- c(days = 1, weeks = 7, months = 30.4375)
crm_methods <- c("da", "tite", "tite_linear", "observed", "complete", "em")

#' State a design
#'
#' One call states everything that is fixed before a trial opens. The defaults
#' are those of Liu, Yin and Yuan (2013); `vignette("specification")` gives the
#' model. Change a design with [update()].
#'
#' @section Methods:
#' | `method` | Patients whose outcome is pending |
#' |---|---|
#' | `"da"` | enter by data augmentation, with a model for when DLTs show |
#' | `"tite"` | enter with the adaptive weights of the TITE-CRM |
#' | `"tite_linear"` | enter weighted by the share of the window followed |
#' | `"observed"` | are left out |
#' | `"complete"` | are waited for |
#' | `"em"` | enter by the EM algorithm, in a fit by maximum likelihood |
#'
#' @section The EM-CRM:
#' `method = "em"` follows the idea of Yuan and Yin (2011), but has not been
#' compared with their figures. It uses no prior. Given a DLT, onset has a
#' discrete hazard at each time at which one was seen, so a patient followed
#' past the last of those counts as free of a DLT. Several skeletons are
#' weighted by their maximised likelihoods. Intervals, and the probabilities in
#' the rules, come from the signed root of the profile likelihood ratio: they
#' are large-sample figures, and not posterior probabilities.
#'
#' There is no estimate until both a DLT and an outcome without one are known.
#' Until then each cohort is fully followed, and the next goes up one level if
#' there has been no DLT; the safety stop needs a DLT at the lowest level. A
#' trial that ends without any DLT selects the highest level given. A queue that
#' builds up meanwhile can all enter on the first estimate, so use
#' [da_crm_guard()] or `max_pending`.
#'
#' @section The hazard prior has a unit:
#' Each hazard's prior variance is `hazard_c` times its mean, so `hazard_c = 2`
#' is a different prior per day than per month. Read per day, it gives the
#' paper's safety results and counts partial follow-up for little. It is read in
#' `hazard_unit` whatever your `time_unit`, so one trial gets one answer in any
#' unit. [da_crm_onset()] shows what a prior implies.
#'
#' @section Drug combinations:
#' With `agents`, the levels are the cells of a grid, numbered with the first
#' agent changing fastest. The skeleton then lists rates from the least to the
#' most toxic cell, and each ordering says which cells those are (Wages, Conaway
#' and O'Quigley 2011). A move goes to a neighbouring cell and never raises both
#' agents.
#'
#' The order of the agents does not matter. Of two cells with one estimate, the
#' less tried is chosen, and [da_crm_cautions()] names the other. If that leaves
#' a tie, [da_crm_next()] gives the lower level number, and each simulated trial
#' tosses a coin for the agent that it favours. Under `model_choice = "best"`,
#' equally probable orderings are averaged.
#'
#' A skeleton may also be the grid itself: a matrix with the first agent in
#' rows. It is then the one working model, unless `orderings` rearrange it.
#'
#' @section Other partial orders:
#' For levels such as 2a and 2b, give `orderings` without `agents`. One level is
#' below another if every ordering says so, and must be numbered before it. One
#' move goes a step up, a step down, or across to a level that is one step above
#' a lower one. Ties are settled as in a grid.
#'
#' @section Inserting a dose:
#' `update(design, insert_dose = 35)` adds a level. Its skeleton value lies on
#' the straight line between its neighbours', by dose, and the others keep
#' theirs; beyond the range, give the whole `skeleton` too. It takes the cohort
#' size of the level below, and the start dose stays the same. The levels above
#' are renumbered, so records that reach them must then have a `dose` column,
#' and any `level` column is ignored. A response's own `skeletons` are
#' interpolated too, and stay level beyond the range.
#'
#' @param skeleton Numeric: prior guesses of the DLT rate, increasing by level
#'   (see [da_crm_skeleton()]). A matrix with one skeleton per row averages over
#'   them (Yin and Yuan 2009). Leave it out for a BLRM.
#' @param target A proportion, the DLT rate sought.
#' @param window A number, how long each patient is watched for a DLT.
#' @param time_unit `"days"`, `"weeks"` or `"months"` (of 30.4375 days): the
#'   unit of the window, of numeric patient times and of accrual.
#' @param ... For `update()`, the arguments to change, by name; those of
#'   [da_crm_rules()] change that rule, and likewise [da_crm_efficacy()].
#'   Otherwise it must be empty.
#' @param doses Numeric amounts or character labels, one per level; by default
#'   the level numbers.
#' @param dose_unit A string or `NULL`, shown after doses. With `agents`, also
#'   one for each.
#' @param start_level A whole number.
#' @param cohort_size A whole number, or one per level.
#' @param max_n A whole number or `NULL`: the sample size, needed to simulate.
#'   It need not be a multiple of the cohort size.
#' @param method A string; see Methods.
#' @param rules A result of [da_crm_rules()].
#' @param prior_var A number, the prior **variance** of the model's parameter
#'   `a`. It is the square of dfcrm's `scale`. See [da_crm_prior_var()].
#' @param n_intervals A whole number: the equal parts of the window, each with
#'   its own hazard.
#' @param hazard_c A number, the ratio of each hazard's prior variance to its
#'   mean.
#' @param hazard_unit `"days"`, `"weeks"` or `"months"`: the unit in which
#'   `hazard_c` and `hazard_rate` are read.
#' @param onset_shares Numeric or `NULL`: the share of DLTs expected in each of
#'   any number of equal parts of the window, such as `c(0.05, 0.15, 0.8)`. It
#'   sets the hazards' prior means. By default DLTs are expected evenly.
#' @param hazard_shape,hazard_rate Numeric or `NULL`: the hazards' gamma priors
#'   in full, one value or one per interval, in place of `hazard_c` and
#'   `onset_shares`.
#' @param model `"power"`, where the rate is `skeleton ^ exp(a)`, or
#'   `"logistic"`, where its logit is
#'   `intercept + exp(a) * (logit(skeleton) - intercept)`; or a result of
#'   [da_crm_blrm()].
#' @param intercept A number, for the logistic model.
#' @param estimate `"mean"` for each rate's posterior mean, or `"plugin"` for
#'   the rate at the posterior mean of `a`, as dfcrm reports it.
#' @param agents `NULL`, or a named list of two agents' doses, such as
#'   `list(A = c(10, 20, 30), B = c(1, 2))`.
#' @param orderings `NULL`, or a matrix with one ordering per row: the levels
#'   from least to most toxic. By default, a grid is read by rows, by columns
#'   and in four ways along its diagonals.
#' @param model_prior Numeric or `NULL`: prior weights of the working models,
#'   equal by default. There is one model per skeleton and ordering, with the
#'   ordering (or the groups' shifts) changing fastest.
#' @param model_choice `"average"` for the mixture of working models, or
#'   `"best"` for the most probable one.
#' @param prior `"normal"` for `a`, or `"exponential"`, under which `exp(a)` is
#'   exponential with mean 1 (O'Quigley, Pepe and Fisher 1990). A plug-in
#'   estimate then uses the posterior mean of `exp(a)`.
#' @param run_in_size A whole number or `NULL`: the most patients in a cohort
#'   until the first DLT is seen.
#' @param inserted Numeric or `NULL`: the doses added by `insert_dose`, which
#'   sets it.
#' @param tite_weights `NULL`, or a data.frame of `time` and `weight`: a
#'   protocol's own weights for `method = "tite_linear"`. Straight lines join
#'   them, from 0 at the first dose to 1 at the end of the window.
#' @param efficacy `NULL`, or a result of [da_crm_efficacy()] to seek the best
#'   dose by response.
#' @param groups `NULL`, or a result of [da_crm_groups()].
#'
#' @seealso [da_crm_features] for what combines.
#' @return A list of class `da_crm_design`, which holds these arguments and a
#'   format version.
#' @references Liu S, Yin G, Yuan Y (2013). Annals of Applied Statistics 7(4),
#'   2138-2156. \doi{10.1214/13-AOAS661}
#' @examples
#' design <- da_crm_design(
#'   skeleton = c(0.10, 0.15, 0.20, 0.25), target = 0.20,
#'   window = 9, time_unit = "weeks",
#'   doses = c(20, 30, 40, 50), start_level = 2, max_n = 18
#' )
#' design
#' update(design, max_n = 24, min_complete = 2)
#'
#' da_crm_design(
#'   da_crm_skeleton(0.3, n_levels = 6, prior_mtd = 3), 0.3, 8, "weeks",
#'   agents = list(A = c(10, 20, 30), B = c(1, 2))
#' )
#' @export
da_crm_design <- function(
  skeleton,
  target,
  window,
  time_unit,
  ...,
  doses = NULL,
  dose_unit = NULL,
  start_level = 1,
  cohort_size = 3,
  max_n = NULL,
  method = "da",
  rules = da_crm_rules(),
  prior_var = 2,
  n_intervals = 9,
  hazard_c = 2,
  hazard_unit = "days",
  onset_shares = NULL,
  hazard_shape = NULL,
  hazard_rate = NULL,
  model = "power",
  intercept = 3,
  estimate = "mean",
  agents = NULL,
  orderings = NULL,
  model_prior = NULL,
  model_choice = "average",
  prior = "normal",
  tite_weights = NULL,
  run_in_size = NULL,
  inserted = NULL,
  efficacy = NULL,
  groups = NULL
) {
  check_dots_empty(...)
  model <- check_model(model)
  if (is.character(model)) {
    check_required("skeleton")
    skeleton <- check_skeleton(skeleton, agents)
    n_levels <- ncol(skeleton_rows(skeleton, agents))
  } else {
    skeleton <- if (!missing(skeleton)) skeleton
    own <- c("skeleton", "doses", "agents", "prior_var", "intercept", "prior")
    n_levels <- check_blrm_arguments(mget(c(own, "orderings", "model_prior")))
  }
  check_required("target", "window", "time_unit")
  window <- check_number(window, "window", 1e-6, 1e6)
  max_n <- check_optional(max_n, check_count, "max_n", 1, limits$patients)
  agents <- check_optional(agents, check_agents, n_levels, doses)
  design <- list(
    skeleton = skeleton,
    target = check_proportion(target, "target"),
    window = window,
    time_unit = check_choice(time_unit, "time_unit", names(unit_days)),
    doses = check_optional(doses, check_doses, "doses", n_levels),
    dose_unit = check_optional(dose_unit, check_dose_unit, agents),
    start_level = check_count(start_level, "start_level", 1, n_levels),
    cohort_size = check_cohort_size(cohort_size, n_levels),
    max_n = max_n,
    method = check_choice(method, "method", crm_methods),
    rules = check_rules(rules, window, max_n),
    prior_var = check_number(prior_var, "prior_var", 1e-6, 1e6),
    n_intervals = check_count(n_intervals, "n_intervals", 1, limits$intervals),
    hazard_c = check_number(hazard_c, "hazard_c", 1e-6, 1e6),
    hazard_unit = check_choice(hazard_unit, "hazard_unit", names(unit_days)),
    onset_shares = check_optional(onset_shares, check_onset_shares),
    hazard_shape = check_gamma(hazard_shape, "hazard_shape", n_intervals),
    hazard_rate = check_gamma(hazard_rate, "hazard_rate", n_intervals),
    model = model,
    intercept = check_number(intercept, "intercept", -10, 20),
    estimate = check_choice(estimate, "estimate", c("mean", "plugin")),
    agents = agents,
    orderings = check_optional(orderings, check_orderings, agents, n_levels),
    model_prior = check_optional(model_prior, check_positive, "model_prior"),
    model_choice = check_model_choice(model_choice),
    format_version = format_version,
    prior = check_choice(prior, "prior", c("normal", "exponential")),
    tite_weights = check_optional(tite_weights, check_weights, window, method),
    run_in_size = check_optional(run_in_size, check_run_in, cohort_size),
    inserted = check_optional(inserted, check_inserted, doses),
    efficacy = check_optional(efficacy, check_efficacy, n_levels, max_n),
    groups = check_optional(groups, check_groups, skeleton)
  )
  check_features(design)
  if (design$rules$backfill_response && !has_response(design)) {
    abort("`backfill_response` needs a response: give `efficacy`.")
  }
  check_hazard_prior(design)
  check_working_models(design)
  check_dose_steps(design)
  structure(design, class = "da_crm_design")
}

#' @export
print.da_crm_design <- function(x, ...) {
  design <- check_design(x)
  print_paragraphs(design_sentences(design))
  if (is_blrm(design)) {
    print_paragraphs(blrm_sentences(design$model))
  }
  for (table in skeleton_tables(design)) {
    cat("\n", sprintf("%s\n", attr(table, "heading")), sep = "")
    print_table(table)
  }
  cat("\nRules:\n")
  print_bullets(rule_sentences(design$rules, design))
  for (note in design_caution_note(design)) {
    print_paragraphs(c("", note))
  }
  invisible(x)
}
