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
  "on after that one has stopped. The other rules apply within each group, but",
  "the sample size is shared."
)

#' Each working model's shifts, for the groups after the first
#' @param design A design with groups.
#' @noRd
name_shifts <- function(design) {
  later <- group_shifts(design$groups)[, -1, drop = FALSE]
  rep_len(apply(later, 1, paste, collapse = "/"), count_models(design))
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
