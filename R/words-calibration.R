# A calibration's best design, and its rivals.

calibration_figures <- c(
  "correct",
  "above_mtd",
  "patients",
  "duration",
  "stop_if_toxic"
)
risk_figures <- c("untried", "selected_above", "patients_if_stopped")

with_errors <- function(figures) paste0(rep(figures, each = 2), c("", "_se"))

#' @export
summary.da_crm_calibration <- function(object, ...) {
  context <- intact_context(object)
  if (is.null(context)) {
    return(NextMethod())
  }
  best <- lapply(context$columns, `[`, context$columns$best)
  figures <- with_errors(c(calibration_figures, risk_figures))
  figures <- intersect(figures, names(best))
  both <- bind_columns(list(best[figures], context$fresh))
  later <- names(both) %in% with_errors(risk_figures)
  new_table(c(
    list(sample = c("search", "fresh")[seq_along(both$correct)]),
    lapply(best[c("candidate", context$varied)], rep, 2),
    both[!later],
    list(feasible = meets_bounds(both, context$bounds)),
    both[later]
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
    print_table(c(list(Sample = best$sample), score_table(best, context)))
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
    score_table(shown, context),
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
#' @param context Its context.
#' @noRd
score_table <- function(scores, context) {
  table <- list(
    `Correct, %` = with_error(
      decimals(100 * scores$correct),
      decimals(100 * scores$correct_se)
    ),
    Above = decimals(scores$above_mtd),
    Duration = decimals(scores$duration),
    `Stop, %` = decimals(100 * scores$stop_if_toxic)
  )
  bounded <- risk_figures %in% names(context$bounds)
  risks <- if (any(bounded)) {
    risk_table(scores, context$designs[[1]])[c(3, 2, 4)][bounded]
  }
  Filter(function(column) any(nzchar(column)), c(table, risks))
}
