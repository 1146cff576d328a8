# A response, and the search for the best dose, in words.

#' What a design selects
#' @param design A design or `NULL`.
#' @noRd
name_aim <- function(design) if (has_response(design)) "best dose" else "MTD"

#' What a response is, and what is wanted of it
#' @param efficacy A result of [da_crm_efficacy()].
#' @param unit A string, the plural unit of time.
#' @noRd
response_sentence <- function(efficacy, unit) {
  paste0(
    "A response counts within ", count_of(efficacy$window, unit),
    ", and the lowest rate of interest is ", plain_percent(efficacy$min_rate),
    "."
  )
}

#' The response's model and its priors
#' @param design A design with a response.
#' @noRd
response_model_sentence <- function(design) {
  efficacy <- design$efficacy
  paste0(
    "A level's response rate is its response skeleton's value to the power ",
    "exp(b), where b is normal with mean 0 and variance ",
    plain_number(efficacy$prior_var), ". Estimates ",
    switch(
      efficacy$model_choice,
      best = "come from the most probable of ",
      average = "average over "
    ),
    count_of(nrow(response_skeletons(design)), "skeletons"),
    " of equal prior probability. Response and DLT are modelled as ",
    "independent given the level. A patient who withdraws counts for the time ",
    "followed, and one whose assessment is complete, as after progression, ",
    "counts in full. The design follows Wages and Tait (2015).",
    if (design$method == "da") {
      paste(
        " A response has its own hazards, in as many intervals, with a prior",
        "that expects it evenly over its window, and is read in",
        paste0(efficacy$hazard_unit %||% design$hazard_unit, ".")
      )
    }
  )
}

#' The stops that a response adds
#' @inheritParams response_model_sentence
#' @noRd
futility_sentences <- function(design) {
  efficacy <- design$efficacy
  rate <- plain_percent(efficacy$min_rate)
  if (efficacy$as_published) {
    return(paste0(
      "The trial stops for safety if the exact lower 95% limit of the lowest ",
      "level's DLT rate is above ", name_limit(design$rules$stop_limit, design),
      "; and, after the randomisation, for futility if the exact upper limit ",
      "of the next level's response rate is below ", rate, "."
    ))
  }
  paste0(
    "The trial stops for futility if, at every admissible level, the ",
    "probability of a response rate below ", rate, " is above ",
    plain_percent(efficacy$futility_prob), " and the observed rate is below ",
    rate, ". Until the trial is full, the highest of them must also have six ",
    "known outcomes, and stay below that rate should its next patient ",
    "respond. Accrual first waits until no outcome is pending."
  )[efficacy$futility_prob < 1]
}

best_dose_phrase <- "the admissible level with the highest response estimate"

#' How the final dose is selected
#' @param rules Rules in force.
#' @noRd
final_dose_sentence <- function(rules) {
  paste0(
    "A level is admissible if it is allowed and its DLT estimate is at or ",
    "below the target; failing any, the lowest allowed level is. When the ",
    "last outcome is known, the best dose is ", best_dose_phrase,
    if (rules$min_at_mtd > 0) {
      known <- count_of(rules$min_at_mtd, "known DLT outcomes")
      paste(", among those with", known)
    },
    "."
  )
}

#' How the dose moves toward the best one
#' @inheritParams response_model_sentence
#' @param up A string, how far one move may go up.
#' @noRd
assignment_sentences <- function(design, up) {
  efficacy <- design$efficacy
  n <- efficacy$n_randomise + efficacy$as_published
  c(
    paste0(
      "Until there are ", count_of(n, "patients"), ", each cohort after the ",
      "first is randomised among the admissible levels, in proportion to ",
      "their response estimates. A level out of reach gives its share to the ",
      "highest within reach."
    )[n > 1],
    paste0(
      if (n > 1) "After that, each" else "Each", " cohort moves toward ",
      best_dose_phrase, ", the lower in a tie. A move may go down any ",
      "distance, or up by ", up, ", and never passes an untried level.",
      if (efficacy$as_published) {
        " Until all levels are tried, it goes up by 1 at most."
      }
    )
  )
}

#' A fit's response columns as text
#' @param fit A fit, or its columns.
#' @param context Its context.
#' @noRd
response_table <- function(fit, context) {
  design <- context$trial$design
  table <- list(
    fit$n_evaluable,
    fit$n_response,
    fit$n_response_pending,
    percent(fit$e_mean),
    percent_range(fit$e_lower, fit$e_upper),
    percent(fit$p_futile)
  )
  names(table) <- c(
    "n",
    "Responses",
    "Pending",
    "Rate",
    paste(plain_percent(context$settings$conf_level), "interval"),
    paste0("P(<", plain_percent(design$efficacy$min_rate), ")")
  )
  table$Chance <- if (is_randomised(context)) percent(fit$p_assign)
  best <- fit$level %in% context$summary$best_level
  marks <- ifelse(best, "best", ifelse(fit$admissible, "admissible", ""))
  c(level_columns(design, fit$level), table, list(` ` = marks))
}

is_randomised <- function(context) {
  context$decision$grounds$name == "n_randomise"
}

#' The levels that follow a fit's advice
#' @param context A fit's context, or one part of it.
#' @noRd
advised_levels <- function(context) {
  if (context$summary$decision == "randomise") {
    return(which(context$columns$p_assign > 0))
  }
  setdiff(context$summary$next_level, NA)
}

#' The chances of a randomised cohort, and how its level is drawn
#' @inheritParams advised_levels
#' @noRd
draw_sentence <- function(context) {
  level <- which(context$columns[["p_assign"]] > 0)
  if (length(level) < 2) {
    return(NULL)
  }
  chances <- paste(
    percent(context$columns$p_assign[level]), "for",
    name_level(context$trial$design, level)
  )
  paste0(
    "The chances are ", join_words(chances), ".",
    # The seed is not shown, since it would foretell every later draw.
    if (is.null(context$settings$seed)) " Give `seed` to draw the level."
  )
}

#' That the one admissible level is so only by default
#' @inheritParams advised_levels
#' @noRd
admissible_note <- function(context) {
  rows <- context$columns
  level <- which(
    rows[["admissible"]] & rows$p_mean > context$trial$design$target + 1e-9
  )
  if (length(level) > 0 && context$summary$decision != "stop") {
    paste0(
      "No allowed level has a DLT estimate within the target, so the lowest, ",
      name_level(context$trial$design, level), ", is taken as admissible."
    )
  }
}

#' Whose response counts for less, or for more, than the table suggests
#' @inheritParams advised_levels
#' @noRd
response_notes <- function(context) {
  trial <- context$trial
  state <- trial$responses$state
  who <- function(lead, concerns) {
    if (any(concerns)) {
      paste0(lead, ": ", name_patients(trial$records$id[concerns]), ".")
    }
  }
  partial <- sum(state %in% partial_states)
  c(
    if (partial > 0) {
      paste0(
        "Partly followed for a response: ", count_of(partial, "patients"),
        ", counting as ", decimals(context$response$weight), " known not to ",
        "have responded."
      )
    },
    who(
      "Not evaluable for a response",
      state == "excluded" & trial$seen$state != "excluded"
    ),
    who(
      "Taken as never responding, with no date of assessment",
      state == "no_dlt" & is.na(trial$records$response_end %||% 0)
    )
  )
}
