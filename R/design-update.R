# Making a design again from its arguments, with or without changes.

#' @rdname da_crm_design
#' @param object A design.
#' @param insert_dose Numeric or `NULL`: amounts to add as levels, before any
#'   other change is made.
#' @importFrom stats update
#' @export
update.da_crm_design <- function(object, ..., insert_dose = NULL) {
  changes <- list(...)
  if (length(changes) > 0 && !has_unique_names(changes)) {
    abort("Name each change once, as in update(design, max_n = 24).")
  }
  check_format_version(object$format_version, "design")
  arguments <- unclass(object)
  if (!is.null(insert_dose)) {
    arguments <- unclass(check_design(object))
    check_features(arguments, "insert_dose")
    arguments <- insert_doses(arguments, insert_dose, changes[["skeleton"]])
  }
  arguments$format_version <- NULL
  is_rule <- names(changes) %in% names(formals(da_crm_rules))
  own <- response_arguments()[as.character(names(changes))]
  plain <- !is_rule & is.na(own)
  arguments[names(changes)[plain]] <- changes[plain]
  responding <- stats::setNames(changes, own)[!is.na(own)]
  arguments["efficacy"] <- list(change_efficacy(arguments$efficacy, responding))
  if (any(is_rule) && inherits(arguments$rules, "da_crm_rules")) {
    arguments$rules[names(changes)[is_rule]] <- changes[is_rule]
  }
  design <- do.call(da_crm_design, arguments, quote = TRUE)
  if (
    "model_choice" %in%
      names(changes) &&
      has_response(design) &&
      count_models(design) == 1
  ) {
    abort(
      "`model_choice` is for the DLT's working models, and there is one. ",
      "Did you mean `response_model_choice`?"
    )
  }
  design
}

#' A response with some arguments changed
#' @param efficacy Any object.
#' @param changes A list named by the arguments of [da_crm_efficacy()].
#' @noRd
change_efficacy <- function(efficacy, changes) {
  if (length(changes) == 0) {
    return(efficacy)
  }
  if (!inherits(efficacy, "da_crm_efficacy")) {
    name <- names(changes)[1]
    abort("A response's `", name, "` needs a design with `efficacy`.")
  }
  replace(efficacy, names(changes), changes)
}

#' Check a design afresh, since a list can be edited after it is made
#' @param design Any object.
#' @noRd
check_design <- function(design) {
  if (missing(design)) {
    abort("`design` is missing: make one with da_crm_design().")
  }
  if (!inherits(design, "da_crm_design") || !is.list(design)) {
    abort_argument("design", "made by da_crm_design()", design)
  }
  if (!identical(design, last_checked$given)) {
    last_checked$design <- update.da_crm_design(design)
    last_checked$given <- design
  }
  last_checked$design
}

# The check is a sixth of a fit, and loops give the same design again and again.
last_checked <- new.env()
