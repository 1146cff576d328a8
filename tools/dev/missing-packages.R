# Lists the R packages still needed to "run" dacrm, or for "all" of its checks.

everything <- commandArgs(TRUE) == "all"
fields <- read.dcf("DESCRIPTION", c("Imports", if (everything) "Suggests"))
needed <- trimws(sub("\\(.*", "", unlist(strsplit(fields, ","))))
needed <- c(needed, if (everything) c("lintr", "codetools"))
found <- vapply(needed, function(name) system.file(package = name), "")
writeLines(needed[!nzchar(found)])
