# Step 2: a table of cells becomes typed records. Nothing here raises an error
# for one cell: faults are gathered, so that one query to the site covers all.

patient_statuses <- c("complete", "withdrawn", "excluded", "replaced")

#' Type the columns of patient records
#' @param table A table of cells.
#' @param found A result of `locate_columns()`.
#' @param how A list of `values`, `date_format`, `decimal_mark`, `design` and
#'   the roles `mapped`, any of which may be missing.
#' @return A reading: a list of the `records` and their rows' `units`; by
#'   role, each `header`, the cells' `text` and `faults`; `rows`; `problems`.
#' @noRd
type_records <- function(table, found, how) {
  how$plain <- attr(found, "plain") && !"dlt_time" %in% how$mapped
  # Beside a DLT's own date, an end date is the last contact.
  if (!how$plain && "dlt_time" %in% names(found)) {
    names(found)[names(found) == "end"] <- "last_contact"
  }
  found <- found[any(needs_met(names(found))[3:4]) | names(found) != "dlt_time"]
  roles <- stats::setNames(nm = names(found))
  header <- stats::setNames(table$headers[found], roles)
  given <- stats::setNames(table$values[found], roles)
  how <- c(how, table_conventions(table, given, header))
  how$cells <- lapply(roles, \(x) column_cells(given[[x]], x, how))
  timed <- roles %in% time_roles
  timed[roles == "dlt_time"] <- "last_contact" %in% roles
  times <- if (any(timed)) parse_time_columns(how$cells[timed], how)
  parsed <- lapply(roles[!roles %in% time_roles], parse_column, how)
  parsed <- c(parsed, times$columns)
  table$keys <- header_key(table$headers)
  found <- found[roles %in% names(parsed)]
  unite <- function(role) add_units(parsed[[role]], table, found[role])
  parsed <- lapply(roles[names(found)], unite)
  reading <- list(
    records = lapply(parsed, `[[`, "value"),
    units = Filter(function(x) !all(is.na(x)), lapply(parsed, `[[`, "unit")),
    found = found,
    header = header,
    text = lapply(how$cells, `[[`, "text"),
    faults = lapply(parsed, `[[`, "fault"),
    rows = table$rows,
    problems = times$problems,
    order = times$order
  )
  reading <- derive_dlt(reading, table)
  if ("dlt_time" %in% roles[!timed]) {
    reading$faults <- c(reading$faults, onset_faults(reading, table, how))
  }
  if ("last_contact" %in% roles) derive_end(reading) else reading
}

#' What a table itself says about how its numbers and times are written
#' @param table A table of cells.
#' @param given,header A list of columns, and their headers, named by role.
#' @noRd
table_conventions <- function(table, given, header) {
  said <- paste(header[names(header) %in% time_roles], collapse = " ")
  orders <- c("day first" = "(?i)dd.?mm.?yy", "month first" = "(?i)mm.?dd.?yy")
  hint <- names(which(vapply(orders, grepl_bytes, NA, said)))
  zone <- unlist(lapply(Filter(has_time_of_day, given), time_zone))
  list(
    zone = unname(zone[1]),
    epoch = table$epoch,
    semicolons = identical(table$delimiter, ";"),
    date_hint = if (length(hint) == 1) hint
  )
}

#' Parse a column that holds no dates
#' @param role A string; any unknown one is an agent.
#' @inheritParams type_records
#' @noRd
parse_column <- function(role, how) {
  cells <- how$cells[[role]]
  text <- cells$text
  word <- function(value, ...) {
    unknown <- "Say what the site's words mean with `values` in da_crm_read()."
    parsed_column(value, cells, paste(..., unknown))
  }
  status <- function(known) {
    wrong <- paste0("is not empty or one of ", toString(known), ".")
    word(known[match(fold_case(text), known)], wrong)
  }
  switch(
    role,
    group = ,
    id = list(value = text),
    level = parse_level_cells(cells, how),
    response_followup = ,
    followup = parse_number_cells(cells, how, "time", "is not a number."),
    dlt = word(parse_yes_no(text), "is not a yes or a no."),
    backfill = word(parse_yes_no(text), "is not a yes or a no."),
    response = word(parse_yes_no(text, "response"), "is not a yes or a no."),
    censored = word(parse_censored(text), "is not 0 for a DLT, or 1 for none."),
    status = status(patient_statuses),
    response_status = status(setdiff(patient_statuses, "replaced")),
    {
      doses <- c(list(dose = how$design$doses), how$design$agents)[[role]]
      parse_dose_cells(cells, how, if (is.character(doses)) doses)
    }
  )
}

#' Read whether each patient had an event, as 1 or 0; NA where not understood
#' @param text Character vector.
#' @param event Character; the event's own names.
#' @noRd
parse_yes_no <- function(text, event = c("dlt", "event", "toxicity")) {
  text <- sub("^([01])[.,]0+$", "\\1", fold_case(text))
  no <- c("0", "no", "n", "false", "f", paste("no", event), "none", "absent")
  yes <- c("1", "yes", "y", "true", "t", event, "present")
  rep(0:1, c(length(no), length(yes)))[match(text, c(no, yes))]
}

parse_censored <- function(text) {
  words <- c(dlt = 0, event = 0, censored = 1, yes = 1, y = 1, true = 1)
  words <- c(words, no = 0, n = 0, false = 0)[fold_case(text)]
  code <- ifelse(is.na(words), parse_decimal(text), words)
  as.integer(ifelse(code < 0, NA, code == 0))
}
