#' State a two-parameter logistic model
#'
#' The Bayesian logistic regression model (BLRM) of Neuenschwander, Branson and
#' Gsponer (2008): `logit(p) = a + exp(b) * log(dose / ref_dose)`, with a
#' bivariate normal prior on `(a, b)`. Give it to [da_crm_design()] as `model`,
#' with numeric `doses` and no `skeleton`. It is for one agent.
#' `vignette("blrm")` goes from a prior to a protocol appendix.
#'
#' @section Doses off the list:
#' Under this model a patient's `dose` may be any positive amount, up to 128
#' different ones with the design's own. Such patients count in the fit, in
#' `max_increase` and in the rules that go by counts, but only listed doses are
#' advised. Their `level` is `NA`, and a fit names them under its table.
#'
#' @section A prior from statements:
#' With `beliefs`, the prior is the one whose medians and ranges are closest to
#' those stated, by least squares on the logit scale. The standard deviations
#' are kept from 0.1 to 5 for `a` and to 1.5 for `b`, and the correlation within
#' 0.9 of zero. Five numbers cannot meet every six statements, so printing shows
#' the stated figures beside those implied.
#'
#' @param ref_dose A positive number, the reference dose.
#' @param mean,sd Two numbers each, for `a` and `b`. For a mixture of priors, a
#'   matrix with one component per row.
#' @param corr A number between -1 and 1, or one per component.
#' @param ... Must be empty; the arguments after it must be named.
#' @param weights Numeric or `NULL`: the components' prior weights, equal by
#'   default.
#' @param beliefs `NULL`, or in place of `mean`, `sd` and `corr`, a data.frame
#'   with a row for each of two or more doses: the `dose`, and the `median`,
#'   `lower` and `upper` of its DLT rate.
#' @param conf_level A proportion, the probability from `lower` to `upper`.
#' @return A list of class `da_crm_blrm`. One made from `beliefs` has a table
#'   `beliefs` of the `stated` and `implied` figures.
#' @references Neuenschwander B, Branson M, Gsponer T (2008). Statistics in
#'   Medicine 27(13), 2420-2439. \doi{10.1002/sim.3230}
#' @examples
#' design <- da_crm_design(
#'   target = 0.25, window = 28, time_unit = "days",
#'   doses = c(1, 2.5, 5, 10, 25, 50),
#'   model = da_crm_blrm(ref_dose = 50, mean = c(-0.7, 0), sd = c(2, 0.7)),
#'   rules = da_crm_rules(
#'     target_interval = c(0.16, 0.33), select = "interval",
#'     overdose_limit = 0.33, overdose_prob = 0.25, max_increase = 1.5
#'   )
#' )
#' fit <- da_crm_next(design, "1NNN 2NNN 3NNT")
#' fit
#' plot(fit, type = "intervals")
#'
#' da_crm_blrm(ref_dose = 50, beliefs = data.frame(
#'   dose = c(5, 50), median = c(0.05, 0.35),
#'   lower = c(0.003, 0.08), upper = c(0.3, 0.75)
#' ))
#' @export
da_crm_blrm <- function(
  ref_dose,
  mean,
  sd,
  corr = 0,
  ...,
  weights = NULL,
  beliefs = NULL,
  conf_level = 0.9
) {
  check_dots_empty(...)
  check_required("ref_dose")
  ref_dose <- check_number(ref_dose, "ref_dose", 1e-12, 1e15)
  if (!is.null(beliefs)) {
    if (!all(missing(mean), missing(sd), missing(corr), is.null(weights))) {
      abort("Give `beliefs`, or `mean`, `sd`, `corr` and `weights`; not both.")
    }
    conf_level <- check_proportion(conf_level, "conf_level")
    return(blrm_from_beliefs(ref_dose, check_beliefs(beliefs), conf_level))
  }
  check_required("mean", "sd")
  mean <- check_pairs(mean, "mean", c(-30, -5), c(30, 5))
  sd <- check_pairs(sd, "sd", 0.01, c(20, 3))
  n <- max(nrow(mean), nrow(sd))
  sized <- c(nrow(mean), nrow(sd), length(corr), length(weights %||% 1))
  if (!all(sized %in% c(1, n)) || n > 10) {
    abort(
      "`mean`, `sd`, `corr` and `weights` must agree on the number of ",
      "components, of which there may be 10."
    )
  }
  if (!is_finite_numbers(corr) || any(abs(corr) > 0.99)) {
    abort_argument("corr", "from -0.99 to 0.99", corr)
  }
  model <- list(
    ref_dose = ref_dose,
    mean = mean[rep_len(seq_len(nrow(mean)), n), , drop = FALSE],
    sd = sd[rep_len(seq_len(nrow(sd)), n), , drop = FALSE],
    corr = rep_len(as.double(corr), n),
    weights = rep_len(check_positive(weights %||% 1, "weights"), n)
  )
  structure(model, class = "da_crm_blrm")
}

#' Check figures for `a` and `b`, and give a matrix with a row per component
#' @param x Any object.
#' @param name A string, the argument's name.
#' @param least,most Numeric, for `a` and `b`.
#' @noRd
check_pairs <- function(x, name, least, most) {
  rows <- if (is_finite_numbers(x) && length(dim(x)) <= 2) rbind(x)
  if (!identical(ncol(rows), 2L) || any(t(rows) < least | t(rows) > most)) {
    ranges <- paste("from", least, "to", most, "for", c("a", "b"))
    must <- paste0("two numbers, ", join_words(ranges), ", or rows of such")
    abort_argument(name, must, x)
  }
  matrix(as.double(rows), ncol = 2)
}

is_blrm <- function(design) inherits(design$model, "da_crm_blrm")

#' Check a design's `model`: a name, or a BLRM that may have been edited
#' @param model Any object.
#' @noRd
check_model <- function(model) {
  if (!inherits(model, "da_crm_blrm") || !is.list(model)) {
    return(check_choice(model, "model", c("power", "logistic")))
  }
  checked <- do.call(da_crm_blrm, unclass(model)[names(model) != "beliefs"])
  checked$beliefs <- model$beliefs
  checked
}

#' Refuse what a BLRM cannot use, and give its number of levels
#' @param given A named list of arguments of [da_crm_design()].
#' @noRd
check_blrm_arguments <- function(given) {
  if (!is.null(given$agents)) {
    abort("A BLRM is for one agent. For two `agents`, use a `skeleton`.")
  }
  unused <- c(
    skeleton = !is.null(given$skeleton),
    prior_var = !isTRUE(all.equal(given$prior_var, 2)),
    intercept = !isTRUE(all.equal(given$intercept, 3)),
    model_prior = !is.null(given$model_prior),
    prior = !identical(given[["prior"]], "normal"),
    orderings = !is.null(given$orderings)
  )
  if (any(unused)) {
    abort(
      "`", names(which(unused))[1], "` is not for a BLRM, whose whole prior ",
      "is stated in da_crm_blrm(). Leave it out, and name the other arguments."
    )
  }
  doses <- given$doses
  if (!is_finite_numbers(doses) || any(doses <= 0)) {
    abort_argument("doses", "positive amounts for a BLRM", doses)
  }
  check_count(length(doses), "length(doses)", 1, limits$levels)
}

#' @export
print.da_crm_blrm <- function(x, ...) {
  print_paragraphs(blrm_sentences(x))
  beliefs <- x$beliefs
  if (!is.null(beliefs)) {
    cat("\n")
    print_table(belief_table(beliefs))
    print_paragraphs(c("", belief_sentence(beliefs)))
  }
  invisible(x)
}

#' The amounts that patients have had and a BLRM does not list, or `NULL`
#' @param design A design.
#' @param given The records' doses, or `NULL`.
#' @noRd
unlisted_doses <- function(design, given) {
  # A response's skeletons have no guess for a dose off the list.
  if (!is_blrm(design) || has_response(design)) {
    return(NULL)
  }
  amounts <- if (is.numeric(given)) given else parse_decimal(paste(given))
  amounts <- signif(amounts[which(amounts > 0)], 10)
  unlisted <- sort(setdiff(amounts, signif(design$doses, 10)))
  if (length(c(design$doses, unlisted)) > 128) {
    abort("The records and the design have over 128 different doses in all.")
  }
  if (length(unlisted) > 0) unlisted
}
