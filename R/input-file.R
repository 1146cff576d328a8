# Step 1: a file or a data.frame becomes a table of cells. That is a list of
# `headers`, `values` (a vector or list of cells per header) and `rows` (their
# numbers as the user sees them). A file adds its `header_row` and whatever it
# set `aside`; text its `delimiter`; and a workbook its `sheet` and `epoch`.

#' Read a file or a data.frame into a table of cells
#' @param path,sheet Any objects, as given by the user.
#' @param columns A checked column map.
#' @param encoding A string or `NULL`.
#' @noRd
read_table <- function(path, columns, sheet, encoding) {
  if (is.data.frame(path)) {
    return(frame_to_table(path))
  }
  path <- check_patient_file(path)
  bytes <- read_or_abort(path, "a file", readBin(path, raw(), file.size(path)))
  switch(
    kind <- detect_file_kind(bytes, path),
    text = {
      check_opening(bytes, "\"[^\"]*+\"", "[[:alnum:]][^\r\n]*+")
      read_delimited(decode_text(bytes, encoding, path), columns)
    },
    xlsx = ,
    xls = read_workbook(path, bytes, kind, sheet, columns),
    frame_to_table(read_sas_file(path, bytes, kind, encoding))
  )
}

#' Check a local file, and give a path that no reader takes for a URL or "stdin"
#' @param path Any object.
#' @noRd
check_patient_file <- function(path) {
  if (!is.character(path) || length(path) != 1 || is.na(path)) {
    abort_argument("path", "the path of one file, or a data.frame", path)
  }
  if (!suppressWarnings(file.exists(path))) {
    abort(
      "There is no file ", quote_cell(path, 300), ". `path` must be a file on ",
      "this computer; the working directory is ", quote_cell(getwd(), 300), "."
    )
  }
  if (dir.exists(path)) {
    abort(quote_cell(path, 300), " is a folder. Give the path of a file in it.")
  }
  check_file_size(path, file.size(path), "is")
  normalizePath(path)
}

#' Refuse a file that is empty, or over the size limit
#' @param path,verb Strings; `verb` leads to the size.
#' @param size A number of bytes.
#' @noRd
check_file_size <- function(path, size, verb) {
  if (size == 0) {
    abort_file(path, "is empty. Export it again.")
  } else if (size > limits$file_bytes) {
    mb <- ceiling(c(size, limits$file_bytes) / 1024^2)
    sizes <- sprintf(" %.0f MB, and the limit is %.0f MB.", mb[1], mb[2])
    abort_file(path, verb, sizes, " Save the patient records on their own.")
  }
}

#' Refuse a file far past the row limit from its opening, before any parsing
#' @param bytes Raw vector.
#' @param skip,row Regular expressions: what to pass over, and one filled row.
#' @noRd
check_opening <- function(bytes, skip, row) {
  bytes <- bytes[seq_len(min(length(bytes), 8e6))]
  text <- rawToChar(bytes[bytes != as.raw(0)])
  text <- gsub(skip, "x", text, perl = TRUE, useBytes = TRUE)
  rows <- gregexpr(row, text, perl = TRUE, useBytes = TRUE)[[1]]
  check_patient_count(length(rows) / 2)
}

#' Refuse more patients than the limit
#' @param n_rows A count of rows that are not empty.
#' @noRd
check_patient_count <- function(n_rows) {
  if (n_rows > limits$patients) {
    limit <- format(limits$patients, big.mark = ",")
    abort("The table is over the limit of ", limit, " patients, one to a row.")
  }
}

#' Raise an error about a whole file
#' @param path A string.
#' @param ... Character pieces that complete "The file x".
#' @noRd
abort_file <- function(path, ...) {
  abort("The file ", quote_cell(basename(path), 300), " ", ...)
}

#' Turn another package's error or warning in reading into a `dacrm_error`
#' @param path,what Strings; `what` is the kind of file expected.
#' @param code The call that reads, evaluated here.
#' @noRd
read_or_abort <- function(path, what, code) {
  result <- tryCatch(code, error = identity, warning = identity)
  if (inherits(result, "condition")) {
    abort_file(
      path, "cannot be read as ", what, ". It may be damaged, locked or ",
      "protected by a password; save it again. The cause: ",
      squish(conditionMessage(result))
    )
  }
  result
}

#' Tell a file's kind from its first bytes, since extensions are often wrong
#' @param bytes Raw vector.
#' @param path A string.
#' @noRd
detect_file_kind <- function(bytes, path) {
  signatures <- list(
    xlsx = c(0x50, 0x4b, 0x03, 0x04),
    xls = c(0xd0, 0xcf, 0x11, 0xe0),
    xpt = charToRaw("HEADER RECORD*******LIB"),
    sas7bdat = c(rep(0, 12), 0xc2, 0xea, 0x81, 0x60)
  )
  kind <- match_signature(bytes, signatures)
  extension <- fold_case(tools::file_ext(squish(path)))
  # Many systems export text under the name xls, so that one may pass.
  if (is.null(kind) && extension %in% c("xlsx", "xpt", "sas7bdat")) {
    abort_file(path, "is damaged, or is not ", extension, ". Export it again.")
  }
  kind %||% "text"
}

#' Name the first signature that some bytes start with, or give `NULL`
#' @param bytes Raw vector.
#' @param signatures A named list of byte values.
#' @noRd
match_signature <- function(bytes, signatures) {
  starts <- function(x) identical(utils::head(bytes, length(x)), as.raw(x))
  Find(function(name) starts(signatures[[name]]), names(signatures))
}

#' Read a SAS data set or transport file into a data.frame
#' @param path,kind Strings; `kind` is `"xpt"` or `"sas7bdat"`.
#' @param bytes Raw vector, the file's content.
#' @param encoding A string or `NULL`.
#' @noRd
read_sas_file <- function(path, bytes, kind, encoding) {
  need_package("haven", "read SAS files")
  read <- function(reader, ...) {
    most <- 2 * limits$patients + 1
    run <- \() reader(bytes, ..., n_max = most, .name_repair = "minimal")
    frame <- read_or_abort(path, "a SAS file", run())
    check_patient_count(nrow(frame) / 2)
    frame
  }
  if (kind == "sas7bdat") {
    return(read(haven::read_sas, encoding = encoding))
  }
  # The format has no row count, so a cut file would just have fewer patients.
  if (length(bytes) %% 80 != 0) {
    abort_file(path, "is damaged: its end is missing. Export it again.")
  }
  member <- "HEADER RECORD*******MEMB"
  if (length(grepRaw(member, bytes, fixed = TRUE, all = TRUE)) > 1) {
    abort_file(path, "holds several data sets. Export the patients' alone.")
  }
  frame <- read(haven::read_xpt)
  # Nor does it declare an encoding.
  for (j in which(vapply(frame, is.character, NA))) {
    legacy <- !validUTF8(frame[[j]])
    frame[[j]][legacy] <- iconv(frame[[j]][legacy], "CP1252", "UTF-8", "byte")
  }
  frame
}

#' Make a table of cells of a data.frame, without its empty rows
#' @param frame A data.frame.
#' @noRd
frame_to_table <- function(frame) {
  for (j in which(vapply(frame, inherits, NA, "POSIXlt"))) {
    frame[[j]] <- as.POSIXct(frame[[j]])
  }
  values <- unname(unclass(frame)[seq_along(frame)])
  filled <- logical(nrow(frame))
  for (x in values) {
    worded <- is.character(x) || is.factor(x)
    present <- if (worded) has_text(as.character(x)) else !is.na(x)
    filled <- filled | if (length(present) == length(filled)) present else TRUE
    check_patient_count(sum(filled))
  }
  if (!all(filled)) {
    # Subsetting would drop a plain column's label, which may state its unit.
    kept <- as.data.frame(frame)[filled, , drop = FALSE]
    values <- unname(Map(`attr<-`, kept, "label", lapply(values, column_label)))
  }
  list(headers = names(frame), values = values, rows = which(filled))
}

column_label <- function(x) attr(x, "label", exact = TRUE)
