# The appendix's first page.

# More scenarios than this are summed up, so that the page stays one page.
most_scenarios_shown <- 8

#' The design in words, its results across scenarios, and its cautions
#' @param sim A simulation.
#' @param context Its context.
#' @noRd
write_summary <- function(sim, context) {
  design <- context$design
  means <- summary(sim)
  groups <- context$grouping$group[match(means$scenario, names(context$truth))]
  means$scenario <- name_scenarios(means$scenario, context)
  means$method <- name_methods(means$method, design)
  write_paragraphs(paste(design_sentences(design), rules_in_brief(design)))
  write_paragraphs(cautions_in_brief(context))
  if (length(unique(means$scenario)) > most_scenarios_shown) {
    each <- split(means, factor(groups %||% "", unique(groups %||% "")))
    means <- new_table(bind_columns(Map(
      across_scenarios,
      each,
      unique(groups) %||% list(NULL)
    )))
  }
  caption <- paste0(
    "Each cell has the trials that select correctly, the mean patients ",
    "treated ", name_excess(design), ", and the mean duration in ",
    design$time_unit, ", from ",
    count_of(context$settings$n_trials, "simulated trials"), ". The Monte ",
    "Carlo error of a percentage is at most ",
    decimals(50 / sqrt(context$settings$n_trials)), " points. ",
    no_mtd_sentence(context)
  )
  write_panels(summary_table(means), caption, 1, most = 4)
  write_plot(summary_plot(means, design), "The same figures, side by side.")
}

#' The main rules, in a sentence or two
#' @param design A design.
#' @noRd
rules_in_brief <- function(design) {
  rules <- rules_in_force(design$rules, design$target)
  safeguards <- c(
    "a safety stop"[has_safety_stop(rules)],
    "a stop for futility"[isTRUE(design$efficacy$futility_prob < 1)],
    "elimination of toxic levels"[!is.null(rules$eliminate_prob)],
    "overdose control"[!is.null(rules$overdose_prob)],
    "no escalation after a DLT"[rules$coherent],
    "a minimum of follow-up before escalation"[rules$min_complete > 0],
    "a limit on pending patients"[
      length(c(rules$max_pending, rules$max_pending_share)) > 0
    ],
    "a limit on each increase"[length(unlist(rules[increase_rules])) > 0]
  )
  paste0(
    "Each cohort moves toward ",
    if (has_response(design)) best_dose_phrase else name_best(rules),
    if (isTRUE(design$efficacy$n_randomise > 0)) ", after a randomised stage",
    ". The safeguards are: ",
    if (length(safeguards) > 0) join_words(safeguards) else "none", ".",
    if (length(c(rules$stop_n, rules$stop_target_prob)) > 0) {
      " The trial can finish early, once the dose has settled."
    }
  )
}

#' Each caution that the design can raise, and how often it did
#' @param context A simulation's context.
#' @noRd
cautions_in_brief <- function(context) {
  design <- check_design(context$design)
  raised <- sim_cautions(context)
  raised <- raised[raised$method == design$method, ]
  codes <- c(design_cautions(design)$code, raised$code)
  codes <- intersect(names(caution_labels), codes)
  if (length(codes) == 0) {
    return(
      "Cautions: this design raised none, early on or in any simulated trial."
    )
  }
  how_often <- vapply(codes, FUN.VALUE = "", function(code) {
    shares <- raised$share[raised$code == code]
    if (length(shares) == 0) {
      return("on an early pathway only")
    }
    percent(max(shares))
  })
  labels <- sub("^(.)", "\\L\\1", caution_labels[codes], perl = TRUE)
  paste0(
    "Cautions mark advice that a committee may question. This design raises ",
    "these, with their largest share of any scenario's trials: ",
    paste0(labels, " (", how_often, ")", collapse = "; "), "."
  )
}

summary_figures <- c("correct", "above_mtd", "duration")

#' Each method's figures, summed up over the scenarios
#' @param means A simulation's summary.
#' @param group A string or `NULL`, the group that it is of.
#' @noRd
across_scenarios <- function(means, group) {
  n <- length(unique(means$scenario))
  ways <- list(mean, min, max)
  names(ways) <- paste(c("Mean", "Lowest", "Highest"), "of", n, "scenarios")
  names(ways) <- paste0(names(ways), sprintf(": %s", group))
  methods <- factor(means$method, unique(means$method))
  new_table(bind_columns(Map(ways, names(ways), f = function(way, name) {
    known <- function(x) if (all(is.na(x))) NA else way(x, na.rm = TRUE)
    each <- function(figure) as.vector(tapply(figure, methods, known))
    c(
      list(scenario = rep(name, nlevels(methods)), method = levels(methods)),
      lapply(means[summary_figures], each)
    )
  })))
}

#' A row for each scenario, and a column for each method
#' @inheritParams across_scenarios
#' @noRd
summary_table <- function(means) {
  cells <- paste(
    percent(means$correct), decimals(means$above_mtd),
    decimals(means$duration),
    sep = " / "
  )
  cells <- sub(" /  / $", "", cells)
  scenarios <- unique(means$scenario)
  by_method <- sapply(unique(means$method), simplify = FALSE, function(method) {
    own <- means$method == method
    cells[own][match(scenarios, means$scenario[own])]
  })
  c(list(Scenario = scenarios), by_method)
}
