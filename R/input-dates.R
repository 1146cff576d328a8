# Dates written as text. strptime() is no use here: it follows the locale,
# ignores trailing characters and reads "26" as the year 26.

#' Split text into its `date`, the `seconds` since midnight, and any `offset`
#' @param text Character vector.
#' @noRd
split_time_of_day <- function(text) {
  pattern <- paste0(
    "(?i)^(.+?)(?:,? |[t:])([0-9]{1,2}):([0-5][0-9])",
    "(?::([0-5][0-9])(?:[.][0-9]+)?)?",
    " ?([ap]m)? ?(z|utc|gmt|([+-])(0[0-9]|1[0-4]):?([0-5][0-9])?)?$"
  )
  parts <- capture_groups(text, pattern)
  number <- function(j) ifelse(has_text(parts[, j]), as.double(parts[, j]), 0)
  twelve <- has_text(parts[, 5])
  hour <- number(2)
  hour[hour > 23 | twelve & !hour %in% 1:12] <- NA
  hour[twelve] <- hour[twelve] %% 12 + 12 * grepl("[pP]", parts[twelve, 5])
  offset <- ifelse(parts[, 7] %in% "-", -60, 60) * (60 * number(8) + number(9))
  list(
    date = ifelse(is.na(parts[, 1]), text, parts[, 1]),
    seconds = 3600 * hour + 60 * number(3) + number(4),
    offset = ifelse(has_text(parts[, 6]), offset, NA)
  )
}

#' Split dates into a matrix of three parts, in the order written
#' @param text Character vector, without times of day.
#' @noRd
split_date <- function(text) {
  weekday <- "^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?[.,]* "
  text <- sub(weekday, "", fold_case(text), perl = TRUE)
  text <- gsub("(?<=[0-9])(st|nd|rd|th)\\b( of)?", "", text, perl = TRUE)
  text <- sub("^(19\\d\\d|20\\d\\d)(\\d\\d)(\\d\\d)$", "\\1-\\2-\\3", text)
  part <- "([0-9]++|[a-z]++)"
  gap <- "[-/.,]{0,2} ?(?:[-/] )?"
  capture_groups(text, paste0("^", part, gap, part, gap, part, "[.]?$"))
}

#' Days since 1970 from the parts of dates; NA for a day that does not exist
#' @param year,month,day Character vectors; months as numbers or English names.
#' @noRd
days_from_parts <- function(year, month, day) {
  names <- c(fold_case(c(month.abb, month.name)), "sept")
  month <- match(month, c(1:12, sprintf("%02d", 1:12), names))
  month <- c(rep(1:12, 4), 9L)[month]
  day[!grepl("^[0-9]{1,2}$", day)] <- NA
  year <- as.integer(replace(year, !grepl("^([12][0-9])?[0-9]{2}$", year), NA))
  # Two-digit years turn at 1969, as in POSIX.
  year <- year + ifelse(year < 69, 2000L, ifelse(year < 100, 1900L, 0L))
  as.double(as.Date(sprintf("%d-%d-%s", year, month, day), format = "%Y-%m-%d"))
}

#' Read dates in any common spelling
#'
#' A month's name or a leading four-digit year fixes a date's order. The rest
#' share the order that fits most of them; one that it does not fit is wrong.
#' @param text Character vector, without times of day.
#' @param hint `"day first"` or `"month first"` if headers say so, or `NULL`.
#' @return A list of `days` since 1970, and each date's `order`: "" if its
#'   spelling fixes it, and "unknown" if nothing does.
#' @noRd
parse_date_text <- function(text, hint) {
  parts <- split_date(text)
  readings <- cbind(
    "day first" = days_from_parts(parts[, 3], parts[, 2], parts[, 1]),
    "month first" = days_from_parts(parts[, 3], parts[, 1], parts[, 2]),
    "year first" = days_from_parts(parts[, 1], parts[, 2], parts[, 3])
  )
  named <- matrix(grepl("[a-z]", parts), ncol = 3)
  fixed <- ifelse(nchar(parts[, 1]) == 4 & !named[, 1], 3, 1 + named[, 1])
  days <- readings[cbind(seq_along(text), fixed)]
  possible <- rowSums(!is.na(readings[, 1:2, drop = FALSE])) > 0
  open <- which(fixed == 1 & !named[, 2] & possible)
  order <- character(length(text))
  # 03.04.2026 and 04/13/2026 come from different hands, and settle nothing
  # about each other.
  for (same in split(open, gsub("[^-/.]", "", text[open]))) {
    fits <- colSums(!is.na(readings[same, , drop = FALSE]))
    best <- hint %||% names(which(fits >= max(fits[1:2])))
    each <- readings[same, best, drop = FALSE]
    agreed <- length(best) == 1 | rowSums(each != each[, 1]) %in% 0
    days[same] <- ifelse(agreed, each[, 1], NA)
    unsettled <- ifelse(agreed, "", "unknown")
    order[same] <- if (length(best) == 1) best else unsettled
  }
  list(days = days, order = order)
}

#' Seconds since 1970 from a program's serial numbers
#' @param serial Numeric.
#' @param program `"excel"` or `"sas"`.
#' @param epoch 1904 for a workbook that counts from then; otherwise anything.
#' @noRd
serial_clock <- function(serial, program, epoch) {
  excel <- if (identical(epoch, 1904)) 24107 else 25569
  round(86400 * (serial - if (program == "sas") 3653 else excel))
}

#' Check the `date_format` argument
#' @param date_format Any object.
#' @noRd
check_date_format <- function(date_format) {
  date_format <- squish(check_string(date_format, "date_format"))
  if (fold_case(date_format) %in% c("excel", "sas")) {
    return(fold_case(date_format))
  }
  need_package("readr", "read dates in a given format")
  whole <- vapply(c("%[YyFD]", "%[mbBFD]", "%[deFD]"), grepl, NA, date_format)
  known <- "%([YymbBdeaHIhMSpZzDFRTXx.+*]|OS|A[DT])"
  if (!all(whole) || grepl("%", gsub(known, "", date_format))) {
    must <- "\"excel\", \"sas\" or a format with a day, a month and a year"
    abort_argument("date_format", must, date_format)
  }
  date_format
}

#' Read dates in the user's format, each with or without its time of day
#' @param text Character vector.
#' @param format A checked `date_format`.
#' @return Wall-clock seconds since 1970.
#' @noRd
parse_formatted_dates <- function(text, format) {
  english <- readr::locale()
  # readr warns of the cells that do not match; the caller reports them.
  parse <- function(text, format) {
    suppressWarnings(readr::parse_datetime(text, format, locale = english))
  }
  time <- split_time_of_day(text)
  clock <- parse(time$date, sub("[ T:,]*%[HIRTX].*", "", format))
  # ISO dates among the others are safe, unless the format contradicts them.
  iso <- is.na(clock) & !grepl("^%[YyF]", format)
  clock[iso] <- parse(time$date[iso], "%Y-%m-%d")
  round(ifelse(is.na(clock), parse(text, format), clock + time$seconds))
}
