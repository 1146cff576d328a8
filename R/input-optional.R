# Columns that are read only when the design has a use for them, since any
# table may carry such names with another meaning.

# Patterns as in `usual_headers`.
optional_headers <- c(
  backfill = "(is)?backfill(ed|flag|fl|patient|cohort)?",
  group = "(patient|risk|sub)?group|stratum",
  response = "(any|objective)?respon(se|der|ded)(flag|fl|observed)?",
  response_followup = "responsefollowup(time)?~?",
  response_end = "response(end(date)?|date|dt)~?|dateofresponse",
  response_status = "responsestatus"
)
response_roles <- grep("^response", names(optional_headers), value = TRUE)

#' The optional roles that a design reads
#' @param design A design.
#' @noRd
optional_roles <- function(design) {
  c(
    "backfill"[has_backfill(design)],
    "group"[has_groups(design)],
    response_roles[has_response(design)]
  )
}

#' The optional role that each header usually has, or NA
#' @param headers Character vector.
#' @noRd
optional_role <- function(headers) {
  role <- rep(NA_character_, length(headers))
  hinted <- which(grepl_bytes("(?i)fill|group|strat|respon", headers))
  if (length(hinted) > 0) {
    stems <- header_stem(headers[hinted])
    for (name in names(optional_headers)) {
      pattern <- paste0("^(", optional_headers[[name]], ")$")
      role[hinted[grepl(pattern, stems)]] <- name
    }
  }
  role
}

#' Find the optional columns
#' @param headers Character vector.
#' @param wanted Character; roles that may not have two candidates.
#' @param columns A checked column map.
#' @return Integer positions named by role, whether wanted or not.
#' @noRd
locate_optional <- function(headers, wanted, columns = character()) {
  usual <- optional_role(headers)
  if (length(columns) > 0) {
    usual[header_key(headers) %in% header_key(columns)] <- NA
  }
  at <- lapply(stats::setNames(nm = names(optional_headers)), function(role) {
    if (role %in% names(columns)) {
      return(mapped_column(headers, columns[[role]]))
    }
    which(usual == role)
  })
  for (role in intersect(wanted, names(at)[lengths(at) > 1])) {
    rivals <- toString(quote_cell(headers[at[[role]]]))
    abort(
      "More than one column could be `", role, "`: ", rivals,
      ". Say which with `columns` in da_crm_read()."
    )
  }
  unlist(lapply(at, utils::head, 1))
}

#' The position of a header that `columns` names; none for NA
#' @param headers Character vector.
#' @param header A string or NA.
#' @noRd
mapped_column <- function(headers, header) {
  at <- which(headers == header)
  at <- if (length(at) > 0) {
    at
  } else {
    which(header_key(headers) == header_key(header))
  }
  if (length(at) == 0 && !is.na(header)) {
    abort("No header matches ", quote_cell(header), " of `columns`.")
  }
  at
}

#' The optional columns that a design reads from a table, and must have
#' @param found A result of `locate_optional()`.
#' @param roles Character; the other roles that are read.
#' @param design A design.
#' @noRd
use_optional <- function(found, roles, design) {
  calendar <- any(c("end", "last_contact") %in% roles)
  time <- if (calendar) {
    "response_end"
  } else {
    "response_followup"["followup" %in% roles]
  }
  needed <- c(
    "group"[has_groups(design)],
    if (has_response(design)) c("response", time)
  )
  lacking <- setdiff(needed, names(found))
  if (length(lacking) > 0) {
    abort(
      "This design needs ", join_words(paste0("`", lacking, "`")), " in ",
      "`patients`. Name the site's column with `columns` in da_crm_read()."
    )
  }
  read <- c(needed, "backfill", "response_status"[length(time) > 0])
  found[names(found) %in% intersect(read, optional_roles(design))]
}

#' Refuse response dates that were left as text when the others were read
#'
#' On their own, they might take another order of day and month.
#' @param table A table of cells.
#' @param used Integer positions named by role.
#' @param reading A reading.
#' @noRd
check_response_dates <- function(table, used, reading) {
  ordered <- length(reading$order) > 0 && "response_end" %in% names(used)
  if (
    ordered && inherits(table$values[[used[["start"]]]], c("Date", "POSIXt"))
  ) {
    abort(
      "Column ", quote_cell(reading$header[["response_end"]]), " has dates as ",
      "text, unlike the others. Read it with them: name it as `response_end` ",
      "in `columns` of da_crm_read()."
    )
  }
}

#' Each patient's group
#' @param design A design with groups.
#' @param text Character.
#' @return A list of `records` and `faults`.
#' @noRd
match_groups <- function(design, text) {
  groups <- group_names(design)
  group <- as.integer(match_labels(text, groups))
  wrong <- paste0(
    "must be one of the design's groups: ", toString(quote_cell(groups)),
    ". Say what the site's codes mean with `values` in da_crm_read()."
  )
  list(
    records = list(group = group),
    faults = list(group = fault(is.na(group), wrong))
  )
}

#' Each patient's response, and what is wrong with it
#' @param design A design with a response.
#' @param typed A list of typed columns.
#' @param records The other checked columns.
#' @inherit match_groups return
#' @noRd
match_responses <- function(design, typed, records) {
  status <- typed$response_status %||% character(length(records$id))
  own <- list(
    response = typed[["response"]],
    response_status = replace(status, is.na(status), "")
  )
  marked <- own$response_status %in% c("complete", "withdrawn")
  counts <- own$response_status != "excluded"
  faults <- list(
    response = fault(
      is.na(own$response) & counts,
      "must be 1 for a response, or 0 for none yet."
    )
  )
  if (is.null(records$end)) {
    whole <- rep(design$efficacy$window, length(status))
    time <- own$response_followup <- typed$response_followup %||% whole
    return(list(
      records = own,
      faults = c(
        faults,
        list(
          response_followup = fault(is.na(time) & counts, "is needed."),
          response_followup = fault(time < 0, "is negative.")
        )
      )
    ))
  }
  end <- typed$response_end
  open <- is.na(end)
  left <- records$status %in% c("withdrawn", "replaced")
  own$response_end <- replace(end, open & left, records$end[open & left])
  early <- time_since(design, end, records$start, whole = TRUE) < 0
  times <- list(
    fault(open & own$response == 1, "is needed: the time of the response."),
    fault(open & marked, "is needed: the time that the assessment ended."),
    fault(early, "is before the start.")
  )
  names(times) <- rep("response_end", 3)
  list(records = own, faults = c(faults, times))
}
