# Runs the program written against a release, and stores what it gives. Run from
# the package's root, once per release, with that release installed.

library(dacrm)
source("tests/testthat/helper-release.R")

stem <- paste0("tests/testthat/fixtures/release-", packageVersion("dacrm"))
stopifnot(!file.exists(paste0(stem, ".rds")))
saveRDS(run_program(paste0(stem, ".R")), paste0(stem, ".rds"), compress = "xz")
