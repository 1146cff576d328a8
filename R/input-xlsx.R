# What readxl does not tell of an xlsx file, from its XML: hidden sheets, the
# epoch, failed formulas and merged cells. It gives NA for the last two, but an
# empty `end` or `status` has a meaning.

#' An xlsx file's `epoch`, its `unseen` sheets, and the `parts` that hold them
#' @param path A string.
#' @noRd
xlsx_layout <- function(path) {
  book <- read_part(path, "workbook.xml")
  sheets <- find_markup(book, "<sheet\\s[^>]*>")
  links <- read_part(path, "workbook.xml.rels")
  links <- find_markup(links, "<Relationship\\s[^>]*>")
  id <- markup_attribute(sheets, "\\w+:id")
  links <- links[match(id, markup_attribute(links, "Id"))]
  hidden <- grepl("idden", markup_attribute(sheets, "state"))
  list(
    epoch = 1900 + 4 * grepl_bytes("(?i)date1904\\s*=\\s*.\\s*(1|t|on)", book),
    unseen = which(hidden | !grepl("/worksheet[\"']", links)),
    parts = sub("^/", "", markup_attribute(links, "Target"))
  )
}

#' Read one XML part of an xlsx file
#' @param path,name Strings.
#' @noRd
read_part <- function(path, name) {
  parts <- utils::unzip(path, list = TRUE)
  part <- which(endsWith(parts$Name, name))[1]
  connection <- unz(path, parts$Name[part], open = "rb")
  on.exit(close(connection))
  xml <- rawToChar(readBin(connection, raw(), parts$Length[part]))
  # Some writers put a namespace prefix on every element.
  gsub_bytes("(</?)\\w+:", "\\1", xml)
}

#' Every match of a pattern in some XML
#' @param xml,pattern Strings.
#' @noRd
find_markup <- function(xml, pattern) {
  found <- gregexpr(pattern, xml, perl = TRUE, useBytes = TRUE)
  mark_utf8(regmatches(xml, found)[[1]])
}

#' The value of an attribute of XML elements
#' @param elements Character vector.
#' @param name A string, a regular expression.
#' @noRd
markup_attribute <- function(elements, name) {
  capture_groups(elements, paste0("\\s", name, "=[\"']([^\"']*)"))[, 1]
}

#' Turn references such as "AB12" into a list of `row` and `column` numbers
#' @param references Character vector.
#' @noRd
cell_position <- function(references) {
  parts <- capture_groups(references, "^([A-Z]??)([A-Z]??)([A-Z])([0-9]+)")
  digits <- matrix(match(parts[, 1:3], LETTERS, nomatch = 0), ncol = 3)
  list(row = as.double(parts[, 4]), column = drop(digits %*% 26^(2:0)))
}

#' Stop at malformed cells and merged ranges, some of which crash readxl
#' @param xml A string, a sheet's XML, which is returned.
#' @noRd
check_cell_markup <- function(xml) {
  # readxl passes over a row whose tag is broken.
  verbatim <- "(?s)(?:<!--.*?-->|<!\\[CDATA\\[.*?]]>)(*SKIP)(*FAIL)"
  attribute <- "\\s++[\\w.:-]++\\s*+=\\s*+(?:\"[^\"<]*+\"|'[^'<]*+')"
  tag <- paste0("/?[\\w.:-]++(?:", attribute, ")*+\\s*+/?>")
  if (grepl_bytes(paste0(verbatim, "|<(?![?!]|", tag, ")"), xml)) {
    stop("a sheet's XML is malformed.")
  }
  cell <- "[A-Z]{1,3}[1-9][0-9]{0,6}"
  improper <- function(element, attribute, value) {
    start <- paste0("<", element, "(?=\\s)[^<]*?\\s(?!xmlns)(?:\\w+:)?")
    wrong <- paste0("\\s*=\\s*([\"'])(?!", value, "\\1)")
    grepl_bytes(paste0(start, attribute, wrong), xml)
  }
  range <- paste0(cell, "(?::", cell, ")?")
  if (improper("c", "r", cell) || improper("mergeCell", "ref", range)) {
    stop("a cell's address is not like \"B2\".")
  }
  inline <- "<c\\s[^>]*inlineStr[^>]*(?<!/)>\\s*+(?!</c\\s*>)"
  if (grepl_bytes(paste0("(?s)", inline, "(?:(?!<is\\b).)*?</c\\s*>"), xml)) {
    stop("a cell that is marked as inline text holds none.")
  }
  xml
}

# A cell element with content; cells that only have a style close themselves.
filled_cell <- "<c\\s[^>]*(?<!/)>"

#' Refuse too many rows, or a far cell that would make readxl fill the memory
#' @param xml A string.
#' @noRd
check_sheet_size <- function(xml) {
  check_opening(charToRaw(xml), "<v></v>", "(?s)<(v|is)>.*?</row>")
  at <- cell_position(markup_attribute(find_markup(xml, filled_cell), "r"))
  check_grid_size(max(at$row, 0, na.rm = TRUE), max(at$column, 0))
}

#' Mark failed formulas, and repeat a merged cell in each row that it covers
#' @param values A list of columns that are lists of cells.
#' @param xml A string, the sheet's XML.
#' @noRd
restore_lost_cells <- function(values, xml) {
  errors <- "<c\\s[^>]*\\bt=\"e\"[^>]*(?<!/)>"
  formula <- "\\s*<f\\b(?:[^>]*/>|[^>]*>[^<]*</f>)\\s*"
  # An empty result is a real one only if the cell is marked as text.
  cell <- paste0(filled_cell, formula)
  unsaved <- paste0(cell, "</c>|(?![^>]*t=\"str\")", cell, "<v(?: ?/>|></v>)")
  failed <- find_markup(xml, paste0(errors, "|", unsaved))
  at <- cell_position(markup_attribute(failed, "r"))
  for (i in which(at$column %in% seq_along(values))) {
    values[[at$column[i]]][[at$row[i]]] <- failed_formula
  }
  ranges <- markup_attribute(find_markup(xml, "<mergeCell\\s[^>]*>"), "ref")
  first <- cell_position(ranges)
  last <- cell_position(sub(".*:", "", ranges))
  for (i in which(last$row > first$row & first$column <= length(values))) {
    column <- values[[first$column[i]]]
    rows <- seq_along(column)
    covered <- which(rows >= first$row[i] & rows <= last$row[i])
    column[covered] <- column[covered[1]]
    values[[first$column[i]]] <- column
  }
  values
}

failed_formula <- "#FORMULA WITHOUT A VALUE"
