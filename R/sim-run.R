# Running a study on this machine's threads, or in shares on future workers.

# An abandoned worker finishes its share, so shares stay short.
trials_per_share <- 2e5

#' Run every trial of a study
#' @param study A result of `core_study()`.
#' @param n_trials,n_cells Whole numbers.
#' @param threads A whole number or `NULL`.
#' @return The core's columns, with trials in order within each cell.
#' @noRd
run_study <- function(study, n_trials, n_cells, threads) {
  n_workers <- count_workers()
  if (n_workers == 0) {
    return(run_trials(study, 1, n_trials, threads))
  }
  n_shares <- max(n_workers, ceiling(n_trials * n_cells / trials_per_share))
  ends <- unique(round(seq(0, n_trials, length.out = n_shares + 1)))
  tasks <- Map(utils::head(ends, -1), diff(ends), f = function(done, size) {
    list(study = study, first = done + 1, n_trials = size)
  })
  shares <- run_tasks(run_trials, tasks, threads, "Simulating")
  total <- function(name) Reduce(`+`, lapply(shares, `[[`, name))
  list(
    trials = sapply(
      names(shares[[1]]$trials),
      simplify = FALSE,
      function(name) {
        by_cell <- function(share) matrix(share$trials[[name]], ncol = n_cells)
        as.vector(do.call(rbind, lapply(shares, by_cell)))
      }
    ),
    reasons = shares[[1]]$reasons,
    codes = shares[[1]]$codes,
    patients = total("patients"),
    dlts = total("dlts"),
    backfill = total("backfill"),
    responses = total("responses")
  )
}

#' Run a range of trials in this process
#' @inheritParams run_study
#' @param first A whole number, the first trial.
#' @noRd
run_trials <- function(study, first, n_trials, threads) {
  call_core(
    "run_trials",
    list(
      study = study,
      first = first,
      n_trials = n_trials,
      threads = usable_threads(threads)
    )
  )
}

#' How many threads to start
#' @param threads A whole number or `NULL`.
#' @noRd
usable_threads <- function(threads) {
  threads <- threads %||% call_core("usable_cores")
  under_check <- Sys.getenv("_R_CHECK_LIMIT_CORES_", "false")
  if (fold_case(under_check) %in% c("", "false")) threads else min(threads, 2)
}
