# Results as the page shows them. Their words and figures are the reports' own.

#' The revisions of the forms that a result was made from
#' @param input A Shiny session's inputs.
#' @param forms Character, their names.
#' @noRd
app_stamp <- function(input, forms) {
  revision <- function(form) shiny::req(input[[form]])$revision
  paste0(forms, "=", vapply(forms, revision, 0), collapse = ";")
}

#' A result, which the page hides as soon as one of its forms is changed
#' @param stamp A result of `app_stamp()`.
#' @param ... Its content.
#' @noRd
app_result <- function(stamp, ...) {
  shiny::div(class = "result", `data-stamp` = stamp, shiny::div(...))
}

#' Why there is no result; the page repeats the message beside its field
#' @param run A list with an `error` and perhaps a `field`.
#' @noRd
app_problem <- function(run) {
  shiny::div(class = "problem", `data-problem` = run$field %||% "", run$error)
}

#' Things that must not be missed
#' @param text Character or `NULL`.
#' @noRd
app_notices <- function(text) {
  lapply(unique(text), shiny::p, class = "notice")
}

#' A part of the page under a heading
#' @param title A string.
#' @param ... Its content, and attributes.
#' @noRd
app_card <- function(title, ...) {
  shiny::tags$section(class = "panel-card", shiny::h2(title), ...)
}

#' A report's section as blocks of Markdown, without its figures
#'
#' Every character of a user's text is escaped there, and so stays text.
#' @param x A fit, a ledger or a simulation.
#' @param section A string; see [da_crm_section()].
#' @noRd
app_blocks <- function(x, section) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  lines <- utils::capture.output(da_crm_section(x, section))
  depth <- cumsum(startsWith(lines, "::: ") - (lines == ":::"))
  text <- paste(lines[depth == 0 & lines != ":::"], collapse = "\n")
  # A caption joins the table that it follows, and goes above it.
  text <- gsub(
    "(?m)((?:^[|].*\n)+)\n: Table&#46; (.*)$",
    "###### \\2\n\\1",
    paste0(text, "\n"),
    perl = TRUE
  ) |>
    strsplit("\n{2,}")
  Filter(nzchar, trimws(text[[1]]))
}

#' Blocks of Markdown as HTML
#' @param blocks Character.
#' @noRd
app_html <- function(blocks) {
  html <- shiny::markdown(paste(blocks, collapse = "\n\n"), "table")
  html <- gsub(
    "<h6>(.*)</h6>\n<table>",
    "<div class=\"scrolls\"><table><caption>\\1</caption>",
    html,
    perl = TRUE
  )
  html <- gsub("</table>", "</table></div>", html, fixed = TRUE)
  html <- gsub(
    "<p>(<strong>Caution:|Note that )",
    "<p class=\"notice\">\\1",
    html
  )
  shiny::HTML(html)
}

app_section <- function(x, section) app_html(app_blocks(x, section))

#' What the package printed or said, as paragraphs and bullets
#' @param lines Character.
#' @noRd
app_printed <- function(lines) {
  text <- gsub("\n +", " ", paste(lines, collapse = "\n"))
  lines <- Filter(nzchar, strsplit(text, "\n", fixed = TRUE)[[1]])
  bullet <- startsWith(lines, "* ")
  lead <- cumsum(bullet) == 0
  shiny::tagList(
    shiny::p(paste(lines[lead], collapse = " ")),
    if (any(bullet)) {
      shiny::tags$ul(lapply(substring(lines[bullet], 3), shiny::tags$li))
    },
    shiny::p(paste(lines[!lead & !bullet], collapse = " "))
  )
}

app_formats <- c(Word = "docx", HTML = "html")

#' Links to a report in each format
#' @param name,label Strings.
#' @noRd
app_report_links <- function(name, label) {
  lapply(names(app_formats), function(format) {
    shiny::downloadLink(
      paste0(name, "_", app_formats[[format]]),
      paste0(label, " (", format, ")"),
      class = "btn btn-outline-primary"
    )
  })
}

#' Serve a report in each format
#' @param output A Shiny session's outputs.
#' @param name A string.
#' @param report A function that gives a list: the result `x`, the file's `stem`
#'   and perhaps a `title`.
#' @noRd
app_serve_report <- function(output, name, report) {
  lapply(app_formats, function(extension) {
    output[[paste0(name, "_", extension)]] <- shiny::downloadHandler(
      function() paste0(report()$stem, ".", extension),
      function(file) {
        # A browser says no more than that the download failed.
        tell <- function(cause) {
          shiny::showNotification(conditionMessage(cause), duration = NULL)
        }
        withCallingHandlers(
          shiny::withProgress(
            da_crm_report(report()$x, file, title = report()$title),
            value = NULL,
            message = "Writing the report"
          ),
          dacrm_error = tell
        )
      }
    )
  })
}
