# The protocol appendix's sections. Each takes a simulation and its context.

#' The appendix's sections, by name
#' @noRd
appendix_sections <- function() {
  list(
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
  write_paragraphs("These shares of the simulated trials raised a caution.")
  names(shares) <- caution_labels[names(shares)]
  methods <- name_methods(cells$method, context$design)
  write_table(c(list(Scenario = cells$scenario, Method = methods), shares))
}

#' The rates and the MTD before any data
#' @param design A design.
#' @noRd
write_priors <- function(design) {
  prior <- da_crm_prior(design)
  write_paragraphs(
    "Before any patient is treated, the prior implies these DLT rates."
  )
  write_table(c(
    level_columns(design, prior$level),
    list(
      Rate = percent(prior$p_mean),
      `90% interval` = percent_range(prior$p_lower, prior$p_upper)
    ),
    excess_columns(prior, design),
    list(`P(level is the MTD)` = percent(prior$p_mtd))
  ))
  if (is_blrm(design)) {
    write_plot(plot(prior))
    beliefs <- design$model$beliefs
    if (!is.null(beliefs)) {
      write_paragraphs(belief_sentence(beliefs))
      write_table(belief_table(beliefs))
    }
  }
}

#' The advice for some hypothetical first cohorts
#' @param design A design.
#' @noRd
write_what_if <- function(design) {
  write_paragraphs(what_if_note)
  write_table(what_if_table(da_crm_what_if(design), design))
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
  write_plot(plot(da_crm_onset(design)))
}

#' The scenarios, accrual and onset
#' @param context A simulation's context.
#' @noRd
write_assumptions <- function(context) {
  design <- context$design
  cells <- remaining_cells(context)
  write_bullets(c(
    condition_sentences(context$settings, design),
    comparator_sentences(setdiff(cells$method, design$method), design)
  ))
  write_paragraphs(paste0(
    "The scenarios' true DLT rates follow, in percent. An asterisk marks a ",
    "true MTD: the level closest to the target",
    if (context$settings$margin > 0) {
      paste(", or any within", plain_number(context$settings$margin), "of it")
    },
    "."
  ))
  kept <- names(context$truth) %in% cells$scenario
  rates <- lapply(seq_len(count_levels(design)), function(level) {
    truth <- vapply(context$truth[kept], `[`, 0, level)
    correct <- vapply(context$correct[kept], `[`, NA, level)
    paste0(ifelse(correct, "*", ""), decimals(100 * truth))
  })
  names(rates) <- paste("Level", seq_along(rates))
  write_panels(c(list(Scenario = names(context$truth)[kept]), rates), 1)
}

#' Operating characteristics, scenario by scenario
#' @param sim A simulation.
#' @param context Its context.
#' @noRd
write_results <- function(sim, context) {
  means <- summary(sim)
  write_paragraphs(paste0(
    "All figures are simulated, with Monte Carlo standard errors in brackets. ",
    "Correct and None are the trials that select a true MTD, and no level. ",
    "Above is the mean number of patients treated above the true MTD. ",
    "Selected untried is the trials that select a level which nobody had. ",
    "Duration is in ", context$design$time_unit, "."
  ))
  for (scenario in unique(means$scenario)) {
    write_block(paste("### Scenario", escape_markdown(scenario)))
    if (!any(context$correct[[match(scenario, names(context$truth))]])) {
      write_paragraphs(paste(
        "Every level is well above the target, so there is no MTD. It is",
        "correct to select none, and every patient counts as above the MTD."
      ))
    }
    write_panels(selection_table(context, scenario, errors = TRUE), 2)
    own <- means[means$scenario == scenario, ]
    write_table(means_table(own, context$design, all_errors = TRUE))
    write_table(risk_table(own, context$design, all_errors = TRUE))
    if (nrow(own) > 1) {
      write_paragraphs(paste0(
        "Differences from the ", name_methods(own$method[1], context$design),
        " on the same patients:"
      ))
      rows <- context$columns$scenario == scenario &
        context$columns$method %in% own$method
      write_table(means_table(
        da_crm_compare(whole_sim(context)[rows, ]),
        context$design,
        all_errors = TRUE
      ))
    }
  }
}

#' A simulation with all of its rows and columns
#' @param context Its context.
#' @noRd
whole_sim <- function(context) {
  new_result(context$columns, "da_crm_sim", context)
}

#' Selection and allocation, a few scenarios to a plot
#' @inheritParams write_results
#' @noRd
write_sim_plots <- function(sim, context) {
  sim <- whole_sim(context)[context$rows, ]
  batch <- function(labels, size) {
    (match(labels, unique(labels)) - 1) %/% max(1, floor(size))
  }
  steps <- lengths(context$design$agents)
  batches <- if (length(steps) == 0) {
    batch(sim$scenario, 4)
  } else {
    # A plot has room for about ten cells across and six down.
    list(batch(sim$method, 10 / steps[1]), batch(sim$scenario, 6 / steps[2]))
  }
  for (rows in split(seq_len(nrow(sim)), batches, drop = TRUE)) {
    write_plot(plot(sim[rows, ]))
  }
}

#' Sample size, duration, suspension and why trials end
#' @inheritParams write_results
#' @noRd
write_conduct <- function(sim, context) {
  means <- summary(sim)
  quantiles <- summary(sim, "quantiles")
  endings <- summary(sim, "endings")
  spread <- function(name, digits) {
    at <- function(p) {
      decimals(quantiles[[name]][quantiles$probability == p], digits)
    }
    paste0(at(0.5), " (", at(0.1), "-", at(0.9), ")")
  }
  ended <- mapply(
    means$scenario,
    means$method,
    FUN = function(scenario, method) {
      own <- endings[endings$scenario == scenario & endings$method == method, ]
      paste(ending_labels(own$reason), percent(own$share), collapse = "; ")
    }
  )
  write_paragraphs(paste0(
    "Patients and duration are medians, with the 10% and 90% points. ",
    "Suspended is the mean time for which accrual waited. Times are in ",
    context$design$time_unit, "."
  ))
  table <- list(
    Scenario = means$scenario,
    Method = name_methods(means$method, context$design),
    Patients = spread("patients", 0),
    Duration = spread("duration", 1),
    Suspended = with_error(
      decimals(means$suspended),
      decimals(means$suspended_se, 2)
    ),
    `Ended by` = ended
  )
  write_table(lapply(table, `[`, means$method != "benchmark"))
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
  patients <- da_crm_patients(sim, 1, example$scenario, example$method)
  lag <- context$settings$report_lag
  replay <- da_crm_replay(design, patients, example$duration, report_lag = lag)
  write_paragraphs(paste0(
    "This is the first simulated trial of scenario ", example$scenario,
    " under the ", name_methods(example$method, design), ". Times are in ",
    design$time_unit, "."
  ))
  write_table(list(
    Time = decimals(replay$time),
    Patients = replay$n,
    DLTs = replay$n_dlt,
    Pending = replay$n_pending,
    Decision = decision_phrase(design, replay)
  ))
  write_plot(timeline_plot(check_trial(
    design,
    patients,
    example$duration,
    report_lag = lag
  )))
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
    function(truth) sum(abs(truth - guess)),
    0
  )
  cell <- cells[order(cells$method != context$design$method, distance)[1], ]
  c(cell, duration = cell_trials(context, cell$cell)$duration[1])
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
