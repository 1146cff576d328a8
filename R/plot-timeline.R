state_labels <- c(
  no_dlt = "No DLT",
  dlt = "DLT",
  pending = "Pending",
  late_dlt = "DLT after the window",
  withdrawn = "Withdrawn",
  replaced = "Replaced",
  excluded = "Excluded",
  not_started = "Not started"
)

#' Each patient's dose, follow-up and outcome so far
#' @param trial A trial.
#' @noRd
timeline_plot <- function(trial) {
  design <- trial$design
  lines <- timeline_rows(trial)
  states <- unname(state_labels[1:7])
  segment <- function(from, to, data = lines, ...) {
    ends <- ggplot2::aes(
      x = .data[[from]],
      xend = .data[[to]],
      yend = .data$row
    )
    ggplot2::geom_segment(ends, data, ...)
  }
  guide <- ggplot2::guide_axis(check.overlap = TRUE)
  cut_off <- if (!is.null(trial$now)) {
    ggplot2::geom_vline(
      xintercept = like_starts(trial$now, trial),
      linetype = "dashed",
      colour = "grey35"
    )
  }
  pending <- lines[lines$state == "Pending", ]
  responses <- lines[!is.na(lines$response), ]
  stars <- if (nrow(responses) > 0) {
    mapping <- ggplot2::aes(x = .data$response)
    ggplot2::geom_point(mapping, responses, shape = 8, size = 3, stroke = 0.8)
  }
  watch <- if (has_response(design)) {
    segment("start", "watched", linewidth = 0.3, colour = plot_colours[4])
  }
  key <- c(
    if (nrow(pending) > 0) "Dotted: the rest of a pending patient's window.",
    if (!is.null(trial$now)) "Dashed: the data cut-off.",
    if (has_response(design)) {
      "\nThin line: followed for a response. Star: a response."
    }
  )
  new_plot(lines, ggplot2::aes(.data$seen, .data$row)) +
    watch +
    segment("start", "seen", linewidth = 1.4, colour = "grey65") +
    segment("seen", "due", pending, linetype = "12") +
    cut_off +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$state, colour = .data$state),
      size = 2.4,
      stroke = 0.9,
      fill = "white"
    ) +
    stars +
    label_scale("shape", c(16, 17, 21, 24, 22, 23, 4), states) +
    label_scale("colour", plot_colours[c(1, 2, 3, 2, 4, 4, 8)], states) +
    ggplot2::scale_y_reverse(
      "Patient",
      breaks = lines$row,
      labels = lines$id,
      guide = guide,
      sec.axis = ggplot2::dup_axis(
        name = dose_heading(design),
        labels = lines$dose,
        guide = guide
      )
    ) +
    ggplot2::theme(axis.title.y.right = ggplot2::element_text(vjust = 2)) +
    ggplot2::labs(
      x = if (is.null(trial$now)) {
        paste0("Follow-up (", design$time_unit, ")")
      } else {
        time_heading(design, trial$now)
      },
      caption = paste(key, collapse = " ")
    )
}

#' The patients who have started, in order of entry
#' @param trial A trial.
#' @noRd
timeline_rows <- function(trial) {
  design <- trial$design
  records <- trial$records
  rows <- which(trial$seen$state != "not_started" & !is.na(trial$seen$followup))
  if (length(rows) == 0) {
    abort("No patient has started, so there is no timeline to plot.")
  }
  start <- if (is.null(trial$now)) {
    numeric(length(records$id))
  } else {
    records$start
  }
  rows <- rows[order(start[rows])]
  state <- state_labels[trial$seen$state[rows]]
  responded <- rows %in% which(trial$responses$state %in% c("dlt", "late_dlt"))
  followed <- trial$responses$followup[rows] %||% rep(NA_real_, length(rows))
  watched <- time_after(design, start[rows], followed)
  new_table(list(
    row = seq_along(rows),
    id = records$id[rows],
    dose = paste0(
      format_dose(given_doses(design)[records$level[rows]]),
      sprintf(", %s", group_names(design)[records[["group"]][rows]])
    ),
    watched = watched,
    response = replace(watched, !responded, NA),
    state = droplevels(factor(state, state_labels)),
    start = start[rows],
    seen = time_after(design, start[rows], trial$seen$followup[rows]),
    due = time_after(design, start[rows], design$window)
  ))
}
