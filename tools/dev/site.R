# Builds the site, with the pages of docs/ that pkgdown would leave out.

options(pkgdown.internet = FALSE)
pkgdown::build_site(install = FALSE)

folder <- file.path(pkgdown::as_pkgdown()$dst_path, "docs")
dir.create(folder, showWarnings = FALSE)
file.copy("vignettes/vignette.css", folder, overwrite = TRUE)
for (page in list.files("docs", "[.]md$")) {
  lines <- readLines(file.path("docs", page), encoding = "UTF-8")
  source <- tempfile(fileext = ".md")
  writeLines(gsub("[(](\\w+)[.]md[)]", "(\\1.html)", lines), source)
  rmarkdown::pandoc_convert(
    source,
    from = "gfm",
    output = file.path(normalizePath(folder), sub("md$", "html", page)),
    options = c("--standalone", "--css=vignette.css", "-M", "pagetitle=dacrm")
  )
}
