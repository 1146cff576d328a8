# Plots take up to half a second each. A second R process draws them, so that a
# change never waits for one.

#' Start a page's painter
#' @param session A Shiny session.
#' @return A function of a `view` and a `source`, which makes an output. The
#'   first names a function of one argument; the second is a reactive list of
#'   that argument, `x`, and its `stamp`.
#' @noRd
app_painter <- function(session) {
  easel <- new.env()
  easel$done <- list()
  session$onSessionEnded(function() {
    if (!is.null(easel$process)) easel$process$kill()
  })
  # One watcher serves all outputs: were each to poll, changes would queue.
  watching <- shiny::reactiveVal(FALSE)
  replies <- shiny::reactiveVal(0)
  shiny::observe({
    shiny::req(watching())
    if (app_collect(easel)) {
      watching(FALSE)
      replies(shiny::isolate(replies()) + 1)
    } else {
      shiny::invalidateLater(100)
    }
  })
  function(view, source) {
    late <- app_after_pause(source, 50)
    shiny::renderUI({
      wanted <- late()
      if (is.null(wanted$x)) {
        return(app_result(wanted$stamp))
      }
      html <- app_paint(easel, view, wanted$x)
      if (is.null(html)) {
        replies()
        watching(TRUE)
        shiny::req(FALSE, cancelOutput = TRUE)
      }
      app_result(wanted$stamp, shiny::HTML(html))
    })
  }
}

#' A view's HTML if it is ready; otherwise `NULL`, after asking for it
#' @param easel An environment: the `process`, the `job` that it has in hand,
#'   and each view's last that is `done`.
#' @param view A string.
#' @param x The view's argument.
#' @noRd
app_paint <- function(easel, view, x) {
  if (identical(easel$done[[view]]$x, x)) {
    return(easel$done[[view]]$html)
  }
  if (is.null(easel$process) || app_died_idle(easel$process)) {
    options <- callr::r_session_options(user_profile = FALSE)
    easel$process <- callr::r_session$new(options, wait = FALSE)
    easel$job <- list(view = view, x = x)
    tools::psnice(easel$process$get_pid(), 5)
  } else if (easel$process$get_state() == "idle") {
    easel$job <- list(view = view, x = x)
    paint <- function(view, x) as.character(asNamespace("dacrm")[[view]](x))
    easel$process$call(paint, easel$job)
  }
  NULL
}

app_died_idle <- function(process) {
  process$get_state() == "idle" && !process$is_alive()
}

#' Take what the process has finished, or failed at
#' @inheritParams app_paint
#' @return A flag: did it have anything to say?
#' @noRd
app_collect <- function(easel) {
  process <- easel$process
  if (process$is_alive()) {
    reply <- if (process$poll_process(0) == "ready") process$read()
    # This is callr's code for a finished call.
    if (!isTRUE(reply$code == 200)) {
      return(!is.null(reply))
    }
  } else {
    reply <- list(error = list(message = "The R process that draws was lost."))
    easel$process <- NULL
  }
  cause <- reply$error$parent$message %||% reply$error$message
  failure <- app_notices(paste("This was not drawn.", cause))[[1]]
  html <- reply$result %||% as.character(failure)
  easel$done[[easel$job$view]] <- list(x = easel$job$x, html = html)
  TRUE
}

#' A reactive value that follows another, once that has paused
#' @param source A reactive expression.
#' @param pause A number of milliseconds.
#' @noRd
app_after_pause <- function(source, pause) {
  late <- shiny::reactiveVal()
  waiting <- NULL
  shiny::observe(priority = -1, {
    if (identical(source(), waiting)) {
      late(waiting)
    } else {
      waiting <<- source()
      shiny::invalidateLater(pause)
    }
  })
  function() shiny::req(late())
}

#' A plot as an image, which grows with the page as its text does
#' @param figure A ggplot object.
#' @param description A string, for those who cannot see it.
#' @param width,height Numbers of inches.
#' @noRd
app_figure <- function(figure, description, width, height) {
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  dots <- 150
  shiny::plotPNG(\() print(figure), file, dots * width, dots * height, dots)
  shiny::img(src = knitr::image_uri(file), alt = description)
}
