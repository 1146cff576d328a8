# The Design tab: the forms on the left, and what they imply on the right.

#' The tab's content
#' @param start A result of `app_design_start()`, with the flag `example`.
#' @noRd
app_design_page <- function(start) {
  app_columns(
    list(app_design_controls(start), app_study_controls(start$design)),
    list(
      shiny::div(
        class = "pair",
        app_card(
          "The design and its cautions",
          shiny::uiOutput("design_summary")
        ),
        app_card("What the prior implies", shiny::uiOutput("prior"))
      ),
      app_card(
        "Operating characteristics",
        shiny::uiOutput("sim_table"),
        shiny::uiOutput("sim_plot"),
        shiny::uiOutput("sim_detail")
      )
    )
  )
}

#' The design's form
#' @inheritParams app_design_page
#' @noRd
app_design_controls <- function(start) {
  makers <- c(da_crm_design, da_crm_rules, da_crm_blrm, da_crm_skeleton)
  defaults <- do.call(c, lapply(makers, formals))
  groups <- lapply(app_design_groups(), function(fields) {
    shown <- fields[names(fields) %in% names(start$fields)]
    app_grid(shown, start$typed, defaults[!duplicated(names(defaults))])
  })
  headed <- function(title, grid) list(shiny::h2(title), grid)
  kept <- names(app_stated(start$kept, da_crm_design))
  app_form(
    "design",
    if (start$example) {
      shiny::p(
        class = "aside",
        "The page opens on a trial in pancreatic cancer, with the guard added."
      )
    },
    if (length(kept) > 0) {
      app_notices(paste0(
        "No field holds these settings, which are used as you passed them: ",
        toString(kept), "."
      ))
    },
    unname(Map(headed, names(groups)[1:3], groups[1:3])),
    unname(Map(app_fold, names(groups)[-(1:3)], groups[-(1:3)]))
  )
}

#' The simulation's form
#' @param design A design.
#' @noRd
app_study_controls <- function(design) {
  typed <- app_study_start(design)
  defaults <- formals(da_crm_sim)
  grids <- lapply(app_study_groups(design), app_grid, typed, defaults)
  app_form(
    "study",
    shiny::h2("Simulation"),
    grids$main,
    app_button("edit_scenarios", "Add the standard scenarios, to edit"),
    app_fold("More assumptions", grids$rare)
  )
}

#' Serve the tab
#' @param input,output,session A Shiny session and its parts.
#' @param stated A reactive result of `app_state_design()`.
#' @param paint A result of `app_painter()`.
#' @return A function that gives the steps behind the tab, and their `stamp`.
#' @noRd
app_design_server <- function(input, output, session, stated, paint) {
  design <- shiny::reactive(if (is.null(stated()$error)) stated()$values$design)
  study <- shiny::reactive({
    typed <- shiny::req(input$study)$values
    if (!is.null(design()) && identical(input$tab, "design")) {
      list(arguments = app_study_arguments(typed, design()), design = design())
    }
  })
  answer <- app_sharpen(study, session)
  simulated <- shiny::reactive(list(
    stamp = app_stamp(input, c("design", "study")),
    answer = if (!is.null(study())) answer()
  ))
  sound <- shiny::reactive({
    now <- simulated()
    list(stamp = now$stamp, x = if (is.null(now$answer$error)) now$answer)
  })

  output$design_summary <- shiny::renderUI({
    app_result(app_stamp(input, "design"), app_design_view(stated()))
  })
  output$prior <- shiny::renderUI({
    app_result(app_stamp(input, "design"), app_prior_view(design()))
  })
  output$sim_table <- shiny::renderUI({
    app_result(simulated()$stamp, app_sim_view(simulated()$answer, design()))
  })
  output$sim_plot <- paint("app_sim_plot", sound)
  output$sim_detail <- paint("app_sim_detail", sound)
  app_serve_report(output, "appendix", function() {
    shiny::req(app_is_sharp(answer()), is.null(answer()$error))
    list(x = answer()$values$sim, stem = "appendix")
  })
  shiny::observeEvent(input$edit_scenarios, {
    truth <- app_add_scenarios(input$study$values$truth, shiny::req(design()))
    app_fill(session, "study", list(truth = truth))
  })

  function() {
    steps <- app_design_script(stated(), simulated()$answer)
    list(stamp = simulated()$stamp, steps = steps)
  }
}

#' The steps behind the tab
#' @param stated A result of `app_state_design()`.
#' @param answer A result of `app_first_answer()`, or `NULL`.
#' @noRd
app_design_script <- function(stated, answer) {
  c(
    list("The design"),
    stated$steps,
    quote(design),
    quote(da_crm_cautions(design)),
    if (!identical(stated$values$design$method, "em")) {
      quote(da_crm_prior(design))
    },
    if (!is.null(answer)) {
      c(
        list("Operating characteristics"),
        answer$steps,
        quote(sim),
        quote(plot(sim, type = "selected")),
        "For the appendix: da_crm_report(sim, \"appendix.docx\")"
      )
    }
  )
}
