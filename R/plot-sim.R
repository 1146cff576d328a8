#' @rdname da_crm_plots
#' @export
plot.da_crm_sim <- function(x, type = NULL, ...) {
  check_dots_empty(...)
  context <- plot_context(flat_sim(result_context(x, "da_crm_sim")))
  type <- check_optional(type, check_choice, "type", c("selected", "patients"))
  rows <- context$table
  by_scenario <- do.call(rbind, context$correct)
  scenario <- match(rows$scenario, names(context$truth))
  rows$marked <- by_scenario[cbind(scenario, rows$level)]
  in_order <- function(labels) factor(labels, unique(labels))
  rows$scenario <- in_order(name_scenarios(rows$scenario, context))
  few <- nlevels(rows$scenario) <= 8
  rows$method <- in_order(name_methods(rows$method, context$design))
  if (is.null(context$design$agents)) {
    return(sim_lines(
      rows,
      context$design,
      type %||% c("selected", if (few) "patients")
    ))
  }
  sim_grid(rows, context$design, type %||% "selected")
}

#' Selection and allocation along the levels
#' @param rows A data.frame: a simulation, with `marked` true MTDs.
#' @param design A design.
#' @param types Character, the columns to show.
#' @noRd
sim_lines <- function(rows, design, types) {
  headings <- c(selected = "Selected (%)", patients = "Patients (mean)")
  rows$selected <- 100 * rows$selected
  long <- do.call(
    rbind,
    lapply(types, function(type) {
      cbind(
        rows,
        value = rows[[type]],
        measure = factor(headings[[type]], headings)
      )
    })
  )
  long <- long[!is.na(long$value), ]
  bands <- unique(long[long$marked, c("scenario", "measure", "level")])
  n_columns <- if (nlevels(rows$method) == 4) 2 else 3
  facets <- if (length(types) == 1) {
    ggplot2::facet_wrap("scenario", labeller = ggplot2::label_wrap_gen(20))
  } else {
    wrap <- ggplot2::label_wrap_gen(min(20, 66 %/% nlevels(rows$scenario)))
    ggplot2::facet_grid(
      measure ~ scenario,
      scales = "free_y",
      labeller = ggplot2::labeller(scenario = wrap)
    )
  }
  new_plot(long, ggplot2::aes(.data$level, .data$value)) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$level - 0.3, xmax = .data$level + 0.3),
      bands,
      ymin = -Inf,
      ymax = Inf,
      fill = "grey88",
      inherit.aes = FALSE
    ) +
    ggplot2::geom_line(ggplot2::aes(
      colour = .data$method,
      linetype = .data$method
    )) +
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$method, shape = .data$method),
      size = 1.8
    ) +
    series_scales(levels(rows$method)) +
    ggplot2::guides(
      colour = ggplot2::guide_legend(ncol = n_columns, byrow = TRUE)
    ) +
    facets +
    dose_axis(design) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(0.6, "lines")) +
    ggplot2::labs(
      y = if (length(types) == 1) headings[[types]],
      caption = paste0(
        "Simulated trials. Grey band: the true ", name_aim(design), "."
      )
    )
}

#' Selection or allocation over a combination's grid
#' @inheritParams sim_lines
#' @param type A string, the column to show.
#' @noRd
sim_grid <- function(rows, design, type) {
  rows <- rows[!is.na(rows[[type]]), ]
  selection <- type == "selected"
  rows$value <- if (selection) rows$selected else rows$patients / design$max_n
  shown <- if (selection) percent(rows$selected, 0) else decimals(rows$patients)
  rows$label <- paste0(shown, "\n(", plain_number(rows$truth, 2), ")")
  grid_plot(
    rows,
    design,
    if (selection) "Selected" else "Share of the sample size"
  ) +
    ggplot2::facet_grid(
      scenario ~ method,
      labeller = ggplot2::label_wrap_gen(18)
    ) +
    ggplot2::labs(
      caption = paste(
        "Simulated trials.",
        if (selection) "Share selected" else "Mean patients",
        "(true DLT rate). Outline: a true MTD."
      )
    )
}

#' Correct selection, overdosing and duration, by scenario and method
#' @param means A simulation's summary, with readable names.
#' @param design A design.
#' @noRd
summary_plot <- function(means, design) {
  headings <- c(
    "Correct selection (%)",
    if (has_response(design)) {
      "Patients above the target"
    } else {
      "Patients above the MTD"
    },
    paste0("Duration (", design$time_unit, ")")
  )
  scenarios <- unique(means$scenario)
  method <- factor(means$method, unique(means$method))
  offset <- 0.6 * ((as.integer(method) - 0.5) / nlevels(method) - 0.5)
  points <- stats::na.omit(new_table(list(
    row = rep(match(means$scenario, scenarios) + offset, 3),
    method = rep(method, 3),
    measure = factor(rep(headings, each = nrow(means)), headings),
    value = c(100 * means$correct, means$above_mtd, means$duration)
  )))
  new_plot(points, ggplot2::aes(.data$value, .data$row)) +
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$method, shape = .data$method),
      size = 1.8
    ) +
    ggplot2::scale_y_reverse(
      breaks = seq_along(scenarios),
      labels = scenarios
    ) +
    series_scales(levels(points$method)) +
    ggplot2::facet_wrap("measure", scales = "free_x") +
    ggplot2::expand_limits(x = 0, y = c(0.7, length(scenarios) + 0.3)) +
    ggplot2::labs(x = NULL, y = NULL) +
    ggplot2::theme(
      panel.spacing = ggplot2::unit(0.8, "lines"),
      legend.key.width = ggplot2::unit(0.8, "lines"),
      legend.margin = ggplot2::margin()
    )
}
