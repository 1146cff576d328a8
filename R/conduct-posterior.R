#' The posterior behind a fit
#'
#' @param fit A result of [da_crm_next()].
#' @param what A string, the part to return:
#'   * `"a"`: the model's parameter, with `mean`, `sd`, `lower` and `upper`. A
#'     BLRM has a row for each `parameter`; the exact engine gives the interval
#'     of `b` to about 0.01. The EM-CRM gives its maximum as `mean`.
#'   * `"hazards"`: for the `"da"` method, one row per `interval`, with its
#'     times `from` and `to`, and the `prior_mean`, `mean` and `sd` of its
#'     hazard per time unit. These are exact under either engine.
#'   * `"models"`: each working `model`, with its `prior` and `posterior`
#'     probability, and with groups its `shifts`.
#'   * `"response"`: the same for a response's skeletons, and `"b"` for its
#'     parameter.
#'   * `"diagnostics"`: for the Gibbs engine, each `variable` with its `mean`,
#'     `sd`, Monte Carlo error `mcse` (by batch means), effective sample size
#'     `ess` and split-chain `rhat`.
#'   * `"draws"`: the Gibbs draws of the parameters, the rates `p[]`, the
#'     hazards `lambda[]` and, if there are several, the `model`. The posterior
#'     package takes this table, or the fit itself, in `as_draws_df()`.
#' @return A data.frame.
#' @examples
#' design <- da_crm_design(
#'   c(0.10, 0.15, 0.20, 0.25), 0.20, 63, "days", doses = c(20, 30, 40, 50)
#' )
#' fit <- da_crm_next(design, pancreatic[1:15, ], now = 364)
#' da_crm_posterior(fit)
#' da_crm_posterior(fit, "hazards")
#'
#' sampled <- da_crm_next(
#'   design, pancreatic[1:15, ], now = 364, engine = "gibbs", seed = 1
#' )
#' da_crm_posterior(sampled, "diagnostics")
#' head(da_crm_posterior(sampled, "draws"))
#' @export
da_crm_posterior <- function(fit, what = "a") {
  check_required("fit")
  context <- result_context(fit, "da_crm_fit", "fit")
  parts <- c("a", "hazards", "models", "diagnostics", "draws")
  design <- context$trial$design
  parts <- c(parts, if (has_response(design)) c("b", "response"))
  what <- check_choice(what, "what", parts)
  if (what %in% c("diagnostics", "draws") && is.null(context$draws)) {
    abort("An exact fit has no ", what, ". Fit with `engine = \"gibbs\"`.")
  }
  rates <- indexed("p", length(given_doses(design)))
  new_table(switch(
    what,
    a = c(context$a, if (is_blrm(design)) list(parameter = c("a", "b"))),
    hazards = hazard_columns(context$trial),
    models = c(
      model_columns(context$model_probabilities, model_weights(design)),
      if (has_groups(design)) list(shifts = name_shifts(design))
    ),
    b = context$response$b,
    response = model_columns(
      context$response$model_probabilities,
      core_efficacy(design)$model_prior
    ),
    diagnostics = c(
      list(variable = c(parameter_names(context), rates)),
      context$diagnostics
    ),
    draws = draw_columns(context)
  ))
}

model_columns <- function(posterior, prior) {
  list(model = seq_along(posterior), prior = prior, posterior = posterior)
}

#' The names of a fit's parameters; version 0.1.0 stored none
#' @param context A fit's context.
#' @noRd
parameter_names <- function(context) context$parameters %||% "a"

#' Names like `p[1]`, as the posterior package writes them
#' @param name A string.
#' @param n A whole number.
#' @noRd
indexed <- function(name, n) {
  sprintf("%s[%d]", name, seq_len(n))
}

#' The hazards' posterior
#' @param trial A trial.
#' @noRd
hazard_columns <- function(trial) {
  design <- trial$design
  if (design$method != "da") {
    abort("Only `method = \"da\"` has hazards.")
  }
  interval <- seq_len(design$n_intervals)
  width <- design$window / design$n_intervals
  c(
    list(interval = interval, from = (interval - 1) * width),
    list(to = interval * width),
    call_core("hazards", core_trial(trial))
  )
}

#' Gibbs draws, one per row
#' @param context A fit's context.
#' @noRd
draw_columns <- function(context) {
  design <- context$trial$design
  draws <- context$draws
  drawn <- call_core(
    "draws_of_rates",
    c(draws, design = list(core_design(design)))
  )
  per_chain <- length(draws$a) / draws$n_chains
  c(
    stats::setNames(drawn$parameters, parameter_names(context)),
    stats::setNames(drawn$rates, indexed("p", length(drawn$rates))),
    stats::setNames(draws$hazards, indexed("lambda", length(draws$hazards))),
    if (count_models(design) > 1) list(model = draws$model),
    list(
      .chain = rep(seq_len(draws$n_chains), each = per_chain),
      .iteration = rep(seq_len(per_chain), draws$n_chains),
      .draw = seq_along(draws$a)
    )
  )
}

# Without these, posterior would take the table of levels for draws.
#' @rawNamespace S3method(posterior::as_draws, da_crm_fit, fit_as_draws)
#' @rawNamespace S3method(posterior::as_draws_df, da_crm_fit, fit_as_draws)
fit_as_draws <- function(x, ...) {
  posterior::as_draws_df(da_crm_posterior(x, "draws"), ...)
}
