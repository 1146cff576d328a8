#' @rdname da_crm_plots
#' @export
plot.da_crm_ledger <- function(x, ...) {
  check_dots_empty(...)
  context <- ledger_context(x)
  design <- entry_trial(context$entries[[last_meeting(context)]])$design
  series <- c(
    advised = "Advised",
    decided = "Decided",
    mtd_level = "MTD estimate"
  )
  points <- lapply(context$rows, function(meeting) {
    level <- unlist(take_rows(context$columns[names(series)], meeting))
    then <- entry_trial(context$entries[[meeting]])$design
    list(
      meeting = rep(meeting, 3),
      level = renumber(unname(level), then, design),
      series = factor(series, series)
    )
  })
  points <- stats::na.omit(new_table(bind_columns(points)))
  doses <- format_dose(level_doses(design))
  idle <- ifelse(x$action == "treat", "", paste0("\n", x$action))
  new_plot(points, ggplot2::aes(.data$meeting, .data$level)) +
    ggplot2::geom_point(
      ggplot2::aes(
        colour = .data$series,
        shape = .data$series,
        group = .data$series
      ),
      size = 3,
      position = ggplot2::position_dodge(0.4)
    ) +
    series_scales(unname(series)) +
    ggplot2::scale_x_continuous(
      "Meeting",
      breaks = x$meeting,
      labels = paste0(x$meeting, idle),
      limits = range(x$meeting) + c(-0.4, 0.4)
    ) +
    ggplot2::scale_y_continuous(
      dose_heading(design),
      breaks = seq_along(doses),
      labels = doses,
      limits = c(1, length(doses))
    )
}
