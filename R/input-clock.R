# A trial's times: numbers in the design's unit, dates, or wall-clock times. As
# in readxl, haven and readr, the zone UTC stands for "none given".

#' Days since 1970 by the wall clock, so that summer time shortens no window
#' @param x Date, POSIXct or POSIXlt.
#' @noRd
calendar_days <- function(x) {
  if (inherits(x, "Date")) {
    return(floor(as.double(x)))
  }
  clock <- as.POSIXlt(x)
  seconds <- 3600 * clock$hour + 60 * clock$min + clock$sec
  days <- as.double(as.Date(clock)) + seconds / 86400
  replace(days, is.infinite(as.double(x)), Inf)
}

#' Make `Date`s of wall-clock seconds, or `POSIXct`s if any has a time of day
#' @param clock Numeric.
#' @param zone A string.
#' @param dated A flag, or `NULL` to go by the times: make `Date`s?
#' @noRd
clock_to_time <- function(clock, zone, dated = NULL) {
  if (dated %||% all(clock %% 86400 %in% c(0, NA))) {
    return(.Date(floor(clock / 86400 + 1e-6)))
  }
  text <- format(.POSIXct(round(clock), "UTC"), "%F %T")
  as.POSIXct(text, zone, format = "%F %T")
}

#' Days since 1970 as times of the type and zone of `like`
#' @param days Numeric.
#' @param like Date or POSIXct.
#' @noRd
time_like <- function(days, like) {
  clock_to_time(86400 * days, time_zone(like), inherits(like, "Date"))
}

time_zone <- function(x) attr(x, "tzone", exact = TRUE)[1] %||% ""

has_time_of_day <- function(x) {
  inherits(x, "POSIXt") && any(calendar_days(x) %% 1 != 0, na.rm = TRUE)
}

#' The POSIX name of the zone that is always this many seconds ahead of UTC
#' @param offset A number.
#' @noRd
fixed_zone <- function(offset) {
  signs <- if (offset < 0) c("<-", ">+") else c("<+", ">-")
  size <- format(.POSIXct(abs(offset), "UTC"), c("%H%M", "%H:%M"))
  paste0(signs, size, collapse = "")
}

#' Check moments in a trial, and put them on the clock of its records
#' @param x Any object.
#' @param name A string, the argument's name.
#' @param start The records' start times.
#' @noRd
check_moments <- function(x, name, start) {
  given <- x
  x <- if (is.character(x)) as_valid_text(x) else x
  if (is.character(x) && all(grepl("^[0-9]{4}-", x))) {
    x <- parse_time_columns(list(x = as_cells(x)), list())$columns$x$value
    x <- structure(x, typed = time_zone(x) == "UTC")
  }
  dated <- inherits(x, c("Date", "POSIXt"))
  if (!any(dated, is.numeric(x)) || !is_finite_numbers(as.double(x))) {
    abort_argument(name, "a number or a date, such as \"2026-03-02\"", given)
  }
  if (length(start) > 0 && dated == is.numeric(start)) {
    kind <- if (dated) "a number" else "a date"
    abort("`", name, "` must be ", kind, ", as the `start` column is.")
  }
  if (dated) {
    return(on_site_clock(x, start))
  }
  if (any(x < 0)) {
    abort_argument(name, "zero or more", x)
  }
  as.double(x)
}

#' A moment keeps its wall clock, unless it and the records both have a zone
#' @inheritParams check_moments
#' @noRd
on_site_clock <- function(x, start) {
  days <- calendar_days(x)
  if (!inherits(start, "POSIXct") || inherits(x, "Date")) {
    return(.Date(floor(days)))
  }
  zone <- time_zone(start)
  moved <- calendar_days(.POSIXct(as.double(x), zone))
  typed <- identical(attr(x, "tzone")[1], "") || isTRUE(attr(x, "typed"))
  # A fixed offset does not know of summer time.
  summer <- startsWith(zone, "<") & abs(moved - days) < 1.5 / 24
  time_like(ifelse(zone == "UTC" | typed | summer, days, moved), start)
}

#' The time from `origin` to each of `x`, in the design's unit
#' @param design A design.
#' @param x,origin Both numeric, or both dates or times.
#' @param whole Logical: count whole days?
#' @noRd
time_since <- function(design, x, origin, whole = FALSE) {
  if (is.numeric(x)) {
    return(x - origin)
  }
  days <- function(x) calendar_days(x) - whole * calendar_days(x) %% 1
  (days(x) - days(origin)) / unit_days[[design$time_unit]]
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
  time_like(calendar_days(origin) + days, origin)
}
