#' @description
#' State a design with [da_crm_design()], choose a patient's dose with
#' [da_crm_next()], and justify the design with [da_crm_sim()].
#' `vignette("dacrm")` walks through all three, and [da_crm_app()] offers them
#' by menus.
#'
#' The package advises a trial's safety committee and does not replace it.
#'
#' @section Results:
#' Results are data.frames, and probabilities in them are proportions. They
#' survive subsetting, dplyr verbs, [saveRDS()] and [write.csv()]. A result
#' whose values you change, or bind to another's, acts as a plain data.frame,
#' so that an old decision is never shown beside new figures.
#'
#' @section Long computations:
#' A fit, a look ahead or a simulation that takes over two seconds shows its
#' progress, and an interrupt stops it at once. To hide the progress, set
#' `options(cli.progress_show_after = Inf)`.
#'
#' @section Errors and limits:
#' Errors have the class `dacrm_error`, and warnings `dacrm_warning`. These are
#' the largest inputs: 100 levels, 100 hazard intervals, 100 working models,
#' 2,000 patients of whom 200 partly followed, 10 million trials in one call,
#' 5,000 pathways, and a patient file of 50 MB. The Gibbs engine makes at most 2
#' million draws, and fewer with more than 10 levels or hazard intervals.
#' @useDynLib dacrm, .registration = TRUE
#' @keywords internal
"_PACKAGE"

# Importing ggplot2's pronoun would load ggplot2 in every simulation worker.
utils::globalVariables(".data")
