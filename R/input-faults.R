# One error for everything that is wrong with a reading.

#' Find rows that are notes or totals
#' @param text A named list of the cells' text.
#' @noRd
is_footer_row <- function(text) {
  others <- text[setdiff(names(text), c("id", "level", "dose"))]
  id <- text[["id"]] %||% NA
  dose <- text[["level"]] %||% text[["dose"]] %||% NA
  undosed <- is.na(dose) | is.na(id) & !grepl("^[0-9]", dose)
  total <- grepl("^(grand |sub)?totals?( |:|$)", id, ignore.case = TRUE)
  undosed & Reduce(`&`, lapply(others, is.na)) | total
}

#' Raise one error that names each faulty row, patient and column
#' @param reading A reading. A cell's first fault is the one given.
#' @noRd
abort_faults <- function(reading) {
  faults <- reading$faults[lengths(reading$faults) > 0]
  footer <- is_footer_row(reading$text)
  if (length(c(faults, reading$problems)) == 0 && !any(footer)) {
    return(invisible())
  }
  id <- reading$text[["id"]] %||% NA_character_
  who <- ifelse(is.na(id), "", paste0(" (patient ", quote_cell(id), ")"))
  excluded <- (reading$records[["status"]] %||% "") %in% "excluded"
  sentences <- lapply(unique(names(faults)), function(role) {
    own <- faults[names(faults) == role]
    wrong <- Reduce(function(x, y) ifelse(is.na(x), y, x), own)
    text <- reading$text[[role]]
    wrong[text %in% failed_formula] <- "cannot be read. Mend or retype it."
    needless <- ifelse(is.na(text), excluded, grepl("^is needed", wrong))
    sentence <- paste0(
      "Row ", reading$rows, who, ", column ",
      quote_cell(c(reading$header, end = "end")[[role]]), ": ",
      ifelse(is.na(text), "empty, but it", quote_cell(text)), " ", wrong
    )
    replace(sentence, is.na(wrong) | footer | needless, NA)
  })
  footers <- paste(
    "Row", reading$rows, "has no patient's dose, times or outcome. Complete",
    "it, or delete it if it is a note, a total or a footer."
  )
  sentences <- do.call(rbind, c(list(ifelse(footer, footers, NA)), sentences))
  problems <- c(reading$problems, sentences[!is.na(sentences)])
  abort_problems("The patient records cannot be used:", problems)
}
