# Figures and tables as people read them.

#' Proportions as percentages, which never round to a false 0 or 100
#' @param p Numeric.
#' @param digits A whole number of decimals.
#' @noRd
percent <- function(p, digits = 1) {
  step <- 10^-digits
  shown <- function(x) paste0(formatC(x, digits = digits, format = "f"), "%")
  text <- shown(100 * p)
  text[which(p > 0 & 100 * p < step / 2)] <- paste0("<", shown(step))
  text[which(p < 1 & 100 * p > 100 - step / 2)] <- paste0(
    ">",
    shown(100 - step)
  )
  replace(text, is.na(p), "")
}

#' Intervals of proportions, such as "5.6-41.1%"
#' @param lower,upper Numeric.
#' @noRd
percent_range <- function(lower, upper) {
  paste0(decimals(100 * lower), "-", decimals(100 * upper), "%")
}

#' Numbers with no needless digits
#' @param x Numeric.
#' @param digits A whole number of significant digits.
#' @noRd
plain_number <- function(x, digits = 6) {
  replace(formatC(x, width = 1, digits = digits, format = "fg"), is.na(x), "")
}

#' A proportion that the user set, as a percentage
#' @param p Numeric.
#' @noRd
plain_percent <- function(p) {
  paste0(plain_number(100 * p), "%")
}

#' Numbers to a fixed number of decimals
#' @param x Numeric.
#' @param digits A whole number.
#' @noRd
decimals <- function(x, digits = 1) {
  text <- sub("^-([0.]+)$", "\\1", formatC(x, digits = digits, format = "f"))
  replace(text, is.na(x), "")
}

#' Figures with their errors in brackets
#' @param figure,error Character vectors.
#' @noRd
with_error <- function(figure, error) {
  ifelse(nzchar(error), paste0(figure, " (", error, ")"), figure)
}

#' Dose amounts or labels as text
#' @param doses Numeric or character.
#' @noRd
format_dose <- function(doses) {
  if (is.numeric(doses)) plain_number(doses, 12) else doses
}

#' The heading of a column or axis of doses
#' @param design A design.
#' @noRd
dose_heading <- function(design) {
  name <- if (is.null(design$agents)) "Dose" else names(design$agents)
  if (length(design$dose_unit) < 2) {
    name <- paste(name, collapse = " + ")
  }
  paste(with_unit(name, design$dose_unit), collapse = " + ")
}

with_unit <- function(name, unit) {
  if (is.null(unit)) name else paste0(name, " (", unit, ")")
}

#' An agent's unit of dose; all of the design's, for any other name
#' @param design A design.
#' @param agent A string.
#' @noRd
agent_unit <- function(design, agent) {
  own <- names(design$agents) == agent
  units <- design$dose_unit
  if (length(units) == 2 && any(own)) units[own] else units
}

#' Levels named for a sentence, such as "level 3 (40 mg)"
#' @param design A design.
#' @param level Integer.
#' @noRd
name_level <- function(design, level) {
  if (is.null(design$doses) && is.null(design$agents)) {
    return(paste("level", level))
  }
  dose <- format_dose(given_doses(design)[level])
  unit <- if (!is.null(design$dose_unit)) paste0(" ", design$dose_unit)
  if (length(unit) == 2) {
    dose <- level_doses(design, unit)[level]
    unit <- NULL
  }
  prefix <- if (is.null(unit) && is.null(design$agents)) "dose "
  ifelse(
    level %in% listed_level(design, level),
    paste0("level ", level, " (", prefix, dose, unit, ")"),
    paste0("the unlisted dose of ", dose, unit)
  )
}

#' Levels named by dose alone, which no renumbering changes
#' @inheritParams name_level
#' @noRd
name_dose <- function(design, level) {
  name <- sub("^level [0-9]+ [(](.*)[)]$", "\\1", name_level(design, level))
  name <- sub(
    "^the unlisted dose of ",
    if (is.null(design$dose_unit)) "dose " else "",
    name
  )
  ifelse(is.na(level), "an unknown dose", name)
}

#' A count with its noun, such as "1 patient" or "2.5 weeks"
#' @param n Numeric.
#' @param plural A string that ends in "s".
#' @noRd
count_of <- function(n, plural) {
  mark <- if (any(n >= 1000, na.rm = TRUE)) "," else ""
  number <- formatC(n, width = 1, digits = 6, format = "fg", big.mark = mark)
  paste(number, ifelse(n == 1, sub("s$", "", plural), plural))
}

#' Times as the user gave them: dates, or numbers
#' @param time Numeric, Date or POSIXct.
#' @noRd
format_time <- function(time) {
  if (is.numeric(time)) {
    return(plain_number(time, 5))
  }
  text <- sub(" 00:00$", "", format(time, "%Y-%m-%d %H:%M"))
  replace(text, is.na(time), "")
}

#' One time named for a sentence, such as "day 70" or "2026-03-14"
#' @param design A design.
#' @param time A number, Date or POSIXct.
#' @noRd
name_time <- function(design, time) {
  unit <- if (is.numeric(time)) sub("s$", " ", design$time_unit)
  paste0(unit, format_time(time))
}

#' Join words with commas and a last "and"
#' @param words Character.
#' @noRd
join_words <- function(words) {
  n <- length(words)
  if (n < 2) words else paste(toString(words[-n]), "and", words[n])
}

#' Raise the first letter
#' @param text Character.
#' @noRd
capitalise <- function(text) {
  paste0(chartr("a-z", "A-Z", substr(text, 1, 1)), substring(text, 2))
}

#' Print each string as a wrapped paragraph
#' @param text Character.
#' @noRd
print_paragraphs <- function(text) {
  writeLines(strwrap(text, min(getOption("width"), 90)))
}

#' Print each string as a bullet
#' @param text Character.
#' @noRd
print_bullets <- function(text) {
  width <- min(getOption("width"), 90)
  writeLines(strwrap(paste("*", text), width, exdent = 2))
}

#' Print a table of text
#' @param table A named list of vectors of one length.
#' @noRd
print_table <- function(table) {
  width <- max(getOption("width"), 110)
  print.data.frame(new_table(table), row.names = FALSE, width = width)
}
