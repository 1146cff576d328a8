# Settings and table helpers that the vignettes share.

library(dacrm)
options(width = 90, knitr.kable.NA = "", cli.progress_show_after = Inf)
knitr::opts_chunk$set(
  comment = "#>",
  collapse = TRUE,
  fig.width = 6.5,
  fig.height = 3.8,
  dpi = 90
)

fixed <- function(x, digits = 1) formatC(x, digits = digits, format = "f")

pct <- function(p) fixed(100 * p)

# Figures in a row, such as one per level.
across <- function(x, digits = 1) paste(fixed(x, digits), collapse = " ")

# A column of summary() with its Monte Carlo error.
with_se <- function(means, name, scale = 1) {
  error <- scale * means[[paste0(name, "_se")]]
  paste0(
    fixed(scale * means[[name]]),
    " (",
    fixed(error, if (scale == 1) 2 else 1),
    ")"
  )
}

show_table <- function(...) {
  knitr::kable(data.frame(..., check.names = FALSE), row.names = FALSE)
}

show_means <- function(means, ...) {
  show_table(
    ...,
    `Correct, %` = with_se(means, "correct", 100),
    `None, %` = with_se(means, "none", 100),
    `Above the MTD` = with_se(means, "above_mtd"),
    Duration = with_se(means, "duration")
  )
}

# The estimates of a replay, one row per analysis.
estimates <- function(replay) as.matrix(replay[startsWith(names(replay), "p_")])
