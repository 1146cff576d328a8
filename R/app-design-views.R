# What the Design tab shows of a design and its simulation.

#' A design's cautions, and the design in words
#' @param stated A result of `app_state_design()`.
#' @noRd
app_design_view <- function(stated) {
  if (!is.null(stated$error)) {
    return(app_problem(stated))
  }
  design <- stated$values$design
  cautions <- da_crm_cautions(design)
  unstarted <- da_crm_next(design, NULL)
  words <- app_blocks(unstarted, "design")
  shiny::tagList(
    app_notices(stated$warnings),
    app_html(words[1]),
    if (nrow(cautions) == 0) {
      shiny::p(class = "clear", "No early pathway raises a caution.")
    } else {
      said <- utils::capture.output(print(cautions))
      said <- sub(
        "as.data.frame() lists every pathway.",
        "",
        said,
        fixed = TRUE
      )
      shiny::div(
        class = "notice",
        shiny::strong("A committee may question this design's early advice:"),
        app_printed(said)
      )
    },
    app_fold("The model", app_html(words[-1])),
    app_fold("The rules in force", app_section(unstarted, "rules"))
  )
}

app_awaits_design <- function() {
  shiny::p(class = "aside", "This needs a design with no fault.")
}

#' A simulation's main figures, and how far it has got
#' @param answer A result of `app_first_answer()`, or `NULL`.
#' @param design A design, or `NULL`.
#' @noRd
app_sim_view <- function(answer, design) {
  if (is.null(answer)) {
    return(app_awaits_design())
  }
  if (!is.null(answer$error)) {
    answer$field <- app_study_blame(answer$error, design)
    return(app_problem(answer))
  }
  sharp <- app_is_sharp(answer)
  blocks <- app_blocks(answer$values$sim, "results")
  assumed <- app_blocks(answer$values$sim, "assumptions")
  shiny::tagList(
    shiny::div(
      class = "progress-line",
      shiny::p(
        id = "trials",
        class = if (sharp) "clear" else "rough",
        app_trials(answer),
        "Monte Carlo errors are in brackets."
      ),
      if (sharp) shiny::div(app_report_links("appendix", "Appendix"))
    ),
    app_notices(c(
      answer$warnings,
      app_falling_notice(answer$values$sim, design)
    )),
    app_html(blocks[2]),
    app_html(regmatches(assumed, regexpr("Accrual is [^\n]*", assumed))),
    shiny::div(class = "aside", app_html(blocks[1]))
  )
}

#' A notice of scenarios whose DLT rate falls with dose, as after a typing slip
#' @param sim A simulation.
#' @param design Its design.
#' @noRd
app_falling_notice <- function(sim, design) {
  rows <- as.data.frame(sim)
  falls <- diff(rows$level) == 1 & diff(rows$truth) < 0
  if (any(falls) && is.null(c(design$agents, design$orderings))) {
    falling <- toString(unique(rows$scenario[which(falls)]))
    paste0("The true DLT rate falls at a higher dose in: ", falling, ".")
  }
}

#' How many trials an answer rests on
#' @inheritParams app_sim_view
#' @noRd
app_trials <- function(answer) {
  count <- function(n) format(n, big.mark = ",", scientific = FALSE)
  if (app_is_sharp(answer)) {
    return(paste(count(answer$done), "simulated trials per scenario."))
  }
  paste0(
    "A first answer, from ", count(answer$done), " of ", count(answer$wanted),
    " simulated trials. Sharpening\u2026"
  )
}

#' Selection by level in each scenario
#' @inheritParams app_sim_view
#' @noRd
app_sim_plot <- function(answer) {
  sim <- answer$values$sim
  panels <- length(unique(paste(sim$scenario, sim[["group"]])))
  rows <- if (is.null(answer$values$design$agents)) sqrt(panels) else panels
  app_figure(
    plot(sim, type = "selected") + ggplot2::labs(subtitle = app_trials(answer)),
    "The share of simulated trials that select each dose, by scenario",
    10,
    min(1.6 + 1.5 * floor(rows), 20)
  )
}

#' A simulation's assumptions, and its other tables
#' @inheritParams app_sim_view
#' @noRd
app_sim_detail <- function(answer) {
  sim <- answer$values$sim
  shiny::tagList(
    shiny::h3("What was simulated"),
    app_section(sim, "assumptions"),
    app_fold("Cautions in simulated trials", app_section(sim, "cautions")),
    app_fold(
      "Unsafe selections, paired differences, and each dose",
      app_html(app_blocks(sim, "results")[-(1:2)])
    )
  )
}
