# Recording the committee's decision, and the downloads. Nothing here can see
# the hypothetical form.

#' Serve the decision's card
#' @param input,output,session A Shiny session and its parts.
#' @param held A result of `app_meeting_files()`.
#' @param state A result of `app_meeting_state()`.
#' @noRd
app_decision_server <- function(input, output, session, held, state) {
  meeting <- shiny::reactive(state()$meeting)
  decided <- shiny::reactive({
    typed <- shiny::req(input$decision)$values
    if (!is.null(meeting()$entry)) app_decide(typed, meeting())
  })
  stamp <- function() paste0(state()$stamp, ";", app_stamp(input, "decision"))
  stem <- function(kind, number) {
    paste(c("example"[held$example], kind, number), collapse = "-")
  }

  output$decision_menus <- app_render_menus(function() {
    if (!is.null(meeting()$entry)) app_decision_menus(meeting())
  })
  output$preview <- shiny::renderUI({
    app_result(stamp(), app_preview(decided(), meeting()))
  })
  # The button sends the stamp of the preview that it stood in, so that what is
  # recorded is what was seen, and once only.
  shiny::observeEvent(input$record, priority = 3, {
    shiny::req(identical(input$record, stamp()), is.null(decided()$error))
    app_record(shiny::req(decided()), held, input, session)
  })
  output$downloads <- shiny::renderUI({
    links <- app_downloads(meeting(), held$book$ledger, isTRUE(held$unsaved))
    app_result(state()$stamp, links)
  })
  app_serve_report(output, "report", function() {
    kind <- if (isTRUE(meeting()$recorded)) "meeting" else "draft"
    list(
      x = shiny::req(meeting()$shown),
      stem = stem(kind, meeting()$number),
      title = if (held$example) "A worked example, with made-up dates"
    )
  })
  output$ledger <- shiny::downloadHandler(
    function() paste0(stem("ledger", max(held$book$ledger$meeting)), ".rds"),
    function(file) {
      saveRDS(held$book$ledger, file)
      held$unsaved <- FALSE
    }
  )
}

#' What would be recorded, with any warning, and the button that records it
#' @param decided A result of `app_decide()`.
#' @param meeting A result of `app_meeting()`.
#' @noRd
app_preview <- function(decided, meeting) {
  if (is.null(decided)) {
    return(NULL)
  }
  if (!is.null(decided$error)) {
    return(app_problem(decided))
  }
  ledger <- decided$values$ledger
  shiny::tagList(
    app_html(app_blocks(ledger, "decision")[1]),
    app_notices(c(
      decided$warnings,
      if (meeting$recorded) {
        "These records have a recorded decision. This would add a second."
      }
    )),
    shiny::tags$button(
      id = "record",
      type = "button",
      class = "btn btn-primary",
      paste("Record as meeting", max(ledger$meeting))
    )
  )
}

#' Links to the report and the ledger
#' @inheritParams app_preview
#' @param ledger The recorded meetings, or `NULL`.
#' @param unsaved A flag: has it a meeting that was not downloaded?
#' @noRd
app_downloads <- function(meeting, ledger, unsaved) {
  recorded <- isTRUE(meeting$recorded)
  shiny::tagList(
    if (unsaved) {
      app_notices("Recorded. Download the ledger: the app keeps nothing.")
    },
    shiny::div(
      class = "links",
      if (NROW(ledger) > 0) {
        label <- paste("Ledger, to meeting", max(ledger$meeting))
        shiny::downloadLink("ledger", label, class = "btn btn-primary")
      },
      if (!is.null(meeting$fit)) {
        app_report_links("report", if (recorded) "Report" else "Draft report")
      }
    ),
    if (!is.null(meeting$fit) && !recorded) {
      shiny::p(class = "aside", "A draft leaves the decision blank.")
    }
  )
}
