# The advice while outcomes are still pending, as a protocol's table.

followed_shares <- c(0.25, 0.5, 0.75)

#' The decision for each early cohort, by how long its patients have been seen
#' @param design A design.
#' @noRd
write_partial <- function(design) {
  design <- as_numbered_now(check_design(design))
  if (design$method == "complete") {
    return(write_paragraphs(
      "No cohort is treated while an outcome is pending."
    ))
  }
  cases <- partial_cases(design)
  advice <- lapply(followed_shares, function(share) {
    vapply(cases, partial_advice, "", design, share)
  })
  times <- count_of(
    signif(followed_shares * design$window, 3),
    design$time_unit
  )
  names(
    advice
  ) <- paste0("At ", times, " (", plain_percent(followed_shares), ")")
  write_paragraphs(paste(
    "In 2NTP, three patients had level 2: N finished without a DLT, T had one",
    "halfway through the window, and P is pending. Earlier cohorts are fully",
    "followed. The advice is shown for three lengths of the pending patients'",
    "follow-up, with ! where it raises a caution.",
    if (has_response(design)) "Nobody has responded in that time.",
    if (has_groups(design)) "The patients and the advice are the first group's."
  ))
  write_table(
    c(list(Data = cases), advice),
    "The advice under partial follow-up. Numbers are levels."
  )
}

#' The first cohorts of a trial without DLTs, the last of them partly followed
#' @param design A checked design.
#' @return Character, like "1NNN 2NTP".
#' @noRd
partial_cases <- function(design) {
  paths <- grep(
    "[TE]",
    escalating_outcomes(design),
    invert = TRUE,
    value = TRUE
  )
  cases <- lapply(paths, function(path) {
    stem <- sub("N+$", "", path)
    size <- nchar(path) - nchar(stem)
    unlist(lapply(seq_len(min(size, 3)) - 1, function(dlts) {
      pending <- unique(ceiling((size - dlts) * 1:3 / 3))
      paste0(outcome_string(stem, size - pending, dlts), strrep("P", pending))
    }))
  })
  unlist(cases[cumsum(lengths(cases)) <= 18])
}

#' The advice in one such case
#' @param case A string.
#' @param design A checked design.
#' @param share A proportion of the window, the pending patients' follow-up.
#' @noRd
partial_advice <- function(case, design, share) {
  cohorts <- strsplit(case, " ", fixed = TRUE)[[1]]
  letters <- strsplit(sub("^[0-9]+", "", cohorts), "")
  outcome <- unlist(letters)
  followed <- unname(c(N = 1, T = 0.5, P = share)[outcome]) * design$window
  patients <- new_table(list(
    level = rep(as.integer(sub("[NTP]+$", "", cohorts)), lengths(letters)),
    dlt = outcome == "T",
    followup = followed
  ))
  patients$group <- group_names(design)[1]
  if (has_response(design)) {
    patients$response <- 0
    patients$response_followup <- pmin(followed, design$efficacy$window)
  }
  part <- fit_parts(attr(da_crm_next(design, patients), "context"))[[1]]
  advice <- decision_phrase(design["efficacy"], part$summary)
  paste0(sub("level ", "", advice), if (length(part$cautions$code) > 0) " !")
}
