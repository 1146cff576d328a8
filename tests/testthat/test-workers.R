local_workers <- function(frame = parent.frame()) {
  testthat::skip_if_not_installed("future")
  installed <- dir.exists(system.file("Meta", package = "dacrm"))
  testthat::skip_if_not(installed, "workers need the installed package")
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old), frame)
}

test_that("future workers give the results of a local run", {
  run <- function() {
    truth <- list(a = paper_truth, b = paper_truth / 2)
    list(
      simulate(truth = truth, method = c("da", "boin"), n_trials = 301),
      simulate(n_trials = 1),
      da_crm_calibrate(
        paper_design(),
        truth,
        list(max_n = 1:3 * 6),
        accrual_rate = 6,
        n_trials = 50,
        seed = 1
      )
    )
  }
  local <- run()
  local_workers()
  withr::local_seed(1)
  before <- .Random.seed
  expect_identical(run(), local)
  expect_identical(.Random.seed, before)
})

test_that("each worker is a process of its own, with one thread", {
  local_workers()
  report <- function(threads) c(Sys.getpid(), threads)
  environment(report) <- baseenv()
  seen <- do.call(
    rbind,
    run_tasks(report, list(list(), list()), NULL, "Testing")
  )
  expect_length(unique(c(Sys.getpid(), seen[, 1])), 3)
  expect_equal(seen[, 2], c(1, 1))
})

test_that("a worker killed in mid-run is an error, not a shorter result", {
  skip_on_os("windows")
  local_workers()
  worker <- future::value(future::future(Sys.getpid()))
  system(paste("(sleep 0.5; kill -9", worker, ")"), wait = FALSE)
  expect_error(
    simulate(n_trials = 1e7),
    "no result",
    class = "dacrm_worker_error"
  )
})
