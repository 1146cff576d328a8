# A ledger as a committee reads it.

#' @export
print.da_crm_ledger <- function(x, ...) {
  context <- printable_context(x)
  if (nrow(x) == 0) {
    cat("A ledger with no meetings.\n")
    return(invisible(x))
  }
  if (is.null(context)) {
    return(NextMethod())
  }
  table <- ledger_table(context, ledger_rows(x, context))
  print_table(lapply(table[!names(table) %in% c("Cautions", "Note")], format))
  noted <- nzchar(x$note) & !duplicated(x$meeting)
  print_paragraphs(c(
    "! marks an override."[any(x$overridden)],
    sprintf("Note on meeting %d: %s", x$meeting[noted], x$note[noted])
  ))
  meeting <- max(x$meeting)
  entry <- context$entries[[meeting]]
  cat("\n", changes_heading(meeting), ":\n", sep = "")
  print_bullets(change_sentences(entry$changes))
  print_paragraphs(c("", stopped_sentence(entry)))
  print(as_advice(entry))
  invisible(x)
}

changes_heading <- function(meeting) {
  if (meeting == 1) {
    "Since the trial opened"
  } else {
    paste("Since meeting", meeting - 1)
  }
}

#' Some rows of a ledger as text
#' @param context A ledger's context.
#' @param at Integer, their positions.
#' @noRd
ledger_table <- function(context, at) {
  rows <- take_rows(context$columns, at)
  parts <- do.call(c, lapply(context$entries, entry_parts))[at]
  each <- function(describe) vapply(parts, describe, "")
  table <- list(
    Meeting = rows$meeting,
    `Cut-off` = format_time(rows$now),
    Group = rows[["group"]],
    `DLTs/n` = each(function(part) {
      totals <- fit_totals(part$advice)
      paste0(totals$n_dlt, "/", totals$n)
    }),
    Advice = each(function(part) advice_phrase(part$advice)),
    Cautions = each(\(part) toString(unique(fit_cautions(part$advice)$code))),
    Decided = paste0(each(decided_phrase), ifelse(rows$overridden, " !", "")),
    Note = ifelse(duplicated(rows$meeting), "", rows$note),
    Same = c("no", "yes")[rows[["same"]] + 1]
  )
  Filter(function(column) any(nzchar(column)), table)
}

#' A meeting's fit, headed so as not to be taken for the committee's decision
#' @param entry A ledger's entry.
#' @noRd
as_advice <- function(entry) {
  attr(entry$fit, "context")$headline <- "Advice"
  entry$fit
}

#' The committee's decision beside the advice, or `NULL` if it is still to come
#' @inheritParams as_advice
#' @noRd
committee_sentence <- function(entry) {
  parts <- entry_parts(entry)
  overridden <- vapply(parts, is_overridden, NA)
  ended <- all(vapply(parts, has_ended, NA)) && any(overridden)
  if (any(entry$stated, ended)) {
    group <- sprintf(" for %s", group_names(entry_trial(entry)$design))
    decided <- paste0(vapply(parts, decided_phrase, ""), group, collapse = "; ")
    how <- if (any(overridden)) "overrides" else "follows"
    paste0(decided, ". This ", how, " the advice.")
  }
}

#' The groups that stay stopped, though the advice today is to go on
#' @inheritParams as_advice
#' @noRd
stopped_sentence <- function(entry) {
  stays <- entry$action == "stop" &
    !entry$stated &
    summary(entry$fit)$decision != "stop"
  if (any(stays)) {
    groups <- group_names(entry_trial(entry)$design)[stays] %||% "the trial"
    paste0(
      "Stopped, whatever the advice below: ", join_words(groups),
      ". Only the committee can restart."
    )
  }
}

#' What the committee decided
#' @param part One group's part of a ledger's entry.
#' @noRd
decided_phrase <- function(part) {
  if (part$action != "treat") {
    return(part$action)
  }
  name_level(part$advice$trial$design, part$decided)
}

#' A meeting's changes, with the routine ones gathered
#' @param changes A result of `list_changes()`.
#' @noRd
change_sentences <- function(changes) {
  if (length(changes$change) == 0) {
    return("Nothing has changed.")
  }
  routine <- changes$change %in% c("new_patient", "completed")
  said <- substring(changes$message, nchar(changes$id) + nchar("Patient  ") + 1)
  group <- ifelse(routine, said, seq_along(said))
  vapply(unique(group), USE.NAMES = FALSE, FUN.VALUE = "", function(one) {
    rows <- which(group == one)
    if (length(rows) == 1) {
      return(changes$message[rows])
    }
    rest <- sub(" and is marked ", " and are marked ", one, fixed = TRUE)
    paste("Patients", join_words(changes$id[rows]), rest)
  })
}

#' Each setting that differs between two designs
#' @param old,new Designs.
#' @noRd
amendment_sentences <- function(old, new) {
  shown <- function(value) {
    if (is.null(value)) {
      "none"
    } else if (is.atomic(value) && !is.matrix(value)) {
      toString(format_dose(if (is.double(value)) signif(value, 6) else value))
    } else {
      squish(gsub("[[:alnum:]_]+[(]", "(", value_code(value)))
    }
  }
  added <- setdiff(new$inserted, old$doses)
  changed <- changed_settings(old, new)
  if (length(added) > 0 && setequal(new$doses, c(old$doses, added))) {
    changed <- setdiff(changed, "doses")
  }
  values <- function(design) vapply(design_settings(design)[changed], shown, "")
  c(
    if (length(added) > 0) {
      paste0("There is a new ", name_level(new, match(added, new$doses)), ".")
    },
    sprintf(
      "The design's %s changed from %s to %s.",
      changed,
      values(old),
      values(new)
    )
  )
}
