# The protocol appendix's sections. Each takes a simulation and its context.

#' The appendix's sections, by name
#' @noRd
appendix_sections <- function() {
  list(
    summary = write_summary,
    cautions = function(sim, context) write_cautions(context),
    design = function(sim, context) write_design(context$design),
    rules = function(sim, context) write_rules(context$design),
    priors = function(sim, context) write_priors(context$design),
    onset = function(sim, context) write_onset(context$design),
    pathways = function(sim, context) {
      cohorts <- if (max(context$design$cohort_size) == 1) 4 else 2
      write_pathways(check_trial(context$design, NULL), cohorts)
    },
    hypothetical = function(sim, context) write_what_if(context$design),
    partial = function(sim, context) write_partial(context$design),
    assumptions = function(sim, context) write_assumptions(context),
    results = write_results,
    plot = write_sim_plots,
    conduct = write_conduct,
    example = write_example,
    code = function(sim, context) write_regeneration(context)
  )
}

#' The design's early cautions, and how often simulated trials raise each
#' @param context A simulation's context.
#' @noRd
write_cautions <- function(context) {
  early <- design_cautions(check_design(context$design))
  if (length(early$code) == 0) {
    write_paragraphs("No early pathway of this design raises a caution.")
  } else {
    write_paragraphs("A committee may question this design's early advice:")
    write_bullets(pathway_caution_sentences(early))
    write_paragraphs(pathway_key)
  }
  cells <- remaining_cells(context)
  shares <- caution_share_table(sim_cautions(context), cells)
  if (length(shares) == 0) {
    return(write_paragraphs("No simulated trial raised a caution."))
  }
  names(shares) <- caution_labels[names(shares)]
  write_panels(
    c(cell_columns(cells, context), shares),
    paste(
      "The share of simulated trials that raised each caution. A blank means",
      "that the method is not checked for it."
    ),
    2
  )
}

#' The rates and the MTD before any data
#' @param design A design.
#' @noRd
write_priors <- function(design) {
  if (!supports(design, "prior")) {
    return(write_paragraphs("The EM-CRM has no prior."))
  }
  prior <- da_crm_prior(design)
  table <- c(
    if (has_groups(design)) list(Group = prior$group),
    level_columns(design, prior$level),
    list(
      Rate = percent(prior$p_mean),
      `90% interval` = percent_range(prior$p_lower, prior$p_upper)
    ),
    excess_columns(prior, design),
    list(`P(level is the MTD)` = percent(prior$p_mtd)),
    if (has_response(design)) list(`Response rate` = percent(prior$e_mean))
  )
  caption <- "The DLT rates that the prior implies, before any patient."
  write_by_level(table, design, caption)
  if (is_blrm(design)) {
    write_plot(plot(prior), caption)
    beliefs <- design$model$beliefs
    if (!is.null(beliefs)) {
      write_paragraphs(belief_sentence(beliefs))
      write_table(
        belief_table(beliefs),
        "The beliefs stated, and the prior made from them."
      )
    }
  }
}

#' The advice for some hypothetical first cohorts
#' @param design A design.
#' @noRd
write_what_if <- function(design) {
  write_paragraphs(what_if_note(design))
  write_table(
    what_if_table(da_crm_what_if(design), design),
    "The advice when every outcome is known."
  )
}

#' What partial follow-up is worth under the prior
#' @param design A design.
#' @noRd
write_onset <- function(design) {
  if (design$method != "da") {
    return(invisible())
  }
  weights <- da_crm_onset(design, design$window * c(0.5, 1 - 1e-6))$weight_da
  write_paragraphs(paste0(
    "Until a DLT is seen, a patient halfway through the window counts as ",
    decimals(weights[1], 2), " of one who finished without a DLT, and a ",
    "patient just short of its end as ", decimals(weights[2], 2),
    ". The plot shows that weight beside the TITE-CRM's, and when the prior ",
    "expects DLTs to show."
  ))
  write_plot(
    plot(da_crm_onset(design)),
    "What partial follow-up is worth under the prior."
  )
}

#' The first simulated trial, decision by decision
#' @inheritParams write_results
#' @noRd
write_example <- function(sim, context) {
  example <- example_trial(context)
  if (is.null(example)) {
    return(write_paragraphs(
      "No CRM method was simulated, so there is no example."
    ))
  }
  weights <- if (example$method == "tite_linear") context$design$tite_weights
  design <- update(
    context$design,
    method = example$method,
    tite_weights = weights
  )
  scenario <- stated_scenarios(context, example$scenario)
  patients <- da_crm_patients(sim, 1, scenario, example$method)
  lag <- context$settings$report_lag
  replay <- da_crm_replay(design, patients, example$duration, report_lag = lag)
  drawn <- replay$decision == "randomise"
  write_paragraphs(paste0(
    "This is the first simulated trial of \"",
    if (has_groups(design)) scenario else name_scenarios(scenario, context),
    "\" under the ", name_methods(example$method, design), ". Times are in ",
    design$time_unit, "."
  ))
  write_table(
    Filter(
      length,
      list(
        Time = decimals(replay$time),
        Group = replay[["group"]],
        Patients = replay$n,
        DLTs = replay$n_dlt,
        Pending = replay$n_pending,
        Decision = decision_phrase(design, replay),
        `Level drawn` = if (any(drawn)) ifelse(drawn, replay$given_level, "")
      )
    ),
    "The example trial's decisions."
  )
  write_plot(
    timeline_plot(check_trial(
      design,
      patients,
      example$duration,
      report_lag = lag
    )),
    "The example trial's simulated patients."
  )
}

#' Which trial is the example: the scenario most like the prior is used
#' @param context A simulation's context.
#' @return A list of `scenario`, `method` and `duration`; or `NULL`.
#' @noRd
example_trial <- function(context) {
  cells <- new_table(remaining_cells(context))
  cells <- cells[cells$method %in% crm_methods, ]
  if (nrow(cells) == 0) {
    return(NULL)
  }
  design <- context$design
  guess <- working_models(design)[[1]]$skeleton %||% prior_medians(design)
  distance <- vapply(
    context$truth[cells$scenario],
    function(truth) sum(abs(truth - guess[seq_along(truth)])),
    0
  )
  cell <- cells[order(cells$method != context$design$method, distance)[1], ]
  every <- all_cells(context)
  stated <- stated_scenarios(context, every$scenario)
  groups <- which(stated == stated[cell$cell] & every$method == cell$method)
  ends <- vapply(groups, \(own) cell_trials(context, own)$duration[1], 0)
  c(cell, duration = max(ends))
}

#' The code, seed and version behind every number
#' @param context A simulation's context.
#' @noRd
write_regeneration <- function(context) {
  write_paragraphs(c(
    paste(
      version_sentence(context), "The seed is",
      paste0(context$settings$seed, ".")
    ),
    paste(
      "Under the version that computed it, this code gives every figure above,",
      "on any number of cores."
    )
  ))
  write_code(simulation_code(context))
}
