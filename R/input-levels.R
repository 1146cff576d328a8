# Which level each patient received.

#' Find levels from `level`, `dose` or the agents' columns, which must agree
#' @param design A design.
#' @param reading A reading.
#' @return A list of `level`, `faults` named by role, and `unlisted` doses.
#' @noRd
match_levels <- function(design, reading) {
  records <- reading$records
  known <- list(level = seq_len(count_levels(design)))
  known <- c(known, list(dose = level_doses(design)), design$agents)
  unlisted <- unlisted_doses(design, records[["dose"]])
  known$dose <- c(known$dose, unlisted)
  roles <- intersect(names(known), names(records))
  found <- Map(match_doses, records[roles], known[roles], reading$units[roles])
  if (length(unlisted) > 0 && "level" %in% roles) {
    off <- is.na(records$level) & found$dose > count_levels(design)
    found$level <- ifelse(off, found$dose, found$level)
  }
  faults <- Map(found, known[roles], f = function(position, doses) {
    wrong <- "must be one of the design's: %s."
    fault(is.na(position), sprintf(wrong, toString(format_dose(doses))))
  })
  if (identical(roles, "level")) {
    faults <- c(faults, list(level = label_clash(design, records$level)))
    faults <- c(faults, list(level = renumbered_levels(design, records$level)))
  }
  steps <- found[intersect(roles, names(design$agents))]
  found <- unname(found[setdiff(roles, names(steps))])
  if (length(steps) > 0) {
    cell <- steps[[1]] + length(design$agents[[1]]) * (steps[[2]] - 1L)
    found <- c(found, list(cell))
  }
  differ <- do.call(pmin, found) != do.call(pmax, found)
  clash <- list(fault(differ, "does not match the dose in the same row."))
  faults <- c(faults, stats::setNames(clash, roles[1]))
  list(level = found[[1]], faults = faults, unlisted = unlisted)
}

#' Refuse levels that read as well, but differently, as the design's labels
#' @param design A design.
#' @param level Integer.
#' @noRd
label_clash <- function(design, level) {
  labels <- design$doses
  # Numbers without a unit are labels if they run like -1, 1, 2, 3.
  counted <- is.numeric(labels) && all(diff(labels[labels > 0]) == 1)
  if (is.character(labels)) {
    labels <- sub("^(dl|l|(dose )?level) ?", "", fold_case(labels))
    labels <- parse_decimal(labels)
  } else if (!counted || !is.null(design$dose_unit) || all(labels > 0)) {
    return(NULL)
  }
  as_label <- match(level, labels, incomparables = NA)
  wrong <- paste0(
    "could be the dose labelled ", quote_cell(design$doses[as_label]),
    ", or the one in that position, ", quote_cell(design$doses[level]),
    ". Give the labels in a `dose` column."
  )
  fault(!anyNA(as_label[!is.na(level)]) & as_label != level, wrong)
}

#' Match typed doses to a design's
#' @param given,doses Numeric or character.
#' @param unit Character or `NULL`; the units of `given`.
#' @noRd
match_doses <- function(given, doses, unit) {
  if (is.character(given) && is.character(doses)) {
    return(match_labels(given, doses))
  }
  amounts <- function(x) {
    if (is.numeric(x)) {
      return(signif(x, 10))
    }
    parts <- split_amount(x)
    x <- ifelse(parts$unit %in% c("", setdiff(unit, NA)), parts$number, x)
    signif(parse_decimal(x), 10)
  }
  match(amounts(given), amounts(doses), incomparables = NA)
}

#' Match labels exactly, or else whatever their case and spaces
#' @param text,labels Character.
#' @noRd
match_labels <- function(text, labels) {
  loosen <- function(x) gsub(" ", "", fold_case(squish(x)), fixed = TRUE)
  keys <- loosen(labels)
  loose <- match(loosen(text), keys, incomparables = keys[duplicated(keys)])
  exact <- match(text, squish(labels))
  ifelse(is.na(exact), loose, exact)
}
