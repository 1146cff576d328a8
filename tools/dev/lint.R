# Lints all R code with lintr's defaults. Usage: lint.R style|usage
# Only "usage", which looks for unknown names, needs the package installed.

library(lintr)
linters <- linters_with_defaults()
is_usage <- names(linters) == "object_usage_linter"

if (match.arg(commandArgs(TRUE), c("style", "usage")) == "style") {
  linters <- linters[!is_usage]
} else {
  linters <- linters[is_usage]
  library(testthat)
  visible <- attach(NULL, name = "dacrm-for-lintr")
  list2env(as.list(asNamespace("dacrm")), visible)
  for (file in c(
    Sys.glob("tests/testthat/helper-*.R"),
    "inst/validation/jags.R",
    "bench/measure.R",
    "vignettes/setup.R"
  )) {
    sys.source(file, visible)
  }
}

folders <- c("R", "tests", "vignettes", "inst", "bench", "data-raw", "tools")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
cores <- if (.Platform$OS.type == "unix") 2 else 1
found <- Filter(
  length,
  parallel::mclapply(files, lint, linters = linters, mc.cores = cores)
)
invisible(lapply(found, print))
quit(status = length(found) > 0)
