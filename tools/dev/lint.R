# Lints all R code, with the package and the tests' helpers in view.

library(lintr)
library(testthat)
visible <- attach(NULL, name = "dacrm-for-lintr")
invisible(list2env(as.list(asNamespace("dacrm")), visible))
for (file in c(
  Sys.glob("tests/testthat/helper-*.R"),
  "inst/validation/jags.R",
  "bench/measure.R",
  "vignettes/setup.R"
)) {
  sys.source(file, visible)
}

folders <- c("R", "tests", "vignettes", "inst", "bench", "data-raw", "tools")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
cores <- if (.Platform$OS.type == "unix") 2 else 1
found <- Filter(
  length,
  parallel::mclapply(files, lint, mc.cores = cores)
)
invisible(lapply(found, print))
quit(status = length(found) > 0)
