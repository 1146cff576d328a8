# Text as people type it.

#' Trim text, and make each run of any kind of space one plain space
#' @param x Character vector.
#' @noRd
squish <- function(x) {
  x <- as_valid_text(x)
  x <- gsub("[\\s\u00a0\u2007\u2009\u202f\u200b\ufeff]+", " ", x, perl = TRUE)
  gsub("^ | $", "", x, perl = TRUE)
}

#' Spell out bytes that are not text, at which R's string functions would stop
#' @param x Character vector.
#' @noRd
as_valid_text <- function(x) {
  x <- enc2utf8(x)
  # validUTF8() passes two non-characters that chartr() refuses.
  is_broken <- \(x) !validUTF8(x) | grepl_bytes("\\xef\\xbf[\\xbe\\xbf]", x)
  broken <- is_broken(x)
  if (!any(broken)) {
    return(x)
  }
  x[broken] <- iconv(x[broken], "UTF-8", "UTF-8", sub = "byte")
  # So does iconv(), along with codes beyond Unicode.
  broken <- is_broken(x)
  replace(x, broken, iconv(x[broken], "latin1", "ASCII", sub = "byte"))
}

#' Lower-case A to Z alone, since `tolower("I")` depends on the locale
#'
#' The full-width letters and digits of East Asian keyboards become plain too.
#' @param x Character vector.
#' @noRd
fold_case <- function(x) {
  # chartr() is quadratic on UTF-8, and nothing worth matching is this long.
  x <- substr(as_valid_text(x), 1, 1000)
  wide <- any(grepl_bytes("\\xef", x))
  chartr("A-Z", "a-z", if (wide) chartr("\uff08-\uff5a", "(-z", x) else x)
}

#' Whether cells hold more than spaces
#' @param text Character vector.
#' @noRd
has_text <- function(text) {
  filled <- !is.na(text) & nzchar(text)
  unsure <- which(filled & !grepl_bytes("[!-~]", text))
  replace(filled, unsure, if (length(unsure) > 0) nzchar(squish(text[unsure])))
}

#' Quote users' text for a message, cut short if long
#' @param text Character vector.
#' @param width A count of characters.
#' @noRd
quote_cell <- function(text, width = 60) {
  text <- gsub("[[:cntrl:]]", "?", squish(text), perl = TRUE)
  long <- which(nchar(text) > width)
  text[long] <- paste0(substr(text[long], 1, width), "...")
  sprintf("\"%s\"", text)
}

#' Capture a Perl regular expression's groups, one per column; NA if no match
#' @param x Character vector.
#' @param pattern A string.
#' @noRd
capture_groups <- function(x, pattern) {
  found <- regexpr(pattern, x, perl = TRUE)
  first <- attr(found, "capture.start")
  last <- first + attr(found, "capture.length") - 1
  groups <- matrix(substring(x, first, last), length(x), ncol(first))
  groups[is.na(found) | found < 0, ] <- NA
  groups
}

#' Search, replace and split by bytes; by characters, R takes quadratic time
#' @param pattern,replacement,separator ASCII strings.
#' @param text Character vector in UTF-8.
#' @noRd
grepl_bytes <- function(pattern, text) {
  grepl(pattern, text, perl = TRUE, useBytes = TRUE)
}

gsub_bytes <- function(pattern, replacement, text) {
  mark_utf8(gsub(pattern, replacement, text, perl = TRUE, useBytes = TRUE))
}

split_bytes <- function(text, separator) {
  lapply(strsplit(text, separator, fixed = TRUE, useBytes = TRUE), mark_utf8)
}

mark_utf8 <- function(text) `Encoding<-`(text, "UTF-8")
