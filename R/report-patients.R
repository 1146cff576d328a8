# The meeting report's sections on single patients.

#' The patients over time
#' @inheritParams write_estimates
#' @noRd
write_timeline <- function(fit, context) {
  if (fit_totals(context)$n == 0) {
    return(write_paragraphs("No evaluable patient has started."))
  }
  write_plot(timeline_plot(context$trial), "Each patient's follow-up.")
}

#' Every row of the records, with what the model made of it
#' @inheritParams write_estimates
#' @noRd
write_patient_listing <- function(fit, context) {
  design <- context$trial$design
  patients <- da_crm_patients(fit)
  if (nrow(patients) == 0) {
    return(write_paragraphs("There are no records."))
  }
  partial <- patients$state %in% partial_states
  listing <- c(
    list(Patient = patients$id),
    if (has_groups(design)) {
      list(Group = replace(patients$group, is.na(patients$group), ""))
    },
    level_columns(design, context$trial$records$level),
    if (!is.null(patients$start)) list(Start = format_time(patients$start)),
    stats::setNames(
      list(plain_number(patients$followup, 4)),
      paste0("Follow-up (", design$time_unit, ")")
    ),
    list(
      Outcome = state_labels[patients$state],
      Weight = ifelse(partial, decimals(patients$weight, 2), ""),
      `P(DLT)` = ifelse(partial, percent(patients$p_dlt), "")
    ),
    if (any(patients$backfill)) {
      list(Backfill = ifelse(patients$backfill, "yes", ""))
    }
  )
  write_table(listing, "Every patient in the records.")
  if (has_response(design)) {
    write_response_listing(patients, listing[1], design)
  }
  write_paragraphs(paste(
    "For a partly followed patient, Weight is how much they count as having",
    "finished without a DLT, and P(DLT) is the probability of one within the",
    "window."
  ))
}

#' Every patient's response
#' @param patients A result of [da_crm_patients()].
#' @param keys A named list, the first columns.
#' @param design A design.
#' @noRd
write_response_listing <- function(patients, keys, design) {
  state <- sub("response", "dlt", patients$response_state, fixed = TRUE)
  columns <- list(
    format_dose(patients$dose),
    plain_number(patients$response_followup, 4),
    capitalise(sub("DLT", "response", state_labels[state], fixed = TRUE)),
    ifelse(state %in% partial_states, percent(patients$p_response), "")
  )
  followup <- paste0("Follow-up (", design$time_unit, ")")
  names(columns) <- c(dose_heading(design), followup, "Outcome", "P(response)")
  write_table(c(keys, columns), "Every patient's response.")
}
