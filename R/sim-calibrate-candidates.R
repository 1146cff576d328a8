# The designs that a calibration compares.

#' Every combination of the varied settings, as designs
#' @param design A design.
#' @param vary Any object.
#' @param trials_each A number of trials per candidate.
#' @return A list of `designs`, and of `labels`: one column per setting.
#' @noRd
make_candidates <- function(design, vary, trials_each) {
  check_vary(vary)
  check_total_trials(trials_each, prod(lengths(vary)))
  if (prod(lengths(vary)) > 10000) {
    abort("`vary` makes more than 10,000 candidates. Try fewer values.")
  }
  picks <- expand.grid(lapply(vary, seq_along), KEEP.OUT.ATTRS = FALSE)
  designs <- lapply(seq_len(nrow(picks)), function(row) {
    vary_design(design, Map(`[[`, vary, picks[row, , drop = FALSE]))
  })
  list(designs = designs, labels = Map(`[`, lapply(vary, value_labels), picks))
}

#' Check the settings to vary
#' @param vary Any object.
#' @noRd
check_vary <- function(vary) {
  # A data.frame suggests a candidate per row, but its columns would be crossed.
  listed <- is.list(vary) && !is.data.frame(vary) && length(vary) > 0
  if (!listed || !has_unique_names(vary) || any(lengths(vary) == 0)) {
    must <- "a named list of values, such as list(max_n = c(24, 30))"
    abort_argument("vary", must, vary)
  }
  fixed <- c("target", "window", "time_unit", "doses", "dose_unit", "agents")
  fixed <- c(fixed, "inserted", "groups")
  arguments <- names(c(formals(da_crm_design), formals(da_crm_rules)))
  arguments <- c(arguments, names(response_arguments()))
  known <- c(setdiff(arguments, c(fixed, "...")), "halfwidth", "prior_mtd")
  unknown <- setdiff(names(vary), known)
  if (length(unknown) > 0) {
    abort(
      "`vary` cannot vary `", unknown[1], "`. It takes ", toString(known), "."
    )
  }
  check_spacing(names(vary))
  check_whole_values(vary)
}

#' Check that settings whose one value is a vector come in a list
#' @param vary A named list.
#' @noRd
check_whole_values <- function(vary) {
  whole <- c("skeleton", "onset_shares", "orderings", "model_prior", "rules")
  whole <- c(whole, "tite_weights", "efficacy", "skeletons")
  whole <- c(whole, "target_interval", if (is.list(vary[["model"]])) "model")
  for (name in intersect(whole, names(vary))) {
    if (!is.list(vary[[name]]) || is.object(vary[[name]])) {
      abort("In `vary`, put the values of `", name, "` in a list().")
    }
  }
}

#' Check that the skeleton is varied in one way
#' @param varied Character, the names of the settings.
#' @noRd
check_spacing <- function(varied) {
  if (all(c("skeleton", "halfwidth") %in% varied)) {
    abort("`vary` can take `skeleton` or `halfwidth`, not both.")
  }
  if ("prior_mtd" %in% varied && !"halfwidth" %in% varied) {
    abort("To vary `prior_mtd`, give `halfwidth` in `vary` too.")
  }
}

#' A design with some settings changed
#' @param design A design.
#' @param changes A named list.
#' @noRd
vary_design <- function(design, changes) {
  spacing <- names(changes) %in% c("halfwidth", "prior_mtd")
  design <- do.call(update.da_crm_design, c(list(design), changes[!spacing]))
  if (!any(spacing)) {
    return(design)
  }
  if (is.matrix(design$skeleton) || is_blrm(design)) {
    abort("`halfwidth` is for a single skeleton. Vary `skeleton` or `model`.")
  }
  update(
    design,
    skeleton = da_crm_skeleton(
      design$target,
      count_levels(design),
      changes$prior_mtd %||% which.min(abs(design$skeleton - design$target)),
      changes$halfwidth,
      model = design$model,
      intercept = design$intercept
    )
  )
}

#' A column's worth of labels for the values of one setting
#' @param values A vector, or a list of values.
#' @noRd
value_labels <- function(values) {
  if (!is.list(values)) {
    return(unname(values))
  }
  written <- vapply(values, FUN.VALUE = "", function(value) {
    if (is.null(value)) {
      "none"
    } else if (is.atomic(value)) {
      toString(value)
    } else {
      ""
    }
  })
  given <- names(values) %||% character(length(values))
  unname(ifelse(
    nzchar(given),
    given,
    ifelse(nzchar(written), written, seq_along(values))
  ))
}
