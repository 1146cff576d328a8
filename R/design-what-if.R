#' Tabulate the advice for hypothetical data
#'
#' Gives the table that protocols use to show how a design behaves. By default
#' it follows a trial with no DLT as far as it escalates, and at each cohort
#' shows every number of DLTs, and of responses, up to three. With groups, those
#' patients are all in the first.
#'
#' @inheritParams da_crm_next
#' @param data `NULL`; or a character vector or list, each element of which is
#'   what [da_crm_next()] takes as `patients` without a `now`, such as
#'   `"1NNN 2NNT"`. Its names label the rows.
#' @return A data.frame of class `da_crm_what_if` with one row per data set:
#'   `data`, the `decision`, `next_level`, `mtd_level` and `reason`, the codes
#'   of any `cautions`, and then the fit's figures at the next level or final
#'   selection, from `p_mean` on. With groups there is a row for each `group`.
#' @seealso [da_crm_pathways()] for every outcome, with its probability.
#' @examples
#' design <- da_crm_design(c(0.1, 0.2, 0.3, 0.4), 0.3, 8, "weeks")
#' da_crm_what_if(design)
#' da_crm_what_if(design, c(early = "1NTT", late = "1NNN 2NNN 3NTT"))
#' @export
da_crm_what_if <- function(design, data = NULL) {
  design <- as_numbered_now(check_design(design))
  data <- data %||% lapply(escalating_outcomes(design), in_first_group, design)
  listed <- is.character(data) || is.list(data) && !is.data.frame(data)
  if (!listed || length(data) == 0) {
    abort_argument("data", "outcome strings, or a list of data sets", data)
  }
  rows <- lapply(data, function(patients) {
    fit <- da_crm_next(design, patients)
    bind_columns(lapply(fit_parts(attr(fit, "context")), function(part) {
      codes <- toString(unique(part$cautions$code))
      shown <- grep("^p_|^e_mean", names(fit), value = TRUE)
      figures <- take_rows(part$columns[shown], chosen_level(part$summary))
      c(part$summary, cautions = codes, figures)
    }))
  })
  label <- function(x, i) {
    if (!is.character(x)) {
      return(paste("Data set", i))
    }
    groups <- if (has_groups(design)) names(x) %||% group_names(design)
    paste0(sprintf("%s: ", groups), x, collapse = "; ")
  }
  labels <- unlist(Map(label, data, seq_along(data)), use.names = FALSE)
  named <- has_text(names(data) %||% "")
  labels[named] <- names(data)[named]
  columns <- c(
    list(data = rep(labels, each = count_groups(design))),
    bind_columns(rows)
  )
  new_result(columns, "da_crm_what_if", list(design = design))
}

#' An outcome string as that of a design's first group, if it has groups
#' @param outcomes A string.
#' @param design A design.
#' @noRd
in_first_group <- function(outcomes, design) {
  stats::setNames(outcomes, group_names(design)[1])
}

#' Outcome strings along the path with no DLT, until it stops going up
#' @param design A checked design.
#' @noRd
escalating_outcomes <- function(design) {
  outcomes <- character()
  so_far <- ""
  stays <- 0
  for (cohort in 1:20) {
    fit <- da_crm_next(design, in_first_group(so_far, design))
    decision <- fit_parts(attr(fit, "context"))[[1]]$decision
    level <- decision$chosen_level
    stays <- if (identical(level, decision$current_level)) stays + 1 else 0
    size <- decision$next_size
    if (is.na(size) || stays > 2 || fit$n[count_levels(design)] > 0) {
      break
    }
    last <- outcome_string(level, size, 0:min(size, 3))
    last <- c(last, if (has_response(design)) chartr("T", "E", last[-1]))
    outcomes <- c(outcomes, trimws(paste(so_far, last)))
    so_far <- trimws(paste(so_far, last[1]))
  }
  outcomes
}

what_if_note <- function(design) {
  paste0(
    "The data are hypothetical: 2NNT means two patients without a DLT at ",
    "level 2, and one with. ",
    if (has_response(design)) "E is a response, B both, and N neither. ",
    "The figures are those of the level advised."
  )
}

#' The advice for hypothetical data, as text
#' @param rows Rows of a result of [da_crm_what_if()].
#' @param design A design.
#' @noRd
what_if_table <- function(rows, design) {
  table <- c(
    list(Data = rows$data, Group = rows[["group"]]),
    list(Decision = decision_phrase(design, rows)),
    cohort_columns(rows),
    list(Rate = percent(rows$p_mean)),
    excess_columns(rows, design),
    if (has_response(design)) list(Response = percent(rows$e_mean)),
    list(Cautions = rows$cautions)
  )
  Filter(function(column) any(nzchar(column)), table)
}

#' @export
print.da_crm_what_if <- function(x, ...) {
  context <- printable_context(x)
  if (is.null(context)) {
    return(NextMethod())
  }
  table <- what_if_table(x, context$design)
  worded <- names(table) %in% c("Data", "Group", "Decision")
  table[worded] <- lapply(table[worded], format)
  print_table(table)
  cat("\n")
  print_paragraphs(what_if_note(context$design))
  invisible(x)
}
