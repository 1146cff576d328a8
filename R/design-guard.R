guarded_codes <- c(
  "toxic_level",
  "after_dlt",
  "thin_followup",
  "untried_mtd",
  "toxic_in_group"
)

#' Switch on the protective rules
#'
#' Gives the design that we would put in a protocol. It never raises the
#' cautions `toxic_level`, `after_dlt`, `thin_followup`, `untried_mtd` or
#' `toxic_in_group` of [da_crm_cautions()]. Its model and priors are unchanged,
#' and any stricter rule that you set is kept.
#'
#' * `eliminate_prob = 0.95`: a level is not given while its own counts show it
#'   too toxic.
#' * `coherent = TRUE`: the dose does not go up straight after a DLT.
#' * `min_complete = 2`, with `min_followup` at half the window: an escalation
#'   rests on real follow-up.
#' * `max_pending_share = 0.5`: fast accrual cannot outrun the outcomes.
#' * `max_pending` at `cohort_size + 2`, and at least 4: a queue does not all
#'   enter at one level.
#' * `min_at_mtd = 3`: the MTD has been tried.
#' * `stop_n` at half of `max_n`, and at least 12: a trial that has settled ends
#'   early.
#'
#' Since an escalation needs two patients, cohorts of one stay at their level
#' until two have been followed, which slows a run-in.
#' Some settings follow from `window`, `cohort_size` and
#' `max_n`, so guard a design after those are fixed. To drop a rule, set it
#' afterwards, as in `update(guarded, stop_n = NULL)`.
#'
#' The settings were chosen by simulation of single-agent designs against
#' TITE-BOIN; `vignette("guard")` has the comparison. The guard makes accrual
#' wait, so simulate your own trial to see how long it takes.
#'
#' @inheritParams da_crm_next
#' @return A design.
#' @examples
#' design <- da_crm_design(
#'   c(0.08, 0.12, 0.20, 0.30, 0.40, 0.50), 0.30, 90, "days", max_n = 36
#' )
#' guarded <- da_crm_guard(design)
#' guarded
#' da_crm_next(guarded, "1NNN 1NNN 1NNN 1NNN 2TTT")
#' @export
da_crm_guard <- function(design) {
  design <- check_design(design)
  own <- rules_in_force(design$rules, design$target)
  # A need for known outcomes is stricter than any length of follow-up.
  needs_known <- own$min_complete > 0 && is.null(own$min_followup)
  settled <- if (!is.null(design$max_n)) max(12, ceiling(design$max_n / 2))
  update(
    design,
    eliminate_prob = min(own$eliminate_prob, 0.95),
    coherent = TRUE,
    min_complete = max(own$min_complete, 2),
    min_followup = if (!needs_known) max(own$min_followup, design$window / 2),
    max_pending_share = min(own$max_pending_share, 0.5),
    max_pending = min(own$max_pending, max(4, design$cohort_size + 2)),
    min_at_mtd = max(own$min_at_mtd, min(3, design$max_n)),
    stop_n = own$stop_n %||% settled
  )
}
