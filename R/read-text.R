# Delimited text. The rows are split here because general readers repair what
# must be reported: they pad short rows, and lose rows after an open quote.

#' Read delimited text into a site table
#' @param text A string from `decode_text()`.
#' @param columns A checked column map.
#' @noRd
read_delimited <- function(text, columns) {
  if (!grepl_bytes("[^\\s,;|]", text)) {
    abort_empty_table()
  }
  delimiter <- choose_delimiter(text, columns)
  records <- split_records(text, delimiter)
  rows <- which(grepl_bytes("[^\\s\\x1f]", records))
  check_patient_count(length(rows), spare = max_title_rows)
  overlong <- which(nchar(records, "bytes") > 1e5)
  if (length(overlong) > 0) {
    abort("Row ", overlong[1], " is over 100 kB, too long for one patient.")
  }
  widths <- nchar(gsub_bytes("[^\\x1f]+", "", records[rows])) + 1
  check_grid_size(length(rows), max(widths, 0))
  fields <- split_bytes(records[rows], "\x1f")
  grid <- matrix("", length(rows), max(widths, 0))
  at <- cbind(rep(seq_along(rows), lengths(fields)), sequence(lengths(fields)))
  grid[at] <- as.character(unlist(fields))

  quoted <- grepl_bytes(paste0("^ *", quoted_cell, " *\\z"), grid)
  open <- !quoted & grepl_bytes("^ *\"", grid)
  grid[] <- gsub_bytes("\\A +|(?<! ) +\\z", "", grid)
  grid[quoted] <- unquote_cell(grid[quoted])
  table <- grid_to_table(grid, rows, columns)
  header_width <- widths[rows == table$header_row]
  open <- open | holds_whole_row(grid, delimiter, header_width)
  check_text_rows(table, rows, widths, rows[row(grid)[open]])
  c(table, delimiter = delimiter)
}

quoted_cell <- "\"(?:[^\"]++|\"\")*+\""

#' Take the quotes off quoted cells
#' @param text Character vector.
#' @noRd
unquote_cell <- function(text) {
  gsub_bytes("\"\"", "\"", gsub_bytes("\\A *\"|\" *\\z", "", text))
}

#' Split text at the line ends that are outside quotes
#' @param text,delimiter Strings.
#' @return Character vector; the unit separator, byte 1f, divides the cells.
#' @noRd
split_records <- function(text, delimiter) {
  edge <- paste0("[^\\n\\x1e\\x1f", delimiter, "]")
  skip_quoted <- paste0(
    "(?<!", edge, ") *+", quoted_cell, " *+(?!", edge, ")(*SKIP)(*FAIL)|"
  )
  text <- gsub_bytes(paste0(skip_quoted, "[", delimiter, "]"), "\x1f", text)
  text <- gsub_bytes(paste0(skip_quoted, "\\n"), "\x1e", text)
  split_bytes(text, "\x1e")[[1]]
}

#' Choose the delimiter that gives the best header, or else the most cells
#' @param text A string.
#' @param columns A checked column map.
#' @noRd
choose_delimiter <- function(text, columns) {
  delimiters <- c(",", ";", "\t", "|")
  opening <- substr(text, 1, 1e5)
  scores <- vapply(delimiters, FUN.VALUE = numeric(2), function(delimiter) {
    records <- split_records(opening, delimiter)
    records <- records[grepl_bytes("[^\\s\\x1f]", records)]
    fields <- split_bytes(utils::head(records, max_title_rows), "\x1f")
    known <- vapply(lapply(fields, unquote_cell), header_score, 0, columns)
    c(max(known, 0), sum(lengths(fields)))
  })
  delimiters[order(-scores[1, ], -scores[2, ])[1]]
}

#' Find cells in which two stray quotes have enclosed another patient's row
#' @param grid Character matrix.
#' @param delimiter A string.
#' @param width A count, the cells in a row.
#' @noRd
holds_whole_row <- function(grid, delimiter, width) {
  found <- grepl_bytes("\n", grid)
  delimiters <- gsub_bytes(paste0("[^", delimiter, "]+"), "", grid[found])
  found[found] <- nchar(delimiters) >= width - 1
  found
}

#' Refuse rows whose cells may be under the wrong header
#' @param table A site table.
#' @param rows,widths Integer; every row's number and its count of cells.
#' @param open Integer; the rows that have a stray quote.
#' @noRd
check_text_rows <- function(table, rows, widths, open) {
  most <- widths[rows == table$header_row]
  least <- max(which(has_text(table$headers)))
  ragged <- rows %in%
    setdiff(table$rows, open) &
    (widths < least | widths > most)
  abort_problems(
    "Some rows do not line up with the header:",
    c(
      sprintf(
        "Row %d has a quotation mark that is not closed in its cell. %s",
        sort(intersect(open, table$rows)),
        "Close it or remove it."
      ),
      sprintf(
        "Row %d has %d %s, but the header has %d. %s",
        rows[ragged],
        widths[ragged],
        ifelse(widths[ragged] == 1, "cell", "cells"),
        most,
        ifelse(
          widths[ragged] < most,
          "Complete it, or delete it if it is a note or a footer.",
          "Remove the extra cells, or put quotes round text with a separator."
        )
      )
    )
  )
}
