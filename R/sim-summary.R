#' Summarise a simulation
#'
#' @param object,sim A result of [da_crm_sim()].
#' @param what `"means"`, `"quantiles"` or `"endings"`.
#' @param ... Must be empty.
#' @param reference A string, the method that the others are compared with; by
#'   default the first.
#'
#' @return A data.frame that starts with `scenario` and `method`. Each column
#'   ending in `_se` is a Monte Carlo standard error.
#'
#'   `summary()` gives, by default, the shares of trials whose result is
#'   `correct` or that select `none`, and the means of patients treated
#'   `above_mtd`, `patients`, `dlts`, `duration` and time `suspended`. Then come
#'   the shares that select an `untried` level, which nobody had, or one above
#'   the true MTD (`selected_above`), and the mean `patients_if_stopped` of
#'   trials that select none, and with backfill the mean of those patients,
#'   `backfill`. A response adds the mean `responses`, and groups a row for each
#'   `group`. `"quantiles"` gives the 10%, 25%,
#'   50%, 75% and 90% points (`probability`) of `patients`, `dlts`, `duration`
#'   and `suspended`. `"endings"` gives the `share` of trials that end for each
#'   `reason`.
#'
#'   `da_crm_compare()` gives each mean less that of the `reference`. Its errors
#'   are paired, since all methods meet the same patients.
#'
#'   `da_crm_trials()` gives one row per `trial`: the `mtd_level` (NA for none),
#'   whether it is `correct`, the figures above, and the `reason` it ended. That
#'   is `"max_n"`, the name of a rule in [da_crm_rules()] or, for a comparator,
#'   `"mtd_found"`, `"lowest_too_toxic"` or `"none_admissible"`. `"groups"`
#'   means that a more tolerant group stopped. With a response, `best_level`
#'   takes the place of `mtd_level`, and `"futility_prob"`,
#'   `"binomial_futility"` and `"binomial_safety"` are the stops of
#'   [da_crm_efficacy()].
#' @examples
#' design <- da_crm_design(c(0.1, 0.2, 0.3, 0.4), 0.3, 8, "weeks", max_n = 24)
#' sim <- da_crm_sim(
#'   design, c(0.15, 0.3, 0.45, 0.6),
#'   accrual_rate = 1, method = c("da", "tite"), n_trials = 500, seed = 1
#' )
#' summary(sim)
#' summary(sim, "endings")
#' da_crm_compare(sim)
#' head(da_crm_trials(sim))
#' @export
summary.da_crm_sim <- function(object, what = "means", ...) {
  context <- intact_context(object)
  if (is.null(context)) {
    return(summary(as.data.frame(object)))
  }
  check_dots_empty(...)
  what <- check_choice(what, "what", c("means", "quantiles", "endings"))
  by_cell(
    context,
    switch(
      what,
      means = function(cell) means_with_errors(cell_measures(context, cell)),
      quantiles = function(cell) cell_quantiles(context, cell),
      endings = function(cell) cell_endings(context, cell)
    )
  )
}

#' @rdname summary.da_crm_sim
#' @export
da_crm_compare <- function(sim, reference = NULL) {
  check_required("sim")
  context <- result_context(sim, "da_crm_sim", "sim")
  cells <- remaining_cells(context)
  reference <- reference %||% cells$method[1]
  reference <- check_choice(reference, "reference", context$method)
  others <- lapply(cells, `[`, cells$method != reference)
  if (length(others$cell) == 0) {
    abort("`sim` has one method. Give da_crm_sim() several in `method`.")
  }
  everything <- all_cells(context)
  by_cell(context, cells = others, function(cell) {
    same_scenario <- everything$scenario == everything$scenario[cell]
    base <- which(same_scenario & everything$method == reference)
    gaps <- Map(`-`, cell_measures(context, cell), cell_measures(context, base))
    c(list(reference = reference), means_with_errors(gaps))
  })
}

#' @rdname summary.da_crm_sim
#' @export
da_crm_trials <- function(sim) {
  check_required("sim")
  context <- result_context(sim, "da_crm_sim", "sim")
  selection <- if (has_response(context$design)) "best_level" else "mtd_level"
  by_cell(context, function(cell) {
    trials <- cell_trials(context, cell)
    measures <- cell_measures(context, cell)
    c(
      list(trial = seq_along(trials$selected)),
      stats::setNames(trials["selected"], selection),
      measures[c("correct", conduct_figures)],
      list(reason = ending_names(context)[trials$reason]),
      measures[
        names(measures) %in% c("untried", "selected_above", feature_counts)
      ]
    )
  })
}

#' Each pair of scenario and method, in the order of the stored trials
#' @param context A simulation's context.
#' @noRd
all_cells <- function(context) {
  scenario <- rep(names(context$truth), each = length(context$method))
  list(
    cell = seq_along(scenario),
    scenario = scenario,
    method = rep_len(context$method, length(scenario))
  )
}

#' The cells that a subset of a simulation still has rows of
#' @inheritParams all_cells
#' @noRd
remaining_cells <- function(context) {
  kept <- unique((context$rows - 1) %/% count_levels(context$design) + 1)
  lapply(all_cells(context), `[`, kept)
}

#' Where one cell's trials are stored
#' @inheritParams all_cells
#' @param cell A whole number.
#' @noRd
cell_rows <- function(context, cell) {
  n_trials <- context$settings$n_trials
  seq.int((cell - 1L) * n_trials + 1L, length.out = n_trials)
}

#' One cell's trials
#' @inheritParams cell_rows
#' @noRd
cell_trials <- function(context, cell) {
  lapply(context$trials, `[`, cell_rows(context, cell))
}

#' The figures of one cell's trials that are averaged
#' @inheritParams cell_rows
#' @noRd
cell_measures <- function(context, cell) {
  trials <- cell_trials(context, cell)
  cells <- all_cells(context)
  scenario <- match(cells$scenario[cell], names(context$truth))
  correct <- context$correct[[scenario]]
  truth <- context$truth[[scenario]]
  # Version 0.1.0 did not store this, nor `untried`.
  above <- which(
    context$above[[scenario]] %||% (truth > max(truth[correct], -Inf))
  )
  none <- is.na(trials$selected)
  measures <- c(
    list(correct = trials$selected %in% which(correct) | none & !any(correct)),
    list(none = none),
    trials[conduct_figures],
    list(
      untried = (trials$untried %||% rep(NA, length(none))) > 0,
      selected_above = trials$selected %in% above,
      patients_if_stopped = mean_among(trials$patients, none)
    ),
    trials[names(trials) %in% feature_counts]
  )
  if (cells$method[cell] == "benchmark") {
    # It always selects a level, so it is no yardstick where there is no MTD.
    unknown <- c(conduct_figures, "untried", if (!any(correct)) "correct")
    unknown <- intersect(c(unknown, "backfill"), names(measures))
    measures[unknown] <- lapply(measures[unknown], replace, TRUE, NA)
  }
  measures
}

feature_counts <- c("backfill", "responses")
conduct_figures <- c("above_mtd", "patients", "dlts", "duration", "suspended")

#' One value per trial, whose mean and error are those of `x` in some trials
#'
#' By the delta method. Such values pair and average like any other measure.
#' @param x Numeric.
#' @param among Logical.
#' @noRd
mean_among <- function(x, among) {
  if (!any(among)) {
    return(rep(NA_real_, length(x)))
  }
  mean(x[among]) + among * (x - mean(x[among])) / mean(among)
}

#' Each measure's mean, followed by its Monte Carlo error
#' @param measures A named list of vectors, one element per trial.
#' @noRd
means_with_errors <- function(measures) {
  figures <- list()
  for (name in names(measures)) {
    values <- measures[[name]]
    figures[[name]] <- mean(values)
    figures[[paste0(name, "_se")]] <- stats::sd(values) / sqrt(length(values))
  }
  # One stopped trial shows no spread.
  lone <- isTRUE(sum(measures$none) == 1)
  figures$patients_if_stopped_se[lone] <- NA
  figures
}

#' Quantiles of one cell's trials
#' @inheritParams cell_rows
#' @noRd
cell_quantiles <- function(context, cell) {
  probability <- c(0.1, 0.25, 0.5, 0.75, 0.9)
  measures <- cell_measures(context, cell)
  measures <- measures[c("patients", "dlts", "duration", "suspended")]
  c(
    list(probability = probability),
    lapply(measures, function(values) {
      stats::quantile(
        values,
        probability,
        na.rm = TRUE,
        names = FALSE,
        type = 1
      )
    })
  )
}

#' Why one cell's trials ended
#' @inheritParams cell_rows
#' @noRd
cell_endings <- function(context, cell) {
  names <- ending_names(context)
  reasons <- match(names, names)[cell_trials(context, cell)$reason]
  share <- tabulate(reasons, length(names)) / length(reasons)
  seen <- share > 0
  list(
    reason = names[seen],
    share = share[seen],
    share_se = sqrt(share * (1 - share) / length(reasons))[seen]
  )
}

#' The argument behind each of the core's reasons
#' @inheritParams all_cells
#' @noRd
ending_names <- function(context) {
  vapply(context$reasons, rule_argument, "", USE.NAMES = FALSE)
}

#' Stack the rows that a function gives for each cell
#' @inheritParams all_cells
#' @param describe A function of a cell's number that returns a list of columns.
#' @param cells A list like the result of `all_cells()`.
#' @noRd
by_cell <- function(context, describe, cells = remaining_cells(context)) {
  parts <- lapply(cells$cell, describe)
  sizes <- vapply(parts, function(part) length(part[[1]]), 0L)
  labels <- lapply(cells[c("scenario", "method")], rep, sizes)
  new_table(part_scenarios(c(labels, bind_columns(parts)), context))
}
