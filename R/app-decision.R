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
  shiny::observeEvent(input$take_back, priority = 3, {
    shiny::req(held$before)
    app_take_back(held, input, session)
  })
  app_withdraw_stale_choice(input, session, meeting)
  output$downloads <- shiny::renderUI({
    links <- app_downloads(meeting(), held)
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
      held$before <- NULL
    }
  )
}

#' Empty the decision's menus once the fit is not the one they were chosen for
#' @inheritParams app_decision_server
#' @param meeting A reactive result of `app_meeting()`.
#' @noRd
app_withdraw_stale_choice <- function(input, session, meeting) {
  seen <- NULL
  shiny::observe(priority = 2, {
    fit <- shiny::req(meeting()$fit)
    typed <- shiny::isolate(input$decision$values)
    chosen <- Filter(nzchar, typed[grepl("^decided:", names(typed))])
    if (length(chosen) > 0 && !is.null(seen) && !identical(fit, seen)) {
      app_fill(session, "decision", lapply(chosen, \(choice) ""))
    }
    seen <<- fit
  })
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
  # The advice may be off the screen, with a hypothetical one in its place.
  stressed <- grep(
    "^([*][*]|Note that )",
    app_blocks(ledger, "decision"),
    value = TRUE
  )
  changes <- da_crm_entry(ledger, what = "changes")
  shiny::tagList(
    app_html(stressed),
    app_notices(c(
      changes$message[changes$change == "design"],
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
#' @param held A result of `app_meeting_files()`.
#' @noRd
app_downloads <- function(meeting, held) {
  ledger <- held$book$ledger
  recorded <- isTRUE(meeting$recorded)
  shiny::tagList(
    if (isTRUE(held$unsaved)) {
      app_notices(
        "The ledger has a new meeting. Download it: the app keeps nothing."
      )
    },
    shiny::div(
      class = "links",
      if (NROW(ledger) > 0) {
        label <- paste("Ledger, to meeting", max(ledger$meeting))
        shiny::downloadLink("ledger", label, class = "btn btn-primary")
      },
      if (!is.null(meeting$fit)) {
        app_report_links("report", if (recorded) "Report" else "Draft report")
      },
      if (!is.null(held$before)) {
        app_button("take_back", paste("Take back meeting", max(ledger$meeting)))
      }
    ),
    if (!is.null(meeting$fit) && !recorded) {
      shiny::p(class = "aside", "A draft leaves the decision blank.")
    }
  )
}
