# A fit has one part for each group, and each part is laid out as the context of
# a fit without groups. So whatever describes one describes the other.

#' Each patient's group, as its position in the design's
#' @param records Checked records.
#' @noRd
patient_groups <- function(records) {
  records[["group"]] %||% rep(1L, length(records$id))
}

#' The same trial, with a group's advice asked for
#' @param trial A trial.
#' @param group A whole number.
#' @noRd
advising <- function(trial, group) replace(trial, "advised_group", group)

#' A trial with only one group's patients, for describing them
#' @inheritParams advising
#' @noRd
group_view <- function(trial, group) {
  if (!has_groups(trial$design)) {
    return(trial)
  }
  rows <- which(patient_groups(trial$records) %in% group)
  trial$records[] <- take_rows(trial$records, rows)
  trial$seen <- take_rows(trial$seen, rows)
  current <- trial$current_level[group]
  trial["current_level"] <- list(if (!anyNA(current)) current)
  trial
}

#' The context of a fit, from its groups' parts
#' @param parts A list of contexts.
#' @param trial The whole trial.
#' @noRd
join_parts <- function(parts, trial) {
  if (!has_groups(trial$design)) {
    return(parts[[1]])
  }
  stack <- function(name) bind_columns(lapply(parts, `[[`, name))
  c(
    list(trial = trial, parts = parts),
    parts[[1]][c("settings", "parameters", "a", "model_probabilities")],
    sapply(c("columns", "summary", "cautions"), stack, simplify = FALSE)
  )
}

#' A fit's parts; one without groups is its own only part
#' @param context A fit's context.
#' @noRd
fit_parts <- function(context) {
  if (is.null(context[["parts"]])) {
    return(list(context))
  }
  lapply(context$parts, function(part) {
    part$headline <- paste(context$headline %||% "Decision", "for", part$group)
    part
  })
}

#' Add a last column that names a group, if there is one
#' @param columns A list of columns.
#' @param group A string or `NULL`.
#' @noRd
with_group <- function(columns, group) {
  columns$group <- rep(group, length(columns[[1]]))
  columns
}

#' What a function gives for each of a design's groups, in a list
#' @param design A design.
#' @param describe A function of a group's position.
#' @noRd
each_group <- function(design, describe) {
  lapply(seq_len(count_groups(design)), describe)
}
