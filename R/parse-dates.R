# Dates written as text. strptime() is no use here: it follows the locale,
# ignores trailing characters and reads "26" as the year 26.

#' Split a time of day from the end of each date
#' @param text Character vector in lower case.
#' @return A list: `date`, the text before it; `seconds` since midnight, NA if
#'   impossible; `offset` from UTC in seconds.
#' @noRd
split_time_of_day <- function(text) {
  parts <- capture_groups(
    text,
    paste0(
      "^(.+?)(?:,? |[t:])([0-9]{1,2}):([0-5][0-9])",
      "(?::([0-5][0-9])(?:[.][0-9]+)?)?",
      " ?([ap]m)? ?(?:z|utc|gmt|([+-])(0[0-9]|1[0-4]):?([0-5][0-9])?)?$"
    )
  )
  number <- function(j) {
    ifelse(has_text(parts[, j]), as.double(parts[, j]), 0)
  }
  twelve <- has_text(parts[, 5])
  hour <- number(2)
  hour[hour > 23 | twelve & !hour %in% 1:12] <- NA
  hour[twelve] <- hour[twelve] %% 12 + 12 * (parts[twelve, 5] == "pm")
  list(
    date = ifelse(is.na(parts[, 1]), text, parts[, 1]),
    seconds = 3600 * hour + 60 * number(3) + number(4),
    offset = ifelse(parts[, 6] %in% "-", -60, 60) * (60 * number(7) + number(8))
  )
}

#' Days since 1970 from the parts of dates; NA for a day that does not exist
#' @param year,month,day Character vectors; months as numbers or English names.
#' @noRd
days_from_parts <- function(year, month, day) {
  spellings <- c(
    1:12,
    sprintf("%02d", 1:12),
    fold_case(c(month.abb, month.name)),
    "sept"
  )
  month <- c(rep(1:12, 4), 9L)[match(month, spellings)]
  day[!grepl("^[0-9]{1,2}$", day)] <- NA
  year[!grepl("^([0-9]{2}|[12][0-9]{3})$", year)] <- NA
  year <- as.integer(year)
  # Two-digit years turn at 1969, as in POSIX.
  year <- year + ifelse(year < 69, 2000L, ifelse(year < 100, 1900L, 0L))
  iso <- sprintf("%d-%d-%d", year, month, as.integer(day))
  as.double(as.Date(iso, format = "%Y-%m-%d"))
}

#' Split dates into three parts, in the order written
#' @param text Character vector in lower case, without times of day.
#' @return A character matrix with three columns.
#' @noRd
split_date <- function(text) {
  weekday <- "^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?[.,]* "
  text <- sub(weekday, "", text, perl = TRUE)
  text <- gsub("(?<=[0-9])(st|nd|rd|th)\\b( of)?", "", text, perl = TRUE)
  text <- sub(
    "^((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)$",
    "\\1-\\2-\\3",
    text,
    perl = TRUE
  )
  part <- "([0-9]++|[a-z]++)"
  gap <- "[-/.,]{0,2} ?(?:[-/] )?"
  capture_groups(text, paste0("^", part, gap, part, gap, part, "[.]?$"))
}

#' Read dates in any common spelling
#' @param text Character vector; all the dates that share a day and month order.
#' @return A list: `clock` and `offset` as in cells; `unordered`, logical, for
#'   dates left NA because their order is unknown; `by_order`, logical, for
#'   those that depend on an order.
#' @noRd
parse_date_text <- function(text) {
  time <- split_time_of_day(fold_case(text))
  parts <- split_date(time$date)
  readings <- cbind(
    dmy = days_from_parts(parts[, 3], parts[, 2], parts[, 1]),
    mdy = days_from_parts(parts[, 3], parts[, 1], parts[, 2]),
    ymd = days_from_parts(parts[, 1], parts[, 2], parts[, 3])
  )
  # The first reading that exists; so 05-JAN-26 is as SAS and Excel mean it.
  days <- readings[cbind(seq_along(text), max.col(!is.na(readings), "first"))]
  by_order <- !is.na(days) &
    grepl(
      "^\\d\\d?\\W+\\d\\d?\\W+\\d+\\W?$",
      paste(
        parts[, 1],
        parts[, 2],
        parts[, 3]
      ),
      perl = TRUE
    )
  # 03.04.2026 and 04/13/2026 come from different hands, and settle nothing
  # about each other.
  style <- gsub("[^-/.]", "", time$date)
  for (same in split(which(by_order), style[by_order])) {
    days[same] <- agreed_reading(readings[same, , drop = FALSE])
  }
  list(
    clock = 86400 * days + time$seconds,
    offset = time$offset,
    unordered = by_order & is.na(days),
    by_order = by_order
  )
}

#' The dates on which every order that fits all of them agrees; otherwise NA
#' @param readings Numeric matrix, a row per date and a column per order.
#' @noRd
agreed_reading <- function(readings) {
  fitting <- readings[, !is.na(colSums(readings)), drop = FALSE]
  if (ncol(fitting) == 0) {
    return(NA_real_)
  }
  ifelse(rowSums(fitting != fitting[, 1]) == 0, fitting[, 1], NA_real_)
}

# Days from each program's day zero to 1970-01-01.
serial_origins <- c(excel = 25569, sas = 3653)

#' Check the `date_format` argument
#' @param date_format Any object.
#' @noRd
check_date_format <- function(date_format) {
  date_format <- squish(check_string(date_format, "date_format"))
  if (fold_case(date_format) %in% names(serial_origins)) {
    return(fold_case(date_format))
  }
  fields <- c("%[YyFD]", "%[mbBFD]", "%[deFD]")
  if (!all(vapply(fields, grepl, NA, date_format))) {
    must <- paste(
      "a format with a day, a month and a year, such as \"%d/%m/%Y\", or",
      "\"excel\" or \"sas\""
    )
    abort_argument("date_format", must, date_format)
  }
  need_package("readr", "read dates in a given format")
  date_format
}

#' Read dates in the user's format, as seconds since 1970
#' @param text Character vector.
#' @param date_format A checked format.
#' @noRd
parse_formatted_dates <- function(text, date_format) {
  # readr warns of the cells that do not match; the caller reports them.
  clock <- tryCatch(
    suppressWarnings(
      readr::parse_datetime(text, date_format, locale = readr::locale())
    ),
    error = function(e) {
      abort_argument("date_format", "a format that readr knows", date_format)
    }
  )
  clock <- round(as.double(clock))
  # ISO dates among the others are safe, unless the format contradicts them.
  if (!grepl("^%[YyF]", date_format)) {
    iso <- is.na(clock) & grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", text)
    clock[iso] <- 86400 * as.double(as.Date(text[iso], format = "%Y-%m-%d"))
  }
  clock
}
