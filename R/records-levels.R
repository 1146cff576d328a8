# Which level each patient received.

#' Find levels from `level`, `dose` or the agents' columns, which must agree
#' @param design A design.
#' @param columns A list of the columns as given.
#' @return A list of `level`, and `faults` named by column.
#' @noRd
match_levels <- function(design, columns) {
  found <- list()
  faults <- list()
  look_up <- function(name, doses, noun) {
    position <- match_doses(columns[[name]], doses)
    faults[[name]] <<- fault(
      is.na(position),
      paste0("must be one of the design's ", noun, ": ", describe_value(doses))
    )
    position
  }
  if (!is.null(columns[["level"]])) {
    found$level <- look_up("level", seq_len(count_levels(design)), "levels")
  }
  agents <- design$agents
  if (!is.null(agents) && all(names(agents) %in% names(columns))) {
    steps <- Map(look_up, names(agents), agents, "doses")
    found$agents <- steps[[1]] + length(agents[[1]]) * (steps[[2]] - 1L)
  }
  named_doses <- !is.null(design$doses) || !is.null(agents)
  if (!is.null(columns[["dose"]]) && (named_doses || length(found) == 0)) {
    found$dose <- look_up("dose", level_doses(design), "doses")
  }
  if (length(found) == 0) {
    abort("`patients` needs a `level` or a `dose` column.")
  }
  differ <- do.call(pmin, unname(found)) != do.call(pmax, unname(found))
  clash <- list(fault(differ, "does not match the dose in the same row"))
  names(clash) <- if (is.null(found$level)) "dose" else "level"
  list(level = found[[1]], faults = c(faults, clash))
}

#' Match cells to doses: as text first, then as amounts
#' @param cells An atomic vector.
#' @param doses Numeric or character.
#' @noRd
match_doses <- function(cells, doses) {
  if (is.numeric(cells) && is.numeric(doses)) {
    return(match(signif(as.double(unclass(cells)), 10), signif(doses, 10)))
  }
  text <- squish(as.character(cells))
  labels <- squish(format_dose(doses))
  position <- match(text, labels)
  if (is.numeric(doses)) {
    units <- split_amount(text)$unit
    mixed <- length(unique(units[has_text(units)])) > 1
    loose <- match_doses(parse_amount(text), doses)
    loose[mixed] <- NA
  } else {
    loosen <- function(x) gsub(" ", "", fold_case(x), fixed = TRUE)
    keys <- loosen(labels)
    loose <- match(loosen(text), keys, incomparables = keys[duplicated(keys)])
  }
  ifelse(is.na(position), loose, position)
}
