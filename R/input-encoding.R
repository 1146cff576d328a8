# From a file's bytes to UTF-8 text.

#' Check the name of an encoding
#' @param encoding Any object.
#' @noRd
check_encoding <- function(encoding) {
  encoding <- check_string(encoding, "encoding")
  if (fold_case(encoding) == "utf-8-bom") {
    return("UTF-8")
  }
  tryCatch(iconv("", encoding, "UTF-8"), error = function(e) {
    abort_argument("encoding", "an encoding from iconvlist()", encoding)
  })
  encoding
}

#' Decode a file to one UTF-8 string whose lines end in a line feed
#' @param bytes Raw vector.
#' @param encoding A string or `NULL`.
#' @param path A string, for messages.
#' @noRd
decode_text <- function(bytes, encoding, path) {
  marks <- list(
    "UTF-8" = c(0xef, 0xbb, 0xbf),
    "UTF-32LE" = c(0xff, 0xfe, 0, 0),
    "UTF-32BE" = c(0, 0, 0xfe, 0xff),
    "UTF-16LE" = c(0xff, 0xfe),
    "UTF-16BE" = c(0xfe, 0xff)
  )
  marked <- match_signature(bytes, marks)
  encoding <- marked %||% encoding %||% guess_text_encoding(bytes)
  # iconv() fails on a zero byte, and gives NA for other bytes that do not fit.
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = \(e) NA)
  control <- "[\\x01-\\x08\\x0e-\\x19\\x1b-\\x1f]"
  if (is.na(text) || !validUTF8(text) || grepl_bytes(control, text)) {
    abort_file(
      path, "is not ", encoding, " text, a workbook or a SAS file. Give its ",
      "`encoding` if it is text; otherwise save it again as CSV or xlsx."
    )
  }
  # Old Windows programs end a file with Ctrl-Z.
  text <- gsub_bytes("\\A(\\xef\\xbb\\xbf)+|\\x1a\\s*\\z", "", text)
  gsub_bytes("\r+\n|\r", "\n", text)
}

#' Choose an encoding for text without a byte-order mark
#' @param bytes Raw vector.
#' @noRd
guess_text_encoding <- function(bytes) {
  zero <- utils::head(bytes, 4096) == 0
  if (mean(zero) > 0.1) {
    return(if (mean(which(zero) %% 2) < 0.5) "UTF-16LE" else "UTF-16BE")
  }
  text <- rawToChar(bytes[bytes != as.raw(0)])
  # Windows-1252 would decode nearly anything. It is not assumed for text that
  # is partly UTF-8, or whose words are all accents, as in other scripts.
  not_western <- "[\\xc2\\xc3][\\x80-\\xbf]|[\\x80-\\x9f\\xa1-\\xff]{4}"
  western <- !validUTF8(text) && !grepl_bytes(not_western, text)
  if (western) "Windows-1252" else "UTF-8"
}
