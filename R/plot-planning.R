# Plots for choosing a design.

#' @rdname da_crm_plots
#' @export
plot.da_crm_prior <- function(x, type = NULL, ...) {
  check_dots_empty(...)
  context <- plot_context(x)
  prior <- context$table
  design <- context$design
  type <- type %||% if (is_blrm(design)) "estimates" else "mtd"
  type <- check_choice(type, "type", c("mtd", "estimates", "intervals"))
  if (type == "intervals") {
    return(target_interval_plot(cbind(prior, marked = FALSE), design))
  }
  if (type == "estimates") {
    level <- context$conf_level %||% 0.9
    rates <- cbind(prior, marked = FALSE, counts = "")
    caption <- paste0(
      "Prior means with ", plain_percent(level), " intervals. Dashed line: ",
      "the target",
      if (has_response(design)) ", or the lowest rate of interest", "."
    )
    figure <- interval_plot(rates, design, level)
    return(figure + ggplot2::labs(caption = caption))
  }
  heading <- "Prior probability of being the MTD"
  if (!is.null(context$design$agents)) {
    cells <- cbind(
      prior,
      value = prior$p_mtd,
      label = percent(prior$p_mtd, 0),
      marked = FALSE
    )
    return(grid_plot(cells, context$design, heading))
  }
  new_plot(prior, ggplot2::aes(.data$level, .data$p_mtd)) +
    ggplot2::geom_col(fill = plot_colours[1], width = 0.6) +
    group_panels(design) +
    dose_axis(design) +
    percent_axis(heading)
}

#' @rdname da_crm_plots
#' @export
plot.da_crm_onset <- function(x, ...) {
  check_dots_empty(...)
  context <- plot_context(x)
  series <- c(
    weight_da = "Weight, DA-CRM",
    weight_tite = "Weight, TITE-CRM",
    dlt_share = "Share of DLTs seen"
  )
  curves <- new_table(list(
    time = rep(context$table$time, length(series)),
    value = unlist(context$table[names(series)], use.names = FALSE),
    series = factor(rep(series, each = nrow(context$table)), series)
  ))
  new_plot(curves, ggplot2::aes(.data$time, .data$value)) +
    ggplot2::geom_line(
      ggplot2::aes(colour = .data$series, linetype = .data$series),
      linewidth = 0.7
    ) +
    series_scales(unname(series)) +
    percent_axis(NULL) +
    ggplot2::labs(x = paste0("Follow-up (", context$design$time_unit, ")"))
}

#' @rdname da_crm_plots
#' @export
plot.da_crm_calibration <- function(x, ...) {
  check_dots_empty(...)
  context <- plot_context(x)
  scores <- context$table
  kinds <- c("Best", "Efficient", "Feasible", "Misses a constraint")
  kind <- ifelse(
    scores$best,
    1,
    ifelse(!scores$feasible, 4, 3 - scores$efficient)
  )
  costs <- c(
    above_mtd = "Patients above the MTD",
    patients = "Patients",
    duration = paste0("Duration (", context$designs[[1]]$time_unit, ")")
  )
  # A spread of under one patient would only magnify noise.
  if (diff(range(scores$patients)) < 1) {
    costs <- costs[names(costs) != "patients"]
  }
  settings <- lapply(scores[context$varied], format_dose)
  labels <- do.call(paste, c(unname(settings), sep = ", "))
  key <- toString(context$varied)
  if (max(nchar(labels)) > 16) {
    labels <- scores$candidate
    key <- "candidate"
  }
  points <- new_table(list(
    label = rep(labels, length(costs)),
    cost = unlist(scores[names(costs)], use.names = FALSE),
    measure = factor(rep(costs, each = nrow(scores)), costs),
    correct = rep(scores$correct, length(costs)),
    kind = droplevels(factor(kinds[rep(kind, length(costs))], kinds))
  ))
  labelled <- points[points$kind == "Best" | has_room_above(points), ]
  new_plot(
    points[order(points$kind, decreasing = TRUE), ],
    ggplot2::aes(.data$cost, .data$correct)
  ) +
    ggplot2::geom_hline(
      yintercept = context$bounds[names(context$bounds) == "correct"] +
        numeric(1),
      linetype = "dashed",
      colour = "grey35"
    ) +
    ggplot2::geom_point(ggplot2::aes(
      colour = .data$kind,
      shape = .data$kind,
      size = .data$kind
    )) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$label),
      labelled[order(labelled$kind), ],
      size = 2.6,
      vjust = -1,
      check_overlap = TRUE
    ) +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(0.18)) +
    label_scale("colour", plot_colours[c(2, 1, 1, 8)], kinds) +
    label_scale("shape", c(18, 16, 1, 4), kinds) +
    label_scale("size", c(5, 2, 2, 1.5), kinds) +
    ggplot2::facet_wrap(
      "measure",
      scales = "free_x",
      strip.position = "bottom"
    ) +
    ggplot2::scale_y_continuous(
      "Correct selection",
      labels = plain_percent,
      expand = ggplot2::expansion(c(0.05, 0.1))
    ) +
    ggplot2::theme(
      panel.spacing = ggplot2::unit(1.2, "lines"),
      plot.margin = ggplot2::margin(6, 14, 6, 6),
      strip.placement = "outside",
      strip.background = ggplot2::element_blank()
    ) +
    ggplot2::labs(
      x = NULL,
      caption = paste0(
        "One point per candidate design, from simulated trials.\n",
        "Labels, above a point where there is room: ", key, "."
      )
    )
}

#' Whether a label above each point would be clear of the other points
#' @param points A data.frame with `measure`, `cost` and `correct`.
#' @noRd
has_room_above <- function(points) {
  gaps <- function(x) outer(x, x, `-`) / max(diff(range(x)), 1e-9)
  each <- lapply(split(points, points$measure), function(own) {
    rise <- gaps(own$correct)
    colSums(abs(gaps(own$cost)) < 0.2 & rise > -0.01 & rise < 0.06) == 1
  })
  unsplit(each, points$measure)
}
