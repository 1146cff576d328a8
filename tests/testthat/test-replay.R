test_that("each analysis equals a direct call on the earlier patients", {
  design <- pancreatic_design()
  replay <- da_crm_replay(design, pancreatic[18:1, ], at = "patient")
  expect_identical(replay$time, c(pancreatic$start, 528) + 0)
  for (row in seq_len(nrow(replay))) {
    fit <- da_crm_next(
      design,
      subset(pancreatic, start < replay$time[row]),
      replay$time[row]
    )
    expect_equal(
      unlist(replay[row, paste0("p_", 1:4)], use.names = FALSE),
      fit$p_mean
    )
    expect_identical(replay$reason[row], summary(fit)$reason)
  }
})

test_that("cohorts follow level changes and size, or a cohort column", {
  ids <- function(patients) da_crm_replay(pancreatic_design(), patients)$id
  expect_identical(
    ids(pancreatic),
    as.character(c(1, 4, 5, 8, 9, 12, 15:18, NA))
  )
  expect_identical(
    ids(cbind(pancreatic, cohort = rep(1:3, each = 6))),
    c("1", "7", "13", NA)
  )
})

test_that("a running trial with dates replays up to its cut-off", {
  patients <- data.frame(
    level = rep(1:2, each = 3),
    start = as.Date("2026-01-05") + 20 * 0:5,
    end = NA,
    dlt = 0
  )
  design <- pancreatic_design(start_level = 1)
  expect_refusal(da_crm_replay(design, patients), "`now`")
  replay <- da_crm_replay(design, patients, "2026-05-01")
  expect_identical(
    replay$time,
    as.Date(c("2026-01-05", "2026-03-06", "2026-05-01"))
  )
  expect_identical(replay$n_pending, c(0L, 3L, 3L))
  expect_identical(summary(replay)$decisions, 2L)
  expect_refusal(
    da_crm_replay(design, patients, "2026-05-01", at = "2026-06-01"),
    "`at`"
  )
})

test_that("the Gibbs engine replays too", {
  replay <- function(...) {
    da_crm_replay(pancreatic_design(), pancreatic, at = 224, ...)$p_4
  }
  expect_within(replay(engine = "gibbs", seed = 1), replay(), 0.005)
})
