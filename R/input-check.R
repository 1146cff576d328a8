# Step 3: typed records are checked against the design.

#' Read and check whatever was given as `patients`
#' @param design A design.
#' @param patients Any object.
#' @param dated A flag: is there a `now` to read calendar times against?
#' @return A list of `id`, `level`, `dlt`, `status` and the layout's times. It
#'   may have the attributes `untimed`, `unlisted`, `passed`, `flagged` (it
#'   has a backfill column) and `undosed` (it has level numbers alone).
#' @noRd
check_records <- function(design, patients, dated) {
  table <- patient_table(patients, dated)
  agents <- as.character(names(design$agents))
  found <- locate_columns(table$headers, character(), agents, literal = TRUE)
  unused <- unused_roles(names(found), design, dated, is.character(patients))
  used <- found[!names(found) %in% unused]
  attr(used, "plain") <- attr(found, "plain")
  flagged <- backfill_column(table, design)
  if (length(flagged) > 0 && has_backfill(design)) {
    used["backfill"] <- flagged
  }
  reading <- type_records(table, used, list(design = design))
  typed <- reading$records
  n <- length(table$rows)
  levels <- match_levels(design, reading)
  id <- typed[["id"]] %||% as.character(table$rows)
  status <- typed[["status"]] %||% character(n)
  times <- typed[intersect(c("start", "end", "followup"), names(typed))]
  timed <- length(times) > 0
  records <- c(
    list(id = replace(id, is.na(id), paste("row", table$rows[is.na(id)]))),
    list(level = levels$level, dlt = typed[["dlt"]]),
    list(status = replace(status, is.na(status), "")),
    if (timed) own_precision(times) else list(followup = rep(design$window, n))
  )
  records$backfill <- if ("backfill" %in% names(used)) typed$backfill %in% 1
  units <- unit_faults(design, reading$units)
  outcomes <- outcome_faults(records, id, timed)
  reading$faults <- c(reading$faults, units, levels$faults, outcomes)
  abort_faults(reading)
  passed <- setdiff(attr(found, "passed"), "last_contact")
  structure(
    records,
    passed = if (length(passed) > 0) passed,
    flagged = if (length(flagged) > 0) TRUE,
    undosed = if (!any(c("dose", agents) %in% names(used))) TRUE,
    untimed = if (!timed) TRUE,
    unlisted = levels$unlisted
  )
}

#' The position of the column that marks backfill, if there is one
#' @param table A table of cells.
#' @inheritParams check_records
#' @noRd
backfill_column <- function(table, design) {
  at <- grep("fill", table$headers, ignore.case = TRUE)
  usual <- "^(is)?backfill(ed|flag|fl|patient|cohort)?$"
  at <- if (length(at) > 0) at[grepl(usual, header_stem(table$headers[at]))]
  if (length(at) > 1 && has_backfill(design)) {
    rivals <- toString(quote_cell(table$headers[at]))
    abort("More than one column could be `backfill`: ", rivals, ".")
  }
  at
}

#' Make a table of cells of a data.frame, an outcome string or `NULL`
#' @inheritParams check_records
#' @noRd
patient_table <- function(patients, dated) {
  if (is.character(patients) && length(patients) == 1) {
    cohorts <- strsplit(fold_case(squish(patients)), " ", fixed = TRUE)[[1]]
    parts <- capture_groups(cohorts, "^([0-9]+)([nt]+)$")
    if (!anyNA(parts)) {
      level <- rep(as.double(parts[, 1]), nchar(parts[, 2]))
      dlt <- unlist(strsplit(parts[, 2], "")) %in% "t"
      patients <- new_table(list(level = level, dlt = dlt))
    }
  }
  if (!is.null(patients) && !is.data.frame(patients)) {
    must <- "a data.frame, or levels with known outcomes like \"1NNN 2NNT\""
    abort_argument("patients", must, patients)
  }
  if (NROW(patients) == 0) {
    roles <- c("level", "dlt", if (dated) c("start", "end") else "followup")
    patients <- new_table(sapply(roles, \(x) numeric(), simplify = FALSE))
  }
  frame_to_table(patients)
}

#' Choose the layout, and name the roles that it and the design have no use for
#' @param roles Character; those found.
#' @param followed A flag: is everyone known to be fully followed?
#' @inheritParams check_records
#' @noRd
unused_roles <- function(roles, design, dated, followed) {
  calendar <- all(needs_met(setdiff(roles, "followup"))[c("start", "end")])
  followup <- "followup" %in% roles
  if (!any(calendar, followup, followed, design$method == "complete")) {
    abort(
      "`patients` needs a `followup` column, or both `start` and `end`: name ",
      "them with `columns` in da_crm_read(). Only method = \"complete\" takes ",
      "a table without times."
    )
  }
  if (all(calendar, !dated, !followup)) {
    abort("`now` is needed with `start` and `end`: give the data cut-off.")
  }
  agents <- names(design$agents)
  c(
    # In the follow-up layout, start times still say who came last.
    if (calendar && dated) "followup" else c("end", "last_contact"),
    if (is.null(c(design$doses, agents)) && "level" %in% roles) "dose",
    if (!is.null(design$inserted) && "dose" %in% roles) "level",
    if (!all(agents %in% roles)) agents
  )
}

#' Put a patient in whole days if either time has no time of day
#' @param times A named list of typed times.
#' @noRd
own_precision <- function(times) {
  if (!inherits(times$start, "POSIXct") || is.null(times$end)) {
    return(times)
  }
  days <- cbind(calendar_days(times$start), calendar_days(times$end))
  whole <- rowSums(days %% 1 == 0, na.rm = TRUE) > 0
  days[whole, ] <- floor(days[whole, ])
  both <- clock_to_time(round(86400 * as.vector(days)), time_zone(times$start))
  split(both, factor(rep(names(times), each = nrow(days)), names(times)))
}

#' What is wrong with ids, outcomes and times
#' @param records A list of columns.
#' @param id Character; NA where there is none.
#' @param timed A flag: did the table have times?
#' @noRd
outcome_faults <- function(records, id, timed) {
  negative <- function(x) if (is.numeric(x)) fault(x < 0, "is negative.")
  open <- is.na(records$end)
  left <- records$status %in% c("withdrawn", "replaced")
  list(
    id = fault(duplicated(id, incomparables = NA), "is repeated."),
    dlt = fault(is.na(records$dlt), "must be 1 for a DLT, or 0 for none yet."),
    start = fault(is.na(records$start), "is needed."),
    start = negative(records$start),
    followup = fault(is.na(records$followup), "is needed."),
    followup = negative(records$followup),
    status = fault(left & !timed, "needs the time that the patient left."),
    end = fault(open & records$dlt == 1, "is needed: the time of the DLT."),
    end = fault(open & left, "is needed: the time that the patient left."),
    end = fault(records$end < records$start, "is before the start.")
  )
}

#' Find the first cell of each column that is not in the design's unit
#' @param design A design.
#' @param units A list of the rows' units, named by role.
#' @noRd
unit_faults <- function(design, units) {
  Map(units, names(units), f = function(unit, role) {
    timed <- role %in% c(time_roles, "followup")
    own <- if (timed) design$time_unit else agent_unit(design, role)
    if (is.null(c(design$doses, design$agents, own))) {
      own <- "level numbers, having no `doses`"
    }
    first <- setdiff(unit, NA)[1]
    agrees <- is.null(own) || first %in% own || same_dose_unit(first, own)
    wrong <- paste0(
      "is in ", first, ", but the design is in ", join_words(own), ". Nothing ",
      "is converted: restate the design, or convert the column."
    )
    fault(!agrees & unit == first & !duplicated(unit), wrong)
  })
}
