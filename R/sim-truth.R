# A simulation's scenarios. Each group of a scenario is stored as a scenario of
# its own, such as "steep: frail", and only the public tables part the two
# names.

#' Check scenarios, and name them
#' @param truth Any object.
#' @param design A design.
#' @return Parts of a simulation's context: `truth`, a named list of DLT rates;
#'   `response_truth`, the like; and `grouping`, each one's `scenario` and
#'   `group` as they were stated.
#' @noRd
check_truth <- function(truth, design) {
  parts <- if (has_response(design)) {
    c("dlt", "response")
  } else {
    group_names(design)
  }
  # Where a scenario is itself a list, one of them holds no further lists.
  nested <- is.list(truth) &&
    (is.null(parts) || any(vapply(truth, is.list, NA)))
  scenarios <- if (nested) as.list(truth) else list(truth)
  if (length(scenarios) == 0) {
    check_rates(truth, design)
  }
  given <- names(scenarios) %||% character(length(scenarios))
  labels <- ifelse(has_text(given), given, paste(seq_along(scenarios)))
  rates <- lapply(scenarios, function(scenario) {
    each <- if (is.null(parts)) list(scenario) else named_parts(scenario, parts)
    lapply(unname(each), check_rates, design)
  })
  part <- function(index) stats::setNames(lapply(rates, `[[`, index), labels)
  checked <- list(truth = part(1))
  checked$response_truth <- if (has_response(design)) part(2)
  if (has_groups(design)) {
    labels <- rep(labels, each = length(parts))
    checked$grouping <- list(
      scenario = labels,
      group = rep_len(parts, length(labels))
    )
    checked$truth <- do.call(c, unname(rates))
    names(checked$truth) <- paste0(labels, ": ", parts)
  }
  if (anyDuplicated(names(checked$truth))) {
    abort("The scenarios in `truth` must have different names.")
  }
  checked
}

#' The parts of one scenario, in order
#' @param scenario Any object.
#' @param parts Character, their names.
#' @noRd
named_parts <- function(scenario, parts) {
  named <- is.list(scenario) && has_unique_names(scenario)
  if (!named || !setequal(names(scenario), parts)) {
    abort(
      "For this design, `truth` must be list(", toString(paste(parts, "= ...")),
      ") with the rates by level, or a named list of such scenarios."
    )
  }
  as.list(scenario)[parts]
}

#' Check one true rate for each level
#' @param rates Any object.
#' @param design A design.
#' @noRd
check_rates <- function(rates, design) {
  n_levels <- count_levels(design)
  sized <- is_finite_numbers(rates) && length(rates) == n_levels
  if (!sized || any(rates < 0 | rates > 1)) {
    must <- paste(n_levels, "proportions from 0 to 1, or a named list of such")
    abort_argument("truth", must, rates)
  }
  grid <- unname(lengths(design$agents))
  if (sum(dim(rates) > 1) > 1 && !identical(dim(rates), grid)) {
    abort("A matrix in `truth` must be the grid, with the first agent in rows.")
  }
  as.double(rates)
}

#' Stored scenarios by the names that the user gave them
#' @param context A simulation's context.
#' @param scenario Character, names of its `truth`.
#' @noRd
stated_scenarios <- function(context, scenario) {
  context$grouping$scenario[match(scenario, names(context$truth))] %||% scenario
}

#' Some stored scenarios, as the argument `truth` would state them
#' @inheritParams stated_scenarios
#' @noRd
stated_truth <- function(context, scenario) {
  stated <- stated_scenarios(context, names(context$truth))
  sapply(
    unique(stated_scenarios(context, scenario)),
    simplify = FALSE,
    function(name) {
      rates <- context$truth[stated == name]
      if (has_response(context$design)) {
        return(list(
          dlt = rates[[1]],
          response = context$response_truth[[name]]
        ))
      }
      if (has_groups(context$design)) {
        stats::setNames(rates, group_names(context$design))
      } else {
        rates[[1]]
      }
    }
  )
}

#' Part a table's stored scenarios into `scenario` and a last column, `group`
#' @param columns A list of columns.
#' @inheritParams stated_scenarios
#' @noRd
part_scenarios <- function(columns, context) {
  if (is.null(context$grouping) || isTRUE(context$flat)) {
    return(columns)
  }
  labels <- take_rows(
    context$grouping,
    match(columns$scenario, names(context$truth))
  )
  replace(columns, names(labels), labels)
}

#' A simulation in which each group is a scenario, for printing and plotting
#' @inheritParams stated_scenarios
#' @noRd
flat_sim <- function(context) {
  columns <- context$columns
  columns$scenario <- rep(
    all_cells(context)$scenario,
    each = count_levels(context$design)
  )
  columns$group <- NULL
  context$flat <- TRUE
  new_result(columns, "da_crm_sim", context)[context$rows, ]
}

#' Check what a simulation assumes of a response or of groups
#' @param given A named list of those arguments of [da_crm_sim()].
#' @param design A design.
#' @return A list of the settings that the design has a use for.
#' @noRd
check_feature_settings <- function(given, design) {
  used <- ifelse(
    names(given) == "group_shares",
    has_groups(design),
    has_response(design)
  )
  set <- !mapply(identical, given, as.list(formals(da_crm_sim))[names(given)])
  if (any(set & !used)) {
    name <- names(given)[set & !used][1]
    needs <- if (name == "group_shares") "groups" else "efficacy"
    abort("`", name, "` needs a design with `", needs, "`.")
  }
  if (has_groups(design)) {
    return(list(group_shares = check_shares(given$group_shares, design)))
  }
  if (has_response(design)) {
    window <- design$efficacy$window
    list(
      response_onset = check_onset(
        given$response_onset,
        design,
        window,
        "response_onset"
      ),
      response_late_share = check_late_share(
        given$response_late_share,
        "response_late_share"
      ),
      association = check_number(given$association, "association", 0.001, 1000)
    )
  }
}

#' Check each group's share of the arrivals
#' @param shares Any object.
#' @param design A design with groups.
#' @noRd
check_shares <- function(shares, design) {
  n <- count_groups(design)
  shares <- unlist(by_group(shares %||% rep(1 / n, n), "group_shares", design))
  sized <- is_finite_numbers(shares) && length(shares) == n
  if (!sized || any(shares < 0.001) || abs(sum(shares) - 1) > 0.011) {
    must <- "a positive proportion for each group, with a total of 1"
    abort_argument("group_shares", must, shares)
  }
  as.double(shares)
}
