# The notes under a fit's table.

#' Sentences that go under a fit's table
#' @param context A fit's context, or one part of it.
#' @noRd
part_notes <- function(context) {
  trial <- context$trial
  decision <- context$decision
  aim <- if (has_response(trial$design)) "best_level" else "mtd_level"
  c(
    if (!is.na(decision[[aim]]) && decision$n_at_mtd == 0) {
      paste0(
        "So far no evaluable patient has received ",
        name_level(trial$design, decision[[aim]]), ", the ",
        name_aim(trial$design), " estimate."
      )
    },
    admissible_note(context),
    response_notes(context),
    dlt_count_note(context),
    top_level_note(context),
    unlisted_note(context),
    open_cohort_note(context),
    left_out_notes(trial)
  )
}

#' Sentences on the records and the model as a whole
#' @param context A fit's context.
#' @noRd
model_notes <- function(context) {
  trial <- context$trial
  design <- trial$design
  cut_off <- if (!is.null(trial$now)) {
    paste0(", data up to ", name_time(design, trial$now))
  }
  c(
    if (isTRUE(attr(trial$records, "untimed"))) {
      "The records have no times, so everyone is taken as fully followed."
    },
    if (!is.null(attr(trial$records, "passed"))) {
      paste0(
        "Columns not used, since others have the standard names: ",
        toString(quote_cell(attr(trial$records, "passed"))), "."
      )
    },
    backfill_note(trial),
    model_weight_note(context),
    paste0(
      name_methods(design$method, design), ", ", engine_note(context),
      if (design$estimate == "plugin") ", plug-in estimates", cut_off, "."
    )
  )
}

#' How much each working model counts, if there are several
#' @param context A fit's context.
#' @noRd
model_weight_note <- function(context) {
  design <- context$trial$design
  weights <- context$model_probabilities
  if (length(weights) < 2 || anyNA(weights)) {
    return(NULL)
  }
  kind <- if (design$method == "em") {
    "Likelihood weights"
  } else {
    "Posterior probabilities"
  }
  if (!has_groups(design)) {
    shares <- toString(percent(weights))
    return(paste0(kind, " of the working models: ", shares, "."))
  }
  totals <- rowsum(weights, name_shifts(design), reorder = FALSE)
  paste0(
    kind, " of the shift in levels for ",
    join_words(group_names(design)[-1]), ": ",
    toString(paste0(rownames(totals), " (", percent(totals[, 1]), ")")), "."
  )
}

#' The counts at the level advised, if most of its known outcomes are DLTs
#' @param context A fit's context.
#' @noRd
dlt_count_note <- function(context) {
  trial <- context$trial
  level <- chosen_level(context$summary)
  state <- trial$seen$state[trial$records$level %in% level]
  dlts <- sum(state == "dlt")
  known <- dlts + sum(state %in% c("no_dlt", "late_dlt"))
  if (dlts > max(1, known / 2)) {
    paste0(
      "Note that ", dlts, " of the ", known, " known outcomes at ",
      name_level(trial$design, level), " are DLTs."
    )
  }
}

#' That a finished trial may not have reached the MTD
#' @param context A fit's context.
#' @noRd
top_level_note <- function(context) {
  top <- count_levels(context$trial$design)
  below <- 1 - context$columns$p_overdose[top]
  advice <- context$summary
  at_top <- advice$decision == "complete" && advice$mtd_level %in% top
  if (at_top && below > 0.8) {
    paste0(
      "The MTD may not have been reached: the highest level has a probability ",
      "of ", percent(below), " of a DLT rate below the target."
    )
  }
}

#' The patients at doses off the list, who have no row in the result or its plot
#' @param context A fit's context.
#' @noRd
unlisted_note <- function(context) {
  rows <- context$unlisted
  if (is.null(rows)) {
    return(NULL)
  }
  current <- paste(
    " The last patient had this dose, so the move starts from it. If their",
    "cohort was assigned a listed one, give that as `current_level`."
  )
  paste0(
    "Also in the fit, at ", name_level(context$trial$design, rows$level),
    ": ", count_of(rows$n, "patients"), ", ", count_of(rows$n_dlt, "DLTs"),
    ", ", rows$n_pending, " pending; estimated rate ", percent(rows$p_mean),
    ".", ifelse(rows$level %in% context$decision$current_level, current, "")
  )
}

#' A reminder that an escalation is meant for a new cohort
#' @param context A fit's context.
#' @noRd
open_cohort_note <- function(context) {
  trial <- context$trial
  # After a run-in, a level's patients need not make whole cohorts.
  if (
    context$summary$decision != "escalate" || !is.null(trial$design$run_in_size)
  ) {
    return(NULL)
  }
  current <- context$decision$current_level
  size <- dose_cohort_sizes(trial$design)[current]
  counted <- !trial$seen$state %in% c("excluded", "not_started", "replaced")
  in_cohort <- counted & !is_backfill(trial$records)
  treated <- sum(in_cohort & trial$records$level %in% current)
  if (treated %% size != 0 || treated == 0) {
    paste0(
      "The current level has had ", count_of(treated, "patients"),
      ", and cohorts are of ", size, ". This decision is for a new cohort."
    )
  }
}

#' Who is not counted in full
#' @param trial A trial.
#' @noRd
left_out_notes <- function(trial) {
  notes <- c(
    excluded = "Excluded",
    withdrawn = "Withdrawn",
    replaced = "Withdrawn and replaced",
    not_started = "Starting after the cut-off, so not counted"
  )
  states <- intersect(names(notes), trial$seen$state)
  vapply(states, USE.NAMES = FALSE, FUN.VALUE = "", function(state) {
    id <- trial$records$id[trial$seen$state == state]
    paste0(notes[[state]], ": ", name_patients(id), ".")
  })
}

#' Who is backfill, or that records and rules disagree about having any
#' @param trial A trial.
#' @noRd
backfill_note <- function(trial) {
  records <- trial$records
  flagged <- isTRUE(attr(records, "flagged"))
  if (any(is_backfill(records))) {
    paste0("Backfill: ", name_patients(records$id[records$backfill]), ".")
  } else if (flagged && !has_backfill(trial$design)) {
    "The backfill column is not used, since the rules have no backfill."
  } else if (!flagged && has_backfill(trial$design) && length(records$id) > 0) {
    "The records have no `backfill` column, so every patient is in a cohort."
  }
}

#' How the posterior was computed
#' @param context A fit's context.
#' @noRd
engine_note <- function(context) {
  if (context$trial$design$method == "em") {
    return("maximum likelihood, with intervals and P from its profile")
  }
  if (context$settings$engine == "exact") {
    return("exact posterior")
  }
  diagnostics <- context$diagnostics
  parameters <- seq_along(parameter_names(context))
  paste0(
    "Gibbs sampler (seed ", context$settings$seed, "; Monte Carlo error up to ",
    plain_number(max(diagnostics$mcse[-parameters]), 1),
    ", effective sample size from ", round(min(diagnostics$ess)),
    ", R-hat up to ", decimals(max(diagnostics$rhat), 3), ")"
  )
}
