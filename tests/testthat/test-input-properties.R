# A trial is drawn, written as some site might, and read back.

draw_trial <- function() {
  n <- sample(4:9, 1)
  dlt <- sample(c(1, 0, stats::rbinom(n - 2, 1, 0.25)))
  # The first start, on the 13th, shows the order of day and month.
  start <- as.Date("2026-01-13") + c(0, sort(sample(60, n - 1)))
  last <- pmin(start + 35, max(start) + 10)
  data.frame(
    id = sprintf("%03d", sample(999, n)),
    level = sample(4, n, replace = TRUE),
    start = start,
    end = pmin(start + ifelse(dlt == 1, sample(c(1:27, 28, 28), n), 35), last),
    dlt = dlt,
    last = last
  )
}

# Each patient has one time of day, or at least one cell without any.
write_times <- function(trial, spelling) {
  n <- nrow(trial)
  time <- sprintf(" %02d:%02d", sample(4:23, n), sample(59, n))
  offset <- if (spelling == "%F") pick("", "+09:00", "-05:00", "Z") else ""
  write <- function(date) {
    timed <- stats::runif(n) < pick(0, 0.5, 1)
    paste0(format(date, spelling), ifelse(timed, paste0(time, offset), ""))
  }
  lapply(trial[c("start", "end", "last")], write)
}

write_site_table <- function(trial, typed_dates) {
  spelling <- pick("%F", "%F", "%d-%b-%y", "%d%b%Y", "%d/%m/%Y", "%m/%d/%Y")
  times <- if (typed_dates) trial else write_times(trial, spelling)
  amount <- c(20, 30, 40, 50)[trial$level]
  words <- pick(c("No", "Yes"), c("N", "Y"), 0:1, c(FALSE, TRUE))
  under <- function(column, ...) stats::setNames(list(column), pick(...))
  onset <- replace(times$end, trial$dlt == 0, NA)
  columns <- c(
    under(trial$id, "id", "Subject ID", "USUBJID", "Patient"),
    pick(
      under(trial$level, "level", "Dose level"),
      under(amount, "dose", "Dose (mg/m2)"),
      under(paste(amount, "mg/m2"), "DOSE")
    ),
    under(times$start, "start", "Start date", "Date of first dose"),
    pick(
      under(words[trial$dlt + 1], "dlt", "DLT (Y/N)"),
      under(words[trial$dlt + 1], "DLT"),
      under(1 - trial$dlt, "CNSR")
    ),
    pick(
      under(times$end, "end", "End date"),
      c(under(onset, "dlt_time", "DLT date"), under(times$last, "Last contact"))
    ),
    list(Comment = rep("rash, \"mild\"; better", nrow(trial)))
  )
  data.frame(sample(columns), check.names = FALSE)[sample(nrow(trial)), ]
}

save_site_table <- function(table, kind, env = parent.frame()) {
  path <- withr::local_tempfile(fileext = paste0(".", kind), .local_envir = env)
  if (kind == "csv") {
    writeLines(pick(character(), c("Study 7: listing", "")), path)
    suppressWarnings(utils::write.table(
      table,
      path,
      append = TRUE,
      sep = pick(",", ";", "\t"),
      na = "",
      row.names = FALSE,
      qmethod = "double"
    ))
    return(path)
  }
  flag <- pick("false", "true", "1")
  dates <- vapply(table, inherits, NA, "Date") & flag != "false"
  table[dates] <- lapply(table[dates], `-`, 1462)
  sheets <- list(Old = table[1, ], Patients = table)
  hide <- function(workbook) openxlsx::sheetVisibility(workbook)[1] <- "hidden"
  set_epoch_1904(local_site_workbook(sheets, hide, env), flag)
}

test_that("any form of a trial gives the clean result, both ways", {
  for (package in c("haven", "zip")) {
    skip_if_not_installed(package)
  }
  withr::local_seed(11)
  withr::local_locale(LC_TIME = "C")
  for (i in 1:60) {
    withr::local_timezone(pick("UTC", "Asia/Tokyo", "America/New_York"))
    trial <- draw_trial()
    # Everyone's last contact is before this, so times of day cannot matter.
    now <- max(trial$last) + 1
    clean <- site_fit(trial[1:5], now)
    table <- write_site_table(trial, typed_dates = i %% 3 == 0)
    file <- save_site_table(table, pick("csv", "xlsx"))
    if (is.numeric(table[["DLT"]])) {
      table$DLT <- haven::labelled(2 - table$DLT, c(Yes = 1, No = 2))
    }
    expect_both_ways(table, clean, now)
    fit <- site_fit(read_quietly(file), now)
    expect_within(figures(fit), figures(clean), 1e-9)
    expect_identical(summary(fit), summary(clean))
  }
})

test_that("one corrupted cell gives an error that names it, both ways", {
  withr::local_seed(12)
  withr::local_locale(LC_TIME = "C")
  for (i in 1:100) {
    trial <- draw_trial()
    spelling <- pick("%F", "%d-%b-%y", "%d/%m/%Y")
    table <- data.frame(
      Subject = trial$id,
      dose = paste(c(20, 30, 40, 50)[trial$level]),
      start = format(trial$start, spelling),
      end = format(trial$end, spelling),
      dlt = c("No", "Yes")[trial$dlt + 1]
    )
    row <- 1 + sample(nrow(table) - 1, 1)
    column <- sample(names(table), 1, prob = c(1, 2, 3, 3, 2))
    redate <- function(from, to) {
      format(
        trial[[column]][row],
        sub(from, to, sub("%F", "%Y-%m-%d", spelling))
      )
    }
    cell <- switch(
      column,
      Subject = table$Subject[1],
      dose = pick("35", "200", "2O", "20-30", "#REF!", "20 mg/kg"),
      dlt = pick("Yes?", "2", "Unknown", "G3", "Y/N"),
      pick(
        redate("%d", pick("32", "00", "UN", "")),
        redate("%[mb]", pick("UNK", "00")),
        redate("%[Yy]", pick("226", "20266", "2O26")),
        paste(table[row, column], pick("?", "(approx)", "25:00")),
        "46030"
      )
    )
    table[row, column] <- cell
    path <- save_site_table(table, "csv")
    for (read in list(\() table, \() read_quietly(path))) {
      error <- tryCatch(site_fit(read(), "2026-06-01"), dacrm_error = identity)
      text <- if (inherits(error, "error")) conditionMessage(error) else "none"
      named <- paste0("(patient \"", table$Subject[row], "\"), column \"")
      header <- if (column != "Subject") column
      expect_match(text, paste0(named, header), fixed = TRUE, info = cell)
    }
  }
})
