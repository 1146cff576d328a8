# A calibration's best design, and its rivals.

calibration_figures <- c(
  "correct",
  "above_mtd",
  "patients",
  "duration",
  "stop_if_toxic"
)

#' @export
summary.da_crm_calibration <- function(object, ...) {
  context <- intact_context(object)
  if (is.null(context)) {
    return(NextMethod())
  }
  best <- lapply(context$columns, `[`, context$columns$best)
  figures <- paste0(rep(calibration_figures, each = 2), c("", "_se"))
  both <- bind_columns(list(best[figures], context$fresh))
  new_table(c(
    list(sample = c("search", "fresh")[seq_along(both$correct)]),
    lapply(best[c("candidate", context$varied)], rep, 2),
    both,
    list(feasible = meets_bounds(both, context$bounds))
  ))
}

#' @export
print.da_crm_calibration <- function(x, ...) {
  context <- printable_context(x)
  if (is.null(context)) {
    return(NextMethod())
  }
  best <- summary(x)
  if (nrow(best) == 0) {
    cat("No candidate meets the constraints.\n")
  } else {
    settings <- vapply(best[1, context$varied, drop = FALSE], format, "")
    print_paragraphs(paste0(
      "Best: candidate ", best$candidate[1], ", with ",
      join_words(paste(context$varied, "=", settings)), "."
    ))
    print_table(c(list(Sample = best$sample), score_table(best)))
    if (!best$feasible[2]) {
      cat("On fresh patients it misses a constraint, so the margin is thin.\n")
    }
  }
  loss <- if (context$goal == "correct") -x$correct else x[[context$goal]]
  shown <- as.data.frame(x)[utils::head(order(!x$feasible, loss), 10), ]
  cat(
    "\nThe leading ",
    nrow(shown),
    " of ",
    nrow(x),
    " candidates:\n",
    sep = ""
  )
  print_table(c(
    list(` ` = shown$candidate),
    shown[context$varied],
    score_table(shown),
    if (length(context$bounds) > 0) {
      list(Feasible = ifelse(shown$feasible, "yes", "no"))
    }
  ))
  cat("\n")
  print_paragraphs(paste0(
    count_of(context$n_trials, "simulated trials"), " per scenario; seed ",
    context$seed, ", and ", context$fresh_seed, " for fresh patients. Above ",
    "is patients treated above the MTD. Stop is for scenarios with no safe ",
    "level."
  ))
  invisible(x)
}

#' Candidates' figures as text
#' @param scores Rows of a calibration.
#' @noRd
score_table <- function(scores) {
  table <- list(
    `Correct, %` = with_error(
      decimals(100 * scores$correct),
      decimals(100 * scores$correct_se)
    ),
    Above = decimals(scores$above_mtd),
    Duration = decimals(scores$duration),
    `Stop, %` = decimals(100 * scores$stop_if_toxic)
  )
  Filter(function(column) any(nzchar(column)), table)
}
