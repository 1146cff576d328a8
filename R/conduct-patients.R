#' The patients behind a result
#'
#' @param x A result of [da_crm_next()], [da_crm_sim()] or [da_crm_pathways()].
#' @param ... Must be empty.
#' @param trial A whole number, the simulated trial.
#' @param scenario,method Strings; needed if the simulation has several.
#' @param pathway A whole number, from the `pathway` column.
#'
#' @return A data.frame with one row per patient.
#'
#'   For a fit: `id`, `level`, `dose`, the `followup` seen so far, and the
#'   `state` (`"pending"`, `"dlt"`, `"no_dlt"`, `"late_dlt"`, `"withdrawn"`,
#'   `"replaced"`, `"excluded"` or `"not_started"`). `weight` is how much the
#'   patient counts as fully assessed, and `p_dlt` is the probability of a DLT
#'   within the window given all the data, exact under either engine. The
#'   calendar layout adds `start`.
#'
#'   For a simulation: that trial's simulated records in the calendar layout,
#'   with their `cohort`, each followed to the end. [da_crm_replay()] gives the
#'   same doses from them, but may end on the other of two tied cells.
#'
#'   For pathways: the hypothetical records, from which [da_crm_next()] gives
#'   that pathway's decision at any `now` after the last `end`. Dates become
#'   times since the first start.
#'
#'   Under a design with backfill, each adds the flag `backfill`. A simulated
#'   backfill patient has no `cohort`. Groups add `group`. A response adds
#'   `response_followup`, `response_state` and `p_response` to a fit's patients,
#'   and `response` and `response_end` to a simulation's.
#' @examples
#' design <- da_crm_design(
#'   c(0.10, 0.15, 0.20, 0.25), 0.20, 63, "days",
#'   doses = c(20, 30, 40, 50), max_n = 18
#' )
#' da_crm_patients(da_crm_next(design, pancreatic[1:15, ], now = 364))
#'
#' sim <- da_crm_sim(
#'   design, c(0.05, 0.1, 0.2, 0.4), accrual_rate = 0.1, n_trials = 100
#' )
#' da_crm_patients(sim, trial = 7)
#' @export
da_crm_patients <- function(x, ...) {
  check_required("x")
  UseMethod("da_crm_patients")
}

#' @export
da_crm_patients.default <- function(x, ...) {
  abort_argument("x", "a fit, a simulation or pathways", x)
}

#' @rdname da_crm_patients
#' @export
da_crm_patients.da_crm_fit <- function(x, ...) {
  check_dots_empty(...)
  trial <- result_context(x, "da_crm_fit")$trial
  records <- trial$records
  dlt <- outcome_chances(trial, trial$seen$state, FALSE)
  new_table(c(
    list(id = records$id, level = listed_level(trial$design, records$level)),
    list(dose = given_doses(trial$design)[records$level]),
    if (!is.null(trial$now)) records["start"],
    trial$seen[c("followup", "state")],
    list(weight = dlt$weight, p_dlt = dlt$chance),
    if (has_backfill(trial$design)) list(backfill = is_backfill(records)),
    if (has_response(trial$design)) {
      state <- trial$responses$state
      list(
        response_followup = trial$responses$followup,
        response_state = sub("dlt", "response", state, fixed = TRUE),
        p_response = outcome_chances(trial, state, TRUE)$chance
      )
    },
    if (has_groups(trial$design)) {
      list(group = group_names(trial$design)[records$group])
    }
  ))
}

#' How much each patient counts as assessed, and their chance of an event
#' @param trial A trial.
#' @param state Character, each patient's state for that event.
#' @param of_response A flag: is the event a response?
#' @noRd
outcome_chances <- function(trial, state, of_response) {
  input <- core_trial(trial)
  partial <- call_core("partly_followed", c(input, of_response = of_response))
  rows <- input$rows[partial$row]
  unused <- state %in% c("excluded", "not_started")
  known <- ifelse(unused, NA, state == "dlt") + 0
  list(
    weight = replace(as.double(!unused), rows, partial$weight),
    chance = replace(known, rows, partial$p_event)
  )
}

#' @rdname da_crm_patients
#' @export
da_crm_patients.da_crm_sim <- function(
  x,
  trial = 1,
  scenario = NULL,
  method = NULL,
  ...
) {
  check_dots_empty(...)
  context <- result_context(x, "da_crm_sim")
  trial <- check_count(trial, "trial", 1, context$settings$n_trials)
  cells <- remaining_cells(context)
  stated <- stated_scenarios(context, cells$scenario)
  scenario <- pick_one(scenario, "scenario", stated)
  method <- pick_one(method, "method", cells$method[stated == scenario])
  if (method == "benchmark") {
    abort("The benchmark runs no trial, so it has no patients.")
  }
  cells <- all_cells(context)
  cells <- take_rows(
    cells,
    stated_scenarios(context, cells$scenario) == scenario &
      cells$method == method
  )
  study <- stored_study(context, method, cells$scenario)
  rerun <- call_core("one_trial", list(study = study, trial = trial))
  rows <- (cells$cell - 1) * context$settings$n_trials + trial
  stored <- take_rows(
    context$trials[c("selected", "patients", "dlts", "duration")],
    rows
  )
  if (!isTRUE(all.equal(stored, rerun$outcome[names(stored)]))) {
    abort(
      "This trial no longer runs as it did under dacrm ",
      context$package_version, ". Install that version, or simulate again."
    )
  }
  design <- context$design
  patients <- rerun$patients
  new_table(c(
    list(id = seq_along(rerun$cohort), cohort = rerun$cohort),
    patients["level"],
    list(dose = level_doses(design)[patients$level]),
    patients[c("start", "end", "dlt", "status")],
    if (has_backfill(design)) list(backfill = patients$backfill > 0),
    if (has_response(design)) patients[c("response", "response_end")],
    if (has_groups(design)) list(group = group_names(design)[patients$group])
  ))
}

#' Check a choice that may be left out when there is only one
#' @param x Any object.
#' @param name A string, the argument's name.
#' @param choices Character.
#' @noRd
pick_one <- function(x, name, choices) {
  choices <- unique(choices)
  check_choice(x %||% if (length(choices) == 1) choices, name, choices)
}

#' @rdname da_crm_patients
#' @export
da_crm_patients.da_crm_pathways <- function(x, pathway = 1, ...) {
  check_dots_empty(...)
  context <- result_context(x, "da_crm_pathways")
  tree <- context$tree
  row <- check_count(pathway, "pathway", 1, length(tree$parent))
  steps <- integer()
  while (tree$cohort[row] > 0) {
    steps <- c(row, steps)
    row <- tree$parent[row]
  }
  trial <- context$trial
  input <- core_trial(trial)
  path <- lapply(tree[c("level", "size", "dlts")], `[`, steps)
  path$pending_dlts <- tree$pending_dlts[[row]]
  patients <- call_core("follow_path", c(input, path))$patients

  started <- input$rows[trial$seen$state[input$rows] != "not_started"]
  new <- sprintf("new %d", seq_len(sum(path$size)))
  times <- if (is.null(trial$now)) {
    list(followup = patients$end - patients$start)
  } else {
    origin <- if (is.numeric(trial$now)) 0 else min(patients$start, 0)
    lapply(patients[c("start", "end")], `-`, origin)
  }
  new_table(c(
    list(
      id = make.unique(c(trial$records$id[started], new)),
      level = listed_level(trial$design, patients$level),
      dose = given_doses(trial$design)[patients$level]
    ),
    times,
    patients[c("dlt", "status")],
    if (has_backfill(trial$design)) list(backfill = patients$backfill > 0)
  ))
}
