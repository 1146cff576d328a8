#' The probabilities of a rate below, within and above the target interval
#' @param rows A data.frame: rows of a fit or a prior, with `marked`.
#' @param design A design.
#' @noRd
target_interval_plot <- function(rows, design) {
  rules <- rules_in_force(design$rules, design$target)
  ends <- rules$target_interval
  if (is.null(ends)) {
    abort("This plot needs `target_interval` in the design's rules.")
  }
  panels <- c(
    paste("Excessive: above", plain_percent(ends[2])),
    paste("Target:", name_interval(rules)),
    paste("Under: below", plain_percent(ends[1]))
  )
  # Overdose control has its own panel if its limit is not the interval's end.
  chances <- rows[rev(interval_figures)]
  controlled <- !is.null(rules$overdose_prob)
  if (controlled && rules$overdose_limit != ends[2]) {
    limit <- plain_percent(rules$overdose_limit)
    panels <- c(paste("Overdose control: above", limit), panels)
    chances <- c(list(rows$p_over_limit %||% rows$p_overdose), chances)
  }
  kinds <- c("Chosen", "Within the bound", "Over the bound")
  over <- chances[[1]] > (rules$overdose_prob %||% Inf)
  bars <- new_table(list(
    level = rep(rows$level, length(panels)),
    chance = unlist(chances, use.names = FALSE),
    panel = factor(rep(panels, each = nrow(rows)), panels),
    kind = factor(kinds, kinds)[ifelse(rows$marked, 1, 2 + over)] |>
      rep(length(panels))
  ))
  groups <- group_names(design)
  bars$group <- if (!is.null(groups)) factor(rows$group, groups)
  bound <- if (controlled) {
    line <- new_table(list(y = rules$overdose_prob, panel = bars$panel[1]))
    mapping <- ggplot2::aes(yintercept = .data$y)
    ggplot2::geom_hline(mapping, line, linetype = "dashed")
  }
  new_plot(bars, ggplot2::aes(.data$level, .data$chance)) +
    ggplot2::geom_col(
      ggplot2::aes(fill = .data$kind),
      width = 0.6,
      colour = "grey20",
      linewidth = 0.3
    ) +
    bound +
    ggplot2::geom_text(
      ggplot2::aes(y = 1.15, label = percent(.data$chance, 0)),
      size = 2.8
    ) +
    (if (is.null(groups)) {
      ggplot2::facet_wrap("panel", ncol = 1)
    } else {
      ggplot2::facet_grid(panel ~ group, labeller = ggplot2::label_wrap_gen(16))
    }) +
    label_scale(
      "fill",
      c("#003F66", "#8CC4E8", "white"),
      kinds,
      guide = if (controlled) "legend" else "none"
    ) +
    ggplot2::theme(strip.text.y = ggplot2::element_text(angle = 0)) +
    dose_axis(design) +
    ggplot2::scale_y_continuous(
      "Probability",
      labels = plain_percent,
      breaks = 0:2 / 2,
      limits = c(0, 1.25)
    ) +
    ggplot2::labs(caption = if (controlled) "Dashed line: the overdose bound.")
}
