# The simulation's form: its scenarios, comparator and accrual.

#' The simulation's fields, by heading
#' @param design A design.
#' @noRd
app_study_groups <- function(design) {
  parts <- app_scenario_parts(design)
  layout <- paste(parts %||% "the true DLT rates", collapse = " | ")
  comparators <- c(
    "TITE-BOIN" = "tite_boin",
    "BOIN" = "boin",
    "3+3" = "3+3",
    "BOIN12" = if (!is.null(design$efficacy)) "boin12",
    "Benchmark" = "benchmark",
    stats::setNames(app_methods, paste("Pending:", names(app_methods))),
    "None" = ""
  )
  arrivals <- c(
    "One by one, at random" = "poisson",
    "One by one, evenly" = "fixed",
    "In whole cohorts" = "cohort"
  )
  onsets <- c("weibull", "loglogistic", "uniform")
  list(
    main = app_fields(
      app_field("comparator", "Comparator", choices = comparators),
      app_field("accrual_rate", "Patients per time unit"),
      app_field(
        "truth",
        "Scenarios",
        "lines",
        wide = TRUE,
        placeholder = if (is.null(parts)) {
          "Left empty: the MTD at each level in turn, all too toxic, all safe."
        },
        hint = paste0("One to a line. A name, a colon, then ", layout, ".")
      )
    ),
    rare = app_fields(
      app_field("n_trials", "Trials per scenario"),
      app_field("seed", "Seed", placeholder = "1"),
      app_field("arrival", "Patients arrive", choices = arrivals),
      app_field("onset", "Time to a DLT", choices = onsets),
      app_field("late_share", "DLTs in the second half"),
      app_field("dropout", "Chance of dropping out"),
      app_field("report_lag", "Delay in reporting"),
      app_field("margin", "Margin around the target")
    )
  )
}

#' The names of a scenario's parts, or `NULL` if it is just the DLT rates
#' @inheritParams app_study_groups
#' @noRd
app_scenario_parts <- function(design) {
  if (is.null(design$efficacy)) design$groups$names else c("dlt", "response")
}

#' What the simulation's form holds at first
#' @inheritParams app_study_groups
#' @noRd
app_study_start <- function(design) {
  one_order <- is.null(c(design$agents, design$orderings, design$groups))
  boin <- if (is.null(design$efficacy)) "tite_boin" else "boin12"
  list(
    comparator = if (one_order && design$target <= 0.6) boin else "complete",
    accrual_rate = app_as_typed(signif(3 / design$window, 1)),
    arrival = "poisson",
    truth = if (!is.null(app_scenario_parts(design))) app_scenario_text(design)
  )
}

#' Scenarios to start editing from, as they would be typed
#'
#' The package has no standard ones for a response or groups, so those start
#' from the rates that the prior expects.
#' @inheritParams app_study_groups
#' @noRd
app_scenario_text <- function(design) {
  typed <- function(rates) app_as_typed(signif(rates, 2))
  if (is.null(app_scenario_parts(design))) {
    rates <- vapply(da_crm_scenarios(design), typed, "")
    return(paste0(names(rates), ": ", rates, collapse = "\n"))
  }
  # The EM-CRM has no prior of its own.
  prior <- da_crm_prior(update(design, method = "da", tite_weights = NULL))
  parts <- if (is.null(design$groups)) {
    list(prior$p_mean, prior$e_mean)
  } else {
    split(prior$p_mean, factor(prior$group, design$groups$names))
  }
  paste("As the prior:", paste(vapply(parts, typed, ""), collapse = " | "))
}

#' Typed scenarios, followed by the standard ones whose names they lack
#' @param text A string.
#' @inheritParams app_study_groups
#' @noRd
app_add_scenarios <- function(text, design) {
  standard <- app_lines(app_scenario_text(design))
  taken <- names(app_scenarios(text, NULL))
  added <- standard[!sub(":.*", "", standard) %in% taken]
  paste(c(app_lines(text), added), collapse = "\n")
}

app_lines <- function(text) {
  Filter(nzchar, trimws(strsplit(text, "\n", fixed = TRUE)[[1]]))
}

#' Typed scenarios, as the argument `truth`
#' @param text A string.
#' @param parts A result of `app_scenario_parts()`.
#' @noRd
app_scenarios <- function(text, parts) {
  lines <- app_lines(text)
  scenarios <- lapply(sub("^.*:", "", lines), function(rates) {
    if (is.null(parts)) {
      return(app_numbers(rates) %||% "")
    }
    each <- lapply(strsplit(rates, "|", fixed = TRUE)[[1]], app_numbers)
    stats::setNames(each, c(parts, rep("", length(each)))[seq_along(each)])
  })
  stats::setNames(scenarios, trimws(sub(":?[^:]*$", "", lines)))
}

#' The arguments of the simulation that a form asks for
#' @param typed A named list, the form's values.
#' @inheritParams app_study_groups
#' @noRd
app_study_arguments <- function(typed, design) {
  given <- app_arguments(do.call(c, unname(app_study_groups(design))), typed)
  given$truth <- if (is.null(given$truth)) {
    quote(da_crm_scenarios(design))
  } else {
    app_scenarios(given$truth, app_scenario_parts(design))
  }
  given$method <- unique(c(design$method, given$comparator))
  given$seed <- given$seed %||% 1
  arguments <- c(quote(design), app_stated(given, da_crm_sim))
  arguments$n_trials <- given$n_trials %||% formals(da_crm_sim)$n_trials
  arguments
}

#' The step that simulates so many trials
#' @param arguments A result of `app_study_arguments()`.
#' @param n_trials A whole number.
#' @noRd
app_sim_step <- function(arguments, n_trials) {
  app_step("sim", "da_crm_sim", replace(arguments, "n_trials", list(n_trials)))
}

#' The field that a simulation's message is about
#' @param message A string.
#' @inheritParams app_study_groups
#' @noRd
app_study_blame <- function(message, design) {
  fields <- unlist(lapply(app_study_groups(design), names), use.names = FALSE)
  app_blame(message, c(method = "comparator", fields, "max_n"), "truth")
}
