#' @rdname da_crm_plots
#' @export
plot.da_crm_pathways <- function(x, ...) {
  check_dots_empty(...)
  context <- plot_context(x)
  tiles <- pathway_tiles(context)[context$rows, ]
  span <- max(tiles$bottom) - min(tiles$top)
  fills <- c(
    Start = "#E6E6E6",
    Escalate = "#DDEEF9",
    Stay = "#FFFFFF",
    Wait = "#F7F1B5",
    `De-escalate` = "#F0B860",
    Stop = "#D9702A",
    Complete = "#9CD6C3"
  )
  stages <- sort(unique(tiles$cohort))
  first <- if (any(nzchar(tiles$pending))) "Pending patients" else "Now"
  labelled <- tiles[(tiles$bottom - tiles$top) / span >= 1 / 32, ]
  new_plot(tiles, ggplot2::aes(.data$cohort, (.data$top + .data$bottom) / 2)) +
    ggplot2::geom_tile(
      ggplot2::aes(fill = .data$action, height = .data$bottom - .data$top),
      width = 0.97,
      colour = "grey45",
      linewidth = 0.2
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$label),
      labelled,
      size = 2.8
    ) +
    label_scale("fill", fills, names(fills)) +
    ggplot2::scale_x_continuous(
      NULL,
      breaks = stages,
      position = "top",
      expand = c(0.01, 0),
      labels = ifelse(stages == 0, first, paste("New cohort", stages))
    ) +
    ggplot2::scale_y_reverse(NULL, breaks = NULL, expand = c(0.01, 0)) +
    ggplot2::theme(
      panel.grid.major = ggplot2::element_blank(),
      panel.border = ggplot2::element_blank(),
      axis.ticks = ggplot2::element_blank()
    ) +
    ggplot2::labs(
      caption = paste0(
        "Outcomes (N: no DLT, T: DLT), the decision and its level, and the ",
        "pathway's probability,\nwhich is also its height. The thinnest have ",
"no label. Each decision waits for all outcomes."
      )
    )
}

#' Each pathway's place beside the pathways that continue it
#' @param context The context of pathways.
#' @noRd
pathway_tiles <- function(context) {
  tiles <- new_table(context$columns)
  # Each pathway is listed just before its continuations.
  filled <- tiles$probability * !tiles$pathway %in% tiles$parent
  tiles$top <- cumsum(filled) - filled
  tiles$bottom <- tiles$top + tiles$probability
  tiles$action <- capitalise(sub("deesc", "de-esc", tiles$decision))
  seen <- ifelse(
    tiles$cohort == 0,
    tiles$pending,
    sub(".* ", "", tiles$outcomes)
  )
  finished <- tiles$decision == "complete"
  level <- ifelse(finished, tiles$mtd_level, tiles$next_level)
  link <- ifelse(grepl("escalate", tiles$decision), " to ", " at ")
  tiles$label <- paste0(
    ifelse(nzchar(seen), paste0(seen, ": "), ""),
    ifelse(finished, "MTD", fold_case(tiles$action)),
    ifelse(is.na(level), "", paste0(link, level)), " (",
    percent(tiles$probability, 0), ")"
  )
  tiles
}
