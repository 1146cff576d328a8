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
#'   backfill patient has no `cohort`.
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
  input <- core_trial(trial)
  partial <- call_core("partly_followed", input)
  rows <- input$rows[partial$row]
  records <- trial$records
  state <- trial$seen$state
  unused <- state %in% c("excluded", "not_started")
  new_table(c(
    list(id = records$id, level = listed_level(trial$design, records$level)),
    list(dose = given_doses(trial$design)[records$level]),
    if (!is.null(trial$now)) records["start"],
    list(
      followup = trial$seen$followup,
      state = state,
      weight = replace(as.double(!unused), rows, partial$weight),
      p_dlt = replace(
        ifelse(unused, NA, state == "dlt") + 0,
        rows,
        partial$p_dlt
      )
    ),
    if (has_backfill(trial$design)) list(backfill = is_backfill(records))
  ))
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
  scenario <- pick_one(scenario, "scenario", cells$scenario)
  method <- pick_one(method, "method", cells$method[cells$scenario == scenario])
  if (method == "benchmark") {
    abort("The benchmark runs no trial, so it has no patients.")
  }
  study <- stored_study(context, method, scenario)
  rerun <- call_core("one_trial", list(study = study, trial = trial))
  cell <- cells$cell[cells$scenario == scenario & cells$method == method]
  stored <- lapply(cell_trials(context, cell), `[`, trial)
  compared <- c("selected", "patients", "dlts", "duration")
  if (!isTRUE(all.equal(stored[compared], rerun$outcome[compared]))) {
    abort(
      "This trial no longer runs as it did under dacrm ",
      context$package_version, ". Install that version, or simulate again."
    )
  }
  patients <- rerun$patients
  new_table(c(
    list(id = seq_along(rerun$cohort), cohort = rerun$cohort),
    patients["level"],
    list(dose = level_doses(context$design)[patients$level]),
    patients[c("start", "end", "dlt", "status")],
    if (has_backfill(context$design)) list(backfill = patients$backfill > 0)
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
