# Lists the R packages still needed for one of setup.sh's purposes.

listed <- function(field) {
  trimws(sub("\\(.*", "", strsplit(read.dcf("DESCRIPTION", field), ",")[[1]]))
}
files <- c("readr", "readxl", "haven", "rmarkdown")
app <- c("shiny", "bslib", "callr", "knitr", files)
extra <- list(
  app = app,
  browser = app,
  site = c(listed("Suggests"), "pkgdown"),
  all = c(listed("Suggests"), "lintr")
)
needed <- c(listed("Imports"), extra[[commandArgs(TRUE)]])
found <- vapply(needed, function(name) system.file(package = name), "")
writeLines(needed[!nzchar(found)])
