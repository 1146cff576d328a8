# Progress bars for long work.

#' Start a bar that lasts as long as the calling function
#' @param label A fixed string.
#' @param total A whole number of steps; 0 if it is not known.
#' @param frame An environment.
#' @return A function that takes the steps done.
#' @noRd
start_bar <- function(label, total, frame = parent.frame()) {
  # An interrupt that lands within cli breaks the next bar.
  bar <- suspendInterrupts(cli::cli_progress_bar(
    label,
    total = if (total > 0) total else NA,
    format = if (total == 0) "{cli::pb_spin} {cli::pb_name}{cli::pb_elapsed}",
    auto_terminate = FALSE,
    .envir = frame
  ))
  function(done) {
    suspendInterrupts(cli::cli_progress_update(id = bar, set = done))
  }
}

#' `lapply()` with a bar; an item's own bar says which item it is for
#' @param items A vector or a list.
#' @param label A fixed string.
#' @param work A function of one item.
#' @noRd
lapply_with_bar <- function(items, label, work) {
  report <- start_bar(label, length(items))
  old <- options(dacrm.step = NULL)
  on.exit(options(old), add = TRUE)
  results <- lapply(seq_along(items), function(at) {
    options(dacrm.step = paste(label, at, "of", length(items)))
    result <- work(items[[at]])
    report(at)
    result
  })
  stats::setNames(results, names(items))
}

#' Wait for a routine that runs in the background
#' @param job An external pointer.
#' @param label A fixed string.
#' @noRd
await_job <- function(job, label) {
  on.exit(.Call(wrap__cancel_job, job))
  answer <- .Call(wrap__poll_job, job)
  if (!is.null(answer$done)) {
    report <- start_bar(getOption("dacrm.step", label), answer$total)
  }
  while (!is.null(answer$done)) {
    report(answer$done)
    # Sleeping is where R notices an interrupt.
    Sys.sleep(0.001)
    answer <- .Call(wrap__poll_job, job)
  }
  answer
}
