# What all plots share. Colour never stands alone: shape, line type, shade or
# text carries the same meaning, so plots survive greyscale printing.

# The colour-blind-safe palette of Okabe and Ito, dark colours first.
plot_colours <- c(
  "#0072B2",
  "#D55E00",
  "#000000",
  "#009E73",
  "#CC79A7",
  "#E69F00",
  "#56B4E9",
  "#777777",
  "#7A5C00"
)
plot_shapes <- c(16, 17, 15, 1, 2, 0, 4, 3, 8)
plot_lines <- c("solid", "42", "12", "4212", "82", "22", "6222", "14", "11")

#' Start a plot
#' @param data A data.frame.
#' @param mapping A result of `ggplot2::aes()`.
#' @noRd
new_plot <- function(data, mapping) {
  ggplot2::ggplot(data, mapping) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      legend.position = "bottom",
      plot.title = ggplot2::element_text(size = 12),
      plot.title.position = "plot",
      plot.caption = ggplot2::element_text(hjust = 0),
      plot.caption.position = "plot",
      strip.background = ggplot2::element_rect(fill = "grey93")
    )
}

#' A scale with a fixed look for each label, whose legend lists those drawn
#' @param aesthetic A string, such as `"colour"`.
#' @param values A vector, recycled to the labels.
#' @param labels Character, in the legend's order.
#' @param name A string or `NULL`, the legend's title.
#' @param ... Further arguments of the scale.
#' @noRd
label_scale <- function(aesthetic, values, labels, name = NULL, ...) {
  ggplot2::scale_discrete_manual(
    aesthetic,
    name = name,
    values = stats::setNames(rep_len(values, length(labels)), labels),
    # Left to find its own limits, ggplot2 3.5 warns if no label is drawn.
    limits = function(drawn) labels[labels %in% drawn],
    ...
  )
}

#' Scales that tell series apart by colour, shape and line type at once
#' @param series Character, in order.
#' @param name A string or `NULL`, the legend's title.
#' @noRd
series_scales <- function(series, name = NULL) {
  list(
    label_scale("colour", plot_colours, series, name),
    label_scale("shape", plot_shapes, series, name),
    label_scale("linetype", plot_lines, series, name),
    ggplot2::theme(legend.key.width = ggplot2::unit(2.2, "lines"))
  )
}

#' A vertical axis of proportions
#' @param name A string.
#' @noRd
percent_axis <- function(name) {
  ggplot2::scale_y_continuous(name, labels = plain_percent, limits = c(0, NA))
}

#' A horizontal axis of levels, labelled with their doses
#' @param design A design.
#' @noRd
dose_axis <- function(design) {
  doses <- format_dose(level_doses(design))
  ggplot2::scale_x_continuous(
    if (is.null(design$doses %||% design$agents)) {
      "Level"
    } else {
      dose_heading(design)
    },
    breaks = seq_along(doses),
    labels = doses,
    guide = ggplot2::guide_axis(check.overlap = TRUE)
  )
}

#' The title of a time axis
#' @param design A design.
#' @param time Numeric, Date or POSIXct.
#' @noRd
time_heading <- function(design, time = 0) {
  if (is.numeric(time)) paste0("Time (", design$time_unit, ")") else "Date"
}

#' A dashed line at the target
#' @param design A design.
#' @noRd
target_line <- function(design) {
  ggplot2::geom_hline(
    yintercept = design$target,
    linetype = "dashed",
    colour = "grey35"
  )
}

#' A panel for each group, if a design has groups
#' @param design A design.
#' @noRd
group_panels <- function(design) {
  groups <- group_names(design)
  if (!is.null(groups)) {
    ggplot2::facet_wrap(ggplot2::vars(factor(.data$group, groups)))
  }
}

#' A combination's grid, shaded by a proportion and labelled
#' @param cells A data.frame with `level`, `value`, `label` and `marked`.
#' @param design A design with `agents`.
#' @param name A string, what the shade shows.
#' @noRd
grid_plot <- function(cells, design, name) {
  steps <- grid_steps(design$agents)
  cells$first <- steps$first[cells$level]
  cells$second <- steps$second[cells$level]
  axis <- function(scale, agent) {
    doses <- format_dose(design$agents[[agent]])
    name <- names(design$agents)[agent]
    scale(
      with_unit(name, agent_unit(design, name)),
      breaks = seq_along(doses),
      labels = doses
    )
  }
  new_plot(cells, ggplot2::aes(.data$first, .data$second)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$value), colour = "white") +
    ggplot2::geom_tile(
      data = cells[cells$marked, ],
      fill = NA,
      colour = "black",
      linewidth = 0.9,
      width = 0.96,
      height = 0.96
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$label),
      size = 3,
      lineheight = 0.95
    ) +
    ggplot2::scale_fill_gradient(
      name,
      low = "#F4F9FD",
      high = "#3F9BD1",
      labels = plain_percent,
      limits = c(0, NA)
    ) +
    axis(ggplot2::scale_x_continuous, 1) +
    axis(ggplot2::scale_y_continuous, 2) +
    ggplot2::theme(
      panel.grid.major = ggplot2::element_blank(),
      legend.key.width = ggplot2::unit(2, "lines")
    )
}

#' The context of a result to plot, with the rows that remain as `table`
#' @param x A result.
#' @noRd
plot_context <- function(x) {
  context <- result_context(x, "da_crm_result")
  context$table <- new_table(context$columns)[context$rows, , drop = FALSE]
  context
}
