# A simulation's assumptions in sentences.

#' Trials, accrual, onset and what else happens around the design
#' @param settings A simulation's settings.
#' @param design A design.
#' @noRd
condition_sentences <- function(settings, design) {
  time <- function(x) count_of(x, design$time_unit)
  c(
    paste0(
      "Each scenario and method has ", count_of(settings$n_trials, "trials"),
      ", all on the same virtual patients."
    ),
    paste0(
      "Accrual is ",
      count_of(signif(settings$accrual_rate, 3), "patients"),
      " a ",
      sub("s$", "", design$time_unit),
      ", ",
      switch(
        settings$arrival,
        cohort = "in whole cohorts at regular gaps.",
        fixed = "one by one at regular gaps.",
        poisson = "one by one at random (a Poisson process)."
      ),
      " Those who arrive while accrual waits ",
      switch(
        settings$when_suspended,
        queue = "queue.",
        turn_away = "are turned away."
      )
    ),
    if (has_backfill(design)) {
      "While a level is open for backfill, they take the highest such instead."
    },
    size_sentence(settings$cohort_sizes),
    if (settings$arrival != "cohort" || settings$min_gap > 0) {
      paste(
        "No cohort is interrupted: its later patients are treated even after a",
        "DLT among its earlier ones."
      )[any(c(design$cohort_size, unlist(settings$cohort_sizes)) > 1)]
    },
    if (settings$min_gap > 0) {
      paste("Patients start at least", time(settings$min_gap), "apart.")
    },
    if (has_groups(design)) {
      shares <- paste(percent(settings$group_shares), group_names(design))
      paste0("The arrivals are ", join_words(shares), ".")
    },
    onset_sentence(settings$onset, settings$late_share, "DLT"),
    if (has_response(design)) {
      paste0(
        onset_sentence(
          settings$response_onset, settings$response_late_share, "response"
        ),
        " The odds ratio between a patient's DLT and response is ",
        plain_number(settings$association), "."
      )
    },
    if (settings$dropout > 0) {
      paste0(
        "A patient has a ", plain_percent(settings$dropout),
        " chance of leaving at a uniform time in the window, unless a DLT ",
        "comes first. Those who leave are ",
        if (!settings$replace_dropouts) "not ", "replaced."
      )
    } else {
      "Nobody drops out."
    },
    if (settings$report_lag > 0) {
      paste(
        "Outcomes are known", time(settings$report_lag), "after they occur."
      )
    }
  )
}

#' How simulated cohorts vary in size, if they do
#' @param sizes Integer, a list of such by level, or `NULL`.
#' @noRd
size_sentence <- function(sizes) {
  if (is.list(sizes)) {
    each <- paste(vapply(sizes, toString, ""), "at level", seq_along(sizes))
    sizes <- paste(each, collapse = "; ")
  }
  if (!is.null(sizes)) {
    paste0(
      "After the first cohort and any run-in, each cohort's size is drawn at ",
      "random from ", toString(sizes), "."
    )
  }
}

#' When simulated events show
#' @param onset A result of `check_onset()`.
#' @param late_share A proportion.
#' @param event A string.
#' @noRd
onset_sentence <- function(onset, late_share, event) {
  labels <- c(
    weibull = "Weibull",
    loglogistic = "log-logistic",
    uniform = "uniform",
    table = "as given in the code below"
  )
  families <- vapply(onset, `[[`, "", "family")
  skewed <- intersect(c("weibull", "loglogistic"), families)
  paste0(
    "The time to a ", event, " is ",
    if (length(families) > 1) "by level ",
    join_words(labels[families]),
    if (length(skewed) > 0) {
      paste0(
        ", with ", plain_percent(late_share), " of ", event,
        "s in the window's second half",
        if (!all(families %in% skewed)) {
          paste(" where it is", paste(labels[skewed], collapse = " or "))
        }
      )
    },
    "."
  )
}

#' The methods that the design is compared with
#' @param methods Character.
#' @param design A design.
#' @noRd
comparator_sentences <- function(methods, design) {
  vapply(methods, USE.NAMES = FALSE, FUN.VALUE = "", function(method) {
    paste0(
      name_methods(method, design),
      ": ",
      switch(
        method,
        `3+3` = paste(
          "waits for each cohort of three, and selects the highest level with",
          "at most one DLT in six patients."
        ),
        boin = paste0("waits for each cohort. ", boin_sentence(design)),
        tite_boin = paste(
          "counts a pending patient by the share of the window followed, and",
          "waits while over half of the current level's patients are pending.",
          boin_sentence(design)
        ),
        boin12 = paste(
          "the design of Lin et al. (2020) waits for both outcomes of each",
          "cohort, and seeks the admissible",
          "level of highest utility: 100 for a response alone, 60 with a DLT,",
          "40 for neither and 0 for a DLT alone."
        ),
        benchmark = paste(
          "the nonparametric optimal design, which sees every patient's",
          "outcome at every level. No real trial can."
        ),
        paste0(
          "the same design, but pending patients ",
          pending_treatment(design, method), "."
        )
      )
    )
  })
}

#' BOIN's boundaries
#' @param design A design.
#' @noRd
boin_sentence <- function(design) {
  boundaries <- call_core("boin_boundaries", design[c("target", "max_n")])
  paste0(
    "It escalates at an observed DLT rate up to ",
    percent(boundaries$escalate_up_to), " and de-escalates from ",
    percent(boundaries$deescalate_from), "."
  )
}

#' Scenarios as a reader would name them; the user's own names stay
#' @param scenario Character.
#' @param context A simulation's context.
#' @noRd
name_scenarios <- function(scenario, context) {
  design <- context$design
  given <- names(context$truth)
  shown <- sub("^([0-9]+(: .*)?)$", "Scenario \\1", given)
  shown <- sub("^random_([0-9]+)$", "Random curve \\1", shown)
  shown[given == "all_toxic"] <- "All too toxic"
  shown[given == "all_safe"] <- "All safe"
  mtd <- vapply(context$correct, any, NA) & !has_response(design)
  for (index in which(mtd & grepl("^mtd_[0-9]+$", given))) {
    level <- which.min(abs(context$truth[[index]] - design$target))
    dose <- if (is.null(design$agents)) {
      name_dose(design, level)
    } else {
      level_doses(design)[level]
    }
    shown[index] <- paste("MTD at", dose)
  }
  clash <- shown %in% shown[duplicated(shown)]
  shown[clash] <- paste0(shown[clash], " (", given[clash], ")")
  shown[match(scenario, given)]
}

#' Where a simulated patient counts as overdosed
#' @param design A design.
#' @noRd
name_excess <- function(design) {
  if (has_response(design)) "above the target DLT rate" else "above the MTD"
}
