#' Seek the best dose, by a response that shows late
#'
#' Adds a second outcome to [da_crm_design()], with its own window, hazards and
#' parameter. Both outcomes may be pending at once, and the design's `method`
#' treats both. The model takes them to be independent given the level.
#' `vignette("best-dose")` works through a trial.
#'
#' @section The rules:
#' They follow Wages and Tait (2015), and every rule of [da_crm_rules()] that
#' protects patients still binds.
#'
#' * A level is **admissible** if it is allowed and its DLT estimate is at or
#'   below the target. If none is, the lowest allowed level serves.
#' * The **best dose** is the admissible level with the highest response
#'   estimate, the lowest in a tie. Cohorts move toward it.
#' * A move may go down any distance, and up by `max_escalation` levels. It
#'   never passes an untried level, nor one at which a rule would hold back an
#'   escalation.
#' * Until there are `n_randomise` patients, each cohort is **randomised** among
#'   the admissible levels in proportion to their response estimates. The share
#'   of a level out of reach goes to the highest within reach.
#' * The trial stops for **futility** if, at every admissible level, the
#'   probability of a response rate below `min_rate` is above `futility_prob`,
#'   and the observed rate is below it too. Until the trial is full, the highest
#'   of them must also have six known outcomes, and stay below `min_rate` should
#'   its next patient respond. Accrual first waits until no outcome is pending.
#' * `stop_n` and `min_at_mtd` apply to the best dose, and `select` only to the
#'   MTD, which is still reported.
#'
#' @section Two defaults to question:
#' Averaged skeletons favour the doses just below the top. They seldom select
#' the highest dose when the response rises all the way, or the first dose of a
#' plateau. **Simulate `model_choice = "best"` too.**
#'
#' Read per day, the hazard prior counts a patient with no response so far for
#' little until the window ends. That is prudent for a DLT, but it keeps
#' response estimates high. `hazard_unit = "months"` counts them for more. Mark
#' a last scan that falls just short of the window as `"complete"`.
#'
#' @param window A number in the design's time unit: how long each patient is
#'   watched for a response.
#' @param min_rate A proportion, the lowest response rate of interest.
#' @param ... Must be empty; the arguments after it must be named.
#' @param skeletons `NULL`, or a matrix with one prior guess of the response
#'   rates per row. A level's rate is its guess to the power `exp(b)`. By
#'   default there is one that peaks at each level, and one that levels off at
#'   each but the highest: 0.6 at the top, and 0.1 less for each level away.
#'   Past six levels that step shrinks, so that the lowest guess is 0.1.
#' @param prior_var A number, the prior variance of `b`.
#' @param n_randomise A whole number of patients.
#' @param model_choice `"average"` for the mixture of the skeletons, or `"best"`
#'   for the most probable (the first, in a tie).
#' @param futility_prob A proportion; 1 never stops.
#' @param as_published A flag, for comparisons with the program of Wages and
#'   Tait. It stops for safety if the exact lower 95% limit at the lowest level
#'   is above the target. After the randomisation, and in place of
#'   `futility_prob`, it stops if the exact upper limit at the next level is
#'   below `min_rate`. Like that program, it randomises one more patient, goes
#'   up one level at a time until all are tried, and selects its next move. Tied
#'   skeletons are averaged. Their design also needs `model_choice = "best"`,
#'   `stop_prob = 1` and `max_escalation = Inf`.
#' @param hazard_unit `NULL` for the design's, or the unit in which the
#'   response's hazards read `hazard_c`.
#' @return A list of class `da_crm_efficacy`. The hazards of a response take the
#'   design's `n_intervals` and `hazard_c`, and expect it evenly over its
#'   window.
#'
#'   `update()` and [da_crm_calibrate()] take these arguments by name, with
#'   `response_` before those that a design has too, as in
#'   `response_model_choice`.
#' @references Wages NA, Tait C (2015). Journal of Biopharmaceutical Statistics
#'   25(5), 903-920. \doi{10.1080/10543406.2014.920873}
#' @seealso [da_crm_features] for what it combines with.
#' @examples
#' design <- da_crm_design(
#'   c(0.05, 0.10, 0.20, 0.30), 0.30, 28, "days",
#'   efficacy = da_crm_efficacy(window = 84, min_rate = 0.2)
#' )
#' da_crm_next(design, "1NNN 2NEN 3EEB")
#' @export
da_crm_efficacy <- function(
  window,
  min_rate,
  ...,
  skeletons = NULL,
  prior_var = 1.34,
  n_randomise = 0,
  model_choice = "average",
  futility_prob = 0.9,
  as_published = FALSE,
  hazard_unit = NULL
) {
  check_dots_empty(...)
  check_required("window", "min_rate")
  efficacy <- list(
    window = check_number(window, "window", 1e-6, 1e6),
    min_rate = check_proportion(min_rate, "min_rate"),
    skeletons = check_optional(skeletons, check_response_skeletons),
    prior_var = check_number(prior_var, "prior_var", 1e-6, 1e6),
    n_randomise = check_patients(n_randomise, "n_randomise"),
    model_choice = check_model_choice(model_choice),
    futility_prob = check_proportion(futility_prob, "futility_prob", ends = 1),
    as_published = check_flag(as_published, "as_published"),
    hazard_unit = check_optional(
      hazard_unit,
      check_choice,
      "hazard_unit",
      names(unit_days)
    )
  )
  structure(efficacy, class = "da_crm_efficacy")
}

#' Check prior guesses of the response rates
#' @param skeletons Any object.
#' @noRd
check_response_skeletons <- function(skeletons) {
  shaped <- length(dim(skeletons)) <= 2 && is_finite_numbers(skeletons)
  rows <- if (shaped) unname(rbind(skeletons))
  if (!shaped || any(rows <= 0 | rows >= 1) || nrow(rows) > 2 * limits$levels) {
    must <- "proportions above 0 and below 1, in up to 200 rows"
    abort_argument("skeletons", must, skeletons)
  }
  rows
}

#' Check a response against the design that it belongs to
#' @param efficacy Any object.
#' @param n_levels A whole number.
#' @param max_n A whole number or `NULL`.
#' @noRd
check_efficacy <- function(efficacy, n_levels, max_n) {
  if (!inherits(efficacy, "da_crm_efficacy")) {
    abort_argument("efficacy", "made by da_crm_efficacy()", efficacy)
  }
  efficacy <- do.call(da_crm_efficacy, unclass(efficacy))
  if (isTRUE(ncol(efficacy$skeletons) != n_levels)) {
    abort(
      "The response's `skeletons` have ", ncol(efficacy$skeletons),
      " columns, but the design has ", n_levels, " levels."
    )
  }
  if (isTRUE(efficacy$n_randomise > max_n)) {
    abort_argument("n_randomise", "no more than `max_n`", efficacy$n_randomise)
  }
  efficacy
}

#' The response's arguments, named as `update()` takes them
#' @noRd
response_arguments <- function() {
  own <- setdiff(names(formals(da_crm_efficacy)), "...")
  shared <- own %in% names(formals(da_crm_design))
  stats::setNames(own, paste0(ifelse(shared, "response_", ""), own))
}

#' Whether a design has a response
#' @param design A design, or `NULL`.
#' @noRd
has_response <- function(design) !is.null(design[["efficacy"]])

#' The prior guesses of the response rates, one per row
#' @param design A design with a response.
#' @noRd
response_skeletons <- function(design) {
  level <- seq_len(count_levels(design))
  below_top <- outer(level, level, `-`)
  away <- rbind(abs(below_top), pmax(below_top, 0)[-length(level), ])
  design$efficacy$skeletons %||% (0.6 - 0.5 * away / max(away, 5))
}

#' The response's model as the core reads it
#' @param design A design with a response.
#' @noRd
core_efficacy <- function(design) {
  skeletons <- response_skeletons(design)
  design$hazard_unit <- design$efficacy$hazard_unit %||% design$hazard_unit
  c(
    unclass(design$efficacy),
    unclass(design)[c("estimate", "n_intervals", "hazard_c")],
    list(
      model = "power",
      working_models = skeleton_models(skeletons),
      model_prior = rep(1 / nrow(skeletons), nrow(skeletons)),
      window_in_hazard_unit = in_hazard_unit(design, design$efficacy$window)
    )
  )
}

#' @export
print.da_crm_efficacy <- function(x, ...) {
  print_paragraphs(response_sentence(x, "time units"))
  invisible(x)
}
