# A simulation's results as text.

#' @export
print.da_crm_sim <- function(x, ...) {
  context <- printable_context(x)
  if (is.null(context) || !has_whole_cells(x, context)) {
    return(NextMethod())
  }
  flat <- flat_sim(context)
  context <- intact_context(flat)
  means <- summary(flat)
  print_paragraphs(paste0(
    count_of(context$settings$n_trials, "simulated trials"),
    " per scenario and method, seed ", context$settings$seed, "."
  ))
  cautions <- sim_cautions(context)
  scenarios <- unique(means$scenario)
  for (scenario in utils::head(scenarios, 10)) {
    cat("\nScenario ", scenario, "\n", sep = "")
    print_table(selection_table(context, scenario))
    cat("\n")
    own <- means[means$scenario == scenario, ]
    print_table(means_table(own, context$design))
    cat("\n")
    print_table(risk_table(own, context$design))
    shares <- caution_share_table(cautions, own)
    if (length(shares) > 0) {
      cat("\nTrials that raise a caution:\n")
      methods <- name_methods(own$method, context$design)
      print_table(c(list(Method = methods), shares))
    }
  }
  cat("\n")
  print_paragraphs(c(
    if (length(scenarios) > 10) {
      paste("summary() has", length(scenarios) - 10, "more scenarios.")
    },
    paste0(
      "* marks a true ", name_aim(context$design), "; without one, it is ",
      "correct to select none. Above is patients treated ",
      name_excess(context$design), "; duration is in ",
      context$design$time_unit, ". ", risk_sentences(context$design),
      " Monte Carlo errors are in brackets."
    )
  ))
  invisible(x)
}

#' Whether a subset has every level, in order, of each cell that it touches
#' @param x A simulation.
#' @param context Its context.
#' @noRd
has_whole_cells <- function(x, context) {
  n_cells <- length(remaining_cells(context)$cell)
  identical(x$level, rep(seq_len(count_levels(context$design)), n_cells))
}

#' One scenario's selection and allocation, with the levels across
#' @param context A simulation's context.
#' @param scenario A string.
#' @param errors A flag: show Monte Carlo errors?
#' @noRd
selection_table <- function(context, scenario, errors = FALSE) {
  rows <- new_table(context$columns)[context$rows, ]
  rows <- rows[rows$scenario == scenario, ]
  correct <- context$correct[[match(scenario, names(context$truth))]]
  truths <- list(`True rate, %` = context$truth[[scenario]])
  if (has_response(context$design)) {
    truths <- c(truths, context$response_truth[scenario])
    names(truths) <- c("True DLT, %", "True response, %")
  }
  lines <- unname(Map(
    \(name, rates) c("", name, decimals(100 * rates)),
    names(truths),
    truths
  ))
  for (method in unique(rows$method)) {
    own <- rows[rows$method == method, ]
    across <- function(text) {
      replace(character(length(correct)), own$level, text)
    }
    selected <- decimals(100 * own$selected)
    if (errors) {
      selected <- with_error(selected, decimals(100 * own$selected_se))
    }
    lines <- c(
      lines,
      list(c(
        name_methods(method, context$design),
        "Selected, %",
        across(selected)
      )),
      if (method != "benchmark") {
        list(c("", "Patients", across(decimals(own$patients))))
      },
      if (method %in% crm_methods && !is.null(own$backfill)) {
        list(c("", "of them backfill", across(decimals(own$backfill))))
      }
    )
  }
  cells <- do.call(rbind, lines)
  doses <- format_dose(level_doses(context$design))
  stats::setNames(
    lapply(seq_len(ncol(cells)), function(column) cells[, column]),
    c(
      "Method",
      dose_heading(context$design),
      paste0(doses, ifelse(correct, "*", ""))
    )
  )
}

#' Means, or differences in means, with their errors
#' @param means Rows of `summary()` or of `da_crm_compare()`.
#' @param design A design.
#' @param all_errors A flag: show more errors than that of correct selection?
#' @noRd
means_table <- function(means, design, all_errors = FALSE) {
  figure <- function(...) mean_text(means, ..., error = all_errors)
  table <- list(
    Method = name_methods(means$method, design),
    `Correct, %` = mean_text(means, "correct", 100, error = TRUE),
    `None, %` = figure("none", 100),
    Above = figure("above_mtd"),
    Patients = figure("patients"),
    DLTs = figure("dlts"),
    Responses = if (has_response(design)) figure("responses"),
    Duration = figure("duration")
  )
  Filter(Negate(is.null), table)
}

#' The figures that a good rate of correct selection can hide
#' @inheritParams means_table
#' @noRd
risk_table <- function(means, design, all_errors = FALSE) {
  figure <- function(...) mean_text(means, ..., error = all_errors)
  table <- list(
    Method = name_methods(means$method, design),
    `Selected above, %` = figure("selected_above", 100),
    `Selected untried, %` = figure("untried", 100),
    `Patients if stopped` = figure("patients_if_stopped")
  )
  table$`Backfill patients` <- if (has_backfill(design)) figure("backfill")
  table
}

#' What the columns of `risk_table()` mean
#' @param design A design.
#' @noRd
risk_sentences <- function(design) {
  paste0(
    "Selected above and untried are the trials that select a level ",
    name_excess(design), ", and one that nobody had. Patients if stopped is ",
    "the mean size of those that select none, and is blank if there are none."
  )
}

#' One column of means as text
#' @inheritParams means_table
#' @param name A string.
#' @param scale 100 for a percentage, or 1.
#' @param error A flag: show its error?
#' @noRd
mean_text <- function(means, name, scale = 1, error) {
  text <- decimals(scale * means[[name]])
  se <- decimals(scale * means[[paste0(name, "_se")]], if (scale == 1) 2 else 1)
  if (error) with_error(text, se) else text
}
