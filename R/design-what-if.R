#' Tabulate the advice for hypothetical data
#'
#' Gives the table that protocols use to show how a design behaves. By default
#' it follows a trial with no DLT as far as it escalates, and at each cohort
#' shows every number of DLTs up to three.
#'
#' @inheritParams da_crm_next
#' @param data `NULL`; or a character vector or list, each element of which is
#'   what [da_crm_next()] takes as `patients` without a `now`, such as
#'   `"1NNN 2NNT"`. Its names label the rows.
#' @return A data.frame of class `da_crm_what_if` with one row per data set:
#'   `data`, the `decision`, `next_level`, `mtd_level` and `reason`, the codes
#'   of any `cautions`, and then the fit's figures at the next level or final
#'   MTD, from `p_mean` on.
#' @seealso [da_crm_pathways()] for every outcome, with its probability.
#' @examples
#' design <- da_crm_design(c(0.1, 0.2, 0.3, 0.4), 0.3, 8, "weeks")
#' da_crm_what_if(design)
#' da_crm_what_if(design, c(early = "1NTT", late = "1NNN 2NNN 3NTT"))
#' @export
da_crm_what_if <- function(design, data = NULL) {
  design <- as_numbered_now(check_design(design))
  data <- data %||% escalating_outcomes(design)
  listed <- is.character(data) || is.list(data) && !is.data.frame(data)
  if (!listed || length(data) == 0) {
    abort_argument("data", "outcome strings, or a list of data sets", data)
  }
  rows <- lapply(data, function(patients) {
    fit <- da_crm_next(design, patients)
    advice <- summary(fit)
    finished <- advice$decision == "complete"
    level <- if (finished) advice$mtd_level else advice$next_level
    codes <- toString(unique(da_crm_cautions(fit)$code))
    figures <- unclass(fit)[startsWith(names(fit), "p_")]
    c(advice, cautions = codes, take_rows(figures, level))
  })
  label <- function(x, i) if (is.character(x)) x else paste("Data set", i)
  labels <- unlist(Map(label, data, seq_along(data)), use.names = FALSE)
  named <- has_text(names(data) %||% "")
  labels[named] <- names(data)[named]
  columns <- c(list(data = labels), bind_columns(rows))
  new_result(columns, "da_crm_what_if", list(design = design))
}

#' Outcome strings along the path with no DLT, until it stops going up
#' @param design A checked design.
#' @noRd
escalating_outcomes <- function(design) {
  outcomes <- character()
  so_far <- ""
  stays <- 0
  for (cohort in 1:20) {
    fit <- da_crm_next(design, so_far)
    level <- summary(fit)$next_level
    stays <- if (summary(fit)$decision == "stay") stays + 1 else 0
    if (is.na(level) || stays > 2 || isTRUE(fit$n[nrow(fit)] > 0)) {
      break
    }
    size <- attr(fit, "context")$decision$next_size
    last <- outcome_string(level, size, 0:min(size, 3))
    outcomes <- c(outcomes, trimws(paste(so_far, last)))
    so_far <- trimws(paste(so_far, last[1]))
  }
  outcomes
}

what_if_note <- paste(
  "The data are hypothetical: 2NNT means two patients without a DLT at level",
  "2, and one with. The figures are those of the level advised."
)

#' The advice for hypothetical data, as text
#' @param rows Rows of a result of [da_crm_what_if()].
#' @param design A design.
#' @noRd
what_if_table <- function(rows, design) {
  table <- c(
    list(Data = rows$data, Decision = decision_phrase(design, rows)),
    cohort_columns(rows),
    list(Rate = percent(rows$p_mean)),
    excess_columns(rows, design),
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
  table[1:2] <- lapply(table[1:2], format)
  print_table(table)
  cat("\n")
  print_paragraphs(what_if_note)
  invisible(x)
}
