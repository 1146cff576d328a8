#' Simulate a design
#'
#' Runs many trials under true DLT rates that you choose. Every method and
#' scenario meets the same virtual patients, and the decisions are those of
#' [da_crm_next()] with the exact engine. Results depend on the seed alone: not
#' on threads, workers, or what else is in the call.
#'
#' @section Timing:
#' The dose is chosen as each cohort starts, and once more when the last outcome
#' is known. The first arrival is one gap after the trial opens, and duration
#' runs from opening to the end of the last follow-up, or to the stop. A trial
#' that waits decides again whenever it learns an outcome. Cohorts taken from a
#' queue start a day apart, or one arrival gap if that is shorter. DLTs are
#' counted over each patient's whole window, even if the trial stops first.
#'
#' If the rules allow backfill, patients who arrive while the next cohort waits
#' take the highest open level, one by one; a trial that never waits has none.
#' Every count of patients and DLTs includes them, and `backfill` gives their
#' own. `suspended` is then the time that the cohorts waited.
#'
#' @section A response:
#' A scenario is `list(dlt = , response = )`. Its true best dose is the lowest
#' level with the highest response rate, among those whose DLT rate is at most
#' the target plus `margin`. If that response rate is below `min_rate`, or no
#' level is so safe, it is correct to select none. `above_mtd` and
#' `selected_above` then count the levels that are not so safe. A DLT does not
#' end the watch for a response, but dropping out does.
#'
#' @section Groups:
#' A scenario is a list of rates named by group. Each group arrives on its own,
#' at its share of `accrual_rate`, so its size is whatever it has when the trial
#' is full. A group's stop is final. One that finishes early waits for the
#' others, and goes on if their outcomes change its estimate. Each table has
#' rows for each `group`.
#'
#' @section Comparators:
#' These take the design's target, window and start level, but not its model or
#' rules, and are for single agents only (bar the benchmark).
#' * `"3+3"` waits for each cohort, and selects the highest level with at most
#'   one DLT in six. It ignores `max_n` and replaces dropouts.
#' * `"boin"` waits for each cohort, with the defaults of the BOIN package.
#' * `"tite_boin"` counts a pending patient by the share of the window followed,
#'   and waits while over half of those at the current level are pending, as the
#'   TITEgBOIN package does.
#' * `"boin12"` (Lin et al. 2020) is for a design with a response, and waits for
#'   both outcomes of each cohort. Its limits are the target and `min_rate`. Its
#'   utilities are 100 for a response alone, 60 with a DLT, 40 for neither and 0
#'   for a DLT alone, so the dose that it seeks need not be the one that is
#'   counted as correct here.
#' * `"benchmark"` is the nonparametric optimal design, which sees each of
#'   `max_n` patients' outcomes at every level. It is a yardstick for correct
#'   selection where there is an MTD, and has no allocation or duration. A
#'   design whose prior favours the true MTD can beat it.
#'
#' @section Long runs:
#' A progress bar shows after two seconds, and an interrupt stops the run. Time
#' grows with the patients pending at each decision, and with the decisions. If
#' you have set a [future::plan()], the trials are spread over its workers, each
#' using the cores allotted to it. A lost worker is an error, never a shorter
#' result.
#'
#' @inheritParams da_crm_next
#' @param truth Numeric true DLT rates, one per level, or a named list of them
#'   (see [da_crm_scenarios()]). For a combination each may be a matrix with the
#'   first agent in rows. For a response or groups, see below.
#' @param accrual_rate A number, patients per time unit.
#' @param n_trials A whole number of trials per scenario and method.
#' @param method Character: any of the methods of [da_crm_design()] and the
#'   comparators below. By default, the design's.
#' @param arrival `"cohort"` for whole cohorts at regular gaps, as in the paper;
#'   `"fixed"` or `"poisson"` for patients one by one.
#' @param onset When DLTs show: `"weibull"`, `"loglogistic"`, `"uniform"`, or a
#'   distribution function of time, which is rescaled to reach 1 at the window's
#'   end and read at 1,001 points. One for all levels, or one per level.
#' @param late_share A proportion: the DLTs that fall in the window's second
#'   half, under Weibull and log-logistic onset.
#' @param dropout A proportion up to 0.9: the chance of leaving at a uniform
#'   time in the window, unless a DLT comes first.
#' @param replace_dropouts A flag: do dropouts stop counting toward `max_n`?
#' @param report_lag A number, the time from an outcome to its being known.
#' @param min_gap A number, the least time between two patients' starts.
#' @param when_suspended `"queue"` or `"turn_away"`: what happens to patients
#'   who arrive while accrual waits.
#' @param margin A proportion. The true MTD is the level whose rate is closest
#'   to the target (the lower rate, in a tie). Levels with the same rate, or
#'   within `margin` of the target, also count as correct. If even the lowest
#'   rate is more than 0.1, and `margin`, above the target, there is no MTD: to
#'   select none is correct, and every patient is treated above the MTD.
#' @param seed A whole number, which leaves R's generator alone; or `NULL` to
#'   draw one from it.
#' @param cohort_sizes Whole numbers, a list of them by level, or `NULL`. Each
#'   cohort's size is drawn from these, so `c(3, 3, 4)` gives 4 in a third of
#'   cohorts. The first cohort, a run-in and the 3+3 keep their planned sizes.
#' @param response_onset,response_late_share As `onset` and `late_share`, for a
#'   response within its own window.
#' @param association A number: the odds ratio between a patient's DLT and
#'   response, at every level (Plackett's copula). 1 is independence.
#' @param group_shares Proportions by group, or `NULL` for equal shares of the
#'   arrivals.
#' @param threads A whole number, or `NULL` for all usable cores.
#'
#' @return A data.frame of class `da_crm_sim` with one row per scenario, method
#'   and level: `scenario`, `method`, `level`, `dose`, `truth`, the share of
#'   trials that `selected` the level with its Monte Carlo error `selected_se`,
#'   and the mean `patients` and `dlts` there, and `backfill` if the design has
#'   it. A response adds `response_truth` and the mean `responses`. Printing
#'   shows the seed.
#' @seealso [summary.da_crm_sim()], [da_crm_compare()], [da_crm_trials()],
#'   [da_crm_cautions()], [da_crm_patients()] and [da_crm_report()].
#' @examples
#' design <- da_crm_design(
#'   c(0.08, 0.12, 0.20, 0.30, 0.40, 0.50), 0.30, 3, "months", max_n = 36
#' )
#' sim <- da_crm_sim(
#'   design, c(0.10, 0.15, 0.30, 0.45, 0.60, 0.70),
#'   accrual_rate = 6, method = c("da", "tite", "3+3"), n_trials = 1000
#' )
#' sim
#' plot(sim)
#' @export
da_crm_sim <- function(
  design,
  truth,
  ...,
  accrual_rate,
  n_trials = 5000,
  method = NULL,
  arrival = "cohort",
  onset = "weibull",
  late_share = 0.7,
  dropout = 0,
  replace_dropouts = FALSE,
  report_lag = 0,
  min_gap = 0,
  when_suspended = "queue",
  margin = 0,
  seed = NULL,
  threads = NULL,
  cohort_sizes = NULL,
  response_onset = "weibull",
  response_late_share = 0.7,
  association = 1,
  group_shares = NULL
) {
  check_dots_empty(...)
  check_required("design", "truth", "accrual_rate")
  design <- check_design(design)
  truth <- check_truth(truth, design)
  method <- check_sim_methods(method %||% design$method, design)
  threads <- check_optional(threads, check_count, "threads", 1, 1024)
  settings <- list(
    accrual_rate = check_accrual_rate(accrual_rate, design),
    n_trials = check_count(n_trials, "n_trials", 1, limits$trials),
    arrival = check_choice(arrival, "arrival", c("cohort", "fixed", "poisson")),
    onset = check_onset(onset, design, design$window, "onset"),
    late_share = check_late_share(late_share, "late_share"),
    dropout = check_number(dropout, "dropout", 0, 0.9),
    replace_dropouts = check_flag(replace_dropouts, "replace_dropouts"),
    report_lag = check_time(report_lag, "report_lag"),
    min_gap = check_time(min_gap, "min_gap"),
    when_suspended = check_choice(
      when_suspended,
      "when_suspended",
      c("queue", "turn_away")
    ),
    margin = check_proportion(margin, "margin", ends = 0)
  )
  settings$cohort_sizes <- check_optional(
    cohort_sizes,
    check_drawn_sizes,
    count_levels(design)
  )
  own <- c(
    "response_onset",
    "response_late_share",
    "association",
    "group_shares"
  )
  settings <- c(settings, check_feature_settings(mget(own), design))
  n_cells <- length(truth$truth) * length(method)
  check_total_trials(settings$n_trials, n_cells)
  check_expected_pending(design, method, settings)
  settings$seed <- resolve_seed(seed)

  study <- core_study(design, method, truth, settings)
  run <- run_study(study, settings$n_trials, n_cells, threads)
  unused <- c(
    "backfill"[!has_backfill(design)],
    "responses"[!has_response(design)]
  )
  context <- c(
    list(design = design, method = method, settings = settings),
    truth,
    call_core("classify_levels", study),
    list(trials = run$trials[!names(run$trials) %in% unused]),
    run[c("reasons", "codes")]
  )
  new_result(sim_columns(context, run), "da_crm_sim", context)
}

#' A study as the core reads it
#' @param design A design.
#' @param method Character.
#' @param truth A result of `check_truth()`.
#' @param settings A list of checked settings.
#' @noRd
core_study <- function(design, method, truth, settings) {
  sizes <- settings$cohort_sizes
  if (is.integer(sizes)) {
    sizes <- rep(list(sizes), count_levels(design))
  }
  c(
    settings,
    list(
      design = core_design(design),
      methods = method,
      truth = unlist(truth$truth, use.names = FALSE),
      response = if (has_response(design)) {
        list(
          truth = unlist(truth$response_truth, use.names = FALSE),
          onsets = rep_len(settings$response_onset, count_levels(design)),
          late_share = settings$response_late_share,
          min_rate = design$efficacy$min_rate
        )
      },
      onsets = rep_len(settings$onset, count_levels(design)),
      sizes_by_level = lapply(sizes, function(own) list(sizes = own)),
      target = design$target,
      one_day = 1 / unit_days[[design$time_unit]]
    )
  )
}

#' Part of a simulation's study, under the rules that it was run with
#' @param context A simulation's context.
#' @param method,scenario Character.
#' @noRd
stored_study <- function(context, method, scenario) {
  truth <- list(
    truth = context$truth[scenario],
    response_truth = context$response_truth[scenario]
  )
  study <- core_study(context$design, method, truth, context$settings)
  study$design$as_first_release <- context$package_version == "0.1.0"
  study
}

#' The table by scenario, method and level
#' @param context A simulation's context.
#' @param run A result of `run_study()`.
#' @noRd
sim_columns <- function(context, run) {
  n_trials <- context$settings$n_trials
  n_levels <- count_levels(context$design)
  cells <- all_cells(context)
  selected <- unlist(lapply(cells$cell, function(cell) {
    tabulate(context$trials$selected[cell_rows(context, cell)], n_levels)
  }))
  selected <- selected / n_trials
  method <- rep(cells$method, each = n_levels)
  per_trial <- function(total) {
    replace(total / n_trials, method == "benchmark", NA)
  }
  columns <- list(
    scenario = rep(cells$scenario, each = n_levels),
    method = method,
    level = rep_len(seq_len(n_levels), length(method)),
    dose = rep_len(level_doses(context$design), length(method)),
    truth = unlist(context$truth[cells$scenario], use.names = FALSE),
    selected = selected,
    selected_se = sqrt(selected * (1 - selected) / n_trials),
    patients = per_trial(run$patients),
    dlts = per_trial(run$dlts)
  )
  columns$backfill <- if (has_backfill(context$design)) per_trial(run$backfill)
  if (has_response(context$design)) {
    rates <- context$response_truth[cells$scenario]
    columns$response_truth <- unlist(rates, use.names = FALSE)
    columns$responses <- per_trial(run$responses)
  }
  part_scenarios(columns, context)
}
