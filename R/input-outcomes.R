# A patient's `dlt` and `end`, where a table gives them in another form.

#' Take `dlt` from a censoring flag, and never the other way round
#' @param reading A reading.
#' @param table A table of cells, with its headers' `keys`.
#' @noRd
derive_dlt <- function(reading, table) {
  if ("censored" %in% names(reading$records)) {
    for (part in c("records", "header", "text", "faults")) {
      names(reading[[part]])[names(reading[[part]]) == "censored"] <- "dlt"
    }
    return(reading)
  }
  position <- reading$found[["dlt"]]
  dlt <- reading$records[["dlt"]]
  said <- c(table$keys[position], column_label(table$values[[position]]))
  copies <- function(x) identical(parse_yes_no(as_cells(x)$text), dlt)
  copied <- vapply(table$values[table$keys == "cnsr"], copies, NA)
  flag <- grepl("(?i)cnsr|(?<!0=|0 = )censor|0 ?= ?yes", said, perl = TRUE)
  if (any(flag, copied & !all(is.na(dlt)))) {
    abort(
      "Column ", quote_cell(reading$header[["dlt"]]), " holds a censoring ",
      "flag, in which 0 is a DLT. Give it as `censored`, not as `dlt`."
    )
  }
  reading
}

#' End a patient at the DLT's time, or else at the last contact
#' @inheritParams derive_dlt
#' @noRd
derive_end <- function(reading) {
  records <- reading$records
  dlt <- records[["dlt"]] %in% 1
  onset <- records$dlt_time %||% records$last_contact[dlt * NA]
  text <- reading$text$dlt_time %||% NA
  reading$records$end <- replace(records$last_contact, dlt, onset[dlt])
  reading$text$end <- ifelse(dlt, text, reading$text$last_contact)
  wrong <- "needs its time in a `dlt_time` column, or in one given as `end`."
  undated <- list(dlt = fault(dlt & is.na(text), wrong))
  reading$faults <- c(reading$faults, undated, stray_onsets(records, onset))
  reading
}

stray_onsets <- function(records, onset) {
  stray <- records[["dlt"]] == 0 & !is.na(onset)
  list(dlt_time = fault(stray, "is for a patient with no DLT."))
}

#' Find where a DLT's own time contradicts `end` or `followup`
#' @inheritParams derive_dlt
#' @inheritParams type_records
#' @noRd
onset_faults <- function(reading, table, how) {
  records <- reading$records
  from <- intersect(c("end", "start"), names(records))
  times <- parse_time_columns(how$cells[c("dlt_time", from)], how)$columns
  dated <- is.object(times$dlt_time$value)
  days <- lapply(times, `[[`, "value")
  days[dated] <- lapply(days[dated], function(x) floor(calendar_days(x)))
  gap <- days$dlt_time - c(days[from], if (dated) NA else 0)[[1]]
  # Follow-up may be rounded, in any unit, or count the first day as day 1.
  far <- function(unit) abs(gap / unit - as.double(records$followup)) > 1
  off <- if ("end" %in% from) gap != 0 else Reduce(`&`, lapply(unit_days, far))
  # The reader gives `end` beside both its sources, and any may be edited.
  at <- match(c("last_contact", "dlt_time", "end"), table$headers)
  seen <- as_cells(if (!anyNA(at)) table$values[[at[1]]])$text
  edited <- records[["dlt"]] == 0 & paste(seen) != paste(reading$text$end)
  wrong <- paste0(
    "is not the DLT's time in ", quote_cell(reading$header[["dlt_time"]]),
    ". Mend it, or give the last contact as `last_contact`."
  )
  faults <- list(fault(records[["dlt"]] == 1 & off, wrong))
  names(faults) <- if ("end" %in% from) "end" else "followup"
  faults <- c(faults, list(end = fault(edited, "differs from `last_contact`.")))
  # Beside our own names, a number may count from anything.
  if (dated || !how$plain) c(faults, stray_onsets(records, days$dlt_time))
}
