# Hypothetical outcomes and dates. They edit a copy of the records, and only
# the fit to that copy is kept.

#' The outcomes that a meeting awaits: one row for each patient and event
#' @param fit The meeting's fit.
#' @param design Its design.
#' @noRd
app_awaited <- function(fit, design) {
  patients <- da_crm_patients(fit)
  awaited <- function(event, prefix, window) {
    row <- which(patients[[paste0(prefix, "state")]] == "pending")
    each <- function(x) rep(x, length(row))
    data.frame(
      row = row,
      id = patients$id[row],
      dose = patients$dose[row],
      followup = patients[[paste0(prefix, "followup")]][row] %||% numeric(),
      event = each(event),
      prefix = each(prefix),
      window = each(window %||% 0),
      key = sprintf("%s:%s", event, patients$id[row])
    )
  }
  rbind(
    awaited("DLT", "", design$window),
    awaited("response", "response_", design$efficacy$window)
  )
}

#' A menu and a time for each awaited outcome
#' @param awaited A result of `app_awaited()`.
#' @noRd
app_what_if_menus <- function(awaited) {
  menus <- lapply(split(awaited, seq_len(nrow(awaited))), function(one) {
    outcomes <- c("", "yes", "no")
    names(outcomes) <- c(
      "Still pending",
      paste("Has a", one$event),
      paste("Ends with no", one$event)
    )
    name <- paste0("outcome:", one$key)
    label <- paste0("Patient ", one$id, " (dose ", one$dose, "): ", one$event)
    list(
      app_field(name, label, choices = outcomes),
      app_field(
        paste0("time:", one$key),
        paste0("Time of patient ", one$id, "'s ", one$event),
        placeholder = "Optional"
      )
    )
  })
  do.call(c, unname(menus))
}

#' How a meeting's times are counted
#'
#' Records without dates count from the meeting, which is time zero.
#' @param meeting A result of `app_meeting()`.
#' @param awaited A result of `app_awaited()`.
#' @return A list: `now`, each awaited `start` and window's `close`, and a
#'   `day`, as numbers; the name of the `column` of times; and functions that
#'   `read` a number or a date's text, and give a time's `code` and its `words`.
#' @noRd
app_clock <- function(meeting, awaited) {
  design <- meeting$design
  start <- da_crm_patients(meeting$fit)[["start"]]
  days <- unit_days[[design$time_unit]]
  day <- switch(class(start)[1], Date = 1, POSIXct = 86400, 1 / days)
  zone <- attr(start, "tzone")[1] %||% ""
  number <- function(time) {
    timed <- inherits(start, "POSIXct") && inherits(time, "Date")
    as.double(if (timed) as.POSIXct(paste(time, "23:59"), zone) else time)
  }
  text <- function(time) {
    if (day == 1) format(.Date(time)) else format(.POSIXct(time, zone), "%F %T")
  }
  dated <- is.object(start)
  clock <- list(
    start = if (is.null(start)) -awaited$followup else start[awaited$row],
    day = day,
    column = if (is.null(start)) "followup" else "end",
    words = if (dated) {
      text
    } else {
      function(time) app_time_words(time, start, design)
    },
    code = function(time) {
      switch(
        class(start)[1],
        Date = call("as.Date", text(time)),
        POSIXct = call("as.POSIXct", text(time), tz = zone),
        time
      )
    },
    read = function(time) {
      if (is.null(start) && !is.numeric(time)) {
        unit <- design$time_unit
        abort("These records have no dates. Give a number of ", unit, ".")
      }
      # The package reads it as it would a cut-off.
      ledger <- da_crm_ledger(design)
      probe <- suppressWarnings(da_crm_meeting(ledger, meeting$patients, time))
      number(probe$now[1])
    }
  )
  clock$now <- if (is.null(start)) 0 else clock$read(meeting$settings$now)
  clock$start <- as.double(clock$start)
  clock$close <- clock$start + awaited$window * if (dated) days * day else 1
  clock$whole_days <- inherits(start, "Date")
  clock
}

#' A time that is a number, for a sentence
#' @param time Numeric.
#' @param start The records' starts, or `NULL` if they have none.
#' @param design A design.
#' @noRd
app_time_words <- function(time, start, design) {
  unit <- sub("s$", "", design$time_unit)
  if (is.null(start)) {
    time <- signif(time, 4)
    paste(time, ifelse(time == 1, unit, design$time_unit), "from now")
  } else {
    paste(unit, signif(time, 6))
  }
}
