# Writes data/ from the two tables here; R/base-data.R gives their sources. Run
# from the package's root.

pancreatic <- read.csv("data-raw/pancreatic.csv")
esophageal <- read.csv("data-raw/esophageal_reconstructed.csv")

dir.create("data", showWarnings = FALSE)
save(pancreatic, file = "data/pancreatic.rda", compress = "bzip2")
save(esophageal, file = "data/esophageal.rda", compress = "bzip2")
