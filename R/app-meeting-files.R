# What a meeting holds between one change and the next: the site's file and the
# ledger.

app_example_file <- function() {
  source <- quote(system.file("extdata", "site-export.csv", package = "dacrm"))
  list(name = "site-export.csv", datapath = eval(source), source = source)
}

app_example_typed <- list(now = "2026-03-02", `column:end` = "=Last assessed")

#' Keep a session's file and ledger
#' @param input,session A Shiny session and its inputs.
#' @param example A flag: open on the worked example?
#' @return Reactive values: the `file`; the `book` (see `app_meeting()`), and
#'   whether it is `unsaved`; the `refusal` of a ledger; whether this is the
#'   `example`; the cut-off `spent` on a meeting; how things stood `before` a
#'   meeting that can still be taken back; and the last revision of the form
#'   that is `outdated`.
#' @noRd
app_meeting_files <- function(input, session, example) {
  held <- shiny::reactiveValues(example = example, outdated = -1)
  if (example) {
    held$file <- app_example_file()
    app_fill(session, "records", app_example_typed)
  }
  # Nothing of the example may pass into a real trial.
  leave_example <- function() {
    if (!held$example) {
      return(list())
    }
    held$example <- held$unsaved <- FALSE
    held$file <- held$book <- held$before <- NULL
    app_fill(session, "decision", clear = TRUE)
    own <- input$records$values[names(app_example_typed)]
    lapply(app_example_typed[mapply(identical, app_example_typed, own)], \(x) {
      ""
    })
  }

  shiny::observeEvent(input$records_file, priority = 3, {
    emptied <- leave_example()
    held$file <- as.list(input$records_file[1, c("name", "datapath")])
    # A new file after a recorded meeting belongs to the next one.
    spent <- held$spent
    for (name in names(spent)) {
      if (identical(spent[[name]], input$records$values[[name]])) {
        emptied[[name]] <- ""
      }
    }
    held$spent <- held$before <- NULL
    app_fill(session, "what_if", clear = TRUE)
    app_renew(held, input, session, emptied)
  })
  shiny::observeEvent(input$ledger_file, priority = 3, {
    opened <- app_receive_ledger(input$ledger_file, held)
    emptied <- list()
    held$refusal <- opened$error
    if (is.null(opened$error)) {
      emptied <- leave_example()
      held$book <- opened
    }
    app_renew(held, input, session, emptied)
  })
  shiny::observeEvent(input$dismiss_ledger, priority = 3, {
    held$refusal <- NULL
    app_renew(held, input, session)
  })
  shiny::observe(session$sendCustomMessage("unsaved", isTRUE(held$unsaved)))
  held
}

#' Have the page send its form again, and show nothing until it has
#' @param held A result of `app_meeting_files()`.
#' @inheritParams app_meeting_files
#' @param values A named list of fields to set first.
#' @noRd
app_renew <- function(held, input, session, values = list()) {
  held$outdated <- input$records$revision %||% -1
  app_fill(session, "records", values)
}

#' An uploaded ledger as a `book`, or a list with the `error`
#' @param upload A data.frame with its `name` and `datapath`.
#' @inheritParams app_renew
#' @noRd
app_receive_ledger <- function(upload, held) {
  if (isTRUE(held$unsaved) && !held$example) {
    return(list(
      error = paste(
        "The ledger in use has a meeting that you have not downloaded.",
        "Download it before you open another."
      )
    ))
  }
  tryCatch(
    list(
      ledger = app_open_apart(upload$datapath),
      steps = c(app_step("ledger", "readRDS", list(upload$name)))
    ),
    dacrm_error = function(cause) list(error = conditionMessage(cause))
  )
}

#' Make a decided meeting the ledger's latest
#' @param decided A result of `app_decide()`.
#' @inheritParams app_renew
#' @noRd
app_record <- function(decided, held, input, session) {
  held$before <- list(
    book = held$book,
    unsaved = held$unsaved,
    records = input$records$values,
    decision = input$decision$values
  )
  held$book <- list(ledger = decided$values$ledger, steps = decided$steps)
  held$unsaved <- TRUE
  held$spent <- input$records$values[c("now", "current_level")]
  app_fill(session, "decision", clear = TRUE)
  # The ledger now holds these, and carries them forward itself.
  done <- list(closed_levels = "", reopened_levels = "", amend = FALSE)
  app_renew(held, input, session, done)
}

#' Undo `app_record()`, and put back what had been typed
#' @inheritParams app_renew
#' @noRd
app_take_back <- function(held, input, session) {
  before <- held$before
  held$book <- before$book
  held$unsaved <- before$unsaved
  held$spent <- held$before <- NULL
  app_fill(session, "decision", before$decision)
  app_renew(held, input, session, before$records)
}
