# A BLRM's prior from a clinician's statements.

belief_figures <- c("lower", "median", "upper")

#' Check statements about DLT rates, and sort them by dose
#' @param beliefs Any object.
#' @noRd
check_beliefs <- function(beliefs) {
  columns <- c("dose", belief_figures)
  shaped <- is.data.frame(beliefs) && all(columns %in% names(beliefs))
  if (!shaped || !all(vapply(beliefs[columns], is_finite_numbers, NA))) {
    must <- "a data.frame with numbers in `dose`, `median`, `lower` and `upper`"
    abort_argument("beliefs", must, beliefs)
  }
  beliefs <- as.data.frame(beliefs)[order(beliefs$dose), columns]
  if (!nrow(beliefs) %in% 2:10 || any(diff(c(0, beliefs$dose)) <= 0)) {
    abort("`beliefs` needs two to ten different doses, all above zero.")
  }
  if (any(diff(rbind(0, t(beliefs[belief_figures]), 1)) <= 0)) {
    abort(
      "In `beliefs`, `lower`, `median` and `upper` must rise in that order, ",
      "above 0 and below 1 (write 30% as 0.3)."
    )
  }
  if (any(diff(beliefs$median) <= 0)) {
    abort("In `beliefs`, the `median` must rise with the dose.")
  }
  beliefs
}

#' The prior that comes closest to some statements
#' @param ref_dose A number.
#' @param beliefs A result of `check_beliefs()`.
#' @param conf_level A proportion.
#' @noRd
blrm_from_beliefs <- function(ref_dose, beliefs, conf_level) {
  as_model <- function(x) da_crm_blrm(ref_dose, x[1:2], exp(x[3:4]), x[5])
  probabilities <- 0.5 + c(-0.5, 0, 0.5) * conf_level
  implied <- function(x) {
    design <- da_crm_design(
      NULL,
      0.5,
      1,
      "days",
      doses = beliefs$dose,
      model = as_model(x)
    )
    input <- c(core_design(design), list(probabilities = probabilities))
    call_core("prior_quantiles", input)
  }
  stated <- as.vector(t(beliefs[belief_figures]))
  logit <- function(p) stats::qlogis(pmin(pmax(p, 1e-300), 1 - 1e-15))
  line <- stats::coef(stats::lm.fit(
    cbind(1, log(beliefs$dose / ref_dose)),
    logit(beliefs$median)
  ))
  least <- c(-30, -5, log(c(0.1, 0.1)), -0.9)
  most <- c(30, 5, log(c(5, 1.5)), 0.9)
  best <- stats::nlminb(
    pmin(pmax(c(line[[1]], log(line[[2]]), 0, log(0.5), 0), least), most),
    function(x) sum((logit(implied(x)) - logit(stated))^2),
    lower = least,
    upper = most,
    control = list(rel.tol = 1e-6, abs.tol = 1e-8, diff.g = 1e-8)
  )
  # Three decimals can be written in a protocol.
  x <- c(round(best$par[1:2], 3), log(round(exp(best$par[3:4]), 3)))
  x <- c(x, round(best$par[5], 3))
  model <- as_model(x)
  model$beliefs <- new_table(list(
    dose = rep(beliefs$dose, each = 3),
    figure = rep_len(belief_figures, length(stated)),
    stated = stated,
    implied = implied(x)
  ))
  if (belief_gap(model$beliefs) > 0.1) {
    warn(
      belief_sentence(model$beliefs), " Print it to see where, and go back to ",
      "the statements.", class = "dacrm_poor_prior"
    )
  }
  model
}

belief_gap <- function(beliefs) max(abs(beliefs$implied - beliefs$stated))

#' How closely a prior meets the statements that it was made from
#' @param beliefs A data.frame: the `beliefs` of a BLRM.
#' @noRd
belief_sentence <- function(beliefs) {
  gap <- decimals(100 * belief_gap(beliefs))
  paste("The prior differs from the statements by up to", gap, "points.")
}

#' Those statements beside the prior, as text
#' @inheritParams belief_sentence
#' @noRd
belief_table <- function(beliefs) {
  list(
    Dose = format_dose(beliefs$dose),
    Figure = beliefs$figure,
    Stated = percent(beliefs$stated),
    Implied = percent(beliefs$implied)
  )
}
