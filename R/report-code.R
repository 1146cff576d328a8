# R code that makes a design or a simulation again, to the last digit.

#' Code that gives every figure of an appendix
#' @param context A simulation's context.
#' @return Character, one element per line.
#' @noRd
simulation_code <- function(context) {
  settings <- context$settings
  cells <- remaining_cells(context)
  windows <- c(
    onset = context$design$window,
    response_onset = context$design$efficacy$window
  )
  onsets <- vapply(names(windows), FUN.VALUE = "", function(name) {
    each <- vapply(settings[[name]], onset_code, "", windows[[name]])
    if (length(each) == 1) each else call_code("list", each, 1)
  })
  arguments <- c(
    "design",
    truth = value_code(stated_truth(context, cells$scenario)),
    method = value_code(unique(cells$method)),
    vapply(settings[!names(settings) %in% names(onsets)], value_code, ""),
    onsets
  )
  code <- c(
    "library(dacrm)",
    paste("design <-", design_code(context$design)),
    paste("sim <-", call_code("da_crm_sim", arguments)),
    "da_crm_report(sim, \"appendix.html\")"
  )
  unlist(strsplit(code, "\n", fixed = TRUE))
}

#' Code for a design, with every setting stated in case a default changes
#' @param design A design.
#' @noRd
design_code <- function(design) {
  stated <- function(values) {
    vapply(Filter(Negate(is.null), values), value_code, "")
  }
  plain <- setdiff(names(design), c("rules", "format_version"))
  call_code(
    "da_crm_design",
    c(
      stated(unclass(design)[plain]),
      rules = call_code("da_crm_rules", stated(unclass(design$rules)), 1)
    )
  )
}

#' Code for one level's onset
#' @param onset An element of the result of `check_onset()`.
#' @param window A number.
#' @noRd
onset_code <- function(onset, window) {
  if (onset$family != "table") {
    return(value_code(onset$family))
  }
  onset$code %||%
    paste0(
      "stats::approxfun(seq(0, ", value_code(window), ", length.out = ",
      length(onset$table), "), ", value_code(onset$table), ")"
    )
}

#' Code for a call, with its arguments filled into lines
#' @param name A string, the function.
#' @param arguments Character, each argument's code; named where it is.
#' @param depth A whole number: how deeply the call is nested.
#' @noRd
call_code <- function(name, arguments, depth = 0) {
  labels <- names(arguments) %||% character(length(arguments))
  quoted <- nzchar(labels) & make.names(labels) != labels
  labels[quoted] <- encodeString(labels[quoted], quote = "\"")
  pieces <- paste0(ifelse(nzchar(labels), paste0(labels, " = "), ""), arguments)
  indent <- function(depth) paste0("\n", strrep("  ", depth))
  paste0(
    name,
    "(",
    indent(depth + 1),
    fill_lines(pieces, indent(depth + 1)),
    indent(depth),
    ")"
  )
}

#' Join pieces of code with commas, breaking lines that grow long
#' @param pieces Character.
#' @param line_break A string: a newline and its indent.
#' @noRd
fill_lines <- function(pieces, line_break) {
  widths <- nchar(pieces, "bytes") + 2
  separators <- character(length(pieces))
  used <- widths[1]
  for (index in seq_along(pieces)[-1]) {
    fits <- used + widths[index] <= 68
    separators[index] <- if (fits) ", " else paste0(",", line_break)
    used <- widths[index] + if (fits) used else 0
  }
  paste0(separators, pieces, collapse = "")
}

#' Code for a vector, a matrix, a list of those, or a part of a design
#' @param value One of those.
#' @noRd
value_code <- function(value) {
  if (inherits(value, c("da_crm_blrm", "da_crm_efficacy", "da_crm_groups"))) {
    stated <- Filter(Negate(is.null), value[names(value) != "beliefs"])
    return(call_code(class(value), vapply(stated, value_code, ""), 1))
  }
  if (is.list(value)) {
    return(call_code("list", vapply(value, value_code, ""), 1))
  }
  if (is.matrix(value)) {
    return(call_code("rbind", apply(value, 1, value_code), 1))
  }
  pieces <- if (is.character(value)) {
    encodeString(value, quote = "\"")
  } else if (is.double(value)) {
    short <- sprintf("%.15g", value)
    ifelse(as.double(short) == value, short, sprintf("%.17g", value))
  } else {
    as.character(value)
  }
  if (length(pieces) == 1) {
    pieces
  } else {
    paste0("c(", fill_lines(pieces, "\n      "), ")")
  }
}
