# From a path or a data.frame to a site table: a list of `headers`, `values`
# (one vector or list of cells per header), `rows` (the row numbers that the
# user sees) and, for text files, the `delimiter`.

#' Read whatever `da_crm_read()` was given into a site table
#' @param path,sheet Any objects, as given by the user.
#' @param columns A checked column map.
#' @param encoding A string or `NULL`.
#' @noRd
read_site_table <- function(path, columns, sheet, encoding) {
  kind <- "frame"
  if (!is.data.frame(path)) {
    path <- check_patient_file(path)
    bytes <- read_or_abort(
      path,
      "a file",
      readBin(path, raw(), file.size(path))
    )
    kind <- detect_file_kind(bytes, path)
  }
  if (!is.null(sheet) && !kind %in% c("xlsx", "xls")) {
    abort("`sheet` is only for Excel workbooks, and `path` is not one.")
  }
  switch(
    kind,
    frame = frame_to_table(path),
    text = read_delimited(decode_text(bytes, encoding, path), columns),
    xlsx = ,
    xls = read_workbook(path, bytes, kind, sheet, columns),
    frame_to_table(read_sas_file(path, bytes, kind, encoding))
  )
}

#' Check that a path is a local file of a size worth reading
#' @param path Any object.
#' @return The absolute path, which no reader takes for a URL or for "stdin".
#' @noRd
check_patient_file <- function(path) {
  if (!is.character(path) || length(path) != 1 || is.na(path)) {
    abort_argument("path", "the path of one file, or a data.frame", path)
  }
  if (!suppressWarnings(file.exists(path))) {
    abort(
      "There is no file ", quote_cell(path, 300),
      ". `path` must be a file on this computer; the working directory is ",
      quote_cell(getwd(), 300), "."
    )
  }
  if (dir.exists(path)) {
    abort(quote_cell(path, 300), " is a folder. Give the path of a file in it.")
  }
  if (file.size(path) == 0) {
    abort_file(path, "is empty. Export it again.")
  }
  check_file_size(path, file.size(path), "is")
  normalizePath(path)
}

#' Refuse a file over the size limit
#' @param path A string.
#' @param size A number of bytes.
#' @param verb A string that leads to the size.
#' @noRd
check_file_size <- function(path, size, verb) {
  if (size > limits$file_bytes) {
    abort_file(
      path,
      verb,
      " ",
      ceiling(size / 1024^2),
      " MB, and the limit is ",
      limits$file_bytes / 1024^2,
      " MB. Save the patient records on their own."
    )
  }
}

#' Raise an error about a whole file
#' @param path A string.
#' @param ... Character pieces that complete "The file x".
#' @noRd
abort_file <- function(path, ...) {
  abort("The file ", quote_cell(basename(path), 300), " ", ...)
}

#' Turn another package's failure to read into a `dacrm_error`
#'
#' Warnings count as failures: they mean that cells were lost or changed.
#' @param path A string.
#' @param what A string, the kind of file expected.
#' @param code The call that reads, evaluated here.
#' @noRd
read_or_abort <- function(path, what, code) {
  result <- tryCatch(code, error = identity, warning = identity)
  if (inherits(result, "condition")) {
    abort_file(
      path,
      "cannot be read as ",
      what,
      ". It may be damaged, locked or ",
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
    abort_file(
      path,
      "is damaged, or is not the ",
      extension,
      " file that its name says. Export it again."
    )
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
#' @param path A string.
#' @param bytes Raw vector, the file's content.
#' @param kind `"xpt"` or `"sas7bdat"`.
#' @param encoding A string or `NULL`.
#' @noRd
read_sas_file <- function(path, bytes, kind, encoding) {
  need_package("haven", "read SAS files")
  if (kind == "sas7bdat") {
    return(read_or_abort(
      path,
      "a SAS data set",
      haven::read_sas(bytes, encoding = encoding, .name_repair = "minimal")
    ))
  }
  # The format has no row count, so a cut file would just have fewer patients.
  if (length(bytes) %% 80 != 0) {
    abort_file(path, "is damaged: its end is missing. Export it again.")
  }
  members <- grepRaw(
    "HEADER RECORD*******MEMB",
    bytes,
    fixed = TRUE,
    all = TRUE
  )
  if (length(members) > 1) {
    abort_file(path, "holds several data sets. Export the patients' alone.")
  }
  frame <- read_or_abort(
    path,
    "a SAS transport file",
    haven::read_xpt(bytes, .name_repair = "minimal")
  )
  # Nor does it declare an encoding.
  for (j in which(vapply(frame, is.character, NA))) {
    legacy <- !validUTF8(frame[[j]])
    frame[[j]][legacy] <- iconv(frame[[j]][legacy], "CP1252", "UTF-8", "byte")
  }
  frame
}

#' Make a site table of a data.frame, without its empty rows
#' @param frame A data.frame.
#' @noRd
frame_to_table <- function(frame) {
  frame <- as.data.frame(frame)
  filled <- logical(nrow(frame))
  for (column in frame) {
    plain <- is.atomic(column) && is.null(dim(column))
    filled <- filled | if (plain) has_text(as.character(column)) else TRUE
    check_patient_count(sum(filled))
  }
  if (!all(filled)) {
    frame <- frame[filled, , drop = FALSE]
  }
  list(
    headers = as.character(names(frame)),
    values = unname(as.list(frame)),
    rows = which(filled)
  )
}

#' Refuse more patients than the limit
#' @param n_rows A count of rows that are not empty.
#' @param spare A count of rows that may yet prove to be titles.
#' @noRd
check_patient_count <- function(n_rows, spare = 0) {
  if (n_rows > limits$patients + spare) {
    abort(
      "The table has ", format(n_rows, big.mark = ","),
      " rows, and the limit is ", format(limits$patients, big.mark = ","),
      " patients. Give one row per patient."
    )
  }
}
