# From the design's form to the steps that state it, and from a design to the
# form. What no field can hold is `kept`: it enters the steps as it was given.

app_design_fields <- function() do.call(c, unname(app_design_groups()))

#' The arguments that are a function's own and differ from its defaults
#' @param arguments A named list.
#' @param maker A function.
#' @noRd
app_stated <- function(arguments, maker) {
  defaults <- formals(maker)
  own <- intersect(names(defaults), names(arguments))
  usual <- function(name) {
    is.atomic(defaults[[name]]) &&
      identical(app_as_typed(arguments[[name]]), app_as_typed(defaults[[name]]))
  }
  Filter(Negate(is.null), arguments[Filter(Negate(usual), own)])
}

#' The steps that state a design
#' @param typed A named list, the form's values.
#' @param start A result of `app_design_start()`.
#' @noRd
app_design_steps <- function(typed, start) {
  given <- c(app_arguments(start$fields, typed), start$kept)
  if (identical(given[["spacing"]], "spaced")) {
    # Were there no doses, the skeleton could not know its number of levels.
    spaced <- c(given, n_levels = length(given[["doses"]]))
    spaced <- app_stated(spaced, da_crm_skeleton)
    given$skeleton <- app_call("da_crm_skeleton", spaced)
  }
  if (identical(given[["model"]], "blrm")) {
    given$model <- app_call("da_crm_blrm", app_stated(given, da_crm_blrm))
  }
  rules <- app_stated(given, da_crm_rules)
  given$rules <- if (length(rules) > 0) app_call("da_crm_rules", rules)
  arguments <- app_stated(given, da_crm_design)
  c(
    app_step("design", "da_crm_design", lapply(arguments, app_as_call)),
    if (isTRUE(given[["guard"]])) quote(design <- da_crm_guard(design))
  )
}

#' A part of a design as a statistician would write it
#' @param value Any argument of [da_crm_design()].
#' @noRd
app_as_call <- function(value) {
  if (inherits(value, c("da_crm_efficacy", "da_crm_groups"))) {
    return(app_call(class(value), lapply(unclass(value), app_as_call)))
  }
  if (is.matrix(value)) {
    return(app_call("rbind", lapply(seq_len(nrow(value)), \(i) value[i, ])))
  }
  value
}

#' A guarded design without the rules that the guard would put back
#'
#' Left in their fields, they would not follow a new window or sample size.
#' @param design A design that [da_crm_guard()] leaves as it is.
#' @noRd
app_unguarded <- function(design) {
  own <- design
  for (name in names(app_stated(design$rules, da_crm_rules))) {
    without <- as.call(c(
      quote(update),
      quote(own),
      formals(da_crm_rules)[name]
    ))
    run <- app_run(
      c(call("<-", quote(own), without), quote(again <- da_crm_guard(own))),
      list(own = own)
    )
    if (identical(run$values$again, design)) {
      own <- run$values$own
    }
  }
  own
}

#' A design's settings, each under the name of its field
#' @param design A design.
#' @noRd
app_settings <- function(design) {
  guard <- identical(da_crm_guard(design), design)
  own <- unclass(if (guard) app_unguarded(design) else design)
  settings <- c(
    own[setdiff(names(own), c("rules", "format_version"))],
    app_stated(own$rules, da_crm_rules),
    guard = guard
  )
  if (is.list(own$model) && is.null(own$model$beliefs)) {
    settings <- c(replace(settings, "model", "blrm"), unclass(own$model))
  }
  Filter(Negate(is.null), settings)
}

#' The form that states a design, and nothing but that design
#' @param design A design.
#' @return A list of the `design`, its `fields`, their `typed` values, and the
#'   settings `kept`.
#' @noRd
app_design_start <- function(design) {
  fields <- app_design_fields()
  settings <- app_settings(design)
  typable <- vapply(names(settings), FUN.VALUE = NA, function(name) {
    name %in%
      names(fields) &&
      is.atomic(settings[[name]]) &&
      app_can_type(fields[[name]], settings[[name]])
  })
  kept <- names(settings)[!typable]
  modelling <- c("model", names(Filter(\(field) length(field$when), fields)))
  if (any(kept %in% modelling)) {
    kept <- union(kept, modelling)
  }
  # What the other model or a spaced skeleton would start from.
  typed <- list(
    spacing = "typed",
    prior_mtd = app_as_typed(design$start_level),
    ref_dose = if (is.numeric(design$doses)) app_as_typed(max(design$doses)),
    mean = "-0.7, 0",
    sd = "2, 0.7"
  )
  typed[names(which(typable))] <- lapply(settings[typable], app_as_typed)
  start <- list(
    design = design,
    fields = fields[!names(fields) %in% kept],
    typed = typed,
    kept = settings[names(settings) %in% kept]
  )
  again <- app_run(app_design_steps(typed, start))$values$design
  if (!identical(again, design)) {
    abort("The app would alter this `design`, so it does not start.")
  }
  start
}

#' State the design that a form holds
#' @inheritParams app_design_steps
#' @return A result of `app_run()`, with the `field` at fault.
#' @noRd
app_state_design <- function(typed, start) {
  run <- app_run(app_design_steps(typed, start))
  if (!is.null(run$error)) {
    aliases <- c(n_levels = "doses", `length(doses)` = "doses")
    run$field <- app_blame(run$error, c(aliases, names(start$fields)))
    return(run)
  }
  given <- app_arguments(start$fields, typed)
  stated <- app_stated(given, da_crm_rules)
  in_force <- vapply(run$values$design$rules[names(stated)], toString, "")
  tightened <- in_force[in_force != vapply(stated, toString, "")]
  # The package stores "no limit" on a move as its largest number of levels.
  tightened <- tightened[!grepl("escalation$", names(tightened))]
  run$warnings <- c(
    run$warnings,
    if (is.character(given[["doses"]])) {
      "The doses are not all plain numbers, so they are taken as labels."
    },
    sprintf("The guard tightens `%s` to %s.", names(tightened), tightened)
  )
  run
}
