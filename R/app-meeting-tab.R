# The Meeting tab: the records on the left; the advice, what might be and the
# committee's decision on the right.

app_meeting_page <- function() {
  fields <- app_meeting_fields()
  sites <- c(".csv", ".tsv", ".txt", ".xlsx", ".xls", ".xpt", ".sas7bdat")
  app_columns(
    app_form(
      "records",
      shiny::h2("Records"),
      app_upload("ledger_file", "The last meeting's ledger, if any", ".rds"),
      app_upload("records_file", "The site's file", sites),
      app_grid(fields[1]),
      shiny::h2("How the file was read"),
      shiny::uiOutput("reading"),
      shiny::uiOutput("word_menus"),
      app_fold(
        "Columns and formats",
        `data-opens-for` = "records_file",
        app_grid(app_format_fields()),
        shiny::uiOutput("column_menus")
      ),
      app_fold(
        "Closed levels and amendments",
        app_grid(fields[-1]),
        app_button("copy_design", "Copy the ledger's design to the Design tab")
      )
    ),
    list(
      shiny::tags$section(class = "panel-card", shiny::uiOutput("advice")),
      app_card(
        "Estimates and timeline",
        shiny::uiOutput("estimates"),
        shiny::uiOutput("meeting_plots")
      ),
      app_what_if_card(),
      app_decision_card()
    )
  )
}

app_what_if_card <- function() {
  date <- app_field(
    "date",
    "Move the date to",
    wide = TRUE,
    hint = "Written like the cut-off. Without one, give the time that passes."
  )
  app_card(
    "What if? Hypothetical, and never saved",
    class = "hypothetical",
    shiny::div(
      class = "pair uneven",
      app_form(
        "what_if",
        app_grid(list(date)),
        shiny::uiOutput("what_if_menus"),
        app_button("clear_what_if", "Clear")
      ),
      shiny::uiOutput("hypothetical")
    )
  )
}

app_decision_card <- function() {
  note <- app_field("note", "Reasons", "lines", wide = TRUE)
  app_card(
    "The committee's decision",
    shiny::div(
      class = "pair uneven",
      app_form(
        "decision",
        shiny::uiOutput("decision_menus"),
        app_grid(list(note))
      ),
      shiny::div(shiny::uiOutput("preview"), shiny::uiOutput("downloads"))
    )
  )
}

#' The reading and the meeting that the records' form gives
#' @param input A Shiny session's inputs.
#' @param held A result of `app_meeting_files()`.
#' @param stated A reactive result of `app_state_design()`.
#' @return A reactive list of the `stamp`, the `read` and the `meeting`.
#' @noRd
app_meeting_state <- function(input, held, stated) {
  read_file <- app_remember(app_read)
  meet <- app_remember(app_meeting)
  shiny::reactive({
    current <- shiny::req(input$records)$revision > held$outdated
    shiny::req(current, identical(input$tab, "meeting"), cancelOutput = TRUE)
    typed <- input$records$values
    settings <- app_arguments(app_meeting_fields(), typed)
    own <- if (is.null(held$book) || settings$amend) stated()
    design <- if (is.null(own)) {
      app_ledger_design(held$book$ledger)
    } else {
      own$values$design
    }
    read <- if (!is.null(held$file)) {
      menus <- typed[!names(typed) %in% names(app_meeting_fields())]
      read_file(held$file, menus, app_roles(design), design$groups$names)
    }
    list(
      stamp = app_stamp(input, c("design", "records")),
      read = read,
      from_ledger = is.null(own),
      meeting = if (is.null(held$refusal)) {
        meet(held$book, own, read, settings)
      } else {
        list(error = held$refusal, field = "ledger_file")
      }
    )
  })
}

#' Serve the tab
#' @inheritParams app_design_server
#' @param start A result of `app_design_start()`, with the flag `example`.
#' @inherit app_design_server return
#' @noRd
app_meeting_server <- function(input, output, session, stated, paint, start) {
  held <- app_meeting_files(input, session, start$example)
  state <- app_meeting_state(input, held, stated)
  sound <- shiny::reactive(if (!is.null(state()$meeting$fit)) state()$meeting)
  open <- shiny::reactive(if (!is.null(sound()$entry)) sound())
  stamp <- function(form) paste0(state()$stamp, ";", app_stamp(input, form))
  supposed <- shiny::reactive({
    typed <- shiny::req(input$what_if)$values
    if (!is.null(open())) app_what_if(typed, open())
  })
  shown <- shiny::reactive(list(stamp = state()$stamp, x = sound()$fit))

  output$reading <- shiny::renderUI({
    app_result(state()$stamp, app_reading_view(state()$read, held$file))
  })
  output$column_menus <- app_render_menus(\() state()$read$menus)
  # They are folded away, but what they hold counts all the same.
  shiny::outputOptions(output, "column_menus", suspendWhenHidden = FALSE)
  output$word_menus <- app_render_menus(\() state()$read$words)
  output$advice <- shiny::renderUI({
    sources <- app_source_notices(state(), held$example, stated(), start)
    app_result(state()$stamp, app_advice_view(state()$meeting, sources))
  })
  output$estimates <- paint("app_estimates_view", shown)
  output$meeting_plots <- paint("app_meeting_plots", shown)
  output$what_if_menus <- app_render_menus(function() {
    if (!is.null(open())) {
      app_what_if_menus(app_awaited(open()$fit, open()$design))
    }
  })
  output$hypothetical <- shiny::renderUI({
    app_result(stamp("what_if"), app_what_if_view(supposed(), open()))
  })
  shiny::observeEvent(input$clear_what_if, {
    app_fill(session, "what_if", clear = TRUE)
  })
  shiny::observeEvent(input$copy_design, {
    said <- app_copy_design(session, held$book$ledger, start)
    shiny::showNotification(said, duration = 10)
  })
  app_decision_server(input, output, session, held, state)

  function() {
    steps <- app_meeting_script(state(), supposed())
    list(stamp = stamp("what_if"), steps = steps)
  }
}

#' Fill the Design tab with a ledger's design, for it to be amended
#' @inheritParams app_meeting_server
#' @param ledger A ledger or `NULL`.
#' @return A string, what to tell the user.
#' @noRd
app_copy_design <- function(session, ledger, start) {
  if (is.null(ledger)) {
    return("Open a ledger first.")
  }
  own <- app_design_start(app_ledger_design(ledger))
  if (!identical(own$kept, start$kept)) {
    return(paste(
      "The Design tab has no fields for that design. In R, run",
      "da_crm_app(da_crm_entry(ledger, what = \"design\"))."
    ))
  }
  app_fill(session, "design", own$typed, clear = TRUE)
  "The Design tab now holds the ledger's design."
}

#' The steps behind the tab
#' @param state A result of `app_meeting_state()`.
#' @param supposed A result of `app_what_if()`.
#' @noRd
app_meeting_script <- function(state, supposed) {
  meeting <- state$meeting
  if (is.null(meeting$fit)) {
    return(c(list("There is no advice yet."), state$read$steps))
  }
  c(
    list("The meeting. Run this in the folder that holds your files."),
    meeting$steps,
    quote(plot(fit)),
    quote(da_crm_patients(fit)),
    if (sum(meeting$fit$n) > 0) quote(plot(fit, type = "timeline")),
    quote(da_crm_section(fit, "outlook")),
    if (!is.null(supposed$values$hypothetical)) {
      c(list("Hypothetical: not data"), supposed$steps, quote(hypothetical))
    }
  )
}
