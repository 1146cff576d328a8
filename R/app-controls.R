# Forms and their controls. `inst/app/app.js` sends each form whole, with a
# revision number, so the server never sees half of a change.

#' A form; the server reads it as `input[[name]]`
#' @param name A string.
#' @param ... Its content.
#' @noRd
app_form <- function(name, ...) {
  shiny::div(`data-form` = name, ...)
}

#' Tell the page when a form has been dealt with, so that it may send the next
#' @param input,session A Shiny session and its inputs.
#' @noRd
app_acknowledge <- function(input, session) {
  forms <- c("design", "study", "records", "what_if", "decision")
  lapply(forms, function(form) {
    shiny::observeEvent(input[[form]], priority = -2, {
      session$sendCustomMessage("answered", form)
    })
  })
}

#' Fields in a grid
#' @param fields A list of fields.
#' @param typed A named list of their first values.
#' @param defaults A named list: the values that empty fields stand for.
#' @noRd
app_grid <- function(fields, typed = list(), defaults = list()) {
  controls <- lapply(unname(fields), function(field) {
    default <- Filter(is.atomic, defaults[names(defaults) == field$name])
    app_control(field, typed[[field$name]], app_as_typed(unlist(default)))
  })
  shiny::div(class = "fields", controls)
}

#' A field with its label, and a place for the package's message
#' @param field A result of `app_field()`.
#' @param typed A string, a flag or `NULL`.
#' @param default A string or a flag.
#' @noRd
app_control <- function(field, typed, default) {
  tags <- shiny::tags
  label <- tags$span(field$label)
  input <- app_input(field, typed, default)
  flag <- field$kind == "flag"
  when <- vapply(field$when, paste, "", collapse = ",")
  shiny::div(
    class = "field",
    class = if (flag || isTRUE(field$wide)) "wide",
    `data-field` = field$name,
    `data-when` = if (length(when) > 0) paste0(names(when), "=", when, ";"),
    if (flag) {
      tags$label(class = "flag", input, label)
    } else {
      tags$label(label, input)
    },
    app_slider(field),
    if (!is.null(field$hint)) tags$small(field$hint),
    app_message_place()
  )
}

app_message_place <- function() shiny::div(class = "message", role = "alert")

#' The element that holds a field's value
#' @inheritParams app_control
#' @noRd
app_input <- function(field, typed, default) {
  tags <- shiny::tags
  element <- switch(
    field$kind,
    flag = tags$input(
      type = "checkbox",
      class = "form-check-input",
      checked = if (isTRUE(typed)) NA
    ),
    menu = tags$select(
      class = "form-select",
      app_options(field$choices, typed %||% default)
    ),
    lines = tags$textarea(
      class = "form-control",
      rows = 4,
      placeholder = field$placeholder,
      typed
    ),
    tags$input(
      type = "text",
      class = "form-control",
      value = typed,
      placeholder = field$placeholder %||% default
    )
  )
  # Given a `name` or an `id`, Shiny would send it as an input of its own.
  shiny::tagAppendAttributes(
    element,
    `data-name` = field$name,
    autocomplete = "off"
  )
}

#' A menu's options
#' @param choices Character, named by their labels or not at all.
#' @param selected A string.
#' @noRd
app_options <- function(choices, selected) {
  labels <- names(choices) %||% choices
  lapply(seq_along(choices), function(at) {
    shiny::tags$option(
      value = choices[[at]],
      selected = if (identical(choices[[at]], selected)) NA,
      labels[[at]]
    )
  })
}

#' A slider that types into its field, which may hold any other value too
#' @inheritParams app_control
#' @noRd
app_slider <- function(field) {
  if (!is.null(field$slider)) {
    shiny::tags$input(
      type = "range",
      class = "form-range",
      min = field$slider[1],
      max = field$slider[2],
      step = field$slider[3],
      `aria-label` = paste(field$label, "slider")
    )
  }
}

#' Content that is folded away
#' @param title A string.
#' @param ... The content, and attributes.
#' @noRd
app_fold <- function(title, ...) {
  shiny::tags$details(shiny::tags$summary(title), ...)
}

#' A field for a file; results that rest on it are hidden while it arrives
#' @param name,label Strings.
#' @param accept Character, the usual extensions.
#' @noRd
app_upload <- function(name, label, accept) {
  shiny::div(
    class = "field upload",
    `data-field` = name,
    shiny::fileInput(name, label, accept = accept, width = "100%"),
    app_message_place()
  )
}

#' A button
#' @param name,label Strings.
#' @param style A string, one of Bootstrap's.
#' @noRd
app_button <- function(name, label, style = "outline-primary") {
  shiny::tags$button(
    id = name,
    type = "button",
    class = paste0("action-button btn btn-", style),
    label
  )
}

#' Menus that depend on the data, drawn again only when they differ
#'
#' The page puts back what was chosen in them, and the keyboard's focus.
#' @param fields A reactive list of fields.
#' @noRd
app_render_menus <- function(fields) {
  shown <- shiny::reactiveVal(list())
  shiny::observe(shown(fields()), priority = 1)
  shiny::renderUI(app_grid(shown()))
}

#' Set some of a form's fields, which makes the page send it again
#' @param session A Shiny session.
#' @param form A string.
#' @param values A named list.
#' @param clear A flag: empty its other fields?
#' @noRd
app_fill <- function(session, form, values = list(), clear = FALSE) {
  session$sendCustomMessage(
    "fill",
    list(form = form, values = values, clear = clear)
  )
}
