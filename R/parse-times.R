# `start` and `end` are read as one column, so that they share a type and an
# order of day and month.

# No trial lasts this many days; a larger number is a date without its format.
longest_study_time <- 10000

#' Parse `start` and `end`
#' @param cells A named list of the cells of those that are present.
#' @param date_format A string or `NULL`.
#' @param marks A result of `decimal_convention()`.
#' @return A list like `cells` of results of `parsed_column()`.
#' @noRd
parse_time_columns <- function(cells, date_format, marks) {
  if (length(cells) == 0) {
    return(list())
  }
  both <- do.call(rbind, unname(cells))
  numbers <- parse_number_cells(both, marks, time_fault)
  dates <- if (is.null(date_format)) {
    detect_dates(both, numbers$value)
  } else {
    read_dates_as_told(both, numbers$value, date_format)
  }
  dated <- !is.na(dates$clock) | dates$unordered
  times <- if (any(dated) || !is.null(date_format)) {
    finish_dates(both, dates)
  } else {
    finish_study_times(both, numbers)
  }
  column <- rep(names(cells), each = nrow(cells[[1]]))
  sapply(names(cells), simplify = FALSE, function(name) {
    list(
      value = times$value[column == name],
      fault = times$fault[column == name],
      problem = times$problem
    )
  })
}

time_fault <- paste(
  "is not a date or a number. Write a date as 2026-01-05 or give",
  "`date_format`; write a study time without its unit."
)

#' Read dates without a format
#' @param cells Cells.
#' @param number Numeric; the cells read as numbers.
#' @return A list of `clock`, `offset`, `unordered`, `by_order` and `fault`.
#' @noRd
detect_dates <- function(cells, number) {
  dates <- parse_date_text(ifelse(
    is.na(cells$clock),
    cells$text,
    NA_character_
  ))
  stored <- !is.na(cells$clock)
  dates$clock[stored] <- cells$clock[stored]
  dates$offset[stored] <- cells$offset[stored]
  dates$fault <- ifelse(
    is.na(number),
    time_fault,
    paste(
      "is a number among dates. Write it as a date: `start` and `end` must be",
      "all dates or all study times."
    )
  )
  dates
}

#' Read dates as `date_format` says; cells stored as dates need no format
#' @inheritParams detect_dates
#' @param date_format A checked format.
#' @noRd
read_dates_as_told <- function(cells, number, date_format) {
  dates <- detect_dates(cells, number)
  written <- is.na(cells$clock)
  if (date_format %in% names(serial_origins)) {
    clock <- round(86400 * (number - serial_origins[[date_format]]))
    serial <- which(is.na(dates$clock) & number >= longest_study_time)
    # A workbook that counts from 1904 would put these four years out.
    near <- range(
      if (all(is.na(dates$clock))) c(-Inf, Inf),
      dates$clock,
      na.rm = TRUE
    ) +
      c(-2, 2) * 365 * 86400
    serial <- serial[clock[serial] >= near[1] & clock[serial] <= near[2]]
    dates$clock[serial] <- clock[serial]
    dates$fault[!is.na(number)] <- paste0(
      "is not a likely date under date_format = \"", date_format, "\"."
    )
    return(dates)
  }
  dates$clock[written] <- parse_formatted_dates(
    cells$text[written],
    date_format
  )
  dates$offset[written] <- 0
  dates$unordered[] <- FALSE
  dates$fault[] <- paste0(
    "is not a date in the `date_format` ", quote_cell(date_format), "."
  )
  dates
}

#' Refuse numbers too large to be study times
#' @param cells Cells.
#' @param numbers A result of `parse_number_cells()`.
#' @noRd
finish_study_times <- function(cells, numbers) {
  large <- which(abs(numbers$value) >= longest_study_time)
  numbers$fault[large] <- paste(
    "is too large for a study time. If it is a date that lost its format,",
    "give date_format = \"excel\" or \"sas\"."
  )
  numbers
}

#' Make dates of the readings, and say what is wrong with the rest
#' @param cells Cells.
#' @param dates A result of `detect_dates()`.
#' @noRd
finish_dates <- function(cells, dates) {
  years <- 1970 + dates$clock / (365.25 * 86400)
  unlikely <- which(years < 1950 | years > 2100)
  dates$clock[unlikely] <- NA
  dates$fault[unlikely] <- paste(
    "is not a likely date. Check its year, and that the cell is not a study",
    "time formatted as a date."
  )
  dates$fault[dates$unordered] <- NA
  value <- clock_to_time(dates$clock, dates$offset)
  times <- parsed_column(value, cells, dates$fault)
  times$problem <- c(
    order_problem(cells$text[dates$unordered]),
    swapped_dates_problem(cells, dates)
  )
  times
}

#' Make `Date`s, or `POSIXct`s in UTC if there is any time of day
#' @param clock,offset Numeric, as in cells.
#' @noRd
clock_to_time <- function(clock, offset) {
  if (all(clock %% 86400 == 0, na.rm = TRUE)) {
    return(.Date(clock / 86400))
  }
  .POSIXct(clock - offset, "UTC")
}

#' Ask for the order of day and month, if any date lacks it
#' @param text Character; those dates.
#' @noRd
order_problem <- function(text) {
  if (length(text) == 0) {
    return(NULL)
  }
  shown <- toString(quote_cell(utils::head(unique(text), 6)))
  gap <- c(regmatches(text[1], regexpr("[-/. ]", text[1])), "/")[1]
  year <- if (grepl("[0-9]{4}", text[1])) "%Y" else "%y"
  time <- c("", " %H:%M", " %H:%M:%S")[
    min(nchar(gsub("[^:]", "", text[1])), 2) + 1
  ]
  formats <- paste0(c("%d", "%m"), gap, c("%m", "%d"), gap, year, time)
  paste0(
    "The dates in `start` and `end` do not show one order of day and month: ",
    shown, ". Ask the site, then give `date_format`: \"", formats[1],
    "\" for day first, or \"", formats[2], "\" for month first."
  )
}

#' Detect dates that a spreadsheet has read in the wrong order
#'
#' Set to the other order, Excel turns 03/04/2026 into the wrong date and leaves
#' 13/04/2026 as text. So no date cell is past the 12th, and all the text is.
#' @inheritParams finish_dates
#' @noRd
swapped_dates_problem <- function(cells, dates) {
  stored <- as.POSIXlt(.POSIXct(cells$clock[!is.na(cells$clock)], "UTC"))
  written <- dates$by_order & !is.na(dates$clock)
  written_day <- as.POSIXlt(.POSIXct(dates$clock[written], "UTC"))$mday
  swappable <- all(stored$mday <= 12) && any(stored$mday != stored$mon + 1)
  if (swappable && any(written) && all(written_day > 12)) {
    paste0(
      "Some dates are date cells, and others are text, such as ",
      quote_cell(cells$text[written][1]), ". The spreadsheet may have swapped ",
      "day and month in the date cells. Check them with the site, and write ",
      "all dates in one way."
    )
  }
}
