# A design's model and priors, in sentences and tables.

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
          if (by_likelihood) "likelihood." else "posterior probability."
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
  "Each rate is estimated by maximum likelihood, with a discrete hazard at",
  "each DLT time seen. Intervals and probabilities come from the profile",
  "likelihood."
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
