# From the hypothetical form to the steps that fit it, and to their words.

#' Fit what the form supposes
#' @param typed A named list, the form's values.
#' @param meeting A result of `app_meeting()`, with records.
#' @return `NULL` if it supposes nothing; or a result of `app_run()`, with the
#'   `suppositions` in words or the `field` at fault.
#' @noRd
app_what_if <- function(typed, meeting) {
  awaited <- app_awaited(meeting$fit, meeting$design)
  field <- function(prefix) {
    names <- sprintf("%s%s", prefix, awaited$key)
    vapply(names, function(name) app_text(typed[[name]]) %||% "", "")
  }
  awaited$outcome <- field("outcome:")
  times <- c(date = app_text(typed[["date"]]) %||% "", field("time:"))
  if (!any(nzchar(c(awaited$outcome, times)))) {
    return(NULL)
  }
  clock <- app_clock(meeting, awaited)
  read <- app_what_if_times(times, awaited$outcome, clock)
  if (!is.null(read$error)) {
    return(read)
  }
  awaited$time <- app_outcome_times(awaited$outcome, read$times, clock)
  now <- max(clock$now, read$times[1], awaited$time, na.rm = TRUE)
  run <- app_run(
    app_what_if_steps(awaited, now, clock, meeting),
    list(
      patients = meeting$patients,
      draft = meeting$shown,
      ledger = meeting$shown
    )
  )
  run$field <- c(names(times)[-1][nzchar(times[-1])], "date")[1]
  run$suppositions <- app_suppositions(awaited, now, clock)
  run
}

#' Read the typed times, of which the first is the new date
#' @param times Character, named by field; empty where none is typed.
#' @param outcomes Character, for all but the first.
#' @param clock A result of `app_clock()`.
#' @return A list of the `times`, or of an `error` and its `field`.
#' @noRd
app_what_if_times <- function(times, outcomes, clock) {
  read <- rep(NA_real_, length(times))
  for (at in which(nzchar(times))) {
    time <- tryCatch(
      clock$read(app_numbers(times[[at]])),
      error = conditionMessage
    )
    error <- if (is.character(time)) {
      time
    } else if (at == 1 && time < clock$now) {
      "Give a time no earlier than the cut-off."
    } else if (at > 1 && outcomes[at - 1] != "yes") {
      "This time has no event. Choose the outcome, or empty the time."
    }
    if (!is.null(error)) {
      return(list(error = error, field = names(times)[at]))
    }
    read[at] <- time
  }
  list(times = read)
}

#' When each supposed outcome comes; NA where there is none
#' @param times Numeric: the new date, then each typed time.
#' @inheritParams app_what_if_times
#' @noRd
app_outcome_times <- function(outcomes, times, clock) {
  last <- if (clock$whole_days) floor(clock$close + 1e-9) else clock$close
  end <- if (clock$whole_days) ceiling(clock$close - 1e-9) else clock$close
  soon <- if (is.na(times[1])) clock$now + clock$day else times[1]
  event <- ifelse(is.na(times[-1]), pmin(soon, last), times[-1])
  as.double(ifelse(outcomes == "yes", event, ifelse(outcomes == "no", end, NA)))
}

#' The steps that edit a copy of the records, and fit it
#' @param awaited A result of `app_awaited()`, with each `outcome` and `time`.
#' @param now A number, the hypothetical date.
#' @inheritParams app_what_if_times
#' @inheritParams app_what_if
#' @noRd
app_what_if_steps <- function(awaited, now, clock, meeting) {
  patients <- meeting$patients
  # The reader has derived `end` from these, and would check it against them.
  sources <- intersect(c("dlt_time", "last_contact"), names(patients))
  edits <- lapply(seq_len(nrow(awaited)), function(at) {
    app_edit_patient(awaited[at, ], clock$start[at], now, clock, patients)
  })
  # As one more meeting, it keeps the ledger's design and closed levels.
  supposed <- app_call(
    "da_crm_meeting",
    list(
      meeting$name,
      quote(what_if),
      now = if (clock$column == "end") clock$code(now),
      current_level = meeting$settings$current_level,
      seed = meeting$settings$seed
    )
  )
  c(
    quote(what_if <- patients),
    if (length(sources) > 0) bquote(what_if[.(sources)] <- NULL),
    do.call(c, edits),
    app_step("hypothetical", "da_crm_entry", list(supposed))
  )
}

#' The steps that give one patient an outcome, or carry them on to the new date
#' @param one A row of `awaited`.
#' @param start A number, that patient's start.
#' @param patients The real records.
#' @inheritParams app_what_if_steps
#' @noRd
app_edit_patient <- function(one, start, now, clock, patients) {
  flag <- tolower(one$event)
  time <- paste0(one$prefix, clock$column)
  status <- paste0(one$prefix, "status")
  set <- function(column, value) {
    bquote(what_if[.(as.double(one$row)), .(column)] <- .(value))
  }
  at <- function(moment) {
    if (clock$column == "end") {
      return(clock$code(moment))
    }
    # Rounding must not leave a finished patient just short of the window.
    if (one$outcome == "no") one$window else signif(moment - start, 12)
  }
  marked <- !patients[[status]][one$row] %in% c("", NA)
  if (nzchar(one$outcome)) {
    return(c(
      set(flag, as.double(one$outcome == "yes")),
      set(time, at(one$time)),
      if (isTRUE(marked)) set(status, "")
    ))
  }
  # What the records already say of the time after the cut-off stands.
  if (!any(marked, patients[[flag]][one$row] %in% 1)) c(set(time, at(now)))
}

#' All that is supposed, in sentences
#' @inheritParams app_what_if_steps
#' @noRd
app_suppositions <- function(awaited, now, clock) {
  given <- awaited[nzchar(awaited$outcome), ]
  happens <- ifelse(given$outcome == "yes", "has a", "finishes with no")
  c(
    sprintf(
      "Patient %s %s %s: %s.",
      given$id,
      happens,
      given$event,
      clock$words(given$time)
    ),
    paste0("The analysis is as of ", clock$words(now), "."),
    paste(
      "Until then, nothing else happens that the file does not record, and",
      "every pending patient is followed."
    )
  )
}
