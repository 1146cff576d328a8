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
#' @inheritParams type_records
#' @noRd
derive_end <- function(reading, how) {
  records <- reading$records
  dlt <- records[["dlt"]] %in% 1
  text <- reading$text$dlt_time %||% rep(NA, length(dlt))
  faults <- list()
  if (!is.null(records$last_contact)) {
    onset <- records$dlt_time %||% records$last_contact[dlt * NA]
    reading$records$end <- replace(records$last_contact, dlt, onset[dlt])
    reading$text$end <- ifelse(dlt, text, reading$text$last_contact)
    wrong <- "needs its time in a `dlt_time` column, or in one given as `end`."
    faults$dlt <- fault(dlt & is.na(text), wrong)
    stray <- records[["dlt"]] == 0 & !is.na(text)
    faults$dlt_time <- fault(stray, "is for a patient with no DLT.")
  } else if (!is.null(how$cells$dlt_time) && !is.numeric(records$end)) {
    onset <- parse_time_columns(how$cells[c("dlt_time", "end")], how)$columns
    days <- lapply(onset, function(x) floor(calendar_days(x$value)))
    wrong <- paste0(
      "is not the DLT's date in ", quote_cell(reading$header[["dlt_time"]]),
      ". If it is the last contact, give this column as `last_contact`."
    )
    faults$end <- fault(dlt & days$dlt_time != days$end, wrong)
  }
  reading$faults <- c(reading$faults, faults)
  reading
}
