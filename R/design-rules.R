#' State the dose rules
#'
#' The defaults are the paper's rules: move one level at a time toward the level
#' whose estimate is closest to the target, and stop if the lowest level is
#' probably too toxic. Every other rule is off until you ask for it. The same
#' rules decide in [da_crm_next()], [da_crm_sim()] and [da_crm_pathways()].
#' [da_crm_guard()] switches on a tested set of them.
#'
#' @section Order of precedence:
#' 1. **Safety stops**: `stop_prob`, then `count_stop_prob`, judged at the
#'    lowest level that is not closed.
#' 2. **Forbidden levels**: `closed_levels`, `eliminate_prob` and overdose
#'    control. They bind every later step and the MTD, and outrank
#'    `max_deescalation`. If no level is left, the trial stops; it first waits
#'    for pending patients if overdose control could yet allow a level.
#' 3. **Sample size**: at `max_n`, wait for all outcomes, then choose the MTD,
#'    subject to `min_at_mtd`.
#' 4. **The first cohort** stays at the start level until it is full. After a
#'    DLT in it, the later steps apply, but the dose cannot go up.
#' 5. **Waiting**: the `"complete"` method, then `max_pending_share`.
#' 6. **The move** toward the target. `coherent`, then `min_complete`, can hold
#'    back an escalation. Nothing holds back a de-escalation.
#' 7. **Finishing early**: `stop_n`.
#' 8. **Waiting for room** at the level to be given: `max_pending`.
#'
#' The first patient gets the start level whatever the prior says, or the next
#' open level below it.
#'
#' @param stop_prob A proportion. Stop with no MTD if the probability that the
#'   lowest level's DLT rate exceeds the target is above this; 1 never stops.
#' @param ... Must be empty; the arguments after it must be named.
#' @param count_stop_prob A proportion or `NULL`. The same stop, from the lowest
#'   level's known outcomes alone: beta-binomial with a uniform prior, once
#'   there are three. It applies sooner if it would hold even should no pending
#'   patient have a DLT.
#' @param stop_limit A proportion or `NULL`: the DLT rate in `stop_prob` and
#'   `count_stop_prob`, if not the target. `eliminate_prob` keeps the target.
#' @param wait_to_stop A flag. If a safety stop applies while patients are
#'   pending, suspend accrual and judge again as their outcomes arrive.
#' @param eliminate_prob A proportion or `NULL`. No level is given or selected
#'   at or above one whose counts put the probability that its rate exceeds the
#'   target above this; at the lowest level, the trial stops. The prior is
#'   uniform, pending patients count as free of a DLT, and those who withdrew
#'   are left out. The level must have three patients, and an observed rate
#'   above the target.
#' @param overdose_prob,overdose_limit Proportions, or `NULL`. No level is given
#'   or selected if the probability that its DLT rate exceeds `overdose_limit`
#'   (by default the target) is above `overdose_prob`.
#' @param min_complete A whole number: the patients with a known outcome needed
#'   at the current level before escalating.
#' @param min_followup A number in the design's time unit, or `NULL`. A patient
#'   followed this long counts toward `min_complete`, which is then at least 1.
#' @param if_blocked `"stay"` or `"wait"`: what to do when `min_complete` holds
#'   back an escalation. The trial waits only if its pending patients can lift
#'   the block.
#' @param max_pending_share A proportion or `NULL`. Wait while more than this
#'   share of the patients treated is pending.
#' @param max_pending A whole number or `NULL`. Wait while the level to be given
#'   has this many patients pending. A cohort is never split, so a level can
#'   reach `max_pending + cohort_size - 1`.
#' @param coherent A flag. Do not escalate straight after a DLT (one among the
#'   last `cohort_size` patients, or one seen since the last patient started),
#'   nor while the DLT rate among known outcomes at the current level exceeds
#'   the target.
#' @param max_deescalation A whole number, or `Inf`: the most levels that one
#'   move may go down.
#' @param stop_n A whole number or `NULL`. Finish early when the next level is
#'   also the MTD estimate and has this many patients. Pending outcomes are
#'   awaited first, and the trial goes on if they change the estimate.
#' @param min_at_mtd A whole number. The MTD must have this many known outcomes;
#'   otherwise the closest less toxic level that has is chosen, or none.
#'
#' @return A list of class `da_crm_rules`, for [da_crm_design()].
#' @examples
#' # The pancreatic trial's protocol
#' da_crm_rules(min_complete = 2)
#'
#' da_crm_rules(overdose_limit = 0.4, overdose_prob = 0.25, coherent = TRUE)
#' @export
da_crm_rules <- function(
  stop_prob = 0.96,
  ...,
  count_stop_prob = NULL,
  wait_to_stop = FALSE,
  overdose_prob = NULL,
  overdose_limit = NULL,
  min_complete = 0,
  min_followup = NULL,
  if_blocked = "stay",
  max_pending_share = NULL,
  coherent = FALSE,
  max_deescalation = 1,
  stop_n = NULL,
  min_at_mtd = 0,
  eliminate_prob = NULL,
  stop_limit = NULL,
  max_pending = NULL
) {
  check_dots_empty(...)
  rules <- mget(setdiff(names(formals(da_crm_rules)), "..."))
  if (identical(max_deescalation, Inf)) {
    rules$max_deescalation <- limits$levels
  }
  for (name in names(rules)) {
    rules[name] <- list(rule_book[[name]]$check(rules[[name]], name))
  }
  for (name in names(rule_needs)) {
    if (!is.null(rules[[name]]) && !rule_needs[[name]]$met(rules)) {
      abort("`", name, "` does nothing without ", rule_needs[[name]]$what, ".")
    }
  }
  structure(rules, class = "da_crm_rules")
}

# Settings that only qualify another.
rule_needs <- list(
  overdose_limit = list(
    met = function(rules) !is.null(rules$overdose_prob),
    what = "`overdose_prob`. Give both"
  ),
  stop_limit = list(
    met = function(rules) has_safety_stop(rules),
    what = "a safety stop. Lower `stop_prob`"
  )
)

#' Check rules against the design that they belong to
#' @param rules Any object.
#' @param window A number.
#' @param max_n A whole number or `NULL`.
#' @noRd
check_rules <- function(rules, window, max_n) {
  if (!inherits(rules, "da_crm_rules")) {
    abort_argument("rules", "made by da_crm_rules()", rules)
  }
  rules <- do.call(da_crm_rules, unclass(rules))
  if (isTRUE(rules$min_followup > window)) {
    must <- paste("no longer than the window of", window)
    abort_argument("min_followup", must, rules$min_followup)
  }
  if (isTRUE(rules$min_at_mtd > max_n)) {
    abort_argument("min_at_mtd", "no more than `max_n`", rules$min_at_mtd)
  }
  rules
}

#' Rules with the defaults that depend on other settings filled in
#' @param rules Checked rules.
#' @param target A proportion or `NULL`.
#' @noRd
rules_in_force <- function(rules, target) {
  # Rules stored by an earlier version lack the later ones.
  later <- setdiff(names(rule_book), names(rules))
  rules[later] <- formals(da_crm_rules)[later]
  rules$overdose_limit <- rules$overdose_limit %||% target
  rules$stop_limit <- rules$stop_limit %||% target
  if (!is.null(rules$min_followup)) {
    rules$min_complete <- max(rules$min_complete, 1L)
  }
  rules
}

#' @export
print.da_crm_rules <- function(x, ...) {
  print_bullets(rule_sentences(x))
  invisible(x)
}
