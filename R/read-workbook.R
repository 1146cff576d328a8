# Excel workbooks. Cells are read one by one with their own type, because
# guessing a type for a column turns dates into numbers and text into NA.

#' Read a workbook's patient sheet into a site table
#' @param path A string.
#' @param bytes Raw vector, the file's content.
#' @param kind `"xlsx"` or `"xls"`.
#' @param sheet Any object, as given by the user.
#' @param columns A checked column map.
#' @noRd
read_workbook <- function(path, bytes, kind, sheet, columns) {
  need_package("readxl", "read Excel workbooks")
  # readxl trusts the extension, so it gets a copy that has the right one.
  copy <- tempfile(fileext = paste0(".", kind))
  on.exit(unlink(copy))
  writeBin(bytes, copy)
  attempt <- function(code) read_or_abort(path, "an Excel workbook", code)
  if (kind == "xlsx") {
    unpacked <- attempt(utils::unzip(copy, list = TRUE))$Length
    check_file_size(path, sum(unpacked), "unpacks to")
  }
  names <- attempt(readxl::excel_sheets(copy))
  wanted <- check_optional(sheet, check_sheet, names) %||% seq_along(names)
  sheets <- lapply(wanted, function(index) {
    xml <- if (kind == "xlsx") attempt(read_sheet_xml(copy, index)) else ""
    check_sheet_size(xml)
    sheet_to_grid(restore_lost_cells(attempt(read_sheet(copy, index)), xml))
  })
  chosen <- sheets[[choose_sheet(sheets, names[wanted], columns)]]
  grid_to_table(chosen$grid, chosen$rows, columns, chosen$values)
}

#' Check the `sheet` argument, and give the sheet's position
#' @param sheet Any object.
#' @param names Character; the workbook's sheets.
#' @noRd
check_sheet <- function(sheet, names) {
  index <- if (is.character(sheet)) {
    which(fold_case(squish(names)) %in% fold_case(squish(sheet)))
  } else if (is.numeric(sheet)) {
    which(seq_along(names) %in% sheet)
  }
  if (length(sheet) != 1 || length(index) != 1) {
    must <- paste("the name or position of one of", toString(quote_cell(names)))
    abort_argument("sheet", must, sheet)
  }
  index
}

#' Read a sheet from cell A1, as a list of columns that are lists of cells
#' @param path A string.
#' @param index A count, the sheet's position.
#' @noRd
read_sheet <- function(path, index) {
  cells <- readxl::read_excel(
    path,
    sheet = index,
    range = readxl::cell_limits(c(1, 1), c(NA, NA)),
    col_names = FALSE,
    col_types = "list",
    trim_ws = FALSE,
    progress = FALSE,
    .name_repair = "minimal"
  )
  unname(as.list(cells))
}

#' Keep a sheet's filled rows, as cells (`values`) and as text (`grid`)
#' @param values A list of columns that are lists of cells.
#' @noRd
sheet_to_grid <- function(values) {
  rows <- which(Reduce(`|`, lapply(values, Negate(is.na)), FALSE))
  values <- lapply(values, `[`, rows)
  text <- lapply(values, function(column) spreadsheet_cells(column)$text)
  grid <- matrix(as.character(unlist(text)), length(rows))
  list(values = values, grid = grid, rows = rows)
}

#' Choose the only sheet that looks like patient records
#' @param sheets A list of results of `sheet_to_grid()`.
#' @param names Character; their names.
#' @param columns A checked column map.
#' @noRd
choose_sheet <- function(sheets, names, columns) {
  score <- function(sheet) max(header_scores(sheet$grid, columns), -1)
  scores <- vapply(sheets, score, 0)
  candidates <- which(scores >= if (any(scores >= 2)) 2 else 0)
  if (length(candidates) > 1) {
    abort(
      "Several sheets could hold the patient records: ",
      toString(quote_cell(names[candidates])), ". Choose one with `sheet`."
    )
  }
  c(candidates, 1)[1]
}
