# Excel workbooks. Cells are read one by one with their own type, because
# guessing a type for a column turns dates into numbers and text into NA.

#' Read a workbook's patient sheet into a table of cells
#' @param path,kind Strings; `kind` is `"xlsx"` or `"xls"`.
#' @param bytes Raw vector, the file's content.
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
  signal_seen(sheets = names)
  book <- attempt(if (kind == "xlsx") xlsx_layout(copy) else xls_layout(bytes))
  sheet_xml <- function(index) {
    xml <- if (kind == "xlsx") attempt(read_part(copy, book$parts[index]))
    attempt(check_cell_markup(xml %||% ""))
  }
  index <- check_optional(sheet, check_sheet, names) %||%
    choose_sheet(names, book$unseen, function(index) {
      sheet_xml(index)
      top <- attempt(read_sheet(copy, index, book$epoch, c(1000, 1000)))
      max(header_scores(sheet_to_grid(top)$grid, columns), -1)
    })
  xml <- sheet_xml(index)
  check_sheet_size(xml)
  values <- attempt(read_sheet(copy, index, book$epoch))
  chosen <- sheet_to_grid(restore_lost_cells(values, xml))
  table <- grid_to_table(chosen$grid, chosen$rows, columns, chosen$values)
  table$aside$sheets <- quote_cell(names[-index])
  c(table, list(sheet = names[index], epoch = book$epoch))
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

#' Choose the only visible sheet that looks like patient records
#' @param names Character; the workbook's sheets.
#' @param unseen Integer; the positions of hidden sheets and charts.
#' @param score A function of a sheet's position.
#' @noRd
choose_sheet <- function(names, unseen, score) {
  seen <- setdiff(seq_along(names), unseen)
  scores <- if (length(seen) > 1) vapply(seen, score, 0) else 0
  chosen <- seen[scores >= min(2, max(scores))]
  if (length(chosen) != 1 || is.na(chosen)) {
    rivals <- toString(quote_cell(names[chosen]))
    abort("The records could be in ", rivals, ". Choose one with `sheet`.")
  }
  chosen
}

#' Read a sheet from cell A1, as a list of columns that are lists of cells
#' @param path A string.
#' @param index,epoch Whole numbers: the sheet's position; 1900 or 1904.
#' @param corner The last row and column to read, or NA for all.
#' @noRd
read_sheet <- function(path, index, epoch, corner = c(NA, NA)) {
  range <- readxl::cell_limits(c(1, 1), corner)
  # readxl warns of impossible dates, which matter only in the columns used.
  as_is <- list(col_names = FALSE, trim_ws = FALSE, .name_repair = "minimal")
  read <- function(type) {
    arguments <- list(path, index, range, col_types = type, progress = FALSE)
    suppressWarnings(do.call(readxl::read_excel, c(arguments, as_is)))
  }
  # It can miss the 1904 flag, so dates are made afresh from their serials.
  unname(Map(read("list"), read("text"), f = function(cells, text) {
    dated <- which(!is.na(text))
    dated <- dated[vapply(cells[dated], inherits, NA, "POSIXct")]
    clock <- serial_clock(as.double(text[dated]), "excel", epoch)
    replace(cells, dated, as.list(.POSIXct(clock, "UTC")))
  }))
}

#' Keep a sheet's filled rows, as cells (`values`) and as text (`grid`)
#' @param values A list of columns that are lists of cells.
#' @noRd
sheet_to_grid <- function(values) {
  rows <- which(Reduce(`|`, lapply(values, Negate(is.na)), FALSE))
  values <- lapply(values, `[`, rows)
  text <- lapply(values, function(column) as_cells(column)$text)
  grid <- matrix(as.character(unlist(text)), length(rows))
  list(values = values, grid = grid, rows = rows)
}

#' An xls file's `epoch` and `unseen` sheets, from the records that open it
#' @param bytes Raw vector.
#' @noRd
xls_layout <- function(bytes) {
  word <- function(at) sum(as.integer(bytes[at + 0:1]) * c(1, 256))
  at <- grepRaw(as.raw(c(9, 8, 16, 0, 0, 6, 5, 0)), bytes, fixed = TRUE)
  book <- list(epoch = 1900, states = numeric())
  while (length(at) > 0 && !word(at) %in% c(0, 0x0a)) {
    book$epoch[word(at) == 0x22] <- 1900 + 4 * word(at + 4)
    book$states <- c(book$states, if (word(at) == 0x85) word(at + 8))
    at <- at + 4 + word(at + 2)
  }
  list(epoch = book$epoch, unseen = which(book$states != 0))
}
