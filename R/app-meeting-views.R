# What the Meeting tab shows of a reading, the advice and a supposition.

#' How a file was read
#' @param read A result of `app_read()`, or `NULL`.
#' @param file A list with its `name`.
#' @noRd
app_reading_view <- function(read, file) {
  if (is.null(read)) {
    return(shiny::p(class = "aside", "There is no file yet."))
  }
  shiny::div(
    class = "reading",
    shiny::p(shiny::strong(file$name)),
    if (is.null(read$error)) {
      list(app_printed(read$messages), app_notices(read$warnings))
    } else {
      shiny::p("It was not read. Settle it with the menus, or mend the file.")
    }
  )
}

#' Where a meeting's records and design come from, if that may surprise
#' @param state A result of `app_meeting_state()`.
#' @param example A flag: are the records the example's?
#' @param stated A result of `app_state_design()`.
#' @param start A result of `app_design_start()`, with the flag `example`.
#' @noRd
app_source_notices <- function(state, example, stated, start) {
  design <- state$meeting$design
  on_tab <- stated$values$design
  if (example) {
    return(paste(
      "A worked example: a published trial's outcomes, with made-up dates.",
      "Upload your site's file to replace it."
    ))
  }
  untouched <- start$example && identical(on_tab, start$design)
  if (state$from_ledger) {
    if (!untouched && !identical(design, on_tab)) {
      "The ledger's design is in force, and differs from the Design tab's."
    }
  } else if (untouched) {
    "This is the worked example's design. State your own on the Design tab."
  }
}

#' A decision's section, without the closing sentence about the report
#' @param x A fit or a ledger.
#' @noRd
app_decision_blocks <- function(x) utils::head(app_blocks(x, "decision"), -1)

#' The advice, its cautions, and what it rests on
#' @param meeting A result of `app_meeting()`.
#' @param sources Character: notices to put first.
#' @noRd
app_advice_view <- function(meeting, sources) {
  if (is.null(meeting$fit)) {
    return(app_no_advice(meeting))
  }
  ledger <- meeting$shown
  status <- if (meeting$recorded) "recorded" else "not yet recorded"
  design <- app_blocks(ledger, "design")
  shiny::tagList(
    shiny::h2(paste0("Meeting ", meeting$number, ", ", status)),
    lapply(sources, shiny::p, class = "source"),
    shiny::div(class = "advice", app_html(app_decision_blocks(ledger))),
    app_notices(meeting$warnings),
    shiny::div(class = "aside", app_html(design[1])),
    app_fold(
      "What has changed, and the decisions so far",
      open = if (meeting$number > 1) NA,
      app_section(ledger, "changes"),
      app_section(ledger, "decisions")
    ),
    app_fold(
      "The model and the rules in force",
      app_html(design[-1]),
      app_section(ledger, "rules")
    )
  )
}

#' Why there is no advice
#' @inheritParams app_advice_view
#' @noRd
app_no_advice <- function(meeting) {
  shiny::tagList(
    shiny::h2("No advice yet"),
    if (is.null(meeting$error)) {
      shiny::p("Upload the site's file, and give its cut-off.")
    } else {
      app_problem(meeting)
    },
    if (identical(meeting$field, "ledger_file")) {
      app_button("dismiss_ledger", "Go on without that file")
    }
  )
}

#' The estimates by dose
#' @param fit A fit.
#' @noRd
app_estimates_view <- function(fit) app_section(fit, "estimates")

#' The estimates and the patients in pictures, and what could change the advice
#' @inheritParams app_estimates_view
#' @noRd
app_meeting_plots <- function(fit) {
  height <- min(max(3.9, 1.6 + 0.14 * sum(fit$n)), 12)
  # Its title would call the advice a decision.
  draw <- function(type, description, height) {
    figure <- plot(fit, type = type) + ggplot2::labs(title = NULL)
    app_figure(figure, description, 6.6, height)
  }
  shiny::tagList(
    shiny::div(
      class = "pair",
      draw("estimates", "Estimated DLT rates by dose", 3.9),
      if (sum(fit$n) > 0) draw("timeline", "Each patient's follow-up", height)
    ),
    app_fold("Each patient, as read", app_section(fit, "patients")),
    shiny::h3("What could change the advice"),
    app_section(fit, "outlook")
  )
}

#' What would be advised
#' @param supposed A result of `app_what_if()`.
#' @param meeting A result of `app_meeting()`, or `NULL`.
#' @noRd
app_what_if_view <- function(supposed, meeting) {
  if (is.null(meeting)) {
    return(shiny::p(class = "aside", "This needs the site's file, as read."))
  }
  if (is.null(supposed)) {
    return(shiny::p(class = "aside", "Choose an outcome, or move the date."))
  }
  if (!is.null(supposed$error)) {
    return(app_problem(supposed))
  }
  fit <- supposed$values$hypothetical
  # The first block would call the supposed date a data cut-off.
  blocks <- app_decision_blocks(fit)[-1]
  blocks <- sub("^[*][*]Decision", "**Hypothetical advice", blocks)
  blocks <- sub("&#44; data up to", "&#44; hypothetical data up to", blocks)
  shiny::tagList(
    shiny::h3("Suppose that"),
    shiny::tags$ul(lapply(supposed$suppositions, shiny::tags$li)),
    app_html(blocks),
    app_html(sub(
      "^###### ",
      "###### Hypothetical. ",
      grep("^######", app_blocks(fit, "estimates"), value = TRUE)
    ))
  )
}
