# Which column plays which role.

# Patterns for header_stem(), in which @ is a unit of dose and ~ one of time.
usual_headers <- local({
  when <- function(x) paste0("(dateof|~of)?(", x, ")(date(time)?|dt|~)?")
  dosed <- "|(first|1st)dose|c1d1|trtsdtm?|rfxstdtc"
  c(
    id = paste0(
      "usubjid|recordid|(unique|study)?(subj(ect)?|patient|pat|pt|participant)",
      "(id|identifier|no|num|number|nr|code|key)?"
    ),
    level = "(assigned)?doselevel(assigned|no|number)?",
    dose = "(assigned|starting|ex)?dose(given|received)?@?|(dose)?level@",
    start = when(paste0("(treatment|dosing)?start(oftreatment)?", dosed)),
    end = when("end|adtm?"),
    followup = "(~(of)?)?follow(up|ed)(time|duration)?~?",
    dlt = "(any)?(dlt|doselimitingtoxicity)(flag|fl|observed|occurred)?",
    status = "(patient|subject|participant)status",
    dlt_time = paste0(
      "(date(of)?|timeto|~to)dlt(onset)?~?|onsetdate|",
      "dlt(onset|(onset|start|st)?(date?|time|dt)+)~?"
    ),
    last_contact = when("last(contact|seen|visit|assess(ment|ed)|followup)"),
    censored = "cnsr|censored"
  )
})
standard_columns <- names(usual_headers)[1:8]
time_roles <- c("start", "end", "dlt_time", "last_contact", "response_end")
duration_roles <- c("followup", "response_followup")

#' Check the `columns` argument, and give a named character vector
#' @param columns Any object.
#' @noRd
check_column_map <- function(columns) {
  if (length(columns) == 0) {
    return(character())
  }
  columns <- if (all(lengths(columns) == 1)) unlist(columns) else columns
  # A best response may say both whether it came, and that none will.
  own <- columns[names(columns) != "response_status"]
  if (!is_word_map(columns) || anyDuplicated(own, incomparables = NA)) {
    must <- "a named character vector with each name and header only once"
    abort_argument("columns", must, columns)
  }
  roles <- names(c(usual_headers, optional_headers))
  known <- match(header_key(names(columns)), header_key(roles))
  other <- is.na(known)
  headers <- as.character(columns)
  if (!sum(other) %in% c(0, 2) || any(header_key(headers[other]) %in% roles)) {
    abort(
      "The names in `columns` must be among ", toString(roles), ", or be two ",
      "agents' names, not ", toString(quote_cell(names(columns)[other])),
      ". The site's header goes on the right: c(id = \"Subject\")."
    )
  }
  stats::setNames(headers, ifelse(other, names(columns), roles[known]))
}

is_word_map <- function(x) is.atomic(x) && has_unique_names(x)

#' Reduce headers to what matters in matching them to a name
#' @param headers Character vector.
#' @noRd
header_key <- function(headers) {
  gsub("[ ._-]", "", tolower(fold_case(squish(headers))), perl = TRUE)
}

#' The role that each header usually has, or NA
#' @param headers Character vector.
#' @param agents Character; the design's agents, if it is known and has any.
#' @noRd
usual_role <- function(headers, agents = NULL) {
  role <- rep(NA_character_, length(headers))
  stem <- header_stem(headers)
  for (name in names(usual_headers)) {
    role[grepl(paste0("^(", usual_headers[[name]], ")$"), stem)] <- name
  }
  for (agent in agents) {
    forms <- paste0(c("", "dose", "doseof"), header_stem(agent))
    role[sub("(?<=.)(dose)?@?$", "", stem, perl = TRUE) %in% forms] <- agent
  }
  role
}

#' Each header's `role`, and its `rank`: 1 if mapped, 2 by name, 3 by usage
#' @inheritParams usual_role
#' @param columns A checked column map.
#' @noRd
match_headers <- function(headers, columns, agents = NULL) {
  keys <- header_key(headers)
  role <- ifelse(keys %in% standard_columns, keys, NA)
  role[headers %in% agents] <- headers[headers %in% agents]
  rank <- ifelse(is.na(role), 3, 2)
  if (anyNA(role)) {
    role[rank == 3] <- usual_role(headers[rank == 3], agents)
  }
  role[role %in% names(columns)] <- NA
  for (name in names(columns)[!is.na(columns)]) {
    at <- which(headers == columns[[name]])
    at <- if (length(at) > 0) at else which(keys == header_key(columns[[name]]))
    role[at] <- name
    rank[at] <- 1
  }
  list(role = role, rank = rank)
}

#' Which of the records' needs some roles meet
#' @param roles Character vector.
#' @noRd
needs_met <- function(roles) {
  agents <- setdiff(roles, c(names(c(usual_headers, optional_headers)), NA))
  c(
    dose = any(c("level", "dose") %in% roles) || length(agents) == 2,
    dlt = any(c("dlt", "censored") %in% roles),
    start = any(c("start", "followup") %in% roles),
    end = any(c("end", "last_contact", "followup") %in% roles)
  )
}

#' Find the columns of patient records among some headers
#'
#' Where our own names suffice the table is `plain`: other headers may then mean
#' anything, and are searched only for an id, a DLT's date and the agents.
#' @inheritParams match_headers
#' @param literal A flag: does `dlt` outrank `DLT`, as in a data.frame?
#' @return Integer positions named by role, with the attributes `plain` and
#'   `passed`: the usual headers that were therefore passed over.
#' @noRd
locate_columns <- function(headers, columns, agents = NULL, literal = FALSE) {
  matched <- match_headers(headers, columns, agents)
  role <- replace(matched$role, matched$role %in% names(optional_headers), NA)
  columns <- columns[!names(columns) %in% names(optional_headers)]
  rank <- matched$rank
  plain <- identical(needs_met(role[rank < 3]), needs_met(role))
  searched <- rank == 3 & role %in% c("id", if (plain) c("dlt_time", agents))
  passed <- plain & rank == 3 & !searched & !is.na(role)
  role[passed] <- NA
  rank <- pmin(rank, 2) - 0.5 * (plain & literal & (headers == role) %in% TRUE)
  rank[searched] <- 3 + which(searched) * (headers[searched] != "USUBJID")
  slot <- replace(role, role %in% "censored", "dlt")
  slot[role %in% "last_contact"] <- "end"
  at <- lapply(split(seq_along(slot), slot), \(j) j[rank[j] == min(rank[j])])
  found <- stats::setNames(as.integer(unlist(at)), role[unlist(at)])
  unmatched <- columns[!is.na(columns) & !names(columns) %in% role]
  problems <- c(
    if (length(unmatched) > 0) {
      paste0("No header matches ", quote_cell(unmatched), " of `columns`.")
    },
    vapply(at[lengths(at) > 1], FUN.VALUE = "", function(j) {
      rivals <- toString(quote_cell(headers[j]))
      paste0("More than one column could be `", slot[j[1]], "`: ", rivals, ".")
    }),
    missing_columns(names(found), length(headers) - length(found), agents)
  )
  abort_problems(describe_headers(headers), unname(problems))
  in_order <- order(match(names(found), c(names(usual_headers), agents)))
  structure(found[in_order], plain = plain, passed = headers[passed])
}

#' Say which needed columns are missing; a table may have no times at all
#' @param roles Character; those found.
#' @param n_spare A count of other columns, two of which may be agents'.
#' @param agents Character, empty for a design of one agent; `NULL` if unknown.
#' @noRd
missing_columns <- function(roles, n_spare, agents) {
  met <- needs_met(roles)
  excused <- c(is.null(agents) && n_spare >= 2, FALSE, rep(!any(met[3:4]), 2))
  c(
    "There is no `level` or `dose` column, nor one for each agent.",
    "There is no `dlt` column.",
    "There is no `start` column, and no `followup` column instead.",
    "There is no `end` column, nor `last_contact`, nor `followup` instead."
  )[!met & !excused]
}

#' List the headers found, and say how to map them
#' @param headers Character vector.
#' @noRd
describe_headers <- function(headers) {
  shown <- quote_cell(utils::head(headers[has_text(headers)], 40))
  paste0(
    "The columns do not match patient records. The headers found are: ",
    if (length(shown) > 0) toString(shown) else "none",
    ". Say which is which with `columns` in da_crm_read(), as in columns = ",
    "c(start = \"Began\"), with the site's header on the right."
  )
}
