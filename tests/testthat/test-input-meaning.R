# All records here are invented. Posterior means with six decimals were worked
# out apart from the package.

three <- data.frame(level = 1, dlt = c(0, 0, 1), followup = c(28, 20, 7))

test_that("a unit must be the design's, wherever it is stated", {
  amounts <- data.frame(dose = 20, three[-1])
  stating <- function(unit) {
    labelled <- amounts
    attr(labelled$dose, "label") <- paste0("Dose (", unit, ")")
    list(
      transform(amounts, dose = paste(dose, unit)),
      stats::setNames(amounts, c(paste("Dose,", unit), "dlt", "followup")),
      cbind(amounts, `Dose unit` = unit),
      labelled
    )
  }
  for (patients in stating("mg/kg")) {
    text <- "in mg/kg, but the design is in mg/m2"
    expect_refusal(site_fit(patients), text)
    expect_refusal(site_fit(read_quietly(patients)), text)
  }
  for (patients in stating("MG/m\u00b2")) {
    expect_both_ways(patients, site_fit(three))
  }
})

test_that("a unit of time must be the design's", {
  weeks <- stats::setNames(three, c("level", "dlt", "Follow-up (weeks)"))
  for (patients in list(weeks, transform(three, followup = "3 wk"))) {
    text <- "in weeks, but the design is in days"
    expect_refusal(site_fit(patients), text)
    expect_refusal(site_fit(read_quietly(patients)), text)
  }
  expect_both_ways(
    transform(three, followup = paste(followup, "days")),
    site_fit(three)
  )
})

test_that("a unit survives a CSV file, and lapses once the user converts", {
  records <- read_quietly(transform(
    three,
    followup = paste(followup / 7, "wk")
  ))
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(records, path, row.names = FALSE)
  expect_refusal(site_fit(utils::read.csv(path)), "in weeks")
  expect_both_ways(transform(records, followup = 7 * followup), site_fit(three))
})

test_that("a censoring flag is never taken for a DLT flag", {
  lines <- c("USUBJID,DOSE,AVAL,CNSR", "a,20,5,0", "b,20,9,0", "c,20,12,0")
  read <- function(...) read_site_lines(lines, columns = c(...))
  expect_refusal(read(followup = "AVAL", dlt = "CNSR"), "`censored`")
  fit <- site_fit(read(followup = "AVAL", censored = "CNSR"))
  expect_identical(summary(fit)$decision, "stop")
  expect_within(fit$p_mean[1], 0.716103, 1e-6)
  flagged <- data.frame(three[-2], CNSR = c(1, 2, 0))
  expect_both_ways(flagged, site_fit(three))
  copied <- cbind(three[-2], CNSR = c(1, 1, 0), dlt = c(1, 1, 0))
  expect_refusal(site_fit(copied), "`censored`")
})

test_that("labels that look like levels are not read as positions", {
  design <- site_design(doses = c("-1", "1", "2", "3"), dose_unit = NULL)
  expect_refusal(site_fit(three, design = design), "`dose` column")
  labelled <- stats::setNames(three, c("dose", "dlt", "followup"))
  expect_identical(site_fit(labelled, design = design)$n, c(0L, 3L, 0L, 0L))
  # No dose is labelled 4, so these can only be positions.
  top <- transform(three, level = c(3, 3, 4))
  expect_identical(site_fit(top, design = design)$n, c(0L, 0L, 2L, 1L))
})

test_that("value labels and missing-value codes are honoured", {
  skip_if_not_installed("haven")
  patients <- three
  patients$dlt <- haven::labelled(c(1, 1, 0), c(Yes = 0, No = 1))
  gone <- haven::tagged_na("e")
  patients$status <- haven::labelled(rep(NA_real_, 3), c(Excluded = gone))
  expect_both_ways(patients, site_fit(three))
  patients$status[2] <- gone
  expect_both_ways(patients, site_fit(three[-2, ]))
  patients$followup <- haven::labelled_spss(c(999, 20, 7), na_values = 999)
  expect_refusal(site_fit(patients), "Row 1, column \"followup\": empty")
  expect_identical(read_quietly(patients)$followup, c(NA, 20, 7))
})

test_that("usual headers need no `columns`, and rivals are an error", {
  rows <- c("D1,1,2026-01-05,2026-02-02,N", "D2,1,2026-01-06,2026-01-09,Y")
  expected <- read_site_lines(c("id,level,start,end,dlt", rows))
  for (header in c(
    "Patient ID,Dose level,Start date,End date,DLT (Y/N)",
    "USUBJID,Level,Date of first dose,END_DATE,DLT?"
  )) {
    expect_identical(read_site_lines(c(header, rows)), expected)
  }
  expect_refusal(
    read_site_lines("Dose,Start date,First dose,End date,DLT"),
    "could be `start`: \"Start date\", \"First dose\""
  )
  repeated <- cbind(Subject = c("E1", "E2", "E2"), three)
  expect_refusal(site_fit(repeated), "\"E2\" is repeated")
  expect_refusal(site_fit(read_quietly(repeated)), "\"E2\" is repeated")
})

site_sheet <- c(
  "Subject,Dose (mg/m2),First dose,DLT,DLT onset date,Last contact,Status",
  "G1,20,2026-01-05,No,,2026-02-09,Completed",
  "G2,20,2026-01-06,Yes,2026-01-15,2026-02-09,Completed",
  "G3,20,2026-01-07,Yes,2026-01-20,2026-02-09,Ongoing",
  "G4,20,2026-01-20,No,,2026-01-26,Withdrew consent",
  "G5,20,2026-02-02,Pending,,2026-02-09,Ongoing"
)
site_words <- list(
  dlt = c(Pending = "no"),
  status = c(Completed = "", Ongoing = "", "Withdrew consent" = "withdrawn")
)

test_that("a patient ends at the DLT, or else at the last contact", {
  read <- function(lines, ...) read_site_lines(lines, ..., values = site_words)
  fit <- site_fit(read(site_sheet))
  expect_identical(summary(fit)$decision, "stay")
  expect_within(fit$p_mean[1], 0.52983, 5e-6)
  expect_refusal(read_site_lines(site_sheet), "\"Completed\" is not")
  expect_refusal(read(sub("2026-01-15", "", site_sheet)), "`dlt_time`")
  expect_refusal(read(sub("Yes", "No", site_sheet)), "with no DLT")
  named <- c(start = "First dose", dose = "Dose (mg/m2)", end = "Last contact")
  expect_refusal(read(site_sheet, columns = named), "is not the DLT's time")
  expect_refusal(
    read_site_lines(site_sheet, values = list(staus = c(a = ""))),
    "`values` must be"
  )
})

test_that("the reader says how it read", {
  lines <- c("Study 1", paste0(site_sheet, c(",Age", rep(",60", 5))))
  lines <- gsub("2026-(..)-(..)", "\\2/\\1/2026", lines)
  said <- capture_messages(
    da_crm_read(local_site_file(lines), values = site_words)
  )
  for (text in c(
    "Read 5 patients",
    "start = \"First dose\"",
    "2026-01-05 to 2026-02-09, read as day first",
    "dose in mg/m2",
    "not used: \"Age\"",
    "titles or notes: 1."
  )) {
    expect_match(gsub("\\s+", " ", said), text, fixed = TRUE)
  }
})

test_that("each agent may have its own column", {
  lines <- c("Drug A (mg),Drug B (mg),dlt,followup", "20,2,0,3", "10,1,1,2")
  agents <- c(A = "Drug A (mg)", B = "Drug B (mg)")
  records <- read_site_lines(lines, columns = agents)
  expect_identical(which(da_crm_next(grid_design(), records)$n > 0), c(1L, 5L))
  expect_refusal(da_crm_next(grid_design(dose_unit = "ug"), records), "in mg")
  expect_refusal(da_crm_next(paper_design(), records), "`level` or `dose`")
})

test_that("outcome strings and untimed tables are fully followed", {
  design <- paper_design(method = "complete")
  timed <- outcomes("1NNN 2NNT")
  expected <- figures(da_crm_next(design, timed))
  expect_equal(figures(da_crm_next(paper_design(), "1NNN 2nnt")), expected)
  expect_both_ways(timed[1:2], da_crm_next(design, timed), NULL, design)
  expect_output(print(da_crm_next(design, timed[1:2])), "no times")
  expect_refusal(da_crm_next(paper_design(), timed[1:2]), "\"complete\"")
  expect_refusal(da_crm_next(design, "1NNX"), "1NNN 2NNT")
  expect_refusal(da_crm_next(design, "7NNN"), "\"7\" must be one of")
  expect_identical(summary(da_crm_next(design, ""))$decision, "start")
})

test_that("a quoted note may hold commas and a line break", {
  note <- c("1,0,28,\"rash, cough, fever, itch,", "better now\"")
  lines <- c("level,dlt,followup,note", note, "1,1,7,none")
  expect_identical(read_site_lines(lines)$dlt, 0:1)
})

test_that("columns that say the same thing must agree, both ways", {
  refuse <- function(patients, text, ...) {
    expect_refusal(site_fit(patients, ...), text)
    expect_refusal(site_fit(read_quietly(patients), ...), text)
  }
  agents <- data.frame(three, `A (mg)` = 20, `B (mg)` = 1, check.names = FALSE)
  refuse(agents, "does not match", design = grid_design(time_unit = "days"))
  dated <- cbind(three, start = "2026-01-05", DLTDAT = c(NA, NA, "2026-01-12"))
  expect_both_ways(dated, site_fit(three), NULL)
  refuse(transform(dated, followup = 20), "is not the DLT's time", NULL)
  refuse(transform(dated, dlt = 0), "with no DLT", NULL)
  timed <- cbind(three[1:2], `Days followed` = 20, `Time to DLT` = c(NA, NA, 3))
  refuse(timed, "is not the DLT's time")
  edited <- read_site_lines(site_sheet, values = site_words)
  edited$last_contact[5] <- edited$last_contact[5] + 1
  expect_refusal(site_fit(edited), "differs from `last_contact`")
})

test_that("a usual header that is passed over is named", {
  patients <- cbind(three, `Patient status` = "Ongoing")
  expect_output(print(site_fit(patients)), "not used.*\"Patient status\"")
})
