#' See when DLTs are expected, and what partial follow-up is worth
#'
#' A patient with no DLT so far counts as part of a patient who finished without
#' one. Under data augmentation that weight is one minus the expected chance
#' that a DLT still to come has not shown yet. It jumps to 1 when the window
#' ends.
#'
#' @param x A design, for the prior; or a result of [da_crm_next()], for the
#'   prior updated with the times of the DLTs seen.
#' @param times Numeric times within the window, or `NULL` for a fine grid.
#' @return A data.frame of class `da_crm_onset` with one row per `time`:
#'   `dlt_share`, the share of DLTs seen by then if each hazard is at its mean;
#'   and the weights under three methods, `weight_da`, `weight_tite` and
#'   `weight_tite_linear`.
#' @examples
#' design <- da_crm_design(c(0.1, 0.2, 0.3), 0.3, 90, "days")
#' da_crm_onset(design, times = c(30, 45, 89, 90))
#'
#' late <- update(design, onset_shares = c(0.05, 0.15, 0.80))
#' plot(da_crm_onset(late))
#' @export
da_crm_onset <- function(x, times = NULL) {
  check_required("x")
  trial <- if (inherits(x, "da_crm_fit")) {
    result_context(x, "da_crm_fit")$trial
  } else if (inherits(x, "da_crm_design")) {
    check_trial(x, NULL)
  } else {
    abort_argument("x", "a design or a fit", x)
  }
  window <- trial$design$window
  times <- times %||% (window * c(0:179 / 180, 1 - 1e-6, 1))
  if (!is_finite_numbers(times) || any(times < 0 | times > window)) {
    abort_argument("times", paste("numbers from 0 to", window), times)
  }
  under <- function(method) {
    trial$design$method <- method
    call_core("weights", c(core_trial(trial), list(shares = times / window)))
  }
  augmented <- under("da")
  columns <- list(
    time = as.double(times),
    dlt_share = augmented$onset,
    weight_da = augmented$weight,
    weight_tite = under("tite")$weight,
    weight_tite_linear = under("tite_linear")$weight
  )
  new_result(columns, "da_crm_onset", list(design = trial$design))
}
