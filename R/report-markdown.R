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

#' A caption, numbered within the document that is being knitted
#' @param kind `"Table"` or `"Figure"`.
#' @param text A string.
#' @noRd
numbered_caption <- function(kind, text) {
  if (isTRUE(getOption("knitr.in.progress"))) {
    # knitr forgets these when it ends; a report may be knitted within another.
    key <- paste("dacrm", kind, knitr::current_input(dir = TRUE))
    number <- (knitr::opts_knit$get(key) %||% 0) + 1
    knitr::opts_knit$set(stats::setNames(list(number), key))
    kind <- paste(kind, number)
  }
  escape_markdown(paste0(kind, ". ", text))
}

#' Each column's share of a Word page, in characters
#'
#' Every column has room for its longest word, and long text shares the rest.
#' @param table A named list of character vectors.
#' @noRd
column_widths <- function(table) {
  longest <- function(text) {
    max(nchar(text, "width", allowNA = TRUE), 1, na.rm = TRUE)
  }
  words <- function(text) unlist(strsplit(text, " ", fixed = TRUE))
  least <- mapply(table, names(table), FUN = function(column, name) {
    cells <- if (is_figure(column)) column else words(column)
    # Headers are bold.
    max(longest(cells), 1.2 * longest(words(name))) + 2
  })
  wanted <- pmax(pmin(vapply(table, longest, 0), 40) + 2 - least, 0)
  room <- max(page_width - sum(least), 0)
  ceiling(least + wanted * min(1, room / max(sum(wanted), 1)))
}

page_width <- 95

is_figure <- function(column) !any(grepl("[[:alpha:]]", column))

#' Write a table, with figures to the right
#' @param table A named list of vectors of one length.
#' @param caption A string.
#' @noRd
write_table <- function(table, caption) {
  table <- lapply(table, function(column) trimws(as.character(column)))
  # Pandoc takes each column's share of the page from the length of its rule.
  widths <- column_widths(table)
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
  write_block(c(
    paste0("|", rows, "|"),
    "",
    paste(":", numbered_caption("Table", caption))
  ))
}

#' Write a table in as many panels as it takes to fit the page
#' @inheritParams write_table
#' @param n_keys A whole number: the first columns, which each panel repeats.
#' @param most A whole number: the other columns that a panel may have.
#' @noRd
write_panels <- function(table, caption, n_keys, most = 6) {
  figures <- setdiff(seq_along(table), seq_len(n_keys))
  n_panels <- ceiling(length(figures) / most)
  panel <- ceiling(seq_along(figures) * n_panels / length(figures))
  for (part in seq_len(n_panels)) {
    write_table(
      table[c(seq_len(n_keys), figures[panel == part])],
      paste0(caption, sprintf(" Part %d of %d.", part, n_panels)[n_panels > 1])
    )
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
#' @inheritParams write_table
#' @noRd
write_plot <- function(figure, caption) {
  styled <- function(style) paste0("::: {custom-style=\"", style, "\"}")
  write_block(c("::: figure-block", styled("Captioned Figure")))
  print(figure)
  cat("\n")
  write_block(":::")
  write_block(c(
    styled("Image Caption"),
    numbered_caption("Figure", caption),
    ":::",
    ":::"
  ))
}
