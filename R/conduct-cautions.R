#' List what a safety committee should question
#'
#' A design's rules can give advice that no committee would accept, such as an
#' escalation after three DLTs in three patients. Cautions point that out. They
#' are always shown under a decision and at the top of reports, and never change
#' a decision. [da_crm_guard()] prevents the first four.
#'
#' * `toxic_level`: the next level or the final MTD is at or above one that
#'   `eliminate_prob = 0.95` would rule out.
#' * `after_dlt`: the dose goes up where `coherent = TRUE` would hold it.
#' * `thin_followup`: the dose goes up though nobody at the current level has
#'   finished, or passed half the window, without a DLT (unless all have had
#'   one). `min_followup` prevents it.
#' * `untried_mtd`: the trial is complete, and the MTD has no known outcome.
#'   `min_at_mtd` prevents it.
#' * `skips_level`: the dose goes past a closed or untried level, or a patient's
#'   dose has carried it further past one than the rules allow.
#' * `dead_end`: the model favours a higher dose, but the next one up is beyond
#'   `max_increase` or `max_increase_after_dlt`, so the trial is stuck.
#' * `risky_start`: by the prior, the first dose fails overdose control, which
#'   binds only the later ones.
#' * `above_list`: a BLRM's records have a dose above its highest.
#' * `model_misfit`: at a level's estimated rate, a count of DLTs as high, or as
#'   low, as its own has a chance below 0.5%.
#' * `tie`: another level is exactly as good, or as much the current one.
#' * `uncounted_dlt`: a recorded DLT is after the window, after `now`, or in an
#'   excluded patient.
#' * `short_complete`: a patient marked complete was followed for under half the
#'   window.
#' * `stale_contact`: a pending patient's last contact is over a fifth of the
#'   window before `now`.
#' * `low_response`: the trial is complete, and the best dose's response
#'   estimate is below `min_rate`, or nobody has responded there.
#' * `unexplored`: the best dose has nine known DLT outcomes, and the level
#'   above it is admissible but untried.
#' * `toxic_in_group`: a group goes up to a level whose observed rate exceeds
#'   the target in a more tolerant one. `coherent` and the guard prevent it.
#' * `uncounted_response`: a recorded response is after its window, after `now`,
#'   or excluded.
#' * `overdue_response`: a response's window has passed, but its last assessment
#'   was earlier, so the trial still waits for it.
#'
#' @section A design's pathways:
#' These run from the first cohort until there are 12 patients and two cohorts,
#' or to the last cohort within 25,000 fits of a working model.
#' `"1NNN 2NTP"` means three patients without a DLT at level 1, then at level 2
#' one without, one with (halfway through the window) and one pending (at a
#' quarter of it). Only the last cohort has pending patients. A pathway ends at
#' its first caution other than `tie`, `skips_level` or `risky_start`. Nobody
#' on it responds, all are in the first group, and where levels are randomised
#' it takes the highest.
#'
#' @param x A design, a ledger, or a result of [da_crm_next()] or
#'   [da_crm_sim()].
#' @return A data.frame of class `da_crm_cautions`, with no rows if all is well.
#'
#'   For a fit: each caution's `code`, the `level` that it concerns (NA if
#'   several) and a `message`. A fit stored by 0.1.0 whose advice has since
#'   been corrected has the one code `outdated`. A design adds the `pathway`
#'   that leads to each and the `decision` there, shortest pathways first. A
#'   ledger adds the `meeting`. Groups add `group`, except for a design.
#'
#'   For a simulation: `scenario`, `method`, `code`, and the `share` of trials
#'   that raised it, at a decision that treated someone or at their end, with
#'   its Monte Carlo error `share_se`. Comparators are judged too, but have no
#'   `dead_end`, `model_misfit` or `tie`.
#' @examples
#' design <- da_crm_design(
#'   c(0.08, 0.12, 0.20, 0.30, 0.40, 0.50), 0.30, 90, "days", max_n = 36
#' )
#' da_crm_cautions(da_crm_next(design, "1NNN 1NNN 1NNN 1NNN 2TTT"))
#' da_crm_cautions(design)
#' da_crm_cautions(da_crm_guard(design))
#'
#' truth <- c(0.10, 0.15, 0.30, 0.45, 0.60, 0.70)
#' da_crm_cautions(da_crm_sim(design, truth, accrual_rate = 0.1, seed = 1))
#' @export
da_crm_cautions <- function(x) {
  check_required("x")
  columns <- if (inherits(x, "da_crm_design")) {
    design_cautions(check_design(x))
  } else if (inherits(x, "da_crm_fit")) {
    fit_cautions(result_context(x, "da_crm_fit"))
  } else if (inherits(x, "da_crm_sim")) {
    sim_cautions(result_context(x, "da_crm_sim"))
  } else if (inherits(x, "da_crm_ledger")) {
    ledger_cautions(ledger_context(x))
  } else {
    abort_argument("x", "a design, a ledger, a fit or a simulation", x)
  }
  structure(new_table(columns), class = c("da_crm_cautions", "data.frame"))
}

#' A fit's cautions, as a list of columns
#' @param context A fit's context.
#' @noRd
fit_cautions <- function(context) {
  if (!is.null(context$cautions)) {
    return(context$cautions)
  }
  # Version 0.1.0 stored none, and some of its advice has been corrected.
  trial <- context$trial
  trial$design <- check_design(trial$design)
  today <- attr(fit_trial(observe_trial(trial), check_engine()), "context")
  advice <- c("decision", "next_level", "mtd_level")
  if (identical(today$summary[advice], context$summary[advice])) {
    return(today$cautions)
  }
  message <- paste0(
    "This fit was stored by dacrm ", context$package_version, ". Today the ",
    "advice is: ", decision_phrase(trial$design, today$summary), ". Run ",
    "da_crm_next() again."
  )
  list(code = "outdated", level = NA_integer_, message = message)
}

#' The early pathways that raise a caution
#' @param design A checked design.
#' @noRd
design_cautions <- function(design) {
  flagged <- call_core("early_cautions", core_design(design))
  cohorts <- flagged$cohorts
  written <- paste0(
    outcome_string(cohorts$level, cohorts$clear + cohorts$dlts, cohorts$dlts),
    strrep("P", cohorts$pending)
  )
  row <- factor(cohorts$row, seq_along(flagged$decision$decision))
  pathways <- vapply(split(written, row), paste, "", collapse = " ")
  row <- flagged$cautions$row
  c(
    advice_cautions(design, flagged$cautions, flagged$decision),
    list(
      pathway = unname(pathways[row]),
      decision = decision_phrase(design, flagged$decision)[row]
    )
  )
}

#' How often a simulation's trials raise each caution
#' @param context A simulation's context.
#' @noRd
sim_cautions <- function(context) {
  if (is.null(context$trials$cautions)) {
    # Version 0.1.0 stored none, so its trials are run again.
    study <- stored_study(context, context$method, names(context$truth))
    n_cells <- length(all_cells(context)$cell)
    run <- run_study(study, context$settings$n_trials, n_cells, NULL)
    context[c("trials", "codes")] <- run[c("trials", "codes")]
  }
  bits <- 2L^(seq_along(context$codes) - 1L)
  by_cell(context, function(cell) {
    raised <- context$trials$cautions[cell_rows(context, cell)]
    share <- vapply(bits, function(bit) mean(bitwAnd(raised, bit) > 0), 0)
    list(
      code = context$codes[share > 0],
      share = share[share > 0],
      share_se = sqrt(share * (1 - share) / length(raised))[share > 0]
    )
  })
}

#' @export
print.da_crm_cautions <- function(x, ...) {
  columns <- paste(setdiff(names(x), "group"), collapse = " ")
  code <- paste0(x[["code"]], sprintf(" (%s)", x[["group"]]))
  if (nrow(x) == 0) {
    cat("No cautions.\n")
  } else if (columns == "code level message") {
    print_bullets(paste0(code, ": ", x$message))
  } else if (columns == "code level message meeting") {
    print_bullets(paste0("Meeting ", x$meeting, ", ", code, ": ", x$message))
  } else if (columns == "code level message pathway decision") {
    print_bullets(pathway_caution_sentences(x))
    print_paragraphs(c(pathway_key, "as.data.frame() lists every pathway."))
  } else {
    NextMethod()
  }
  invisible(x)
}
