# Lints all R code, with the package and the tests' helpers in view.

library(testthat)
visible <- attach(NULL, name = "dacrm-for-lintr")
invisible(list2env(as.list(asNamespace("dacrm")), visible))
for (file in c(
  Sys.glob("tests/testthat/helper-*.R"),
  "inst/validation/jags.R",
  "bench/measure.R"
)) {
  sys.source(file, visible)
}

folders <- c("R", "tests", "vignettes", "inst", "bench", "data-raw", "tools")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
found <- Filter(length, lapply(files, lintr::lint))
invisible(lapply(found, print))
quit(status = length(found) > 0)
