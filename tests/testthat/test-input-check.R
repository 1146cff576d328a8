day_zero <- as.Date("2025-03-03")
so_far <- pancreatic[1:15, ]
expected <- da_crm_next(pancreatic_design(), so_far, now = 364)

expect_same_fit <- function(patients, now, design = pancreatic_design()) {
  fit <- da_crm_next(design, patients, now)
  expect_within(figures(fit), figures(expected), 1e-9)
  testthat::expect_identical(summary(fit)[1:3], summary(expected)[1:3])
  testthat::expect_identical(fit$n_pending, expected$n_pending)
}

retimed <- function(convert) {
  so_far[c("start", "end")] <- lapply(so_far[c("start", "end")], convert)
  so_far
}

test_that("days, weeks and months give the same answer", {
  for (unit in c("weeks", "months")) {
    days <- c(weeks = 7, months = 30.4375)[[unit]]
    design <- pancreatic_design(window = 63 / days, time_unit = unit)
    expect_same_fit(retimed(function(x) x / days), 364 / days, design)
    expect_same_fit(retimed(function(x) day_zero + x), day_zero + 364, design)
  }
})

test_that("times on cut points survive a change of unit", {
  patients <- data.frame(
    level = 2,
    dlt = rep(1:0, each = 10),
    followup = 7 * 0:9
  )
  days <- da_crm_next(pancreatic_design(), patients)
  patients$followup <- patients$followup / 30.4375
  months <- da_crm_next(
    pancreatic_design(window = 63 / 30.4375, time_unit = "months"),
    patients
  )
  expect_within(figures(months), figures(days), 1e-9)
})

test_that("dates, times of day, text and factors work alike", {
  at_nine <- function(x) {
    as.POSIXct(paste(day_zero + x, "09:00"), tz = "Europe/London")
  }
  midnight <- function(x) {
    as.POSIXct(format(day_zero + x), tz = "America/New_York")
  }
  expect_same_fit(retimed(at_nine), at_nine(364))
  expect_same_fit(retimed(midnight), day_zero + 364)
  expect_same_fit(retimed(function(x) day_zero + x), at_nine(364))
  expect_same_fit(retimed(function(x) format(day_zero + x)), "2026-03-02")
  expect_same_fit(data.frame(lapply(so_far, factor)), 364)
  expect_same_fit(
    transform(so_far, dose = paste(dose, "mg"), dlt = c("No", "Yes")[dlt + 1]),
    364
  )
  expect_same_fit(retimed(at_nine), day_zero + 364)
  skip_if_not_installed("tibble")
  expect_same_fit(tibble::as_tibble(so_far), 364)
})

test_that("the layouts agree, and with starts row order does not matter", {
  withr::local_seed(1)
  seen <- transform(
    so_far,
    followup = pmin(end, 364) - start,
    dlt = dlt * (end <= 364),
    status = ifelse(end <= 364, status, NA),
    end = NULL
  )
  expect_same_fit(seen[names(seen) != "start"], NULL)
  expect_same_fit(seen[sample(15), ], NULL)
  expect_same_fit(so_far[sample(15), ], 364)
  seen$followup <- as.difftime(seen$followup / 7, units = "weeks")
  expect_same_fit(seen, NULL)
})

test_that("an empty end means followed up to now", {
  open <- so_far
  open[13:15, c("end", "dlt", "status")] <- list(NA, 0, NA)
  expect_same_fit(open, 364)
})

test_that("statuses change who is counted and who is awaited", {
  design <- paper_design(max_n = 6)
  with_status <- function(status) {
    da_crm_next(
      design,
      cbind(outcomes("1NNN 2NTP"), status = c(rep("", 5), status))
    )
  }
  plain <- function(text) figures(da_crm_next(design, outcomes(text)))
  expect_equal(figures(with_status("complete")), plain("1NNN 2NTN"))
  expect_equal(figures(with_status("withdrawn")), plain("1NNN 2NTP"))
  expect_equal(figures(with_status("Excluded ")), plain("1NNN 2NT"))
  ends <- function(status) summary(with_status(status))$decision
  expect_identical(c(ends(""), ends("withdrawn")), c("wait", "complete"))
  expect_false(anyNA(c(
    summary(with_status("replaced"))$next_level,
    summary(with_status("excluded"))$next_level
  )))
  expect_output(print(with_status("excluded")), "Excluded: patient 6")
})

test_that("an excluded patient may have empty cells", {
  failure <- data.frame(
    id = 99,
    dose = NA,
    start = NA,
    dlt = NA,
    end = NA,
    status = "excluded"
  )
  expect_same_fit(rbind(failure, so_far), 364)
  listing <- da_crm_patients(da_crm_next(
    pancreatic_design(),
    rbind(failure, so_far),
    364
  ))
  expect_identical(listing$state[1:2], c("excluded", "no_dlt"))
  expect_equal(listing$p_dlt[-1], da_crm_patients(expected)$p_dlt)
})

test_that("zero follow-up adds nothing, and DLTs at both ends count", {
  design <- paper_design()
  base <- outcomes("1NNN 2NNT")
  fit <- function(dlt, followup) {
    da_crm_next(design, rbind(base, list(2, dlt, followup)))
  }
  expect_equal(figures(fit(0, 0)), figures(da_crm_next(design, base)))
  expect_identical(c(fit(1, 0)$n_dlt[2], fit(1, 3)$n_dlt[2]), c(2L, 2L))
  expect_warning(late <- fit(1, 3.01), "patient 7", class = "dacrm_late_dlt")
  expect_equal(figures(late), figures(fit(0, 3)))
})

test_that("stale contacts and excluded DLTs are warned of", {
  stale <- data.frame(id = "A%s{x}", level = 1, start = 0, end = 10, dlt = 0)
  design <- pancreatic_design()
  expect_warning(
    da_crm_next(design, stale, 23),
    "A%s\\{x\\}",
    class = "dacrm_stale_contact"
  )
  expect_silent(da_crm_next(design, stale, 22))
  excluded <- transform(stale, dlt = 1, status = "excluded")
  expect_warning(
    da_crm_next(design, excluded, 22),
    class = "dacrm_excluded_dlt"
  )
})

test_that("every problem is listed at once, by patient and column", {
  patients <- data.frame(
    id = c("a", "b", "c", "c", "%s{e}", "f", "g"),
    dose = c(30, 30, 30, 30, 35, 30, 30),
    start = c(0, 0, 9, 0, 0, -1, 0),
    end = c(5, NA, 5, 5, 5, 5, 5),
    dlt = c(NA, 1, 0, 0, 0, 0, 0),
    status = c(rep("", 6), "dead")
  )
  error <- expect_error(
    da_crm_next(pancreatic_design(), patients, 10),
    class = "dacrm_error"
  )
  expect_identical(
    sub(
      "^Row . \\(patient \"(.*)\"\\), column \"(.*?)\":.*",
      "\\1 \\2",
      error$problems
    ),
    c("a dlt", "b end", "c end", "c id", "%s{e} dose", "f start", "g status")
  )
})

test_that("a table that cannot be read one way is refused", {
  refuse <- function(patients, text, now = 364) {
    expect_refusal(da_crm_next(pancreatic_design(), patients, now), text)
  }
  refuse(so_far, "`now` is needed", NULL)
  refuse(so_far, "`now` must be a number", day_zero)
  refuse(so_far, "`now`", -1)
  refuse(so_far, "`now`", c(1, 2))
  refuse(as.list(so_far), "data.frame")
  refuse(so_far[-4], "`dlt` column")
  refuse(so_far[-2], "`level` or `dose`")
  refuse(so_far[-5], "no `end` column")
  refuse(cbind(so_far, level = 2), "does not match")
  refuse(cbind(so_far, dlt = 0), "More than one")
  refuse(transform(so_far, end = day_zero + end), "a number among dates")
  refuse(transform(so_far, dose = paste(dose, c("mg", "g", "mg"))), "is in g")
})

test_that("a combination's doses can be given by agent, label or level", {
  patients <- outcomes("1NNN 4NNT 5PPP")
  by_agent <- cbind(
    patients[-1],
    A = rep(c(10, 10, 20), each = 3),
    B = rep(c(1, 2, 2), each = 3)
  )
  by_label <- cbind(patients[-1], dose = paste0(by_agent$A, "+", by_agent$B))
  by_level <- figures(da_crm_next(grid_design(), patients))
  expect_identical(figures(da_crm_next(grid_design(), by_agent)), by_level)
  expect_identical(figures(da_crm_next(grid_design(), by_label)), by_level)
})

test_that("the limits on patients hold from both sides", {
  design <- paper_design(max_n = NULL)
  cohort <- function(n, followup) {
    data.frame(level = rep(1, n), dlt = 0, followup)
  }
  expect_identical(da_crm_next(design, cohort(2000, 3))$n[1], 2000L)
  expect_refusal(da_crm_next(design, cohort(2001, 3)), "2,000")
  expect_identical(da_crm_next(design, cohort(200, 1))$n_pending[1], 200L)
  expect_refusal(da_crm_next(design, cohort(201, 1)), "limit is 200")
})
