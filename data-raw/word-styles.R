# Writes inst/rmarkdown/report.docx, which styles the Word reports. Pandoc's own
# styles set tables so large that figures break across lines. Run from the
# package's root.

# Font sizes are in half points, and other lengths in twentieths of a point.

schemas <- "http://schemas.openxmlformats.org/"
relations <- paste0(schemas, "officeDocument/2006/relationships")

#' An XML element
#' @param .name A string.
#' @param ... Named attributes, and unnamed children as XML.
#' @param .prefix A string, the namespace prefix of the name and attributes.
tag <- function(.name, ..., .prefix = "w:") {
  parts <- list(...)
  named <- nzchar(c(names(parts), character(length(parts))))[seq_along(parts)]
  keys <- names(parts)[named]
  keys <- paste0(ifelse(grepl(":", keys), "", .prefix), keys)
  attributes <- sprintf(' %s="%s"', keys, unlist(parts[named]))
  paste0(
    "<", .prefix, .name, paste(attributes, collapse = ""), ">",
    paste(unlist(parts[!named]), collapse = ""),
    "</", .prefix, .name, ">"
  )
}
plain_tag <- function(...) tag(..., .prefix = "")
word_part <- function(...) {
  main <- paste0(schemas, "wordprocessingml/2006/main")
  tag(..., `xmlns:w` = main, `xmlns:r` = relations)
}

size <- function(points) tag("sz", val = 2 * points)
font <- function(name) tag("rFonts", ascii = name, hAnsi = name, cs = name)
space <- function(before, after) tag("spacing", before = before, after = after)
rule <- function(side) tag(side, val = "single", sz = 4, color = "555555")
style <- function(name, ..., type = "paragraph") {
  id <- gsub(" ", "", name)
  tag("style", type = type, styleId = id, tag("name", val = name), ...)
}
paragraph <- function(name, layout, text = NULL) {
  based <- tag("basedOn", val = "Normal")
  style(name, based, tag("pPr", layout), tag("rPr", text))
}
heading <- function(level, points) {
  paragraph(
    paste("Heading", level),
    c(tag("keepNext"), space(320, 100), tag("outlineLvl", val = level - 1)),
    c(tag("b"), size(points))
  )
}

cell_margin <- function(side) tag(side, w = 80, type = "dxa")
table_style <- style(
  "Table",
  type = "table",
  tag("rPr", size(8.5)),
  tag(
    "tblPr",
    tag("tblBorders", rule("top"), rule("bottom")),
    tag("tblCellMar", cell_margin("left"), cell_margin("right"))
  ),
  tag("trPr", tag("cantSplit")),
  tag(
    "tblStylePr",
    type = "firstRow",
    tag("pPr", tag("keepNext")),
    tag("rPr", tag("b")),
    tag("tcPr", tag("tcBorders", rule("bottom")), tag("vAlign", val = "bottom"))
  )
)
styles <- word_part(
  "styles",
  tag("docDefaults", tag("rPrDefault", tag("rPr", font("Arial"), size(10)))),
  style("Normal", default = 1),
  paragraph("Body Text", space(140, 140)),
  paragraph("First Paragraph", c(tag("keepNext"), space(140, 140))),
  paragraph("Compact", space(30, 30)),
  paragraph(
    "Table Caption",
    c(tag("keepNext"), tag("keepLines"), space(220, 80)),
    size(9)
  ),
  paragraph("Captioned Figure", c(tag("keepNext"), space(160, 0))),
  paragraph("Image Caption", c(tag("keepLines"), space(60, 160)), size(9)),
  paragraph("Form", c(tag("keepNext"), space(360, 60))),
  paragraph("Title", space(0, 200), c(tag("b"), size(18))),
  heading(1, 15),
  heading(2, 13),
  heading(3, 11),
  style(
    "Verbatim Char",
    type = "character",
    tag("rPr", font("Courier New"), size(8.5))
  ),
  table_style
)

# A4, with margins that also suit US Letter.
page <- tag(
  "sectPr",
  tag("footerReference", type = "default", `r:id` = "footer"),
  tag("pgSz", w = 11906, h = 16838),
  tag(
    "pgMar",
    top = 1300,
    right = 1250,
    bottom = 1400,
    left = 1250,
    header = 700,
    footer = 700,
    gutter = 0
  )
)
page_number <- tag(
  "p",
  tag("pPr", tag("jc", val = "center")),
  tag("fldSimple", instr = "PAGE", tag("r", tag("t", "1")))
)

links <- function(...) {
  targets <- c(...)
  link <- function(id, target) {
    type <- paste0(relations, "/", id)
    plain_tag("Relationship", Id = id, Type = type, Target = target)
  }
  plain_tag(
    "Relationships",
    xmlns = paste0(schemas, "package/2006/relationships"),
    Map(link, names(targets), targets)
  )
}
content_type <- function(part, kind) {
  type <- "application/vnd.openxmlformats-officedocument.wordprocessingml."
  plain_tag(
    "Override",
    PartName = paste0("/word/", part, ".xml"),
    ContentType = paste0(type, kind, "+xml")
  )
}
parts <- c(
  `[Content_Types].xml` = plain_tag(
    "Types",
    xmlns = paste0(schemas, "package/2006/content-types"),
    plain_tag(
      "Default",
      Extension = "rels",
      ContentType = "application/vnd.openxmlformats-package.relationships+xml"
    ),
    content_type("document", "document.main"),
    content_type("styles", "styles"),
    content_type("footer1", "footer")
  ),
  `_rels/.rels` = links(officeDocument = "word/document.xml"),
  `word/_rels/document.xml.rels` = links(
    styles = "styles.xml",
    footer = "footer1.xml"
  ),
  `word/document.xml` = word_part("document", tag("body", tag("p"), page)),
  `word/footer1.xml` = word_part("ftr", page_number),
  `word/styles.xml` = styles
)

file <- file.path(getwd(), "inst/rmarkdown/report.docx")
unlink(file)
withr::with_tempdir({
  for (path in names(parts)) {
    dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
    writeLines(c('<?xml version="1.0" encoding="UTF-8"?>', parts[[path]]), path)
  }
  utils::zip(file, names(parts), flags = "-qX -nw")
})
