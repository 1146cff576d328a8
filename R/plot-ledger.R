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
  series <- c(series, best_level = "Best dose"[has_response(design)])
  points <- lapply(ledger_rows(x, context), function(row) {
    own <- take_rows(context$columns, row)
    then <- entry_trial(context$entries[[own$meeting]])$design
    columns <- list(
      meeting = rep(own$meeting, length(series)),
      level = renumber(
        unlist(own[names(series)], use.names = FALSE),
        then,
        design
      ),
      series = factor(series, series)
    )
    with_group(columns, own[["group"]])
  })
  points <- stats::na.omit(new_table(bind_columns(points)))
  doses <- format_dose(level_doses(design))
  idle <- ifelse(x$action == "treat", "", paste0("\n", x$action))
  idle[has_groups(design)] <- ""
  # The groups share an axis, so theirs are written within the panels.
  halts <- if (has_groups(design)) {
    mapping <- ggplot2::aes(y = length(doses), label = .data$action)
    rows <- as.data.frame(x)[x$action != "treat", ]
    ggplot2::geom_text(mapping, rows, size = 3, vjust = 1.8)
  }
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
    halts +
    group_panels(design) +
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
