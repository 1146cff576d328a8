#' Design a trial, or hold a meeting, in a browser
#'
#' A Shiny app on your own computer. It calls the package's exported functions
#' and computes nothing itself; **R code** shows those calls for whatever is on
#' the screen. It needs the shiny, bslib, callr and knitr packages, and its
#' downloads need what [da_crm_report()] does.
#'
#' A result is hidden from the moment that an input changes until it has been
#' computed again. Bad input gets the package's message beside its field.
#'
#' @section Design:
#' Each field sets an argument of [da_crm_design()], [da_crm_rules()],
#' [da_crm_blrm()], [da_crm_skeleton()] or [da_crm_sim()], and an empty one
#' leaves the default. Rates and chances are proportions. Divide numbers with
#' commas, and the rows of a matrix with semicolons.
#'
#' A design that you pass is used exactly, so the guard is on only if the design
#' already meets it. Settings that have no field, such as `agents`, `efficacy`
#' and `groups`, are named at the top and kept.
#'
#' The scenarios are those of [da_crm_scenarios()] until you type your own, as
#' in `Steep: 0.05, 0.2, 0.5, 0.7`. For a response or groups, divide the parts
#' with `|`. The first answer comes from 10 to 200 trials, and a second R
#' process then runs more. The appendix is offered once all have been run.
#'
#' @section Meeting:
#' 1. Open the last meeting's ledger, if there is one. Its design is then in
#'    force; otherwise the Design tab's is.
#' 2. Upload the site's file and give the cut-off. Check how it was read, and
#'    settle columns, words and formats with the menus.
#' 3. Choose the committee's decision, read any warning, and record it. It can
#'    be taken back until the ledger is downloaded.
#' 4. Download the report and the ledger. The app keeps nothing once its page is
#'    closed or reloaded.
#'
#' To amend a ledger's design, copy it to the Design tab with the button under
#' **Closed levels and amendments**, change it there, and tick the amendment.
#' The menus that settle a file are not saved in the ledger.
#'
#' A saved ledger is refused if it holds anything but data, if its table has
#' been edited, or if [da_crm_replay()] does not give its advice again.
#'
#' @section What if:
#' An event comes at the time that you give it. Without one it comes on the new
#' date, or else the day after the cut-off, but no later than the patient's
#' window ends. A patient who finishes with no event does so at the end of the
#' window. The date moves on to the last of these times, and other pending
#' patients are followed until then. The page lists all that it has supposed,
#' and none of it enters a ledger or a report.
#'
#' @section Privacy:
#' The app listens on 127.0.0.1, whatever the option `shiny.host` says, and asks
#' nothing of the network. It has no log-in, so do not give
#' [shiny::runApp()] another `host`. Uploads stay in R's temporary folder until
#' the page is closed.
#'
#' @param design A result of [da_crm_design()], or `NULL` for a worked example:
#'   the [pancreatic] trial, with the guard.
#' @return A Shiny app object. Print it, or give it to [shiny::runApp()].
#' @examples
#' if (interactive()) {
#'   da_crm_app()
#'
#'   design <- da_crm_design(c(0.1, 0.2, 0.3), 0.3, 8, "weeks", max_n = 24)
#'   da_crm_app(da_crm_guard(design))
#' }
#' @export
da_crm_app <- function(design = NULL) {
  for (package in c("shiny", "bslib", "callr", "knitr")) {
    need_package(package, "run the app")
  }
  start <- app_start(design)
  shiny::shinyApp(
    app_page(start),
    function(input, output, session) app_server(input, output, session, start),
    onStart = function() {
      # Above the reader's own limit, so that its message is the one given.
      old <- options(shiny.maxRequestSize = 200 * 1024^2)
      shiny::onStop(function() options(old))
    },
    options = list(host = "127.0.0.1")
  )
}

#' What the app opens on
#' @param design Any object.
#' @noRd
app_start <- function(design) {
  example <- is.null(design)
  if (example) {
    design <- da_crm_guard(da_crm_design(
      c(0.10, 0.15, 0.20, 0.25),
      target = 0.2,
      window = 63,
      time_unit = "days",
      doses = c(20, 30, 40, 50),
      dose_unit = "mg/m2",
      start_level = 2,
      max_n = 18
    ))
  }
  # A ledger checks its design, and brings a stored one up to date.
  design <- app_ledger_design(da_crm_ledger(design))
  c(app_design_start(design), example = example)
}

#' The whole page
#' @param start A result of `app_start()`.
#' @noRd
app_page <- function(start) {
  tags <- shiny::tags
  asset <- function(name) system.file("app", name, package = "dacrm")
  own_sources <- "default-src 'self' data: 'unsafe-inline' 'unsafe-eval'"
  shiny::fluidPage(
    title = "dacrm",
    lang = "en-GB",
    theme = bslib::bs_theme(version = 5, bootswatch = "default"),
    tags$head(
      tags$meta(
        `http-equiv` = "Content-Security-Policy",
        content = own_sources
      ),
      tags$link(rel = "icon", href = "data:,"),
      shiny::includeCSS(asset("app.css")),
      shiny::includeScript(asset("app.js"))
    ),
    tags$header(
      shiny::h1("dacrm"),
      shiny::p("It advises a safety committee, and does not replace it."),
      tags$button(id = "show_code", class = "btn btn-light", "R code")
    ),
    tags$main(shiny::tabsetPanel(
      id = "tab",
      type = "pills",
      shiny::tabPanel("Design", app_design_page(start), value = "design"),
      shiny::tabPanel("Meeting", app_meeting_page(), value = "meeting")
    )),
    tags$dialog(
      `aria-label` = "R code",
      tags$form(
        method = "dialog",
        shiny::h2("The R code for this screen"),
        tags$button(class = "btn btn-outline-primary", "Close"),
        tags$button(
          id = "copy_code",
          type = "button",
          class = "btn btn-outline-primary",
          "Copy"
        )
      ),
      shiny::uiOutput("code")
    )
  )
}

#' Inputs beside their results
#' @param inputs,results Content.
#' @noRd
app_columns <- function(inputs, results) {
  shiny::div(
    class = "columns",
    shiny::div(class = "inputs", inputs),
    shiny::div(class = "results", results)
  )
}

#' Serve one page
#' @param input,output,session A Shiny session and its parts.
#' @inheritParams app_page
#' @noRd
app_server <- function(input, output, session, start) {
  state_design <- app_remember(app_state_design)
  stated <- shiny::reactive(state_design(
    shiny::req(input$design)$values,
    start
  ))
  app_acknowledge(input, session)
  paint <- app_painter(session)
  scripts <- list(
    design = app_design_server(input, output, session, stated, paint),
    meeting = app_meeting_server(input, output, session, stated, paint, start)
  )
  output$code <- shiny::renderUI({
    script <- scripts[[shiny::req(input$tab)]]()
    code <- app_script(script$steps)
    app_result(script$stamp, shiny::pre(tabindex = 0, code))
  })
  shiny::outputOptions(output, "code", suspendWhenHidden = FALSE)
}
