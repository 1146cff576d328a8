# Tables with a figure for each level. A combination is shown as its grid.

#' Write a table that has a row for each level
#' @param table A named list that starts with `level_columns()`.
#' @param design A design.
#' @param caption A string.
#' @noRd
write_by_level <- function(table, design, caption) {
  keys <- seq_along(level_columns(design, 1))
  if (is.null(design$agents)) {
    return(write_panels(table, caption, length(keys), most = 8))
  }
  write_across(table[-2], design, caption)
}

#' Write sets of figures with the doses across the page
#'
#' Each set takes one row, or one for each dose of the first agent.
#' @param sets A named list of character vectors, by level.
#' @inheritParams write_by_level
#' @noRd
write_across <- function(sets, design, caption) {
  agents <- design$agents
  across <- format_dose(agents[[2]] %||% level_doses(design))
  cells <- do.call(rbind, lapply(sets, matrix, ncol = length(across)))
  labels <- character(nrow(cells))
  labels[seq(1, nrow(cells), nrow(cells) / length(sets))] <- names(sets)
  keys <- list(` ` = labels)
  heading <- if (is.null(design$doses)) "Level" else dose_heading(design)
  if (!is.null(agents)) {
    named <- function(agent) with_unit(agent, agent_unit(design, agent))
    keys[[named(names(agents)[1])]] <- rep(
      format_dose(agents[[1]]),
      length(sets)
    )
    heading <- named(names(agents)[2])
    across <- paste(names(agents)[2], across)
  }
  columns <- stats::setNames(lapply(asplit(cells, 2), as.vector), across)
  write_panels(
    c(keys, columns),
    paste0(caption, " Across: ", heading, "."),
    length(keys)
  )
}
