then <- readRDS(test_path("fixtures", "release-0.1.0.rds"))
now <- run_program(test_path("fixtures", "release-0.1.0.R"))

# A later release may add columns and fields, and may word a reason better.
expect_keeps <- function(new, old, name) {
  testthat::expect_identical(class(new), class(old), info = name)
  if (!is.list(old)) {
    return(testthat::expect_equal(new, old, tolerance = 1e-7, info = name))
  }
  if (is.data.frame(old)) {
    kept <- intersect(names(new), names(old))
    testthat::expect_identical(kept, names(old), info = name)
  }
  worded <- if (is.null(old[["trial"]])) "reason"
  for (part in setdiff(names(old) %||% seq_along(old), worded)) {
    expect_keeps(new[[part]], old[[part]], paste0(name, "$", part))
  }
}

test_that("a program written against 0.1.0 gives the same results", {
  # 0.1.0 wrongly took a time without a zone as UTC beside one with a zone.
  times <- list(now$results$read_times$start, then$results$read_times$start)
  expect_identical(format(times[[1]]), format(times[[2]]))
  apart <- "^stored_|^read_times$"
  for (name in grep(apart, names(then$results), invert = TRUE)) {
    expect_keeps(
      now$results[[name]],
      then$results[[name]],
      names(then$results)[name]
    )
  }
})

test_that("each argument of 0.1.0 keeps its default and its place", {
  for (name in names(then$arguments)) {
    old <- then$arguments[[name]]
    new <- now$arguments[[name]]
    expect_identical(new[names(old)], old, info = name)
    by_position <- seq_len(match("...", names(old), length(old)))
    expect_identical(names(new)[by_position], names(old)[by_position])
  }
})

test_that("what 0.1.0 stored opens whole, and gives its own patients", {
  expect_equal(simulated_patients(then$results), then$patients)
  for (name in names(then$results)) {
    stored <- then$results[[name]]
    expect_output(print(stored))
    if (inherits(stored, "da_crm_fit")) {
      made <- now$results[[name]]
      expect_equal(summary(stored)[1:2], summary(made)[1:2], info = name)
      expect_equal(da_crm_patients(stored), da_crm_patients(made), info = name)
    }
  }
})
