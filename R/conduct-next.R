#' Choose the next patient's dose
#'
#' Fits the design's model to what is known now, and applies its rules. Call it
#' when a new cohort is about to start, and once more for the final analysis.
#'
#' @section Patient records:
#' One row per patient, with `level` or `dose` (for a combination, a column
#' named after each agent also does), `dlt`, an optional `id` and `status`, and
#' times in one of two layouts. [da_crm_read()] makes such a table from a site's
#' file. `vignette("records")` has the other headers that are understood,
#' `censored` in place of `dlt`, and the rules for units, dates and time zones.
#'
#' * **Follow-up layout.** `followup` is the time from the first dose to the
#'   DLT, or the time followed so far. `now` is not used.
#' * **Calendar layout.** `start` and `end` are numbers or dates, and `now` is
#'   required. `end` is the time of the DLT, or else the last time the patient
#'   was known to be free of one; empty means followed up to `now`. Whatever
#'   lies after `now` is unseen. A patient who starts at `now` has been dosed,
#'   so leave out the row of the patient whose dose you are choosing. The pair
#'   `dlt_time` and `last_contact` can stand for `end`.
#'
#' | `status` | Meaning |
#' |---|---|
#' | empty | derived from the times |
#' | `"complete"` | the assessment finished at `end`, even short of the window |
#' | `"withdrawn"` | left at `end`: the follow-up counts, but nobody waits |
#' | `"replaced"` | withdrawn, and no longer counted toward `max_n` |
#' | `"excluded"` | not evaluable: left out of the fit and of `max_n` |
#'
#' If the rules allow backfill, a yes in a `backfill` column marks those
#' patients; see [da_crm_rules()].
#'
#' A design with [da_crm_groups()] needs a `group` column. One with
#' [da_crm_efficacy()] needs `response` (1 for a response, 0 for none yet) and
#' its time, `response_followup` or `response_end`, which are read like
#' `followup` and `end`. So a patient with no `response_end` is taken as free of
#' a response up to `now`, or up to withdrawal. A DLT does not end the watch for
#' a response. An optional `response_status` may be `"complete"` (there will be
#' no response, as after progression), `"withdrawn"` or `"excluded"`; a
#' `status` of `"complete"` says nothing of the response.
#'
#' [da_crm_cautions()] lists what is shown under the decision. You also get a
#' warning of a DLT after the window, which the model counts as none; of an
#' excluded patient's DLT; and of a stale contact. Doses that departed from the
#' rules need no marking.
#'
#' @param design A result of [da_crm_design()].
#' @param patients A data.frame; see Patient records. No rows, or `NULL`, means
#'   that the trial has not started. Or a string such as `"1NNN 2NNT"`: levels,
#'   each followed by its patients without (`N`) and with (`T`) a DLT, all fully
#'   followed. With `method = "complete"`, a table without times means the same.
#'   With a response, `E` is a response alone and `B` both. With groups, give a
#'   string for each, as in `c(fit = "1NNN", frail = "1NT")`.
#' @param now A number, Date, POSIXct or string like `"2026-03-02"` or
#'   `"2026-03-02 17:00"`: the data cut-off, for the calendar layout.
#' @param ... Must be empty; the arguments after it must be named.
#' @param current_level A whole number or `NULL`: the level that the move starts
#'   from. By default it is that of the patient who started last (the lowest, if
#'   several did), or of the last row if there are no start times. An excluded
#'   patient can lower it but not raise it, and backfill never moves it. With
#'   groups, name the levels by group.
#' @param closed_levels Whole numbers or `NULL`: levels that the committee has
#'   closed. One whose DLT rate among known outcomes exceeds the target closes
#'   those above it too. They are closed for every group.
#' @param report_lag A number: outcomes are seen only up to this long before
#'   `now`, as in [da_crm_sim()]. Real records show their own lag in `end`.
#' @param conf_level A proportion, the probability within the intervals.
#' @param engine `"exact"`, which has no random error, or `"gibbs"`, the paper's
#'   sampler, which warns when its noise could change the decision.
#' @param n_draws A whole number of Gibbs draws to keep, over four chains. Slow
#'   chains take up to ten steps per draw.
#' @param seed A whole number for the Gibbs engine, or `NULL` to draw one from
#'   R's generator. Where the next level is randomised, it is drawn only if
#'   there is a seed; one seed serves a whole trial, since the draw also depends
#'   on the number of patients.
#'
#' @return A data.frame of class `da_crm_fit` with one row per level:
#'   * `level`, `dose`;
#'   * `n`, `n_dlt`, `n_pending`: patients treated, with a DLT, and awaited;
#'   * `p_mean`, `p_lower`, `p_upper`: the estimated DLT rate and its
#'     equal-tailed interval;
#'   * `p_overdose`: the probability that the rate exceeds the target;
#'   * `recommended`: whether this is the level to give next;
#'   * `p_over_limit`, if the rules set `overdose_limit`: the probability that
#'     the rate exceeds that limit, which overdose control uses;
#'   * `p_under`, `p_target`, `p_excess`, if they set `target_interval`: the
#'     probabilities of a rate below, within and above it;
#'   * `backfill_open`, if they allow backfill: whether the level may take it;
#'   * with a response: `n_evaluable`, `n_response` and `n_response_pending`;
#'     the estimated rate `e_mean`, from `e_lower` to `e_upper`; `p_futile`, the
#'     probability that it is below `min_rate`; whether the level is
#'     `admissible`; and `p_assign`, its chance of being given next;
#'   * `group`, with groups, each of which has its own rows.
#'
#'   `summary()` gives one row: `decision` (`"start"`, `"escalate"`, `"stay"`,
#'   `"deescalate"`, `"wait"`, `"stop"` or `"complete"`), `next_level` (NA
#'   unless someone can be treated), `mtd_level` (the current or final choice;
#'   NA if there is none) and `reason`. Where cohorts vary in size it adds
#'   `next_size`, and with backfill the highest open level, `backfill_level`.
#'   A response adds `best_level`, the best dose so far or at the end;
#'   `top_level`, the highest that the next cohort could get; and the decision
#'   `"randomise"`, for a level that is still to be drawn. With groups there
#'   is a row for each `group`.
#' @seealso [da_crm_patients()] and [da_crm_posterior()] for more of the fit,
#'   [da_crm_outlook()] for what could change it, [da_crm_report()] for a
#'   document.
#' @examples
#' design <- da_crm_design(
#'   c(0.10, 0.15, 0.20, 0.25), target = 0.20, window = 63, time_unit = "days",
#'   doses = c(20, 30, 40, 50), start_level = 2
#' )
#' # The dose for patient 16, who arrived on day 364
#' fit <- da_crm_next(design, pancreatic[1:15, ], now = 364)
#' fit
#' summary(fit)
#' plot(fit)
#' plot(fit, type = "timeline")
#' @export
da_crm_next <- function(
  design,
  patients,
  now = NULL,
  ...,
  current_level = NULL,
  closed_levels = NULL,
  report_lag = 0,
  conf_level = 0.9,
  engine = "exact",
  n_draws = 200000,
  seed = NULL
) {
  check_dots_empty(...)
  check_required("design", "patients")
  settings <- check_engine(engine, conf_level, n_draws, seed)
  trial <- check_trial(
    design,
    patients,
    now,
    current_level,
    closed_levels,
    report_lag
  )
  fit_trial(trial, settings)
}

#' Check how a fit is to be computed
#' @param engine,conf_level,n_draws,seed Any objects; see [da_crm_next()].
#' @noRd
check_engine <- function(
  engine = "exact",
  conf_level = 0.9,
  n_draws = 200000,
  seed = NULL
) {
  engine <- check_choice(engine, "engine", c("exact", "gibbs"))
  list(
    engine = engine,
    conf_level = check_proportion(conf_level, "conf_level"),
    n_draws = check_count(n_draws, "n_draws", 400, limits$draws),
    seed = if (engine == "gibbs" || !is.null(seed)) resolve_seed(seed)
  )
}

#' Refuse draws that would fill the memory
#' @param design A checked design.
#' @param n_draws A whole number.
#' @noRd
check_draws_fit <- function(design, n_draws) {
  width <- max(count_levels(design), design$n_intervals)
  most <- limits$drawn_values %/% width
  if (n_draws > most) {
    must <- paste(
      "at most", format(most, big.mark = ",", scientific = FALSE),
      "with this many levels and hazard intervals"
    )
    abort_argument("n_draws", must, n_draws)
  }
}

#' Fit a checked trial
#' @param trial A trial.
#' @param settings A result of `check_engine()`.
#' @noRd
fit_trial <- function(trial, settings) {
  check_features(trial$design, if (settings$engine == "gibbs") "gibbs")
  trial$seed <- if (has_response(trial$design)) settings$seed
  parts <- each_group(trial$design, \(group) fit_group(trial, settings, group))
  context <- join_parts(parts, trial)
  new_result(context$columns, "da_crm_fit", context)
}

#' One group's part of a fit
#' @inheritParams fit_trial
#' @param group A whole number.
#' @noRd
fit_group <- function(trial, settings, group) {
  input <- core_trial(advising(trial, group))
  trial <- group_view(trial, group)
  name <- group_names(trial$design)[group]
  input <- c(input, settings, tail = (1 - settings$conf_level) / 2)
  sampled <- if (settings$engine == "gibbs") {
    check_draws_fit(trial$design, settings$n_draws)
    call_core("fit_gibbs", input)
  }
  fit <- sampled$fit %||% call_core("fit_exact", input)
  if (fit$close_call) {
    warn(
      "Monte Carlo noise could change this decision or the MTD. Use `engine = ",
      "\"exact\"`, or raise `n_draws`.", class = "dacrm_close_call"
    )
  }
  if (fit$decision$in_start_up) {
    fit$p_mean[] <- fit$model_probabilities[] <- NA
    fit$a[c("mean", "sd")] <- list(NA_real_)
  }
  level <- seq_along(fit$n)
  doses <- c(
    list(level = level, dose = given_doses(trial$design)),
    fit[c("n", "n_dlt", "n_pending")],
    fit[c("p_mean", "p_lower", "p_upper", "p_overdose")],
    list(recommended = level %in% fit$decision$next_level),
    if (!is.null(trial$design$rules$overdose_limit)) fit["p_over_limit"],
    fit$interval,
    if (has_backfill(trial$design)) fit["backfill_open"],
    fit$response$columns
  )
  listed <- level <= count_levels(trial$design)
  context <- c(
    list(trial = trial, settings = settings),
    fit[c("decision", "parameters", "a", "model_probabilities")],
    sampled[c("diagnostics", "draws")]
  )
  context$group <- name
  context$response <- if (has_response(trial$design)) fit$response[-1]
  context$unlisted <- if (!all(listed)) take_rows(doses, !listed)
  context$ruled_out <- setdiff(
    intersect(fit$forbidden, level[listed]),
    trial$closed_levels
  )
  context$summary <- decision_columns(trial$design, fit$decision)
  cautions <- list(
    advice_cautions(trial$design, fit$cautions, fit$decision),
    record_cautions(trial)
  )
  context$cautions <- with_group(bind_columns(cautions), name)
  context$columns <- with_group(take_rows(doses, listed), name)
  context
}

#' A fit's counts of patients at all doses, listed or not
#' @param context A fit's context.
#' @noRd
fit_totals <- function(context) {
  total <- function(name) sum(context$columns[[name]], context$unlisted[[name]])
  sapply(c("n", "n_dlt", "n_pending"), total, simplify = FALSE)
}

#' @export
summary.da_crm_fit <- function(object, ...) {
  context <- intact_context(object)
  if (is.null(context)) NextMethod() else new_table(context$summary)
}
