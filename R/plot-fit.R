#' Plot a result
#'
#' Every plot can be read in greyscale and by colour-blind readers. A drug
#' combination is drawn as its grid.
#'
#' @param x A result of one of the package's functions, or a subset of its rows.
#' @param type A string.
#'   * For a fit, `"estimates"` with their intervals and the target, a
#'     `"timeline"` of the patients, or the three probabilities of the target
#'     `"intervals"`, which need the rule `target_interval`.
#'   * For a prior, the chance of being the `"mtd"`, the `"estimates"` or the
#'     `"intervals"`; `NULL` is the second for a BLRM, and otherwise the first.
#'   * For a replay, the `"estimates"` or the parameter `"a"` over time.
#'   * For a simulation, `"selected"` or `"patients"` by level; `NULL` shows
#'     both, or only the first for a combination or over eight scenarios.
#' @param ... Must be empty.
#' @return A ggplot object.
#' @examples
#' design <- da_crm_design(
#'   c(0.10, 0.15, 0.20, 0.25), 0.20, 63, "days", doses = c(20, 30, 40, 50)
#' )
#' fit <- da_crm_next(design, pancreatic[1:15, ], now = 364)
#' plot(fit, type = "timeline") + ggplot2::ggtitle("Patients on day 364")
#' @name da_crm_plots
NULL

#' @rdname da_crm_plots
#' @export
plot.da_crm_fit <- function(x, type = "estimates", ...) {
  check_dots_empty(...)
  context <- plot_context(x)
  type <- check_choice(type, "type", c("estimates", "timeline", "intervals"))
  if (type == "timeline") {
    return(timeline_plot(context$trial))
  }
  design <- context$trial$design
  fit <- context$table
  parts <- fit_parts(context)
  marked <- lapply(parts, function(part) {
    part$columns$level %in%
      c(
        advised_levels(part),
        chosen_level(part$summary)[part$summary$decision == "complete"]
      )
  })
  fit$marked <- unlist(marked)[context$rows]
  fit$counts <- count_labels(fit$n_dlt, fit$n, fit$n_pending)
  fit$response_counts <- if (has_response(design)) {
    count_labels(fit$n_response, fit$n_evaluable, fit$n_response_pending)
  }
  figure <- if (type == "intervals") {
    target_interval_plot(fit, design)
  } else if (is.null(design$agents)) {
    interval_plot(fit, design, context$settings$conf_level)
  } else {
    fit$value <- fit$p_mean
    fit$label <- paste0(
      percent(fit$p_mean, 0), " (", decimals(100 * fit$p_lower, 0), "-",
      decimals(100 * fit$p_upper, 0), ")\n", fit$counts
    )
    grid_plot(fit, design, "DLT rate") +
      ggplot2::labs(
        caption = paste0(
          "Estimate (", plain_percent(context$settings$conf_level),
          " interval) and DLTs/patients. Target: ",
          plain_percent(design$target), ". Outline: the level advised."
        )
      )
  }
  headlines <- vapply(parts, decision_headline, "")
  figure + ggplot2::labs(title = paste(headlines, collapse = "\n"))
}

count_labels <- function(events, n, pending) {
  awaited <- ifelse(pending > 0, paste0(", ", pending, " pending"), "")
  paste0(events, "/", n, awaited)
}

#' The rows of a fit or a prior, once for each outcome, with its `limit`
#' @inheritParams interval_plot
#' @noRd
outcome_rows <- function(fit, design) {
  fit$limit <- design$target
  if (!has_response(design)) {
    return(fit)
  }
  response <- fit
  response[c("p_mean", "p_lower", "p_upper")] <- fit[c(
    "e_mean",
    "e_lower",
    "e_upper"
  )]
  response$counts <- fit[["response_counts"]] %||% ""
  response$limit <- design$efficacy$min_rate
  rbind(cbind(fit, outcome = "DLT"), cbind(response, outcome = "Response"))
}

#' Estimates with their intervals
#' @param fit A data.frame: a fit, with `marked` and `counts`.
#' @param design A design.
#' @param conf_level A proportion.
#' @noRd
interval_plot <- function(fit, design, conf_level) {
  fit <- outcome_rows(fit, design)
  both <- has_response(design)
  new_plot(fit, ggplot2::aes(.data$level, .data$p_mean)) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$limit),
      unique(fit[names(fit) %in% c("limit", "outcome")]),
      linetype = "dashed",
      colour = "grey35"
    ) +
    (if (both) ggplot2::facet_wrap("outcome") else group_panels(design)) +
    ggplot2::geom_errorbar(
      ggplot2::aes(ymin = .data$p_lower, ymax = .data$p_upper),
      width = 0.12,
      colour = plot_colours[1]
    ) +
    ggplot2::geom_point(size = 2.5, colour = plot_colours[1], na.rm = TRUE) +
    ggplot2::geom_point(
      data = fit[fit$marked, ],
      size = 6,
      shape = 18,
      colour = plot_colours[2],
      na.rm = TRUE
    ) +
    ggplot2::geom_text(
      ggplot2::aes(y = .data$p_upper, label = sub(", ", "\n", .data$counts)),
      vjust = 0,
      nudge_y = 0.03 * max(fit$p_upper),
      size = 3,
      lineheight = 0.95
    ) +
    ggplot2::expand_limits(
      x = range(fit$level) +
        c(-1, 1) * if (both || has_groups(design)) 0.5 else 0.3,
      y = 1.15 * max(fit$p_upper)
    ) +
    dose_axis(design) +
    ggplot2::scale_y_continuous(
      if (both) "Rate" else "DLT rate",
      labels = plain_percent,
      limits = c(0, NA),
      breaks = function(range) Filter(function(p) p <= 1, pretty(range))
    ) +
    ggplot2::labs(
      caption = paste0(
        "Estimates with ", plain_percent(conf_level),
        if (both) {
          paste0(
            " intervals, and events/patients. Dashed lines: the DLT target, ",
            "and the lowest\nresponse rate of interest. Diamond: a level ",
            "advised."
          )
        } else {
          paste0(
            " intervals, and DLTs/patients. Dashed line: the target. ",
            "Diamond: the level advised."[!anyNA(fit$p_mean)]
          )
        }
      )
    )
}
