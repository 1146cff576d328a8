# Independent tasks, run here or on the workers of the user's future plan.

#' The workers to spread over; 0 if the user has set no plan
#' @noRd
count_workers <- function() {
  planned <- isNamespaceLoaded("future") &&
    !inherits(future::plan(), "sequential")
  if (planned) min(future::nbrOfWorkers(), 100) else 0
}

#' Call a function once per task
#' @param work A function of this package that has a `threads` argument.
#' @param tasks A list of lists of its other arguments.
#' @param threads A whole number or `NULL`.
#' @param label A fixed string for the progress bar.
#' @return A list of every task's result, in order.
#' @noRd
run_tasks <- function(work, tasks, threads, label) {
  if (count_workers() == 0) {
    return(lapply_with_bar(tasks, label, function(task) {
      do.call(work, c(task, list(threads = threads)))
    }))
  }
  tryCatch(
    run_futures(work, tasks, threads, label),
    error = function(cause) {
      if (inherits(cause, "dacrm_error")) {
        stop(cause)
      }
      abort(
        "A worker failed, so there is no result. Set the future plan again ",
        "and rerun; dacrm must be installed on every worker. The cause: ",
        conditionMessage(cause), class = "dacrm_worker_error"
      )
    }
  )
}

#' Keep each worker busy with one task at a time
#' @inheritParams run_tasks
#' @noRd
run_futures <- function(work, tasks, threads, label) {
  report <- start_bar(label, length(tasks))
  results <- vector("list", length(tasks))
  waiting <- seq_along(tasks)
  running <- list()
  n_workers <- count_workers()
  while (length(waiting) + length(running) > 0) {
    if (length(waiting) > 0 && length(running) < n_workers) {
      started <- start_future(work, tasks[[waiting[1]]], threads)
      running[[as.character(waiting[1])]] <- started
      waiting <- waiting[-1]
      next
    }
    for (name in names(Filter(future::resolved, running))) {
      results[[as.integer(name)]] <- future::value(running[[name]])
      running[[name]] <- NULL
      report(length(tasks) - length(waiting) - length(running))
    }
    Sys.sleep(0.01)
  }
  results
}

#' Send one task to a worker
#' @inheritParams run_tasks
#' @param task A list of arguments.
#' @noRd
start_future <- function(work, task, threads) {
  globals <- list(
    run = run_on_worker,
    work = work,
    task = task,
    threads = threads,
    version = getNamespaceVersion("dacrm")
  )
  future::future(
    quote(run(work, task, threads, version)),
    envir = baseenv(),
    substitute = FALSE,
    globals = globals,
    packages = "dacrm"
  )
}

#' Run a task with no more threads than the worker has been allotted
#' @inheritParams start_future
#' @param version A string, the caller's version of this package.
#' @noRd
run_on_worker <- function(work, task, threads, version) {
  if (!identical(version, getNamespaceVersion("dacrm"))) {
    abort("A worker has another version of dacrm. Install ", version, " there.")
  }
  threads <- min(threads, future::availableCores())
  do.call(work, c(task, list(threads = threads)))
}
