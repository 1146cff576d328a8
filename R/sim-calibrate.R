#' Search for a good design
#'
#' Simulates every combination of the settings in `vary` on the same virtual
#' patients, and picks the best that meets your constraints. The winner of a
#' search looks better than it is, so it is simulated again on fresh patients.
#'
#' Figures are averages over the scenarios. Each group counts as a scenario, so
#' numbers of patients are then per group, not per trial. A scenario whose
#' lowest true rate is more than 0.1 above the target has no acceptable dose: it
#' counts only toward `stop_if_toxic` and `patients_if_stopped`, and no other
#' scenario does. A candidate that never stops in one of them has no
#' `patients_if_stopped`, and misses a constraint on it.
#'
#' @inheritParams da_crm_sim
#' @param vary A named list of the values to try. Names are arguments of
#'   [da_crm_design()] or [da_crm_rules()], or `halfwidth` and `prior_mtd` for a
#'   skeleton from [da_crm_skeleton()]. Put values that are not single, such as
#'   `onset_shares`, `rules` or `NULL`, in a list; its names label them.
#' @param ... Arguments of [da_crm_sim()], such as `accrual_rate`.
#' @param goal What to optimise: the most `"correct"` selection, or the least
#'   `"above_mtd"`, `"patients"` or `"duration"`.
#' @param min_correct,min_stop_if_toxic Proportions or `NULL`: constraints.
#' @param max_above_mtd,max_duration,max_patients_if_stopped Numbers or `NULL`:
#'   constraints.
#' @param max_untried,max_selected_above Proportions or `NULL`: constraints.
#' @param calibration A result of `da_crm_calibrate()`.
#' @param candidate A whole number from the `candidate` column; by default the
#'   best.
#'
#' @return `da_crm_calibrate()` returns a data.frame of class
#'   `da_crm_calibration` with one row per `candidate`:
#'   * the settings that were varied;
#'   * `correct`, `above_mtd`, `patients`, `duration` and `stop_if_toxic`, each
#'     with its Monte Carlo error in a `_se` column;
#'   * `feasible`: whether it meets the constraints;
#'   * `efficient`: whether no other is at least as good on correct selection,
#'     overdosing and duration, and better on one;
#'   * `best`;
#'   * `untried`, `selected_above` and `patients_if_stopped`, as in
#'     [summary.da_crm_sim()], with their errors.
#'
#'   `summary()` gives the best candidate's figures from the `"search"` and from
#'   `"fresh"` patients (`sample`). `da_crm_best()` returns a design.
#' @examples
#' design <- da_crm_design(da_crm_skeleton(0.3, 4, 2), 0.3, 8, "weeks")
#'
#' # How many patients for 60% correct selection?
#' calibration <- da_crm_calibrate(
#'   design, da_crm_scenarios(design),
#'   vary = list(max_n = c(12, 18, 24, 30), halfwidth = c(0.05, 0.08)),
#'   accrual_rate = 1, min_correct = 0.6, goal = "patients",
#'   n_trials = 200, seed = 1
#' )
#' calibration
#' plot(calibration)
#' da_crm_best(calibration)
#' @export
da_crm_calibrate <- function(
  design,
  truth,
  vary,
  ...,
  goal = "correct",
  min_correct = NULL,
  max_above_mtd = NULL,
  max_duration = NULL,
  min_stop_if_toxic = NULL,
  n_trials = 1000,
  seed = NULL,
  threads = NULL,
  max_untried = NULL,
  max_selected_above = NULL,
  max_patients_if_stopped = NULL
) {
  check_required("design", "truth", "vary")
  design <- check_design(design)
  scenarios <- check_truth(truth, design)
  goal <- check_choice(
    goal,
    "goal",
    c("correct", "above_mtd", "patients", "duration")
  )
  toxic <- has_no_safe_level(scenarios, design)
  bounds <- check_bounds(mget(names(calibration_bounds)), toxic)
  n_trials <- check_count(n_trials, "n_trials", 2, limits$trials)
  threads <- check_optional(threads, check_count, "threads", 1, 1024)
  candidates <- make_candidates(
    design,
    vary,
    n_trials * as.double(length(toxic))
  )
  seed <- resolve_seed(seed)
  conditions <- c(
    list(truth = truth),
    check_conditions(...),
    n_trials = n_trials
  )
  score <- function(designs, seed) {
    tasks <- lapply(designs, function(design) {
      list(arguments = c(list(design), conditions, seed = seed), toxic = toxic)
    })
    bind_columns(run_tasks(score_design, tasks, threads, "Calibrating"))
  }

  scores <- score(candidates$designs, seed)
  feasible <- meets_bounds(scores, bounds)
  loss <- if (goal == "correct") -scores$correct else scores[[goal]]
  best <- utils::head(
    intersect(order(loss, -scores$correct), which(feasible)),
    1
  )
  if (length(best) == 0) {
    warn("No candidate meets the constraints. Relax them, or widen `vary`.")
  }
  fresh_seed <- seed %% .Machine$integer.max + 1L
  fresh <- if (length(best) > 0) score(candidates$designs[best], fresh_seed)
  candidate <- seq_along(feasible)
  later <- names(scores) %in% with_errors(risk_figures)
  columns <- c(
    list(candidate = candidate),
    candidates$labels,
    scores[!later],
    list(
      feasible = feasible,
      efficient = is_efficient(scores),
      best = candidate %in% best
    ),
    scores[later]
  )
  new_result(
    columns,
    "da_crm_calibration",
    list(
      designs = candidates$designs,
      varied = names(candidates$labels),
      bounds = bounds,
      goal = goal,
      fresh = fresh,
      n_trials = n_trials,
      seed = seed,
      fresh_seed = fresh_seed
    )
  )
}

#' @rdname da_crm_calibrate
#' @export
da_crm_best <- function(calibration, candidate = NULL) {
  check_required("calibration")
  context <- result_context(calibration, "da_crm_calibration", "calibration")
  candidate <- candidate %||% which(context$columns$best)
  if (length(candidate) == 0) {
    abort("No candidate met the constraints. Choose one with `candidate`.")
  }
  context$designs[[check_count(
    candidate,
    "candidate",
    1,
    length(context$designs)
  )]]
}

# Each constraint, and the figure that it bounds.
calibration_bounds <- c(
  min_correct = "correct",
  max_above_mtd = "above_mtd",
  max_duration = "duration",
  min_stop_if_toxic = "stop_if_toxic",
  max_untried = "untried",
  max_selected_above = "selected_above",
  max_patients_if_stopped = "patients_if_stopped"
)

#' Check a calibration's constraints
#' @param given A list of any objects, named like `calibration_bounds`.
#' @param toxic Logical, by scenario.
#' @return Named numeric: the bound on each figure that has one.
#' @noRd
check_bounds <- function(given, toxic) {
  if (all(toxic)) {
    abort("`truth` needs a scenario in which some level is acceptable.")
  }
  given <- Filter(Negate(is.null), given)
  stopping <- grep("stop", names(given), value = TRUE)
  if (length(stopping) > 0 && !any(toxic)) {
    abort("`", stopping[1], "` needs a scenario in which every level is toxic.")
  }
  bounds <- Map(given, names(given), f = function(bound, name) {
    switch(
      name,
      max_above_mtd = ,
      max_patients_if_stopped = check_number(bound, name, 0, limits$patients),
      max_duration = check_time(bound, name),
      check_proportion(bound, name, ends = if (startsWith(name, "max")) 0)
    )
  })
  unlist(stats::setNames(bounds, calibration_bounds[names(given)]))
}

#' Check that arguments are ones to pass on to the simulation
#' @param ... The caller's dots.
#' @noRd
check_conditions <- function(...) {
  conditions <- list(...)
  if (length(conditions) > 0 && !has_unique_names(conditions)) {
    abort("Too many unnamed arguments: those after `vary` must be named.")
  }
  if ("method" %in% names(conditions)) {
    abort("Give `method` in the design, or in `vary`.")
  }
  conditions
}

#' One design's figures, averaged over scenarios within each trial
#' @param arguments A list of arguments of [da_crm_sim()].
#' @param toxic Logical, by scenario.
#' @param threads A whole number or `NULL`.
#' @noRd
score_design <- function(arguments, toxic, threads) {
  sim <- do.call(da_crm_sim, c(arguments, list(threads = threads)))
  cells <- lapply(
    seq_along(toxic),
    cell_measures,
    context = attr(sim, "context")
  )
  average <- function(name, kept) {
    if (!any(kept)) {
      return(NA_real_)
    }
    Reduce(`+`, lapply(cells[kept], `[[`, name)) / sum(kept)
  }
  figures <- c("correct", "above_mtd", "patients", "duration")
  means_with_errors(c(
    sapply(figures, average, !toxic, simplify = FALSE),
    list(stop_if_toxic = average("none", toxic)),
    sapply(c("untried", "selected_above"), average, !toxic, simplify = FALSE),
    list(patients_if_stopped = average("patients_if_stopped", toxic))
  ))
}

#' Which candidates meet the constraints
#' @param scores A list of figures by candidate.
#' @param bounds A result of `check_bounds()`.
#' @noRd
meets_bounds <- function(scores, bounds) {
  met <- lapply(names(bounds), function(name) {
    beyond <- scores[[name]] - bounds[[name]]
    if (name %in% c("correct", "stop_if_toxic")) beyond >= 0 else beyond <= 0
  })
  Reduce(`&`, met, rep(TRUE, length(scores$correct))) %in% TRUE
}

#' Which candidates no other improves on
#' @inheritParams meets_bounds
#' @noRd
is_efficient <- function(scores) {
  losses <- rbind(-scores$correct, scores$above_mtd, scores$duration)
  apply(losses, 2, function(own) {
    !any(colSums(losses <= own) == 3 & colSums(losses < own) > 0)
  })
}
