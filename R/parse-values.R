# Single cells as people type them. Nothing here raises an error: what is not
# understood is NA, and the caller says which patient it belongs to.

#' Trim text, and make each run of any kind of space one plain space
#' @param x Character vector.
#' @noRd
squish <- function(x) {
  x <- enc2utf8(x)
  # Regular expressions stop at bytes that are not text.
  broken <- !validUTF8(x)
  x[broken] <- iconv(x[broken], "UTF-8", "UTF-8", sub = "byte")
  x <- gsub("[\\s\u00a0\u2007\u2009\u202f\u200b\ufeff]+", " ", x, perl = TRUE)
  gsub("^ | $", "", x, perl = TRUE)
}

#' Lower-case A to Z alone, since `tolower("I")` depends on the locale
#'
#' The full-width letters and digits of East Asian keyboards become plain too.
#' @param x Character vector.
#' @noRd
fold_case <- function(x) {
  # chartr() is quadratic on UTF-8, and nothing worth matching is this long.
  x <- substr(x, 1, 1000)
  chartr("A-Z", "a-z", chartr("\uff0e-\uff5a", ".-z", x))
}

#' Capture the groups of a regular expression
#' @param x Character vector.
#' @param pattern A string, a Perl regular expression with groups.
#' @return A character matrix, one column per group; NA where nothing matched.
#' @noRd
capture_groups <- function(x, pattern) {
  found <- regexpr(pattern, x, perl = TRUE)
  first <- attr(found, "capture.start")
  last <- first + attr(found, "capture.length") - 1
  groups <- matrix(substring(x, first, last), length(x), ncol(first))
  groups[is.na(found) | found < 0, ] <- NA
  groups
}

#' Read yes and no as 1 and 0
#' @param x Logical, numeric, character or factor.
#' @return Integer; NA where missing or not understood.
#' @noRd
parse_yes_no <- function(x) {
  if (is.numeric(x) || is.logical(x)) {
    return(match(as.double(unclass(x)), c(0, 1)) - 1L)
  }
  text <- fold_case(squish(as.character(x)))
  text <- sub("^([01])[.,]0+$", "\\1", text, perl = TRUE)
  no <- c("0", "no", "n", "false", "f")
  yes <- c("1", "yes", "y", "true", "t")
  rep(0:1, c(length(no), length(yes)))[match(text, c(no, yes))]
}

#' Read numbers written with a decimal point or a decimal comma
#' @param text Character vector, already squished.
#' @param decimal_mark `"."` or `","`; `NULL` takes either, except in a number
#'   like 1,250, whose comma could as well group thousands.
#' @return Numeric; NA where the text is not a number.
#' @noRd
parse_decimal <- function(text, decimal_mark = NULL) {
  if (is.null(decimal_mark)) {
    text[grepl("^[+-]?[1-9][0-9]{0,2},[0-9]{3}$", text, perl = TRUE)] <- NA
    text <- chartr(",", ".", text)
  } else if (decimal_mark == ",") {
    text <- chartr(",.", ".,", text)
  }
  grouped <- "^[+-]?[1-9][0-9]{0,2}([, '][0-9]{3})+([.][0-9]+)?$"
  grouped <- grepl(grouped, text, perl = TRUE)
  text[grouped] <- gsub("[, ']", "", text[grouped], perl = TRUE)
  number <- "^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?$"
  text[!grepl(number, text, perl = TRUE)] <- NA
  value <- as.double(text)
  value[!is.finite(value)] <- NA
  value
}

# Only known units count, or the label "2a" would be two of something.
amount_pattern <- paste0(
  "^([0-9.,]+(?:[ '][0-9]{3})*(?:[.,][0-9]+)?(?:e[+-]?[0-9]+)?) ?",
  "((?:[mun]?g|[mu]?l|[mk]?i?u|units?|c?gy|[kmg]bq|[mu]ci|[mun]?mol|",
  "cells|pfu|cfu|vp|vg|%)",
  "(?: ?/ ?(?:m2|kg|m?l|d|day|wk|week|h|hr|min|dose|cycle))*)?$"
)

#' Split amounts into their number and their unit
#' @param text Character vector.
#' @return A list of two character vectors, `number` and `unit` (`""` for
#'   none); both NA where the text is not one amount.
#' @noRd
split_amount <- function(text) {
  text <- fold_case(squish(text))
  text <- gsub("\u00b5|\u03bc|mc(?=g)", "u", text, perl = TRUE)
  text <- gsub("\u00b2|(?<=m)(\\^|\\*\\*)2", "2", text, perl = TRUE)
  parts <- capture_groups(text, amount_pattern)
  list(number = parts[, 1], unit = gsub(" ", "", parts[, 2], fixed = TRUE))
}

#' Read amounts such as "30", "30 mg" and "30mg/m2"
#' @param x Character, factor or numeric.
#' @return Numeric; NA where it is not one amount. No amount is negative, so
#'   -1 is a label.
#' @noRd
parse_amount <- function(x) {
  if (!is.numeric(x)) {
    return(parse_decimal(split_amount(as.character(x))$number))
  }
  x <- as.double(unclass(x))
  x[!is.finite(x) | x < 0] <- NA
  x
}
