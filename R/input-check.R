# Step 3: typed records are checked against the design.

#' Read and check whatever was given as `patients`
#' @param design A design.
#' @param patients Any object.
#' @param dated A flag: is there a `now` to read calendar times against?
#' @return A list of `id`, `level`, `dlt`, `status` and the layout's times,
#'   then the optional columns that the design reads. It may have
#'   the attributes `untimed`, `unlisted`, `passed`, `flagged` (it
#'   has a backfill column) and `undosed` (it has level numbers alone).
#' @noRd
check_records <- function(design, patients, dated) {
  table <- patient_table(patients, dated, design)
  agents <- as.character(names(design$agents))
  found <- locate_columns(table$headers, character(), agents, literal = TRUE)
  unused <- unused_roles(names(found), design, dated, is.character(patients))
  used <- found[!names(found) %in% unused]
  optional <- locate_optional(table$headers, optional_roles(design))
  used <- c(used, use_optional(optional, names(used), design))
  attr(used, "plain") <- attr(found, "plain")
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
  for (more in list(
    if (has_groups(design)) match_groups(design, typed$group),
    if (has_response(design)) match_responses(design, typed, records)
  )) {
    records <- c(records, more$records)
    reading$faults <- c(reading$faults, more$faults)
  }
  check_response_dates(table, used, reading)
  abort_faults(reading)
  passed <- setdiff(attr(found, "passed"), "last_contact")
  structure(
    records,
    passed = if (length(passed) > 0) passed,
    flagged = if ("backfill" %in% names(optional)) TRUE,
    undosed = if (!any(c("dose", agents) %in% names(used))) TRUE,
    untimed = if (!timed) TRUE,
    unlisted = levels$unlisted
  )
}

#' Make a table of cells of a data.frame, an outcome string or `NULL`
#' @inheritParams check_records
#' @noRd
patient_table <- function(patients, dated, design) {
  if (is.character(patients)) {
    patients <- read_outcome_strings(patients, design) %||% patients
  }
  if (!is.null(patients) && !is.data.frame(patients)) {
    must <- "a data.frame, or levels with known outcomes like \"1NNN 2NNT\""
    abort_argument("patients", must, patients)
  }
  if (NROW(patients) == 0) {
    roles <- c("level", "dlt", if (dated) c("start", "end") else "followup")
    roles <- c(roles, optional_roles(design))
    patients <- new_table(sapply(roles, \(x) numeric(), simplify = FALSE))
  }
  frame_to_table(patients)
}

#' A data.frame of outcomes like "1NNN 2NNT", or `NULL` if they are not such
#' @param strings Character: one, or one for each of some groups.
#' @inheritParams check_records
#' @noRd
read_outcome_strings <- function(strings, design) {
  if (has_groups(design)) {
    strings <- vapply(
      by_group(strings, "patients", design),
      paste,
      "",
      collapse = ""
    )
  } else if (length(strings) != 1) {
    return(NULL)
  }
  # fold_case() cuts long text short, so it is given one character at a time.
  folded <- lapply(strsplit(squish(strings), ""), fold_case)
  folded <- vapply(folded, paste, "", collapse = "")
  cohorts <- strsplit(folded, " ", fixed = TRUE)
  known <- if (has_response(design)) "[nteb]" else "[nt]"
  parts <- capture_groups(unlist(cohorts), paste0("^([0-9]+)(", known, "+)$"))
  if (anyNA(parts)) {
    return(NULL)
  }
  size <- nchar(parts[, 2])
  outcome <- unlist(strsplit(parts[, 2], ""))
  table <- list(level = rep(as.double(parts[, 1]), size))
  table$dlt <- outcome %in% c("t", "b")
  table$response <- if (has_response(design)) outcome %in% c("e", "b")
  if (has_groups(design)) {
    table$group <- rep(rep(group_names(design), lengths(cohorts)), size)
    table$id <- paste(table$group, sequence(rle(table$group)$lengths))
  }
  new_table(table)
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
    timed <- role %in% c(time_roles, duration_roles)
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
