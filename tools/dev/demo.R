# Runs the README's example, so that the two cannot differ.

readme <- readLines("README.md", encoding = "UTF-8")
fences <- which(startsWith(readme, "```"))
starts <- which(readme == "```r" & c(readme[-1], "") == "library(dacrm)")
end <- min(fences[fences > starts[1]])
grDevices::pdf(NULL)
source(
  exprs = parse(text = readme[(starts[1] + 1):(end - 1)]),
  echo = TRUE,
  max.deparse.length = 500
)
