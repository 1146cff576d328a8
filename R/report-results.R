# The appendix's sections on the simulation's assumptions and results.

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
  scenarios <- unique(cells$scenario)
  write_rates <- function(truth, caption) {
    rates <- lapply(match(scenarios, names(context$truth)), function(index) {
      mark <- ifelse(context$correct[[index]], "*", "")
      paste0(mark, decimals(100 * truth[[index]]))
    })
    names(rates) <- name_scenarios(scenarios, context)
    write_across(rates, design, caption)
  }
  caption <- "The scenarios' true %s rates, in percent. An asterisk marks %s."
  truth <- true_aim(design, context$settings$margin)
  write_rates(context$truth, sprintf(caption, "DLT", truth))
  if (has_response(design)) {
    write_rates(
      context$response_truth,
      sprintf(caption, "response", "the same")
    )
  }
}

#' What counts as correct
#' @param design A design.
#' @param margin A proportion.
#' @noRd
true_aim <- function(design, margin) {
  if (has_response(design)) {
    return(paste(
      "the true best dose: the lowest with the highest response rate, among",
      "those with a DLT rate of at most", plain_percent(design$target + margin)
    ))
  }
  paste0(
    "a true MTD: the level closest to the target",
    if (margin > 0) paste(", or any within", plain_number(margin), "of it")
  )
}

#' Operating characteristics: across scenarios, and then level by level
#' @param sim A simulation.
#' @param context Its context.
#' @noRd
write_results <- function(sim, context) {
  design <- context$design
  means <- summary(sim)
  write_paragraphs(paste0(
    "All figures are simulated, with Monte Carlo standard errors in brackets. ",
    "Correct and None are the trials that select a true ", name_aim(design),
    ", and no level. Above is the mean number of patients treated ",
    name_excess(design), ". ",
    "Duration is in ", design$time_unit, ". ", no_mtd_sentence(context),
    if (has_backfill(design)) " Every count includes the backfill patients."
  ))
  write_cells <- function(rows, tabulate, caption) {
    figures <- tabulate(rows, design, all_errors = TRUE)[-1]
    write_panels(c(cell_columns(rows, context), figures), caption, 2, most = 7)
  }
  write_cells(means, means_table, "Selection, patients and duration.")
  write_cells(
    means,
    risk_table,
    paste(
      "Unsafe selections, and the size of trials that stop.",
      risk_sentences(design)
    )
  )
  if (length(unique(means$method)) > 1) {
    gaps <- da_crm_compare(sim)
    reference <- name_methods(gaps$reference[1], design)
    write_cells(
      gaps,
      means_table,
      paste0("Differences from the ", reference, " on the same patients.")
    )
  }
  for (scenario in unique(means$scenario)) {
    write_selection(context, scenario)
  }
}

#' One scenario's selection and allocation by level
#' @param context A simulation's context.
#' @param scenario A string.
#' @noRd
write_selection <- function(context, scenario) {
  design <- context$design
  table <- selection_table(context, scenario, errors = TRUE)
  caption <- paste0(
    name_scenarios(scenario, context), ": selection and allocation by level. ",
    "An asterisk marks a true ", name_aim(design), "."
  )
  if (is.null(design$agents)) {
    return(write_panels(table, caption, 2))
  }
  cells <- do.call(cbind, table[-(1:2)])
  marked <- context$correct[[match(scenario, names(context$truth))]]
  cells[1, marked] <- paste0("*", cells[1, marked])
  labels <- paste0(table[[1]], ifelse(nzchar(table[[1]]), ": ", ""), table[[2]])
  write_across(stats::setNames(asplit(cells, 1), labels), design, caption)
}

#' What counts as correct where every level is too toxic, if that arises
#' @inheritParams write_selection
#' @noRd
no_mtd_sentence <- function(context) {
  shown <- names(context$truth) %in% remaining_cells(context)$scenario
  if (all(vapply(context$correct[shown], any, NA))) {
    return(NULL)
  }
  if (has_response(context$design)) {
    return(paste(
      "Where no level is both safe and active enough, it is correct to select",
      "none."
    ))
  }
  paste(
    "Where every level is well above the target there is no MTD: it is",
    "correct to select none, and every patient counts as above the MTD."
  )
}

#' The first columns of a table by scenario and method
#' @param rows A list with `scenario` and `method`.
#' @inheritParams write_selection
#' @noRd
cell_columns <- function(rows, context) {
  list(
    Scenario = name_scenarios(rows$scenario, context),
    Method = name_methods(rows$method, context$design)
  )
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
    shown <- name_scenarios(unique(sim$scenario[rows]), context)
    write_plot(
      plot(sim[rows, ]),
      paste0("Simulated results by level: ", paste(shown, collapse = "; "), ".")
    )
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
    Patients = spread("patients", 0),
    Duration = spread("duration", 1),
    Suspended = with_error(
      decimals(means$suspended),
      decimals(means$suspended_se, 2)
    ),
    `Ended by` = ended
  )
  run <- means$method != "benchmark"
  write_table(
    c(cell_columns(means[run, ], context), take_rows(table, run)),
    "The size and length of the trial, and why it ends."
  )
}
