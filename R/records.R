# From a user's patient table to checked records.

patient_statuses <- c("complete", "withdrawn", "excluded", "replaced")

#' Check a patient table, and list all of its problems at once
#' @param design A design.
#' @param patients Any object.
#' @param dated A flag: is there a `now` to read calendar times against?
#' @return A list of `id`, `level`, `dlt`, `status` and the layout's times.
#' @noRd
check_records <- function(design, patients, dated) {
  columns <- record_columns(design, patients)
  n <- NROW(patients)
  times <- time_columns(names(columns), dated, n)
  if (n == 0) {
    columns <- list(level = integer(), dlt = integer())
    columns[times] <- list(numeric())
  }
  given_id <- squish(as.character(columns[["id"]] %||% rep(NA, n)))
  given_id[!nzchar(given_id)] <- NA
  status <- fold_case(squish(as.character(columns[["status"]] %||% rep("", n))))
  levels <- match_levels(design, columns)
  records <- c(
    list(
      id = ifelse(is.na(given_id), paste("row", seq_len(n)), given_id),
      level = levels$level,
      dlt = parse_yes_no(columns[["dlt"]]),
      status = replace(status, is.na(status), "")
    ),
    check_time_columns(design, columns[times])
  )
  faults <- c(
    list(
      id = fault(duplicated(given_id, incomparables = NA), "is repeated"),
      status = fault(
        !records$status %in% c("", patient_statuses),
        paste("is not empty or one of", toString(patient_statuses))
      )
    ),
    levels$faults,
    outcome_faults(design, records, columns)
  )
  abort_faults(faults, columns, given_id, records$status == "excluded")
  if (is.null(columns[["id"]])) {
    records$id <- as.character(seq_len(n))
  }
  records
}

#' The columns of a patient table that dacrm reads
#' @inheritParams check_records
#' @noRd
record_columns <- function(design, patients) {
  if (is.null(patients)) {
    return(list())
  }
  if (!is.data.frame(patients)) {
    must <- "a data.frame with one row per patient (see da_crm_read())"
    abort_argument("patients", must, patients)
  }
  check_patient_count(nrow(patients))
  used <- names(patients) %in% c(standard_columns, names(design$agents))
  check_column_names(names(patients)[used], names(patients)[!used])
  columns <- unclass(patients)[used]
  columns <- Map(check_column, columns, names(columns), nrow(patients))
  if (nrow(patients) > 0 && is.null(columns[["dlt"]])) {
    abort("`patients` needs a `dlt` column: 1 for a DLT, 0 for none so far.")
  }
  columns
}

#' Check that a column holds one value per patient
#' @param column Any object.
#' @param name A string, the column's name.
#' @param n A whole number of patients.
#' @noRd
check_column <- function(column, name, n) {
  if (inherits(column, "POSIXlt")) {
    return(as.POSIXct(column))
  }
  if (!is.atomic(column) || length(column) != n) {
    abort("The `", name, "` column must hold one value per patient.")
  }
  column
}

#' Refuse names that leave it unclear which column is meant
#' @param used,others Character, the columns that are read and the rest.
#' @noRd
check_column_names <- function(used, others) {
  if (anyDuplicated(used)) {
    twice <- used[anyDuplicated(used)]
    abort("`patients` has more than one `", twice, "` column. Keep one.")
  }
  # Ignoring "Status" would count an excluded patient without a word.
  near <- fold_case(others) %in% setdiff(standard_columns, used)
  if (any(near)) {
    abort(
      "`patients` has a column `", others[near][1],
      "`. Write its name in lower case to use it, or give it another name to ",
      "ignore it."
    )
  }
}

#' Choose the layout
#' @param given Character, the table's standard columns.
#' @param dated A flag: was `now` given?
#' @param n A whole number of patients.
#' @return The names of the time columns to read.
#' @noRd
time_columns <- function(given, dated, n) {
  calendar <- all(c("start", "end") %in% given)
  if (dated && (calendar || n == 0)) {
    return(c("start", "end"))
  }
  if (n == 0) {
    return("followup")
  }
  if ("followup" %in% given) {
    # Start times still say who came last.
    return(intersect(c("start", "followup"), given))
  }
  if (calendar) {
    abort("`now` is needed with `start` and `end`: give the data cut-off.")
  }
  abort("`patients` needs a `followup` column, or both `start` and `end`.")
}

#' A fault's text where it applies, and NA elsewhere
#' @param applies Logical; NA counts as `FALSE`.
#' @param text A string, evaluated only if needed.
#' @noRd
fault <- function(applies, text) {
  if (any(applies, na.rm = TRUE)) ifelse(applies, text, NA)
}

#' What is wrong with outcomes and times
#' @param design A design.
#' @param records,columns Lists of columns, as read and as given.
#' @noRd
outcome_faults <- function(design, records, columns) {
  unreadable <- function(time) {
    time <- as.double(time)
    fault(is.nan(time) | is.infinite(time), "is not a time")
  }
  negative <- function(time) {
    if (is.numeric(time)) fault(time < 0, "is negative")
  }
  faults <- list(
    dlt = fault(is.na(records$dlt), "must be 1 for a DLT or 0 for none so far"),
    start = fault(is.na(records$start), "is needed"),
    start = unreadable(records$start),
    start = negative(records$start),
    followup = fault(is.na(records$followup), "is needed"),
    followup = unreadable(records$followup),
    followup = negative(records$followup)
  )
  if (is.null(records$end)) {
    return(faults)
  }
  open <- is.na(records$end)
  left <- records$status %in% c("withdrawn", "replaced")
  c(
    faults,
    list(
      end = unreadable(records$end),
      end = fault(open & records$dlt == 1, "is needed: the time of the DLT"),
      end = fault(open & left, "is needed: the time the patient left"),
      end = fault(records$end < records$start, "is before `start`")
    )
  )
}

#' Raise one error that names each faulty patient and column
#' @param faults A list of results of `fault()`, named by column.
#' @param columns A list of the columns as given.
#' @param id Character; NA where there is none.
#' @param excluded Logical. These patients may have empty cells.
#' @noRd
abort_faults <- function(faults, columns, id, excluded) {
  faults <- faults[lengths(faults) > 0]
  if (length(faults) == 0) {
    return(invisible())
  }
  row <- seq_along(id)
  who <- paste0("Patient ", quote_cell(id), " (row ", row, ")")
  who[is.na(id)] <- paste("Patient in row", row[is.na(id)])
  sentences <- Map(faults, names(faults), f = function(text, name) {
    cell <- as.character(columns[[name]])
    empty <- !has_text(cell)
    cell <- ifelse(empty, "empty, but it", quote_cell(cell))
    sentence <- paste0(who, ", column `", name, "`: ", cell, " ", text, ".")
    replace(sentence, is.na(text) | excluded & empty, NA)
  })
  sentences <- do.call(rbind, sentences)
  abort_problems("`patients` cannot be used:", sentences[!is.na(sentences)])
}
