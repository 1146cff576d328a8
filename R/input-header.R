# Finding the header row among a file's rows.

max_title_rows <- 100

#' Score a row as a header: 2 or more is a likely one
#' @param cells Character vector.
#' @param columns A checked column map.
#' @noRd
header_score <- function(cells, columns) {
  # Cleaning a very long cell is slow, and it is no header anyway.
  short <- has_text(cells) & nchar(cells, "bytes") <= 1000
  found <- match_headers(cells[short], columns)
  weight <- ifelse(found$rank < 3, 1, 0.7 * !found$role %in% c("id", "status"))
  sum(tapply(weight, found$role, max))
}

#' Score the rows that could be a grid's header
#' @param grid Character matrix.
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
    size <- paste(count_of(n_rows, "rows"), "and", n_columns, "columns")
    abort(size, " are too many for patient records. Save them on their own.")
  }
}

#' Make a table of cells of the rows below a grid's header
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
    abort("The table is empty: it has no header and no rows. Export it again.")
  }
  scores <- header_scores(grid[used, , drop = FALSE], columns)
  if (max(scores) < 1.4) {
    # With so little to go on, the fullest row is the one to show the user.
    scores <- rowSums(filled)[utils::head(used, max_title_rows)]
  }
  header <- used[which.max(scores)]
  above <- used[used < header]
  headed <- rowSums(filled[, filled[header, ], drop = FALSE]) > 0
  below <- used[used > header & headed[used]]
  check_patient_count(length(below))
  signal_seen(headers = grid[header, ])
  found <- locate_columns(grid[header, ], columns)
  misplaced <- above[looks_like_patient(grid[above, , drop = FALSE], found)]
  fix <- "looks like a patient. Move it below the header, or delete it."
  problems <- sprintf("Row %d %s", rows[misplaced], fix)
  abort_problems("Only titles may stand above the header:", problems)
  list(
    headers = grid[header, ],
    values = lapply(values, `[`, below),
    rows = rows[below],
    header_row = rows[header],
    aside = list(rows = rows[setdiff(used, c(header, below))])
  )
}

#' Whether rows hold an outcome, or a dose and times, in the right columns
#' @param grid Character matrix.
#' @param found A result of `locate_columns()`.
#' @noRd
looks_like_patient <- function(grid, found) {
  digits <- matrix(grepl("^ *[0-9]", grid), nrow(grid), ncol(grid))
  outcome <- grid[, found[names(found) %in% c("dlt", "censored")]]
  dosed <- digits[, found[names(found) != "id"][1]]
  !is.na(parse_yes_no(squish(outcome))) |
    dosed & rowSums(digits[, found, drop = FALSE]) >= 2
}
