# Delimited text. The rows are split here because readr repairs what must be
# reported: it pads short rows, and loses rows after an open quote.

quoted_cell <- "\"(?:[^\"]++|\"\")*+\""

#' Read delimited text into a table of cells
#' @param text A string from `decode_text()`.
#' @param columns A checked column map.
#' @noRd
read_delimited <- function(text, columns) {
  delimiter <- choose_delimiter(text, columns)
  records <- split_records(text, delimiter)
  rows <- which(grepl_bytes("[^\\s\\x1f]", records))
  overlong <- which(nchar(records, "bytes") > 1e5)
  if (length(overlong) > 0) {
    abort("Row ", overlong[1], " is over 100 kB, too long for one patient.")
  }
  widths <- nchar(gsub_bytes("[^\\x1f]+", "", records[rows])) + 1
  check_grid_size(length(rows), max(widths, 0))
  grid <- fill_grid(split_bytes(records[rows], "\x1f"), max(widths, 0))
  quoted <- grepl_bytes(paste0("^ *", quoted_cell, " *\\z"), grid)
  open <- rows[row(grid)[!quoted & grepl_bytes("^ *\"", grid)]]
  grid[] <- gsub_bytes("\\A +|(?<! ) +\\z", "", grid)
  grid[quoted] <- unquote_cell(grid[quoted])
  table <- grid_to_table(grid, rows, columns)
  # Two stray quotes make one valid cell of the patients between them.
  found <- locate_columns(table$headers, columns)
  swallows <- function(lines) {
    inner <- fill_grid(split_bytes(lines[-1], delimiter), ncol(grid))
    length(lines) > 1 && any(looks_like_patient(inner, found))
  }
  lines <- split_bytes(gsub_bytes("\\x1f", delimiter, records[rows]), "\n")
  long <- which(lengths(lines) > 1)
  open <- c(open, rows[long][vapply(lines[long], swallows, NA)])
  check_text_rows(table, rows, widths, open)
  c(table, delimiter = delimiter)
}

#' Make a matrix of rows of any length
#' @param fields A list of character vectors.
#' @param width A count of columns.
#' @noRd
fill_grid <- function(fields, width) {
  cells <- as.character(unlist(lapply(fields, `[`, seq_len(width))))
  matrix(replace(cells, is.na(cells), ""), length(fields), width, byrow = TRUE)
}

unquote_cell <- function(text) {
  gsub_bytes("\"\"", "\"", gsub_bytes("\\A *\"|\" *\\z", "", text))
}

#' Split text into records, whose cells are divided by byte 1f
#' @param text,delimiter Strings.
#' @noRd
split_records <- function(text, delimiter) {
  edge <- paste0("[^\\n\\x1e\\x1f", delimiter, "]")
  whole_cell <- paste0("(?<!", edge, ") *+", quoted_cell, " *+(?!", edge, ")")
  skip_quoted <- paste0(whole_cell, "(*SKIP)(*FAIL)|")
  text <- gsub_bytes(paste0(skip_quoted, "[", delimiter, "]"), "\x1f", text)
  text <- gsub_bytes(paste0(skip_quoted, "\\n"), "\x1e", text)
  split_bytes(text, "\x1e")[[1]]
}

#' Choose the delimiter that gives the best header, or else the most cells
#' @inheritParams read_delimited
#' @noRd
choose_delimiter <- function(text, columns) {
  delimiters <- c(",", ";", "\t", "|")
  opening <- substr(text, 1, 1e5)
  scores <- vapply(delimiters, FUN.VALUE = numeric(2), function(delimiter) {
    records <- split_records(opening, delimiter)
    records <- records[grepl_bytes("\\S", records)]
    fields <- split_bytes(utils::head(records, max_title_rows), "\x1f")
    split <- lapply(fields[lengths(fields) > 1], unquote_cell)
    c(max(vapply(split, header_score, 0, columns), 0), sum(lengths(fields)))
  })
  delimiters[order(-scores[1, ], -scores[2, ])[1]]
}

#' Refuse rows whose cells may be under the wrong header
#' @param table A table of cells.
#' @param rows,widths Integer; every row's number and its count of cells.
#' @param open Integer; the rows that have a stray quote.
#' @noRd
check_text_rows <- function(table, rows, widths, open) {
  most <- widths[rows == table$header_row]
  least <- max(which(has_text(table$headers)))
  ragged <- rows %in% table$rows & (widths < least | widths > most)
  fix <- ifelse(
    widths < most,
    "Complete it, or delete it if it is a note or a footer.",
    "Remove the extra cells, or put quotes round text with a separator."
  )
  fault <- paste0(count_of(widths, "cells"), ", but the header has ", most, ".")
  fault <- paste(fault, fix)
  fault[rows %in% open] <- "a quotation mark that is not closed in its cell."
  faulty <- ragged | rows %in% open & rows > table$header_row
  problems <- paste("Row", rows, "has", fault)[faulty]
  abort_problems("Some rows do not line up with the header:", problems)
}
