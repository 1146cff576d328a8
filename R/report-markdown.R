# Writing Pandoc Markdown in which any text stays text.

#' Escape text, so that neither Pandoc nor the locale can change it
#'
#' A backslash would not do: R Markdown reads one before a bracket as maths.
#' @param text A vector.
#' @noRd
escape_markdown <- function(text) {
  text <- squish(replace(as.character(text), is.na(text), ""))
  vapply(text, USE.NAMES = FALSE, FUN.VALUE = "", function(one) {
    codes <- utf8ToInt(one)
    codes[codes < 32 | codes %in% 127:159] <- 0xfffd
    plain <- codes %in% c(32, 48:57, 65:90, 97:122)
    characters <- intToUtf8(codes, multiple = TRUE)
    paste(ifelse(plain, characters, paste0("&#", codes, ";")), collapse = "")
  })
}

#' Write lines as one block
#' @param lines Character, already Markdown.
#' @noRd
write_block <- function(lines) {
  cat("", lines, "", sep = "\n")
}

#' Write each string as a paragraph
#' @param text Character.
#' @noRd
write_paragraphs <- function(text) {
  write_block(paste0(escape_markdown(text), "\n"))
}

#' Write each string as a bullet
#' @param text Character.
#' @noRd
write_bullets <- function(text) {
  write_block(paste("-", escape_markdown(text)))
}

#' Write a string in bold
#' @param text A string.
#' @noRd
write_strong <- function(text) {
  write_block(paste0("**", escape_markdown(text), "**"))
}

#' Write a table, with figures to the right
#' @param table A named list of vectors of one length.
#' @noRd
write_table <- function(table) {
  table <- lapply(table, function(column) trimws(as.character(column)))
  is_figure <- function(column) !any(grepl("[[:alpha:]]", column))
  # Pandoc takes each column's share of the page from the length of its rule.
  widths <- mapply(table, names(table), FUN = function(column, name) {
    words <- strsplit(name, " ", fixed = TRUE)[[1]]
    min(max(nchar(c(column, words), "bytes")), 40) + 3
  })
  rule <- strrep("-", widths)
  rule <- ifelse(
    vapply(table, is_figure, NA),
    paste0(rule, ":"),
    paste0(":", rule)
  )
  cells <- unname(lapply(table, escape_markdown))
  rows <- c(
    paste(escape_markdown(names(table)), collapse = " | "),
    paste(rule, collapse = "|"),
    do.call(paste, c(cells, sep = " | "))
  )
  write_block(paste0("|", rows, "|"))
}

#' Write a table in as many panels as it takes to fit the page
#' @inheritParams write_table
#' @param n_keys A whole number: the first columns, which each panel repeats.
#' @noRd
write_panels <- function(table, n_keys) {
  figures <- setdiff(seq_along(table), seq_len(n_keys))
  n_panels <- ceiling(length(figures) / 6)
  panel <- ceiling(seq_along(figures) * n_panels / length(figures))
  for (columns in split(figures, panel)) {
    write_table(table[c(seq_len(n_keys), columns)])
  }
}

#' Write R code, inside a fence that the code cannot close
#' @param code Character, one element per line.
#' @noRd
write_code <- function(code) {
  # R Markdown lifts what stands between these marks out of any fence. They can
  # only be within a string, where the escape means the same.
  code <- gsub("<!(?=--/?html_preserve)", "<\\\\u0021", code, perl = TRUE)
  runs <- unlist(regmatches(code, gregexpr("`+", code)))
  fence <- strrep("`", max(2, nchar(runs)) + 1)
  write_block(c(paste0(fence, "r"), code, fence))
}

#' Draw a plot as a block of its own
#' @param figure A ggplot object.
#' @noRd
write_plot <- function(figure) {
  print(figure)
  cat("\n\n")
}
