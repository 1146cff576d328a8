# Each computation takes many times as long as its first report of progress.

#' Evaluate an expression, and press Ctrl-C at its first report of progress
#' @param work An expression.
#' @return The report's label, or `NULL` if the work was not stopped.
interrupted_at <- function(work) {
  old <- options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  on.exit(options(old))
  # Outside a terminal, cli allows a report only every three seconds.
  while (!cli::`__cli_update_due`) {
    Sys.sleep(0.05)
  }
  label <- NULL
  press <- function(report) {
    if (is.null(label)) {
      label <<- cli::ansi_strip(conditionMessage(report))
      tools::pskill(Sys.getpid(), tools::SIGINT)
    }
    invokeRestart("muffleMessage")
  }
  tryCatch(
    {
      withCallingHandlers(work, message = press)
      NULL
    },
    interrupt = function(cause) label
  )
}

# A script's background job starts with Ctrl-C ignored, and R 4.5 leaves it so.
hears_interrupts <- function() {
  tryCatch(
    {
      tools::pskill(Sys.getpid(), tools::SIGINT)
      Sys.sleep(0.1)
      FALSE
    },
    interrupt = function(cause) TRUE
  )
}

test_that("long work shows progress, and an interrupt leaves R usable", {
  skip_on_os("windows")
  skip_if_not(hears_interrupts(), "this R process ignores Ctrl-C")
  design <- da_crm_design(
    target = 0.3,
    window = 90,
    time_unit = "days",
    doses = 1:6,
    max_n = 900,
    n_intervals = 30,
    model = da_crm_blrm(4, c(-0.85, 0), c(1, 1), 0)
  )
  crowd <- data.frame(level = 1:4, dlt = 0, followup = (1:200) / 2.3)
  simulate <- function(design, n_trials) {
    truth <- (1:6) / 10
    da_crm_sim(design, truth, accrual_rate = 1, n_trials = n_trials, seed = 1)
  }
  small <- update(design, max_n = 12)
  before <- simulate(small, 20)

  expect_match(interrupted_at(simulate(design, 1e5)), "Simulating")
  expect_match(interrupted_at(da_crm_next(design, crowd)), "Fitting")
  expect_match(
    interrupted_at(
      da_crm_next(design, crowd, engine = "gibbs", n_draws = 6e5, seed = 1)
    ),
    "Sampling"
  )
  expect_identical(simulate(small, 20), before)
})
