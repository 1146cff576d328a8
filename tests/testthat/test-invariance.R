# What must not matter, over seeded random models, rules and records.

advice <- function(fit) {
  cautions <- da_crm_cautions(fit)
  c(summary(fit)[1:3], list(codes = cautions$code, levels = cautions$level))
}

random_trial <- function(n = sample.int(16, 1)) {
  patients <- random_patients(n)
  patients$start <- round(patients$start * 2) / 2
  patients$end <- pmax(patients$end, patients$start)
  patients$status <- sample(c("", "withdrawn", "excluded"), n, TRUE, c(8, 1, 1))
  patients
}

quiet_fit <- function(...) suppressWarnings(da_crm_next(...))

test_that("ids, row order and the unit of time change nothing", {
  withr::local_seed(31)
  for (case in 1:80) {
    design <- random_design()
    patients <- random_trial()
    now <- max(patients$start) + pick(0, 1, 4)
    fit <- quiet_fit(design, patients, now)
    days <- function(x) if (!is.null(x)) x * 30.4375
    in_days <- update(
      design,
      window = days(3),
      time_unit = "days",
      min_followup = days(design$rules$min_followup)
    )
    other <- transform(patients, start = days(start), end = days(end))
    other <- cbind(id = sample(letters, nrow(other)), other)
    again <- quiet_fit(in_days, other[sample.int(nrow(other)), ], days(now))
    expect_within(figures(again), figures(fit), 1e-7)
    expect_identical(advice(again), advice(fit))
  }
})

test_that("the unit of dose changes nothing", {
  withr::local_seed(32)
  for (case in 1:20) {
    design <- random_design(agents = NULL)
    patients <- random_trial()
    in_unit <- function(scale, unit) {
      dosed <- cbind(dose = paste(scale * patients$level, unit), patients[-1])
      design <- update(design, doses = scale * 1:6, dose_unit = unit)
      advice(quiet_fit(design, dosed, 6))
    }
    expect_identical(in_unit(250, "mg"), in_unit(0.25, "g"))
  }
})

test_that("a level that can never be reached changes nothing", {
  withr::local_seed(33)
  for (case in 1:80) {
    design <- random_design(agents = NULL)
    longer <- update(design, skeleton = cbind(rbind(design$skeleton), 0.9))
    patients <- random_trial()
    now <- max(patients$start) + pick(0, 1, 4)
    fit <- quiet_fit(design, patients, now)
    again <- quiet_fit(longer, patients, now, closed_levels = 7)
    expect_within(figures(again[1:6, ]), figures(fit), 1e-6)
    expect_identical(advice(again), advice(fit))
  }
})

test_that("the agents' names and order matter only where a tie is raised", {
  withr::local_seed(34)
  n_tied <- 0
  for (case in 1:200) {
    size <- pick(c(3, 2), c(3, 3), c(2, 2))
    n_cells <- prod(size)
    design <- random_design(
      skeleton = sort(stats::runif(n_cells, 0.02, 0.7)),
      agents = list(A = seq_len(size[1]), B = seq_len(size[2]))
    )
    other <- update(design, agents = stats::setNames(rev(design$agents), 1:2))
    swapped <- as.double(t(matrix(seq_len(n_cells), size[2])))
    patients <- random_trial(pick(1, 3, 6, 12, 24))
    used <- pick(1, c(1, 2, size[1] + 1), seq_len(n_cells))
    patients$level <- used[sample.int(length(used), nrow(patients), TRUE)]
    now <- max(patients$start) + pick(0, 1, 4)
    closed <- which(stats::runif(n_cells) < 0.1)
    fit <- quiet_fit(design, patients, now, closed_levels = closed)
    patients$level <- swapped[patients$level]
    again <- quiet_fit(other, patients, now, closed_levels = swapped[closed])
    expect_within(figures(again[swapped, ]), figures(fit), 1e-7)
    tied <- "tie" %in% advice(fit)$codes
    chosen <- function(fit) {
      decision <- summary(fit)
      if (decision$decision == "complete") {
        decision$mtd_level
      } else {
        decision$next_level
      }
    }
    same <- identical(swapped[chosen(fit)], as.double(chosen(again)))
    expect_true(same || tied && "tie" %in% advice(again)$codes, info = case)
    n_tied <- n_tied + tied
  }
  expect_gt(n_tied, 5)
})

test_that("a tie goes to the less tried cell, and names the other", {
  design <- paper_design(
    skeleton = da_crm_skeleton(0.3, 9, 4, 0.04),
    agents = list(A = 1:3, B = 1:3)
  )
  for (busy in c(2, 4)) {
    patients <- rbind(list(busy, 0, 0), outcomes("1NNN"))
    fit <- da_crm_next(design, patients)
    expect_equal(summary(fit)$next_level, 6 - busy)
    expect_equal(advice(fit)[4:5], list(codes = "tie", levels = busy))
  }
})

test_that("a simulated combination does not depend on the agents' order", {
  truth <- rbind(c(5, 30, 50), c(8, 45, 55), c(12, 50, 65)) / 100
  for (choice in c("average", "best")) {
    design <- da_crm_design(
      da_crm_skeleton(0.3, 9, 4, 0.04),
      0.3,
      12,
      "weeks",
      agents = list(A = 1:3, B = 1:3),
      max_n = 36,
      model_choice = choice,
      rules = da_crm_rules(min_complete = 2, coherent = TRUE)
    )
    sim <- simulate(
      design,
      list(given = truth, swapped = t(truth)),
      method = c("da", "benchmark"),
      accrual_rate = 0.5,
      arrival = "poisson",
      n_trials = 1000
    )
    given <- sim[sim$scenario == "given", ]
    cells <- c(t(matrix(1:9, 3)))
    other <- sim[sim$scenario == "swapped", ][c(cells, 9 + cells), ]
    error <- sqrt(given$selected_se^2 + other$selected_se^2)
    expect_within(given$selected, other$selected, 4 * error)
  }
})
