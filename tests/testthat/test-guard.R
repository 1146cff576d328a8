prevented <- c("toxic_level", "after_dlt", "thin_followup", "untried_mtd")

test_that("the guard never raises the four cautions that it prevents", {
  withr::local_seed(21)
  unguarded <- character()
  for (case in 1:60) {
    design <- random_design()
    guarded <- da_crm_guard(design)
    patients <- random_patients(sample.int(24, 1))
    patients$status <- sample(c("", "withdrawn"), nrow(patients), TRUE, c(9, 1))
    now <- max(patients$start) + pick(0, 1, 4)
    closed <- which(stats::runif(6) < 0.1)
    raised <- function(design) {
      fit <- da_crm_next(design, patients, now, closed_levels = closed)
      sim <- simulate(
        design,
        sort(stats::runif(6)),
        n_trials = 30,
        accrual_rate = pick(1, 6),
        arrival = "poisson",
        dropout = pick(0, 0.3)
      )
      early <- if (case %% 10 == 0) da_crm_cautions(design)$code
      c(da_crm_cautions(fit)$code, da_crm_cautions(sim)$code, early)
    }
    expect_identical(intersect(raised(guarded), prevented), character())
    unguarded <- c(unguarded, raised(design))
  }
  expect_true(all(prevented %in% unguarded))
})

test_that("the guard keeps any stricter rule, and all else", {
  strict <- paper_design(
    eliminate_prob = 0.8,
    min_complete = 4,
    min_at_mtd = 9,
    max_pending = 1,
    coherent = TRUE,
    if_blocked = "wait",
    max_deescalation = Inf,
    count_stop_prob = 0.8,
    max_pending_share = 0.2,
    stop_n = 9,
    overdose_prob = 0.5
  )
  expect_identical(da_crm_guard(strict), strict)
  guarded <- da_crm_guard(paper_design())
  expect_identical(da_crm_guard(guarded), guarded)
  lax <- paper_design(
    eliminate_prob = 0.99,
    min_followup = 0.1,
    max_pending = 50
  )
  expect_identical(da_crm_guard(lax), guarded)
  expect_identical(update(guarded, rules = da_crm_rules()), paper_design())
  expect_s3_class(da_crm_guard(paper_design(max_n = 1)), "da_crm_design")
  expect_refusal(da_crm_guard(da_crm_rules()), "`design`")
})

test_that("under the guard, a DLT in place of none never raises the dose", {
  withr::local_seed(22)
  compared <- 0
  for (case in 1:40) {
    skeleton <- sort(stats::runif(6, 0.02, 0.7))
    design <- da_crm_guard(random_design(skeleton = skeleton, agents = NULL))
    truth <- sort(stats::runif(6, 0, 0.5))
    sim <- simulate(
      design,
      truth,
      n_trials = 1,
      seed = case,
      arrival = "poisson"
    )
    trial <- da_crm_patients(sim)
    for (now in unique(trial$start[!duplicated(trial$cohort)])[-1]) {
      patients <- trial[trial$start < now, ]
      clear <- which(patients$dlt == 0 & patients$end <= now)
      for (row in clear[sample.int(length(clear), min(1, length(clear)))]) {
        before <- summary(da_crm_next(design, patients, now))$next_level
        patients$dlt[row] <- 1
        patients$end[row] <- patients$start[row] + stats::runif(1, 0, 3)
        after <- summary(da_crm_next(design, patients, now))$next_level
        expect_false(isTRUE(after > before))
        compared <- compared + !is.na(after)
      }
    }
  }
  expect_gt(compared, 100)
})

test_that("the guard does not finish early at a toxic lowest level", {
  design <- da_crm_guard(year_design())
  ends <- function(design) summary(da_crm_next(design, cohorts(1, 6, 15)))
  expect_identical(ends(design)$decision, "stay")
  unguarded <- update(design, eliminate_prob = NULL)
  expect_identical(ends(unguarded)$decision, "complete")
})

test_that("the printed rules admit as many pending as simulated trials have", {
  design <- da_crm_guard(
    da_crm_design(c(0.1, 0.2, 0.3), 0.25, 56, "days", max_n = 30)
  )
  sim <- da_crm_sim(
    design,
    c(0.1, 0.25, 0.4),
    accrual_rate = 0.1,
    arrival = "poisson",
    n_trials = 30,
    seed = 1
  )
  most_pending <- function(trial) {
    p <- da_crm_patients(sim, trial)
    at_start <- function(now, level) {
      sum(p$level == level & p$start <= now & p$end > now + 1e-6)
    }
    max(mapply(at_start, p$start, p$level))
  }
  most <- max(vapply(1:30, most_pending, 0))
  printed <- gsub("\\s+", " ", paste(capture.output(design), collapse = " "))
  expect_gt(most, design$rules$max_pending)
  expect_match(printed, paste0("can take that number to ", most, "[.]"))
  expect_match(printed, "apply when a cohort's first patient is ready")
  singles <- capture.output(update(design, cohort_size = 1))
  expect_false(any(grepl("split|intervenes", singles)))
})
