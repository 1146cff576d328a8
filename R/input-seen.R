# What the reader sees on its way, for a caller that offers choices. Messages
# will not do for that: they cut long lists and long cells short.

#' Tell any calling handler what has been seen
#' @param ... Named parts of a file or a table.
#' @noRd
signal_seen <- function(...) {
  signalCondition(structure(
    list(message = "", call = NULL, seen = list(...)),
    class = c("dacrm_reading", "condition")
  ))
}

#' Tell of a reading's words, and of the columns that a design may need
#' @param reading A reading.
#' @param optional Integer positions, named by role.
#' @param headers Character vector.
#' @noRd
signal_words <- function(reading, optional, headers) {
  roles <- intersect(names(reading$text), names(reading$records))
  distinct <- function(text) unique(text[!is.na(text)])
  unknown <- function(role) {
    distinct(reading$text[[role]][is.na(reading$records[[role]])])
  }
  # A censoring flag has become `dlt`, but `values` knows it by its own name.
  flagged <- roles == "dlt" & "censored" %in% names(reading$found)
  names(roles) <- replace(roles, flagged, "censored")
  signal_seen(
    optional = stats::setNames(headers[optional], names(optional)),
    words = lapply(roles, function(role) distinct(reading$text[[role]])),
    unknown = lapply(roles, unknown)
  )
}
