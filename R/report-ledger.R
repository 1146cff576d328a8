# The sections that a ledger adds to the meeting report.

#' A ledger's sections, by name; those of a fit show its last meeting
#' @noRd
ledger_sections <- function() {
  last <- function(context) context$entries[[last_meeting(context)]]
  sections <- lapply(meeting_sections(), function(section) {
    function(ledger, context) {
      fit <- as_advice(last(context))
      section(fit, attr(fit, "context"))
    }
  })
  advice <- sections$decision
  sections$decision <- function(ledger, context) {
    for (decided in committee_sentence(last(context))) {
      write_strong(paste("The committee decided:", decided))
    }
    for (stopped in stopped_sentence(last(context))) {
      write_strong(stopped)
    }
    for (altered in altered_sentence(last(context)$changes)) {
      write_strong(paste("Caution:", altered))
    }
    advice(ledger, context)
  }
  sections$changes <- function(ledger, context) {
    write_paragraphs(paste0(changes_heading(last_meeting(context)), ":"))
    write_bullets(change_sentences(last(context)$changes))
  }
  sections$decisions <- function(ledger, context) write_decisions(context)
  sections$signatures <- function(ledger, context) {
    write_signatures(last(context))
  }
  sections
}

#' The meetings before this one
#' @param context A ledger's context.
#' @noRd
write_decisions <- function(context) {
  earlier <- which(context$columns$meeting < last_meeting(context))
  if (length(earlier) == 0) {
    return(write_paragraphs("This is the first meeting."))
  }
  write_table(
    ledger_table(context, earlier),
    paste0(
      "The earlier meetings, with levels numbered as they were then.",
      if (any(context$columns$overridden[earlier])) " ! marks an override."
    )
  )
}

#' The committee's decision, or room for it, and for signatures
#' @param entry A ledger's entry, or `NULL` for a fit alone.
#' @noRd
write_signatures <- function(entry = NULL) {
  blank <- function(width) strrep("_", width)
  decided <- committee_sentence(entry)
  note <- if (isTRUE(nzchar(entry$note))) entry$note
  fields <- paste(c("Name", "Signature", "Date"), blank(c(22, 22, 12)))
  lines <- c(
    paste("The committee decided:", decided %||% blank(52)),
    paste("Reasons:", note %||% blank(64)),
    rep(paste(fields, collapse = " "), 3)
  )
  write_block(c(
    "::: {custom-style=\"Form\"}",
    paste0(escape_markdown(lines), "\n"),
    ":::"
  ))
}
