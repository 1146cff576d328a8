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
#' 6. **The move** toward the best level, by `select`. `coherent`, then
#'    `min_complete`, then `max_increase` can hold back an escalation. Nothing
#'    holds back a de-escalation.
#' 7. **Finishing early**: `stop_n` or `stop_target_prob`, subject to `min_n`.
#'    Under `eliminate_prob`, a trial does not finish early at its lowest level
#'    while the observed rate there exceeds the target.
#' 8. **Waiting for room** at the level to be given: `max_pending`.
#' 9. **Backfill**, which changes none of the above.
#'
#' The first patient gets the start level whatever the prior says, or the next
#' open level below it. [da_crm_efficacy()] and [da_crm_groups()] add rules of
#' their own; the stop for futility comes between steps 2 and 3.
#'
#' @section Backfill:
#' Either cap switches backfill on. Mark those patients in a `backfill` column.
#' They count in the fit and in every rule that looks at a level's patients or
#' DLTs, and the final analysis waits for them. They do not count toward the
#' current level, a cohort, `max_n`, `min_n` or `max_pending_share`, and the
#' `"complete"` method does not hold a cohort back for them.
#'
#' A level is open if it lies below the current one, a cohort has had it, it is
#' not forbidden, and it is under both caps and `max_pending`. It may not be
#' above the next cohort's level or, during a wait, above the model's move.
#' Nothing is open while the trial waits to stop or to finish.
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
#'   the target. See also [da_crm_groups()].
#' @param max_deescalation A whole number, or `Inf`: the most levels that one
#'   move may go down.
#' @param stop_n A whole number or `NULL`. Finish early when the next level is
#'   also the MTD estimate and has this many patients who did not withdraw.
#'   Pending outcomes are awaited first, and the trial goes on if they change
#'   the estimate.
#' @param stop_target_prob A proportion or `NULL`. Finish early in the same way
#'   when the current level is advised again, is the MTD estimate, and has at
#'   least this probability of lying in `target_interval`.
#' @param min_n A whole number or `NULL`: the patients needed in all before an
#'   early finish. Safety stops ignore it.
#' @param max_escalation A whole number, `Inf` or `NULL`: the most levels that
#'   one move may go up. By default 1, or no limit if `max_increase` is set.
#' @param max_increase A number or `NULL`. The next dose is at most
#'   `1 + max_increase` times the highest that an evaluable patient has had. A
#'   dose above the current one counts only once it has a known outcome. The
#'   rule needs numeric `doses`, and does not limit the choice of the MTD.
#' @param max_increase_after_dlt A number or `NULL`: a smaller `max_increase`,
#'   once anyone has had a DLT.
#' @param target_interval Two proportions or `NULL`. A fit then has the
#'   probabilities of a rate below, within and above them.
#' @param select Which allowed level is best, as the next dose and as the MTD:
#'   `"closest"`, whose estimate is closest to the target; `"interval"`, the
#'   most likely to lie in `target_interval` (the closest, among those with a
#'   chance under one in a million); or `"highest"`, which with `overdose_prob`
#'   is escalation with overdose control (EWOC).
#' @param backfill_per_level,backfill_total Whole numbers or `NULL`: the most
#'   patients of any kind that backfill may bring a level to, and the most
#'   backfill patients in all. Excluded patients do not count.
#' @param backfill_response A flag, for a design with [da_crm_efficacy()]. A
#'   level takes backfill only once someone has responded there or below.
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
  max_pending = NULL,
  max_escalation = NULL,
  max_increase = NULL,
  max_increase_after_dlt = NULL,
  target_interval = NULL,
  select = "closest",
  stop_target_prob = NULL,
  min_n = NULL,
  backfill_per_level = NULL,
  backfill_total = NULL,
  backfill_response = FALSE
) {
  check_dots_empty(...)
  rules <- mget(setdiff(names(formals(da_crm_rules)), "..."))
  for (name in names(rules)) {
    rules[name] <- list(rule_book[[name]]$check(rules[[name]], name))
  }
  for (name in names(rules)) {
    needs <- rule_book[[name]]$needs
    lacking <- if (!is.null(needs) && !is.null(rules[[name]])) needs(rules)
    if (length(lacking) > 0) {
      abort("`", name, "` does nothing without ", lacking, ".")
    }
  }
  structure(rules, class = "da_crm_rules")
}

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
  for (name in c("min_at_mtd", "min_n")) {
    if (isTRUE(rules[[name]] > max_n)) {
      abort_argument(name, "no more than `max_n`", rules[[name]])
    }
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
  rules$min_n <- rules$min_n %||% 0
  rules$max_escalation <- rules$max_escalation %||%
    if (is.null(rules$max_increase)) 1 else limits$levels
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
