# The columns of times are read as one, so that they share a type, a zone and an
# order of day and month.

# No trial lasts this many days; a larger number is a date without its format.
longest_study_time <- 10000
lost_format <- "For day numbers, give date_format = \"excel\" or \"sas\"."

#' Parse columns of dates or study times
#' @param cells A named list of cells.
#' @param how A list of the reading's options; see `type_records()`.
#' @return A list of the parsed `columns`, table-wide `problems`, the `order`.
#' @noRd
parse_time_columns <- function(cells, how) {
  all <- bind_columns(cells)
  n <- length(cells[[1]]$text)
  wrong <- "is not a whole, real date or a number. Write dates as 2026-01-05."
  times <- parse_number_cells(all, how, "time", wrong)
  dates <- read_dates(all, times$value, how)
  dated <- any(!is.na(dates$clock) | dates$order == "unknown")
  large <- abs(times$value) >= longest_study_time
  if (dated || !is.null(how$date_format)) {
    times <- finish_dates(all, dates, !is.na(times$value), n, how)
  } else if (is.null(how$design) && any(large, na.rm = TRUE)) {
    wrong <- "is too large for a study time."
    times$fault <- fault(large, paste(wrong, lost_format))
  }
  column <- function(j) lapply(times, `[`, (j - 1) * n + seq_len(n))
  list(
    columns = stats::setNames(lapply(seq_along(cells), column), names(cells)),
    problems = order_problems(all, dates),
    order = how$date_format %||% setdiff(dates$order, "")
  )
}

#' Each cell's `clock`, `offset` and `order`, if it is a date
#' @param cells Cells.
#' @param number Numeric; the cells read as numbers.
#' @inheritParams parse_time_columns
#' @noRd
read_dates <- function(cells, number, how) {
  n <- length(number)
  dates <- list(clock = cells$clock, offset = rep(NA, n), order = character(n))
  serials <- isTRUE(how$date_format %in% c("excel", "sas"))
  formatted <- !is.null(how$date_format) && !serials
  digits <- is.na(number) | number > 1e7 | formatted
  written <- which(!is.na(cells$text) & is.na(cells$clock) & digits)
  if (length(written) > 0) {
    time <- split_time_of_day(cells$text[written])
    dates$offset[written] <- time$offset
    if (formatted) {
      clock <- parse_formatted_dates(cells$text[written], how$date_format)
    } else {
      read <- parse_date_text(time$date, how$date_hint)
      dates$order[written] <- read$order
      clock <- 86400 * read$days + time$seconds
    }
    dates$clock[written] <- clock
  }
  if (serials) {
    clock <- serial_clock(number, how$date_format, how$epoch)
    # Pasted from a workbook of the other epoch, they would be four years out.
    gap <- vapply(clock, \(x) min(abs(x - dates$clock), Inf, na.rm = TRUE), 0)
    near <- gap < 2 * 365 * 86400 | gap == Inf
    at <- which(is.na(dates$clock) & number >= longest_study_time & near)
    dates$clock[at] <- clock[at]
  }
  dates
}

#' Make dates of the readings, and say what is wrong with the rest
#' @inheritParams read_dates
#' @param dates A result of `read_dates()`.
#' @param numeric Logical; the cells that are numbers.
#' @param n A count of patients.
#' @noRd
finish_dates <- function(cells, dates, numeric, n, how) {
  wrong <- rep("is not a whole, real date like 2026-01-05.", length(numeric))
  wrong[numeric] <- paste("is a number among dates.", lost_format)
  ordered <- nzchar(dates$order)
  unlike <- "is no date if %s like the others. Mend it, or give `date_format`."
  wrong[ordered] <- sprintf(unlike, dates$order[ordered])
  wrong[dates$order == "unknown"] <- NA
  wrong[!is.null(how$date_format)] <- "does not fit the `date_format` given."
  clock <- dates$clock
  unlikely <- which(abs(clock / (365.25 * 86400) - 55) > 75)
  clock[unlikely] <- NA
  wrong[unlikely] <- "is not a likely date. Check its year and its format."
  # A time more than summer time's hour from the site's zone is moved into it.
  timed <- rowSums(matrix(clock %% 86400 == 0, n), na.rm = TRUE) == 0
  site <- dates$offset[which.max(clock + 0 * dates$offset)]
  away <- which(timed & abs(dates$offset - site) > 3600)
  clock[away] <- clock[away] + site - dates$offset[away]
  zone <- how$zone %||% if (length(site) > 0) fixed_zone(site) else "UTC"
  parsed_column(clock_to_time(clock, zone), cells, wrong)
}

#' Ask for the order of day and month, if it is unknown or may be swapped
#' @inheritParams finish_dates
#' @noRd
order_problems <- function(cells, dates) {
  if (all(dates$order == "")) {
    return(NULL)
  }
  text <- utils::head(unique(cells$text[dates$order == "unknown"]), 12)
  gap <- substr(sub("^[0-9]+", "", c(text, "")[1]), 1, 1)
  year <- if (grepl("[0-9]{4}", text[1])) "Y" else "y"
  formats <- gsub("y", year, c("%d %m %y", "%m %d %y", "%y %m %d"))
  formats <- quote_cell(gsub(" ", gap, formats))
  # Set to the other order, Excel turns 03/04/2026 into the wrong date and keeps
  # 13/04/2026 as text. So no date cell is past the 12th, and all the text is.
  stored <- as.POSIXlt(.POSIXct(cells$clock[!is.na(cells$clock)], "UTC"))
  written <- which(nzchar(dates$order) & !is.na(dates$clock))
  late <- as.POSIXlt(.POSIXct(dates$clock[written], "UTC"))$mday > 12
  swappable <- all(stored$mday <= 12) && any(stored$mday != stored$mon + 1)
  c(
    paste0(
      "The dates do not show one order of their parts: ",
      toString(quote_cell(text)), ". Ask the site, then give `date_format`: ",
      formats[1], " for day first, ", formats[2], " for month first, or ",
      formats[3], " for year first."
    )[length(text) > 0],
    paste0(
      "Some dates are date cells, and others are text, such as ",
      quote_cell(cells$text[written[1]]), ". The spreadsheet may have swapped ",
      "day and month in the date cells. Check them, and write all in one way."
    )[swappable && length(late) > 0 && all(late)]
  )
}
