# A simulation that answers at once from a few trials, and then from more. The
# longer runs are in another R process, so that a change never waits for one.

#' Simulate as many trials as take a moment
#' @param arguments A result of `app_study_arguments()`.
#' @param design A design.
#' @return A result of `app_run()`, with the trials `done` and `wanted`.
#' @noRd
app_first_answer <- function(arguments, design) {
  wanted <- arguments$n_trials
  simulate <- function(n) {
    run <- app_run(c(app_sim_step(arguments, n)), list(design = design))
    c(run, list(done = n, wanted = wanted))
  }
  # Anything else is too few to stage, or is for the package to refuse.
  if (!is.numeric(wanted) || !isTRUE(wanted > 10 & wanted %% 1 == 0)) {
    return(simulate(wanted))
  }
  seconds <- system.time(pilot <- simulate(10), gcFirst = FALSE)[["elapsed"]]
  sizes <- c(10, 20, 50, 100, 200)
  n <- min(wanted, max(10, sizes[sizes / 10 * seconds <= 0.2]))
  if (n == 10 || !is.null(pilot$error)) pilot else simulate(n)
}

#' Start the next, larger run
#' @param answer The last one.
#' @inheritParams app_first_answer
#' @return A list of the `process`, its `step` and its number of trials, `n`.
#' @noRd
app_start_worker <- function(answer, arguments, design) {
  n <- if (25 * answer$done < answer$wanted) 10 * answer$done else answer$wanted
  step <- app_sim_step(arguments, n)
  work <- function(step, design) {
    # A core is left for the page. No result depends on the threads.
    step[[3]]$threads <- max(parallel::detectCores() - 1, 1, na.rm = TRUE)
    values <- list(design = design)
    tryCatch(eval(step, values, asNamespace("dacrm")), error = conditionMessage)
  }
  process <- callr::r_bg(
    work,
    list(step, design),
    stdout = NULL,
    stderr = NULL,
    user_profile = FALSE
  )
  # The page comes first.
  tools::psnice(process$get_pid(), 19)
  list(process = process, step = step, n = n)
}

#' The answer that a finished worker gives
#' @param worker A result of `app_start_worker()`.
#' @inheritParams app_start_worker
#' @noRd
app_worker_answer <- function(worker, answer) {
  sim <- tryCatch(worker$process$get_result(), error = function(cause) {
    paste("The longer simulation failed:", conditionMessage(cause))
  })
  if (is.character(sim)) {
    return(replace(answer, "error", sim))
  }
  answer$values$sim <- sim
  replace(answer, c("steps", "done"), list(c(worker$step), worker$n))
}

app_is_sharp <- function(answer) {
  !is.null(answer$error) || answer$done >= answer$wanted
}

#' The best answer so far to a study that may change at any time
#' @param study A reactive list of the `arguments` and the `design`; it is
#'   `NULL` while there is no sound design.
#' @param session A Shiny session.
#' @return A reactive result of `app_first_answer()`, or a later one.
#' @noRd
app_sharpen <- function(study, session) {
  answer_first <- app_remember(app_first_answer)
  later <- shiny::reactiveVal()
  answer <- shiny::reactive({
    asked <- shiny::req(study())
    if (identical(later()$study, asked)) {
      later()$answer
    } else {
      answer_first(asked$arguments, asked$design)
    }
  })
  worker <- NULL
  dismiss <- function() {
    if (!is.null(worker)) {
      worker$process$kill()
    }
    worker <<- NULL
  }
  session$onSessionEnded(dismiss)
  # An abandoned run is ended before the next first answer needs its cores.
  shiny::observeEvent(study(), ignoreNULL = FALSE, priority = 2, {
    if (!identical(worker$study, study())) dismiss()
  })
  settled <- app_after_pause(shiny::reactive(list(study())), 20)
  shiny::observe({
    shiny::req(identical(settled()[[1]], study()), !app_is_sharp(answer()))
    asked <- study()
    if (is.null(worker)) {
      started <- app_start_worker(answer(), asked$arguments, asked$design)
      worker <<- c(started, list(study = asked))
    }
    if (worker$process$is_alive()) {
      shiny::invalidateLater(100)
    } else {
      later(list(study = asked, answer = app_worker_answer(worker, answer())))
      worker <<- NULL
    }
  })
  answer
}
