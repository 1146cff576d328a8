# Finding the header row, and the standard columns in it.

standard_columns <- c(
  "id",
  "level",
  "dose",
  "start",
  "end",
  "followup",
  "dlt",
  "status"
)

max_title_rows <- 100

#' Check the `columns` argument
#' @param columns Any object.
#' @return A named character vector, the column map.
#' @noRd
check_column_map <- function(columns) {
  if (length(columns) == 0) {
    return(character())
  }
  if (is.list(columns) && all(lengths(columns) == 1)) {
    columns <- unlist(columns)
  }
  if (is.null(names(columns)) || !is_header_text(columns)) {
    must <- "a named character vector such as c(id = \"Subject\")"
    abort_argument("columns", must, columns)
  }
  ours <- header_key(names(columns))
  if (!all(ours %in% standard_columns)) {
    abort(
      "The names in `columns` must be among ", toString(standard_columns),
      ", not ",
      toString(quote_cell(names(columns)[!ours %in% standard_columns])),
      ". The site's header goes on the right: c(id = \"Subject\")."
    )
  }
  theirs <- as.character(columns)
  if (anyDuplicated(ours) || anyDuplicated(theirs, incomparables = NA)) {
    abort("`columns` must give each name and each header only once.")
  }
  stats::setNames(theirs, ours)
}

#' Whether each element is a header or `NA`
#' @param x Any object.
#' @noRd
is_header_text <- function(x) {
  is.character(x) &&
    all(is.na(x) | has_text(x)) ||
    is.logical(x) && all(is.na(x))
}

#' Reduce headers to what matters in matching them
#' @param headers Character vector.
#' @noRd
header_key <- function(headers) {
  gsub("[ ._-]", "", tolower(fold_case(squish(headers))), perl = TRUE)
}

#' Count the wanted headers in a row
#' @param cells Character vector.
#' @param columns A checked column map.
#' @noRd
header_score <- function(cells, columns) {
  wanted <- union(standard_columns, header_key(columns[!is.na(columns)]))
  # Cleaning a very long cell is slow, and it is no header anyway.
  short <- has_text(cells) & nchar(cells, "bytes") <= 1000
  sum(wanted %in% header_key(cells[short]))
}

#' Score the rows that could be a grid's header
#' @param grid Character matrix without empty rows.
#' @param columns A checked column map.
#' @noRd
header_scores <- function(grid, columns) {
  top <- seq_len(min(nrow(grid), max_title_rows))
  vapply(top, function(i) header_score(grid[i, ], columns), 0)
}

#' Refuse a grid too large to hold
#' @param n_rows,n_columns Counts.
#' @noRd
check_grid_size <- function(n_rows, n_columns) {
  if (as.double(n_rows) * n_columns > 2e6 || n_columns > 16384) {
    abort(
      "The table spans ", format(n_rows, scientific = FALSE), " rows and ",
      format(n_columns, scientific = FALSE), " columns, too many for patient ",
      "records. Copy the records alone to a new file."
    )
  }
}

#' Refuse a table with nothing in it
#' @noRd
abort_empty_table <- function() {
  abort("The table is empty: it has no header and no rows. Export it again.")
}

#' Make a site table of the rows below a grid's header
#' @param grid Character matrix, the text of every cell.
#' @param rows Integer; the number that the user sees for each row.
#' @param columns A checked column map.
#' @param values A list with each column's cells, if they are not just text.
#' @noRd
grid_to_table <- function(grid, rows, columns, values = NULL) {
  values <- values %||% lapply(seq_len(ncol(grid)), function(j) grid[, j])
  filled <- matrix(has_text(grid), nrow(grid))
  used <- which(rowSums(filled) > 0)
  if (length(used) == 0) {
    abort_empty_table()
  }
  scores <- header_scores(grid[used, , drop = FALSE], columns)
  if (max(scores) < 2) {
    # With so little to go on, the fullest row is the one to show the user.
    scores <- rowSums(filled)[utils::head(used, max_title_rows)]
  }
  header <- used[which.max(scores)]
  above <- used[used < header]
  below <- used[used > header]
  found <- locate_columns(grid[header, ], columns)
  check_title_rows(grid[above, found, drop = FALSE], rows[above], names(found))
  check_patient_count(length(below))
  list(
    headers = grid[header, ],
    values = lapply(values, `[`, below),
    rows = rows[below],
    header_row = rows[header]
  )
}

#' Refuse patients above the header, where sorting a sheet can put them
#' @param titles Character matrix; the rows above, in the standard columns.
#' @param rows Integer; their numbers.
#' @param names Character; the standard name of each column.
#' @noRd
check_title_rows <- function(titles, rows, names) {
  numeric_start <- matrix(grepl("^ *[0-9]", titles), nrow(titles))
  answered <- !is.na(parse_yes_no(titles[, names == "dlt"]))
  dosed <- !is.na(parse_amount(titles[, match(TRUE, names != "id")]))
  patient <- answered | dosed & rowSums(numeric_start) >= 2
  abort_problems(
    "Only titles may stand above the header:",
    sprintf(
      "Row %d looks like a patient. Move it below the header, or delete it.",
      rows[patient]
    )
  )
}

#' Find the standard columns among the headers
#' @param headers Character vector.
#' @param columns A checked column map.
#' @return Integer positions, named and ordered as the standard columns.
#' @noRd
locate_columns <- function(headers, columns) {
  keys <- header_key(headers)
  mapped <- lapply(columns[!is.na(columns)], function(header) {
    exact <- which(headers == header)
    if (length(exact) > 0) exact else which(keys == header_key(header))
  })
  keys[unlist(mapped)] <- NA
  unmapped <- setdiff(standard_columns, names(columns))
  own <- sapply(unmapped, function(name) which(keys == name), simplify = FALSE)
  found <- c(mapped, own[lengths(own) > 0])
  problems <- c(
    sprintf(
      "No header matches %s, which `columns` gives for `%s`.",
      quote_cell(columns[names(found)[lengths(found) == 0]]),
      names(found)[lengths(found) == 0]
    ),
    sprintf(
      "More than one column could be `%s`. Rename or delete the others.",
      names(found)[lengths(found) > 1]
    ),
    if (anyDuplicated(unlist(mapped))) "`columns` gives one header twice.",
    missing_column_problems(names(found))
  )
  if (length(problems) > 0) {
    abort_problems(describe_headers(headers), problems)
  }
  unlist(found[intersect(standard_columns, names(found))])
}

#' Say which needed columns are missing
#' @param present Character; the standard names found.
#' @noRd
missing_column_problems <- function(present) {
  absent <- setdiff(c("start", "end"), present)
  c(
    if (!any(c("level", "dose") %in% present)) {
      "There is no `level` or `dose` column."
    },
    if (!"dlt" %in% present) "There is no `dlt` column.",
    if (!"followup" %in% present && length(absent) > 0) {
      paste0(
        "There is no ", paste0("`", absent, "`", collapse = " or "),
        " column, and no `followup` column instead."
      )
    }
  )
}

#' List the headers found, and say how to map them
#' @param headers Character vector.
#' @noRd
describe_headers <- function(headers) {
  shown <- quote_cell(squish(headers[has_text(headers)]))
  if (length(shown) > 40) {
    shown <- c(shown[1:40], "...")
  }
  paste0(
    "The columns do not match patient records. The headers found are: ",
    if (length(shown) > 0) toString(shown) else "none",
    ". Say which is which with `columns`, as in columns = c(dlt = ",
    "\"Toxicity\", start = \"First dose\")."
  )
}
