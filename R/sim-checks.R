# Checks of what a simulation is asked to do.

single_agent_methods <- c("3+3", "boin", "tite_boin")
onset_families <- c("weibull", "loglogistic", "uniform")

#' Check that the methods can be simulated under a design
#' @param method Any object.
#' @param design A design.
#' @noRd
check_sim_methods <- function(method, design) {
  method <- check_choice(method, "method", names(method_labels), several = TRUE)
  if (anyDuplicated(method)) {
    abort_argument("method", "a list with no repeats", method)
  }
  if (is.null(design$max_n)) {
    abort("Simulation needs a sample size: give `max_n` in da_crm_design().")
  }
  uses <- c(
    "comparators"[any(method %in% single_agent_methods)],
    intersect(c("em", "benchmark"), method)
  )
  check_features(design, uses)
  if ("boin12" %in% method && !has_response(design)) {
    abort("`method` \"boin12\" needs a design with `efficacy`.")
  }
  if (
    any(method %in% c("boin", "tite_boin", "boin12")) && design$target > 0.6
  ) {
    abort("A BOIN `method` needs a `target` of at most 0.6.")
  }
  method
}

#' Check the accrual rate, within what times can resolve
#' @param rate Any object.
#' @param design A design.
#' @noRd
check_accrual_rate <- function(rate, design) {
  range <- signif(c(1e-8, 1e11) / design$window, 1)
  check_number(rate, "accrual_rate", range[1], range[2])
}

#' Refuse more trials than one call may run
#' @param n_trials,n_cells Whole numbers.
#' @noRd
check_total_trials <- function(n_trials, n_cells) {
  total <- as.double(n_trials) * n_cells
  if (total > limits$trials) {
    abort(
      "This call would run ", count_of(total, "trials"),
      "; the limit is 10 million. Lower `n_trials`, or split the call."
    )
  }
}

#' Refuse trials that would have more pending patients than a fit may
#' @param design A design.
#' @param method Character.
#' @param settings A list of checked settings.
#' @noRd
check_expected_pending <- function(design, method, settings) {
  rate <- min(settings$accrual_rate, 1 / settings$min_gap)
  in_window <- rate *
    (max(design$window, design$efficacy$window) + settings$report_lag)
  staying <- 1 - settings$dropout * settings$replace_dropouts
  treated <- design$max_n / staying
  waits <- all(method %in% c("complete", "3+3", "boin", "boin12", "benchmark"))
  partial <- min(treated, in_window * (1 - waits) + settings$dropout * treated)
  if (partial > limits$pending) {
    abort(
      "About ", round(partial), " patients would be pending or withdrawn at ",
      "once; the limit is 200. Lower `accrual_rate`, `dropout` or `max_n`."
    )
  }
}

check_late_share <- function(x, name) check_number(x, name, 0.001, 0.999)

#' Check the onset of an event
#' @param onset Any object.
#' @param design A design.
#' @param window A number, the event's.
#' @param name A string, the argument's name.
#' @return A list with one element, or one per level, each with a `family`.
#' @noRd
check_onset <- function(onset, design, window, name) {
  onsets <- if (is.function(onset)) list(onset) else onset
  listed <- is.list(onsets) || is.character(onsets)
  if (!listed || !length(onsets) %in% c(1, count_levels(design))) {
    must <- "a family or a distribution function, or one of those per level"
    abort_argument(name, must, onset)
  }
  lapply(unname(onsets), function(one) {
    if (is.function(one)) {
      return(tabulate_onset(one, window, name))
    }
    list(family = check_choice(one, name, onset_families))
  })
}

#' A user's distribution function as a table, with code that gives that table
#' @param cdf A function.
#' @inheritParams check_onset
#' @noRd
tabulate_onset <- function(cdf, window, name) {
  times <- seq(0, window, length.out = 1001)
  evaluate <- function(f) vapply(times, function(time) as.double(f(time)), 0)
  values <- tryCatch(evaluate(cdf), error = function(cause) {
    abort(
      "`", name, "` must give one probability for each time in the window, ",
      "but it failed: ", conditionMessage(cause)
    )
  })
  complain <- function(bad, what) {
    if (any(bad)) {
      time <- plain_number(times[which(bad)[1]])
      abort(
        "`", name, "` is not a distribution function: it ", what, " at ", time,
        "."
      )
    }
  }
  complain(!is.finite(values), "gives no number")
  complain(values < -1e-9 | values > 1 + 1e-9, "is outside 0 to 1")
  complain(values < cummax(values) - 1e-9, "falls")
  complain(times == window & values <= 0, "is still 0 when the window ends,")
  table <- cummax(pmax(values, 0))

  # A function that leans on the user's workspace cannot be quoted in a report.
  code <- paste(deparse(cdf, control = "digits17"), collapse = "\n")
  code <- sub(") \n", ") ", code, fixed = TRUE)
  alone <- try(silent = TRUE, {
    suppressWarnings(evaluate(eval(str2lang(code), standard_functions())))
  })
  list(
    family = "table",
    table = table / table[length(table)],
    code = if (identical(alone, values)) code
  )
}

#' An environment with base R and stats, and nothing of the user's
#' @noRd
standard_functions <- function() {
  exports <- mget(
    getNamespaceExports("stats"),
    asNamespace("stats"),
    inherits = TRUE
  )
  list2env(exports, parent = baseenv())
}
