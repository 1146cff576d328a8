# Patient groups in words.

#' Who the groups are
#' @param groups A result of [da_crm_groups()].
#' @noRd
groups_sentence <- function(groups) {
  paste0(
    "From most to least tolerant, the groups are ", join_words(groups$names),
    ". Each has its own cohorts, stops and MTD."
  )
}

#' How the groups share a model
#' @inheritParams groups_sentence
#' @noRd
shift_sentence <- function(groups) {
  paste0(
    "The groups share the model's parameter. Each after the first reads the ",
    "skeleton, continued by ", join_words(plain_number(groups$beyond)),
    ", as far up as the group before or further, by at most ",
    count_of(length(groups$beyond), "levels"), " in all."
  )
}

group_order_sentence <- paste(
  "No group is given a higher level or MTD than a more tolerant one, or goes",
  "on after that one has stopped for toxicity. The sample size is shared.",
  "Every other rule applies within each group, so that \"the trial\" below",
  "means the group."
)

#' Each working model's shifts, for the groups after the first
#' @param design A design with groups.
#' @noRd
name_shifts <- function(design) {
  later <- group_shifts(design$groups)[, -1, drop = FALSE]
  rep_len(
    apply(later, 1, \(by) paste0("+", by, collapse = " ")),
    count_models(design)
  )
}

#' Why a more tolerant group decided
#' @param found A list; see `grounds_sentence()`.
#' @param ... Not used.
#' @noRd
group_order_reason <- function(found, ...) {
  if (is.na(found$figure)) {
    return("a more tolerant group has stopped, or waits to stop")
  }
  limit <- if (found$figure == 0) "is held at" else "has its MTD at"
  paste0(
    "a more tolerant group ", limit, " ", found$level,
    ", and this one may not go higher"
  )
}

#' That a level is too toxic in a more tolerant group
#' @param level A string.
#' @inheritParams group_order_reason
#' @noRd
tolerant_rate <- function(level, found) {
  paste0(
    "a more tolerant group's observed DLT rate at ", level, " is ",
    percent(found$figure), ", above the target"
  )
}

#' That the groups compete for the trial's last places
#' @param context One part of a fit's context.
#' @noRd
last_places_sentence <- function(context) {
  left <- context$decision$room
  design <- context$trial$design
  if (
    has_groups(design) &&
      isTRUE(left > 0 && left < count_groups(design) * max(design$cohort_size))
  ) {
    paste0("The trial has ", count_of(left, "places"), " left, for all groups.")
  }
}
