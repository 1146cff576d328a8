# Units of dose and time, in cells, headers and designs. They are compared, and
# never converted.

# Only known units count, or the label "2a" would be two of something.
unit_patterns <- c(
  dose = paste0(
    "(?:[mun]?g|[mu]?l|[mk]?i?u|units?|c?gy|[kmg]bq|[mu]ci|[mun]?mol|cells|",
    "pfu|cfu|vp|vg|%)(?:/(?:m2|kg|m?l|days|weeks|hours|min|dose|cycle))*"
  ),
  time = "(?:hours|days|weeks|months|years)"
)

#' Spell units in one way
#' @param text Character vector.
#' @noRd
tidy_units <- function(text) {
  word <- function(long, letter = "(?!)") {
    paste0("(?<![a-z])((", long, ")s?(?![a-z])|", letter, "(?=[])/]|$))")
  }
  spellings <- c(
    u = "\u00b5|\u03bc|mc(?=g)|micro(?=gram)",
    m = "milli(?=gram)",
    g = "gram(me)?s?",
    "2" = "\u00b2|(?<=m)(\\^|\\*\\*)2",
    "/" = " ?/ ?|[ _.]per[ _.]|(?<=[gu])[ _.]*(?=m2|kg)",
    hours = word("hour|hr", "h"),
    days = word("day", "d"),
    weeks = word("week|wk", "w"),
    months = word("month|mo|mth"),
    years = word("year|yr")
  )
  text <- fold_case(squish(text))
  for (name in names(spellings)) {
    text <- gsub(spellings[[name]], name, text, perl = TRUE)
  }
  text
}

#' Split amounts such as "30 mg" into their `number` and `unit`, or give NA
#' @param text Character vector.
#' @param kind `"dose"` or `"time"`.
#' @noRd
split_amount <- function(text, kind = "dose") {
  number <- "^([0-9.,]+(?:[ '][0-9]{3})*(?:[.,][0-9]+)?(?:e[+-]?[0-9]+)?) ?"
  pattern <- paste0(number, "(", unit_patterns[[kind]], ")?$")
  parts <- capture_groups(tidy_units(text), pattern)
  list(number = parts[, 1], unit = parts[, 2])
}

#' Search headers or other free text for a unit
#' @inheritParams split_amount
#' @return A list: each `unit` or NA, and the `text` with `mark` in its place.
#' @noRd
find_unit <- function(text, kind, mark = "") {
  joined <- "(?i)(dose|level|follow.?up|start|end)(?=[mudw])"
  text <- tidy_units(gsub(joined, "\\1 ", squish(text), perl = TRUE))
  # Neither "Drug G dose", "Day 1" nor "28-day window" states a unit.
  pattern <- paste0(
    "(?:(?<![a-z])in[ _.])?(?<![a-z])(?![glu][ _.][a-z])",
    if (kind == "time") "(?<![0-9].)",
    "(", unit_patterns[[kind]], "(?:/[a-z0-9]+)*)(?![a-z]|.?[0-9])"
  )
  unit <- capture_groups(text, pattern)[, 1]
  list(unit = unit, text = sub(pattern, mark, text, perl = TRUE))
}

#' Reduce headers to their words, without punctuation or hints on filling in
#' @param headers Character vector.
#' @noRd
header_stem <- function(headers) {
  headers[grepl("units?$", fold_case(headers))] <- "-"
  stem <- find_unit(find_unit(headers, "dose", "@")$text, "time", "~")$text
  stem <- gsub("[][ ._()/?:#,;=*-]", "", stem, perl = TRUE)
  hint <- "(yn|yesno|[01]{2}|1y(es)?0no?|0no?1y(es)?|(dd|mm|yy)[dmony]{4,})$"
  sub(paste0("(?<=.)", hint), "", stem, perl = TRUE)
}

#' Add each row's `unit` from the cells, header, label and companion columns
#' @param parsed A parsed column.
#' @param table A table of cells, with its headers' `keys`.
#' @param position A whole number, named by role.
#' @noRd
add_units <- function(parsed, table, position) {
  role <- names(position)
  kind <- if (role %in% c(time_roles, duration_roles)) "time" else "dose"
  given <- table$values[[position]]
  amounts <- kind == "dose" || is.numeric(parsed$value)
  words <- c("dlt", "censored", "status", names(optional_headers))
  bare <- kind == "dose" && role %in% c("id", "level", words)
  if (bare || !amounts || inherits(given, "difftime")) {
    return(parsed[names(parsed) != "unit"])
  }
  texts <- function(keys) {
    lapply(table$values[table$keys %in% keys], function(x) as_cells(x)$text)
  }
  own <- c(table$keys[position], tolower(gsub("[ ._-]", "", role)))
  beside <- paste0(c(own, "", kind), rep(c("unit", "units"), each = 4))
  unconverted <- function(read) {
    same <- sub(" [^ ]*$", "", read) == parsed$value & parsed$value != 0
    replace(sub(".* ", "", read), !same %in% TRUE, NA)
  }
  header <- setdiff(sub(role, "", table$headers[position], fixed = TRUE), "")
  said <- c(
    as.list(c(header, column_label(given))),
    texts(c(beside, paste0(own, "u"), "exdosu"[own[1] == "exdose"])),
    lapply(texts(paste0(own[2], "asread")), unconverted)
  )
  if (length(c(said, parsed$unit)) == 0) {
    return(parsed)
  }
  units <- c(lapply(said, \(x) find_unit(x, kind)$unit), list(parsed$unit))
  usual <- setdiff(unlist(units), c("", NA))[1]
  parsed$unit <- rep(NA_character_, length(parsed$value))
  for (unit in units[lengths(units) > 0]) {
    open <- has_text(unit) & parsed$unit %in% c(NA, usual)
    parsed$unit <- as.character(ifelse(open, unit, parsed$unit))
  }
  wrong <- paste0("is in ", parsed$unit, ", unlike the column's ", usual, ".")
  parsed$fault <- parsed$fault %||% fault(parsed$unit != usual, wrong)
  parsed
}

#' Whether a unit is one that a design's text names, for either agent
#'
#' How often a dose is given need be stated on one side only.
#' @param unit A string.
#' @param text Character, such as "mg/m2 daily".
#' @noRd
same_dose_unit <- function(unit, text) {
  named <- find_unit(unlist(strsplit(text, "[+,;]| and ")), "dose")$unit
  each <- function(x) sub("/(days|weeks|dose|cycle)$", "", x)
  any(unit == named | unit == each(named) | each(unit) == named, na.rm = TRUE)
}
