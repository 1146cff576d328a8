# A design in sentences, for printing and for reports.

method_labels <- c(
  da = "DA-CRM",
  tite = "TITE-CRM",
  tite_linear = "TITE-CRM, linear",
  observed = "Observed-data CRM",
  complete = "Complete-data CRM",
  em = "EM-CRM",
  `3+3` = "3+3",
  boin = "BOIN",
  tite_boin = "TITE-BOIN",
  boin12 = "BOIN12",
  benchmark = "Benchmark"
)

#' Methods as a design's tables name them
#' @param methods Character.
#' @param design A design.
#' @noRd
name_methods <- function(methods, design) {
  labels <- unname(method_labels[methods])
  if (is_blrm(design)) sub("CRM", "BLRM", labels, fixed = TRUE) else labels
}

pending_treatments <- c(
  da = "enter by data augmentation, with a model for when DLTs show",
  tite = "are weighted by their follow-up, adapted to the DLT times seen",
  tite_linear = "are weighted by the share of the window followed",
  observed = "are left out of the model",
  complete = "are waited for before each decision",
  em = "enter by the EM algorithm, in a fit by maximum likelihood"
)

#' What a design does, without its priors or rules
#' @param design A design.
#' @noRd
design_sentences <- function(design) {
  size <- if (!is.null(design$max_n)) {
    besides <- if (has_backfill(design)) " besides backfill"
    paste0(", up to ", count_of(design$max_n, "patients"), besides)
  }
  cohorts <- if (length(design$cohort_size) == 1) {
    paste(" of", design$cohort_size)
  }
  agents <- if (!is.null(design$agents)) {
    paste(" of", join_words(names(design$agents)))
  }
  added <- c(
    if (has_response(design)) {
      response_sentence(design$efficacy, design$time_unit)
    },
    if (has_groups(design)) groups_sentence(design$groups)
  )
  paste0(
    "This ", name_methods(design$method, design), " design seeks, among ",
    count_of(count_levels(design), "dose levels"), agents,
    ", the one ", if (has_response(design)) "with the most responses, of those ",
    "whose rate of dose-limiting toxicity (DLT) within ",
    count_of(design$window, design$time_unit),
    if (has_response(design)) " is at most " else " is closest to ",
    plain_percent(design$target), ". ", sprintf("%s ", added), "Cohorts", cohorts,
    " start at ", name_level(design, design$start_level), size,
    if (length(design$cohort_size) > 1) {
      paste("; their sizes by level are", join_words(design$cohort_size))
    },
    if (!is.null(design$run_in_size)) {
      size <- count_of(design$run_in_size, "patients")
      paste(". Until the first DLT, a cohort has at most", size)
    },
    ". Patients whose outcome is pending ", pending_treatment(design), ".",
    order_sentence(design)
  )
}

#' How a method counts pending patients
#' @param design A design.
#' @param method A string.
#' @noRd
pending_treatment <- function(design, method = design$method) {
  points <- design$tite_weights
  if (is.null(points) || method != "tite_linear") {
    return(pending_treatments[[method]])
  }
  at <- paste(
    plain_number(points$weight), "at", count_of(points$time, design$time_unit)
  )
  paste(
    "are weighted by their follow-up:", paste0(join_words(at), ","),
    "with straight lines between, and 1 once the window ends"
  )
}

#' The orderings of levels that are not a grid
#' @param design A design.
#' @noRd
order_sentence <- function(design) {
  if (is.null(design$agents) && is_partly_ordered(design)) {
    shown <- format_dose(level_doses(design))
    each <- apply(design$orderings, 1, function(row) toString(shown[row]))
    paste0(
      " From least to most toxic, the order is ",
      paste(each, collapse = "; or "), "."
    )
  }
}

#' The dose-toxicity model and its priors
#' @param design A design.
#' @noRd
model_sentences <- function(design) {
  by_likelihood <- design$method == "em"
  estimate <- switch(
    design$estimate,
    mean = "Each rate is estimated by its posterior mean.",
    plugin = if (identical(design[["prior"]], "exponential")) {
      "Each rate is estimated at the posterior mean of exp(a)."
    } else {
      "Each rate is estimated at the parameters' posterior mean."
    }
  )
  if (by_likelihood) {
    estimate <- em_sentence
  }
  curve <- if (is_blrm(design)) {
    blrm_sentences(design$model)
  } else {
    skeleton_sentences(design)
  }
  models <- if (count_models(design) > 1) {
    weights <- model_weights(design)
    paste0(
      "There are ", count_models(design), " working models, with ",
      if (all(weights == weights[1])) {
        "equal prior probabilities"
      } else {
        paste("prior probabilities", join_words(percent(weights)))
      }, "; ",
      switch(
        design$model_choice,
        average = paste0(
          "estimates average over them by ",
          if (by_likelihood) "maximised likelihood." else "posterior probability."
        ),
        best = "estimates come from the most probable one."
      )
    )
  }
  c(
    paste(curve, estimate),
    if (has_groups(design)) shift_sentence(design$groups),
    models,
    if (design$method == "da") hazard_sentence(design),
    if (has_response(design)) response_model_sentence(design)
  )
}

em_sentence <- paste(
  "Each rate is estimated by maximum likelihood, with a discrete hazard at each",
  "DLT time seen. Intervals and probabilities come from the profile likelihood."
)

#' A one-parameter model and its prior
#' @param design A design.
#' @noRd
skeleton_sentences <- function(design) {
  curve <- switch(
    design$model,
    power = "A level's DLT rate is its skeleton value to the power exp(a)",
    logistic = paste0(
      "A level's DLT rate p has logit(p) = c + exp(a) (logit(skeleton) - c), ",
      "with c = ", plain_number(design$intercept)
    )
  )
  prior <- if (identical(design[["prior"]], "exponential")) {
    "exp(a) is exponential with mean 1"
  } else {
    variance <- plain_number(design$prior_var)
    paste("a is normal with mean 0 and variance", variance)
  }
  paste0(curve, if (design$method != "em") paste(". The prior of", prior), ".")
}

#' A BLRM and its prior
#' @param model A result of [da_crm_blrm()].
#' @noRd
blrm_sentences <- function(model) {
  both <- function(x) paste(plain_number(x[, 1]), "and", plain_number(x[, 2]))
  priors <- paste0(
    "means ", both(model$mean), ", standard deviations ", both(model$sd),
    ", and correlation ", plain_number(model$corr)
  )
  if (length(priors) > 1) {
    shares <- percent(model$weights / sum(model$weights))
    parts <- paste0("weight ", shares, ", ", priors, collapse = "; ")
    priors <- paste("a mixture of bivariate normals:", parts)
  } else {
    priors <- paste("bivariate normal, with", priors)
  }
  paste0(
    "A dose's DLT rate p has logit(p) = a + exp(b) log(dose / ",
    format_dose(model$ref_dose), "). The prior of a and b is ", priors, "."
  )
}

#' The model for when DLTs show
#' @param design A design.
#' @noRd
hazard_sentence <- function(design) {
  per_unit <- paste("per", sub("s$", "", design$hazard_unit))
  prior <- if (!is.null(design$hazard_shape)) {
    paste0(
      "shape ", toString(plain_number(design$hazard_shape)), " and rate ",
      toString(plain_number(design$hazard_rate)), ", for hazards ", per_unit
    )
  } else {
    shares <- design$onset_shares
    onset <- if (length(shares) < 2) {
      "DLTs spread evenly over the window"
    } else {
      paste(
        join_words(plain_percent(shares)), "of DLTs in", length(shares),
        "equal parts of the window"
      )
    }
    paste0(
      "a mean that matches ", onset, ", and a variance ",
      plain_number(design$hazard_c), " times that mean, for hazards ", per_unit
    )
  }
  paste0(
    "Given a DLT, its time has a constant hazard in each of ",
    count_of(design$n_intervals, "equal intervals"),
    " of the window. Each hazard has a gamma prior with ", prior, "."
  )
}

#' The prior guesses of each rate, as tables with a `caption`
#'
#' All but a lone table of DLT rates also have a `heading` for the console.
#' @param design A design.
#' @noRd
skeleton_tables <- function(design) {
  level <- seq_len(count_levels(design))
  guesses <- function(rows, heading = NULL, what = "DLT rate") {
    rates <- lapply(asplit(rows, 1), \(row) plain_number(as.vector(row), 4))
    names(rates) <- if (nrow(rows) > 1) {
      paste("Model", seq_along(rates))
    } else {
      "Skeleton"
    }
    caption <- paste0("The prior guess of each ", what, ".")
    structure(
      c(level_columns(design, level), rates),
      heading = heading,
      caption = caption
    )
  }
  tables <- each_group(design, function(group) {
    if (is_blrm(design)) {
      medians <- list(`Prior median` = percent(prior_medians(design)))
      caption <- "The prior guess of each DLT rate."
      return(structure(
        c(level_columns(design, level), medians),
        caption = caption
      ))
    }
    cells <- (group - 1) * length(level) + level
    name <- group_names(design)[group]
    rows <- working_skeletons(design)[, cells, drop = FALSE]
    guesses(
      rows,
      sprintf("%s:", name),
      paste0("DLT rate", sprintf(" for %s", name))
    )
  })
  if (!has_response(design)) {
    return(tables)
  }
  c(
    tables,
    list(guesses(response_skeletons(design), "Response:", "response rate"))
  )
}

#' The first columns of a table by level
#' @param design A design.
#' @param level Integer.
#' @noRd
level_columns <- function(design, level) {
  columns <- list(Level = plain_number(listed_level(design, level)))
  if (!is.null(design$doses) || !is.null(design$agents)) {
    columns[[dose_heading(design)]] <- format_dose(given_doses(design)[level])
  }
  columns
}
