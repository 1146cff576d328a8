#' @rdname da_crm_plots
#' @export
plot.da_crm_replay <- function(x, type = "estimates", ...) {
  check_dots_empty(...)
  context <- plot_context(x)
  figure <- switch(
    check_choice(type, "type", c("estimates", "a")),
    estimates = estimates_over_time(context$table, context$design),
    a = parameter_over_time(context$table, context)
  )
  figure + ggplot2::labs(x = time_heading(context$design, context$table$time))
}

#' Each level's estimate at each analysis
#' @param replay A data.frame, the rows of a replay.
#' @param design A design.
#' @noRd
estimates_over_time <- function(replay, design) {
  doses <- format_dose(level_doses(design))
  level <- rep(seq_along(doses), each = nrow(replay))
  rates <- new_table(list(
    time = rep(replay$time, length(doses)),
    dose = factor(doses, doses)[level],
    rate = unlist(replay[paste0("p_", seq_along(doses))], use.names = FALSE)
  ))
  rates$group <- rep(replay[["group"]], length(doses))
  given <- rates[which(level == replay$given_level & !is.na(rates$rate)), ]
  rates <- rates[!is.na(rates$rate), ]
  new_plot(rates, ggplot2::aes(.data$time, .data$rate)) +
    target_line(design) +
    group_panels(design) +
    ggplot2::geom_line(ggplot2::aes(
      colour = .data$dose,
      linetype = .data$dose
    )) +
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$dose, shape = .data$dose),
      size = 1.8
    ) +
    ggplot2::geom_point(data = given, shape = 1, size = 5) +
    series_scales(doses, dose_heading(design)) +
    percent_axis("Estimated DLT rate") +
    ggplot2::labs(
      caption = "Dashed grey line: the target. Ring: the dose given."
    )
}

#' The model's parameter at each analysis
#' @inheritParams estimates_over_time
#' @param context Its context.
#' @noRd
parameter_over_time <- function(replay, context) {
  replay <- replay[!is.na(replay$a_mean), ]
  centre <- if (context$design$method == "em") "Maximum" else "Posterior mean"
  new_plot(replay, ggplot2::aes(.data$time, .data$a_mean)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$a_lower, ymax = .data$a_upper),
      fill = plot_colours[1],
      alpha = 0.15
    ) +
    ggplot2::geom_line(colour = plot_colours[1]) +
    ggplot2::geom_point(colour = plot_colours[1]) +
    ggplot2::labs(
      y = "Parameter a",
      caption = paste(
        centre, "with its", plain_percent(context$settings$conf_level),
        "interval. A higher a means",
        if (is_blrm(context$design)) "more toxicity." else "less toxicity."
      )
    )
}
