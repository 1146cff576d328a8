open_saved <- function(object, ...) {
  path <- withr::local_tempfile(fileext = ".rds")
  saveRDS(object, path, ...)
  app_open_ledger(path)
}

one_meeting <- function(patients = meeting_patients) {
  da_crm_meeting(da_crm_ledger(meeting_design()), patients, "2026-03-02")
}

test_that("a ledger opens as it was saved, by any version and compression", {
  ledger <- one_meeting()
  expect_identical(open_saved(ledger), ledger)
  expect_identical(open_saved(ledger, version = 2, compress = "xz"), ledger)
  empty <- da_crm_ledger(group_design())
  expect_identical(open_saved(empty, compress = FALSE), empty)
  stored <- readRDS(test_path("fixtures", "ledger-v1.rds"))$ledger
  expect_identical(open_saved(stored), stored)
})

test_that("a ledger whose records came through readr opens", {
  skip_if_not_installed("readr")
  text <- I(readr::format_csv(meeting_patients))
  ledger <- one_meeting(readr::read_csv(text, show_col_types = FALSE))
  expect_identical(as.data.frame(open_saved(ledger)), as.data.frame(ledger))
})

test_that("code is refused wherever it lies, and never run", {
  ran <- FALSE
  lazy <- new.env()
  delayedAssign("value", ran <- TRUE, assign.env = lazy)
  codes <- list(mean, sum, lazy, globalenv(), quote(x), quote(f(x)), y ~ x)
  for (code in c(codes, list(expression(1), asNamespace("tools")))) {
    ledger <- one_meeting()
    attr(attr(ledger, "context")$entries[[1]]$patients$dlt, "label") <- code
    expect_refusal(open_saved(ledger), "more than data")
  }
  expect_false(ran)

  # A bare promise, which saveRDS() would force: its code is the number 1.
  header <- utils::head(serialize(NULL, NULL), -4)
  item <- function(x) serialize(x, NULL)[-seq_along(header)]
  promise <- c(header, as.raw(c(0, 0, 0, 5)), item(NULL), item(1))
  expect_refusal(app_check_data(promise), "more than data")

  # A compact sequence, relabelled as a class that is not plain data.
  sequence <- serialize(1:1000, NULL)
  expect_null(app_check_data(sequence))
  sequence[grepRaw("compact", sequence) + 0:6] <- charToRaw("unknown")
  expect_refusal(app_check_data(sequence), "more than data")
})

test_that("other files, and edited ledgers, are refused", {
  expect_refusal(open_saved(meeting_design()), "holds no ledger")
  expect_refusal(app_open_ledger(local_site_file(meeting_lines)), "damaged")
  cut <- withr::local_tempfile()
  writeBin(utils::head(serialize(one_meeting(), NULL), -40), cut)
  expect_refusal(app_open_ledger(cut), "damaged")

  ledger <- one_meeting()
  ledger$decided <- 4L
  expect_refusal(open_saved(ledger), "has been edited")
  attr(ledger, "context")$columns$decided <- 4L
  expect_refusal(open_saved(ledger), "differs from its entries")
  attr(ledger, "context")$entries <- "none"
  expect_refusal(open_saved(ledger), "damaged")

  ledger <- one_meeting()
  fit <- attr(ledger, "context")$entries[[1]]$fit
  attr(fit, "context")$trial$records$dlt[1] <- 1L
  attr(ledger, "context")$entries[[1]]$fit <- fit
  expect_refusal(open_saved(ledger), "meeting 1 of this ledger")
})

test_that("a file that takes R down is refused, and the app lives", {
  skip_without_app()
  crash <- function(path) tools::pskill(Sys.getpid(), tools::SIGKILL)
  environment(crash) <- baseenv()
  expect_error(app_open_apart("a.rds", crash), "damaged", class = "dacrm_error")
})
