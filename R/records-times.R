# Patient times: numbers in the design's unit, dates, or times of day.

#' Bring the time columns to one type
#' @param design A design.
#' @param times A named list: `followup`, `start` or `end`, as given.
#' @noRd
check_time_columns <- function(design, times) {
  is_text <- vapply(times, function(x) is.character(x) || is.factor(x), NA)
  if (any(is_text)) {
    times <- parse_text_times(times)
  }
  times <- Map(check_time_column, times, names(times), list(design))
  if (!is.null(times$end)) {
    times[c("start", "end")] <- unify_times(times$start, times$end)
  }
  times
}

#' Read times held as text or factors, as a file's would be
#' @inheritParams check_time_columns
#' @noRd
parse_text_times <- function(times) {
  n <- length(times[[1]])
  stand_ins <- list(level = rep(1, n), dlt = rep(0, n))
  unclass(da_crm_read(new_table(c(stand_ins, times))))[names(times)]
}

#' Check one time column's type
#' @param x An atomic vector.
#' @param name A string, the column's name.
#' @param design A design.
#' @noRd
check_time_column <- function(x, name, design) {
  if (inherits(x, "difftime")) {
    return(as.double(x, units = "days") / unit_days[[design$time_unit]])
  }
  if (inherits(x, c("Date", "POSIXct")) && name != "followup") {
    return(simplify_date(x))
  }
  if (!is.numeric(x) && !all(is.na(x))) {
    must <- if (name == "followup") "numbers" else "numbers or dates"
    abort("The `", name, "` column must hold ", must, ".")
  }
  as.double(unclass(x))
}

#' Make dates of times that all fall at midnight
#' @param x Date or POSIXct.
#' @noRd
simplify_date <- function(x) {
  days <- calendar_days(x)
  if (inherits(x, "Date") || all(days == floor(days), na.rm = TRUE)) {
    return(structure(floor(days), class = "Date"))
  }
  x
}

#' Days since 1970 by the local clock, so that summer time shortens no window
#' @param x Date or POSIXct.
#' @noRd
calendar_days <- function(x) {
  if (inherits(x, "Date")) {
    return(as.double(x))
  }
  clock <- as.POSIXlt(x)
  seconds <- 3600 * clock$hour + 60 * clock$min + clock$sec
  days <- as.double(as.Date(clock)) + seconds / 86400
  ifelse(is.infinite(x), Inf, days)
}

#' Days since 1970 as times of the same type as `like`
#' @param days Numeric.
#' @param like Date or POSIXct.
#' @noRd
from_calendar_days <- function(days, like) {
  if (inherits(like, "Date")) {
    return(structure(floor(days + 1e-6), class = "Date"))
  }
  clock <- format(.POSIXct(round(days * 86400), "UTC"), "%Y-%m-%d %H:%M:%S")
  as.POSIXct(clock, tz = time_zone(like), format = "%Y-%m-%d %H:%M:%S")
}

#' The time zone of a POSIXct
#' @param x POSIXct.
#' @noRd
time_zone <- function(x) {
  attr(x, "tzone", exact = TRUE)[1] %||% ""
}

#' Give `start` and `end` one type; whole days, if either has no time of day
#' @param start,end Numeric, Date or POSIXct.
#' @noRd
unify_times <- function(start, end) {
  if (all(is.na(end))) {
    return(list(start, start[rep(NA_integer_, length(start))]))
  }
  if (is.numeric(start) != is.numeric(end)) {
    abort("`start` and `end` must both be numbers, or both be dates.")
  }
  if (is.numeric(start)) {
    return(list(start, end))
  }
  if (inherits(start, "POSIXct") && inherits(end, "POSIXct")) {
    return(list(start, .POSIXct(as.double(end), time_zone(start))))
  }
  list(whole_days(start), whole_days(end))
}

#' The dates on which times fall
#' @param x Date or POSIXct.
#' @noRd
whole_days <- function(x) {
  structure(floor(calendar_days(x)), class = "Date")
}

#' Check moments in a trial, and give them the type of its records
#' @param x Any object.
#' @param name A string, the argument's name.
#' @param start The records' start times.
#' @noRd
check_moments <- function(x, name, start) {
  x <- read_moments(x)
  dated <- inherits(x, c("Date", "POSIXct"))
  if (!(dated || is.numeric(x)) || !is_finite_numbers(as.double(x))) {
    must <- "a number or a date, such as \"2026-03-02\""
    abort_argument(name, must, x)
  }
  if (length(start) > 0 && dated == is.numeric(start)) {
    kind <- if (dated) "a number" else "a date"
    abort("`", name, "` must be ", kind, ", as the `start` column is.")
  }
  if (dated) {
    return(date_like_records(x, name, start))
  }
  if (any(x < 0)) {
    abort_argument(name, "zero or more", x)
  }
  as.double(x)
}

#' Give dates the precision and time zone of the records
#' @inheritParams check_moments
#' @noRd
date_like_records <- function(x, name, start) {
  if (!inherits(start, "POSIXct")) {
    return(whole_days(x))
  }
  if (inherits(x, "Date")) {
    abort(
      "The records have times of day, so `", name,
      "` needs one too. Give it as a POSIXct."
    )
  }
  .POSIXct(as.double(x), time_zone(start))
}

#' Read ISO dates and POSIXlt; leave anything else as it is
#' @param x Any object.
#' @noRd
read_moments <- function(x) {
  if (inherits(x, "POSIXlt")) {
    return(as.POSIXct(x))
  }
  iso <- is.character(x) && all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", x))
  if (iso && !anyNA(as.Date(x, "%Y-%m-%d"))) as.Date(x) else x
}

#' The time from `origin` to each of `x`, in the design's unit
#' @param design A design.
#' @param x,origin Numeric, Date or POSIXct, of one type.
#' @noRd
time_since <- function(design, x, origin) {
  if (is.numeric(x)) {
    return(x - origin)
  }
  (calendar_days(x) - calendar_days(origin)) / unit_days[[design$time_unit]]
}

#' The inverse of `time_since()`
#' @param design A design.
#' @param origin A number, Date or POSIXct.
#' @param elapsed Numeric.
#' @noRd
time_after <- function(design, origin, elapsed) {
  if (is.numeric(origin)) {
    return(origin + elapsed)
  }
  days <- elapsed * unit_days[[design$time_unit]]
  from_calendar_days(calendar_days(origin) + days, origin)
}
