# The sections of the meeting report. Each takes a fit and its context.

#' The meeting report's sections, by name
#' @noRd
meeting_sections <- function() {
  list(
    decision = function(fit, context) write_decision(context),
    estimates = write_estimates,
    timeline = write_timeline,
    patients = write_patient_listing,
    outlook = function(fit, context) write_outlook(context$trial),
    pathways = function(fit, context) write_pathways(context$trial, 1),
    design = function(fit, context) write_design(context$trial$design),
    rules = function(fit, context) write_rules(context$trial$design),
    provenance = function(fit, context) write_provenance(context),
    signatures = function(fit, context) write_signatures()
  )
}

#' The cut-off, the decision and its reason
#' @param context A fit's context.
#' @noRd
write_decision <- function(context) {
  trial <- context$trial
  cut_off <- if (is.null(trial$now)) {
    "not stated, since the records have no dates"
  } else {
    name_time(trial$design, trial$now)
  }
  counts <- count_sentence(trial)
  write_paragraphs(paste0("Data cut-off: ", cut_off, ". ", counts))
  for (part in fit_parts(context)) {
    for (text in c(decision_headline(part), caution_sentences(part))) {
      write_strong(text)
    }
    write_paragraphs(c(
      part$summary$reason,
      enrolment_sentences(part),
      if (!is.null(part$trial$current_level)) {
        paste0(
          "The current level was set to ",
          name_level(trial$design, part$trial$current_level), "."
        )
      },
      part_notes(part)
    ))
  }
  write_paragraphs(c(
    if (length(trial$closed_levels) > 0) {
      paste0(
        "Closed: ", join_words(name_level(trial$design, trial$closed_levels)),
        "."
      )
    },
    model_notes(context),
    "This report advises the safety committee and does not replace it."
  ))
}

#' How many patients have been treated, and what is known of them
#' @param trial A trial.
#' @noRd
count_sentence <- function(trial) {
  count <- function(...) sum(trial$seen$state %in% c(...))
  evaluable <- count("dlt", "no_dlt", "late_dlt", "pending")
  others <- c(
    withdrawn = count("withdrawn"),
    `withdrawn and replaced` = count("replaced"),
    excluded = count("excluded")
  )
  others <- others[others > 0]
  paste0(
    "Evaluable patients: ", evaluable, ", of whom ", count("dlt"),
    " with a dose-limiting toxicity (DLT) and ", count("pending"), " pending.",
    if (has_response(trial$design)) {
      paste0(
        " Responses: ", sum(trial$responses$state == "dlt"), ", with ",
        sum(trial$responses$state == "pending"), " pending."
      )
    },
    if (length(others) > 0) {
      paste0(" Not evaluable: ", join_words(paste(others, names(others))), ".")
    },
    if (count("withdrawn", "replaced") > 0) {
      " The model uses the follow-up of those who withdrew, so n includes them."
    }
  )
}

#' The dose table and plot
#' @param fit A fit.
#' @param context Its context.
#' @noRd
write_estimates <- function(fit, context) {
  for (part in fit_parts(context)) {
    write_table(
      fit_table(part$columns, part),
      paste0("Patients and DLTs by level", sprintf(": %s", part$group), ".")
    )
  }
  write_paragraphs(paste(
    "Rate is the estimated DLT rate. A column such as P(>30%) is the",
    "probability that the true rate is in that range. MTD marks the estimate",
    "of the maximum tolerated dose."
  ))
  both <- has_response(context$trial$design)
  if (both) {
    write_table(
      response_table(context$columns, context),
      "Responses and estimated response rates by level."
    )
  }
  whole <- new_result(context$columns, "da_crm_fit", context)
  unlisted <- if (!is.null(context$unlisted)) {
    " Doses off the list are not drawn."
  }
  write_plot(
    plot(whole),
    paste0("Estimated DLT ", if (both) "and response ", "rates.", unlisted)
  )
  if (!is.null(whole$p_target)) {
    write_plot(
      plot(whole, type = "intervals"),
      "The probabilities of a rate below, within and above the target interval."
    )
  }
}

#' The next change, and the best and worst case
#' @param trial A trial.
#' @noRd
write_outlook <- function(trial) {
  write_bullets(outlook_sentences(attr(trial_outlook(trial), "context")))
}

#' As many pathways as a page can hold
#' @param trial A trial.
#' @param cohorts A whole number: the most cohorts to look through.
#' @noRd
write_pathways <- function(trial, cohorts) {
  if (!supports(trial$design, "pathways")) {
    return(write_paragraphs(
      "Pathways are not listed for a design with a response or groups."
    ))
  }
  for (depth in cohorts:0) {
    pathways <- tryCatch(trial_pathways(trial, depth), dacrm_error = identity)
    if (inherits(pathways, "error")) {
      next
    }
    if (nrow(pathways) <= 64) {
      write_paragraphs(pathway_notes(trial$design))
      caption <- "The advice under each outcome to come."
      write_table(pathway_table(pathways, trial$design), caption)
      return(if (nrow(pathways) > 1) write_plot(plot(pathways), caption))
    }
  }
  if (inherits(pathways, "error")) {
    return(write_paragraphs(c(
      "Pathways are not listed.",
      conditionMessage(pathways)
    )))
  }
  totals <- summary(pathways)
  write_paragraphs(c(
    paste(
      "The pending patients have", nrow(pathways), "outcomes, summed here."
    ),
    pathway_timing
  ))
  write_table(
    list(
      Decision = sub("deesc", "de-esc", totals$decision),
      `Next level` = totals$next_level,
      Probability = percent(totals$probability)
    ),
    "The advice once the pending outcomes are known."
  )
}

#' The design, its model and its skeleton
#' @param design A design.
#' @noRd
write_design <- function(design) {
  write_paragraphs(c(design_sentences(design), model_sentences(design)))
  for (table in skeleton_tables(design)) {
    write_by_level(table, design, attr(table, "caption"))
  }
}

#' The active rules
#' @param design A design.
#' @noRd
write_rules <- function(design) {
  write_paragraphs(paste(
    "The rules apply in this order. A later rule cannot allow what an earlier",
    "one forbids."
  ))
  write_bullets(rule_sentences(design$rules, design))
}

#' What the report was made from
#' @param context A fit's context.
#' @noRd
write_provenance <- function(context) {
  write_bullets(c(
    version_sentence(context),
    paste(
      "Checksum of the data (MD5):", records_checksum(context$trial$records)
    )
  ))
}

#' Which software made a result and its report
#' @param context A result's context.
#' @noRd
version_sentence <- function(context) {
  paste0(
    "Computed with dacrm ", context$package_version, ". Written on ",
    format(Sys.Date()), " with dacrm ", getNamespaceVersion("dacrm"), " and R ",
    getRversion(), "."
  )
}

#' The MD5 of checked records, the same on every platform
#' @param records A list of columns.
#' @noRd
records_checksum <- function(records) {
  cells <- lapply(records, function(column) {
    if (is.character(column)) column else sprintf("%.12g", as.double(column))
  })
  rows <- do.call(paste, c(unname(cells), sep = "\t"))
  text <- paste(c(paste(names(cells), collapse = "\t"), rows), collapse = "\n")
  file <- tempfile()
  on.exit(unlink(file))
  writeBin(charToRaw(enc2utf8(text)), file)
  unname(tools::md5sum(file))
}
