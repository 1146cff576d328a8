# What the prior implies. The page draws its bars itself, since a plot would
# come too late to follow a slider.

#' The rates and the MTD before any patient
#' @param design A design, or `NULL`.
#' @noRd
app_prior_view <- function(design) {
  if (is.null(design)) {
    return(app_awaits_design())
  }
  if (design$method == "em") {
    return(shiny::p("The EM-CRM has no prior."))
  }
  prior <- as.data.frame(da_crm_prior(design))
  rate <- function(estimate, lower, upper) {
    sprintf("%.0f%% (%.0f-%.0f)", 100 * estimate, 100 * lower, 100 * upper)
  }
  chance <- function(p) sprintf("%.0f%%", 100 * p)
  over <- paste0("P(>", 100 * design$rules$overdose_limit, "%)")
  columns <- c(
    list(
      Group = prior$group,
      Dose = prior$dose,
      `DLT rate` = rate(prior$p_mean, prior$p_lower, prior$p_upper),
      Map(app_bar, prior$p_lower, prior$p_upper, prior$p_mean, design$target)
    ),
    stats::setNames(list(chance(prior$p_over_limit)), over),
    list(
      `P(MTD)` = chance(prior$p_mtd),
      Map(app_bar, 0, prior$p_mtd),
      Response = rate(prior$e_mean, prior$e_lower, prior$e_upper)
    )
  )
  shiny::tagList(
    app_table(Filter(length, columns)),
    shiny::p(
      class = "aside",
      "Means and 90% intervals before any patient; the dashes mark the target.",
      "P(MTD) is the chance of being the closest to it."
    )
  )
}

#' A bar on a scale from 0 to 1, which repeats the figures beside it
#' @param from,to Numbers.
#' @param dot,line `NULL`, or numbers to mark.
#' @noRd
app_bar <- function(from, to, dot = NULL, line = NULL) {
  mark <- function(class, at, width = 0) {
    if (!is.null(at)) {
      place <- sprintf("left: %.1f%%; width: %.1f%%", 100 * at, 100 * width)
      shiny::span(class = class, style = place)
    }
  }
  shiny::div(
    class = "bar",
    `aria-hidden` = "true",
    mark(if (is.null(dot)) "solid" else "span", from, to - from),
    mark("line", line),
    mark("dot", dot)
  )
}

#' A table
#' @param columns A named list of vectors, or of lists of tags.
#' @noRd
app_table <- function(columns) {
  tags <- shiny::tags
  row <- function(...) tags$tr(lapply(list(...), tags$td, align = "right"))
  shiny::div(
    class = "scrolls",
    tags$table(
      tags$thead(tags$tr(lapply(names(columns), tags$th, align = "right"))),
      tags$tbody(.mapply(row, unname(columns), NULL))
    )
  )
}
