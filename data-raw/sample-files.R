# Writes inst/extdata/site-export.csv: the pancreatic trial as a site might have
# sent it on study day 364, just before patient 16. Run from the package's root.

trial <- read.csv("data-raw/pancreatic.csv")
cut_off <- 364
day_zero <- as.Date("2025-03-03")

# month.abb is English in every locale, which "%b" is not.
sas_date <- function(study_day) {
  date <- as.POSIXlt(day_zero + study_day)
  month <- toupper(month.abb[date$mon + 1])
  sprintf("%02d%s%d", date$mday, month, date$year + 1900)
}

trial <- trial[trial$start < cut_off, ]
finished <- trial$end <= cut_off
rows <- paste(
  trial$id,
  paste(trial$dose, "mg/m2"),
  sas_date(trial$start),
  ifelse(finished & trial$dlt == 1, "Yes", "No"),
  sas_date(pmin(trial$end, cut_off)),
  ifelse(finished, trial$status, ""),
  sep = ","
)
title <- paste(
  "\"Doses, outcomes and study days are from Muler et al. (2004) as tabulated",
  "by Liu, Yin and Yuan (2013). The calendar dates are made up.",
  paste0("Data cut-off: ", sas_date(cut_off), ".\"")
)
header <- "Subject,Dose,First dose,DLT,Last assessed,Status"

dir.create("inst/extdata", showWarnings = FALSE, recursive = TRUE)
writeLines(c(title, header, rows), "inst/extdata/site-export.csv")
