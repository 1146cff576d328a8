every_method <- c(
  "da",
  "tite",
  "tite_linear",
  "observed",
  "complete",
  "3+3",
  "boin",
  "tite_boin",
  "benchmark"
)

all_patients <- function(sim, n_trials) {
  do.call(rbind, lapply(seq_len(n_trials), da_crm_patients, x = sim))
}

test_that("results have the documented columns", {
  sim <- simulate(
    truth = list(low = paper_truth / 2, high = paper_truth),
    method = c("da", "tite")
  )
  expect_named(
    sim,
    c(
      "scenario",
      "method",
      "level",
      "dose",
      "truth",
      "selected",
      "selected_se",
      "patients",
      "dlts"
    )
  )
  figures <- c(
    "correct",
    "none",
    "above_mtd",
    "patients",
    "dlts",
    "duration",
    "suspended",
    "untried",
    "selected_above",
    "patients_if_stopped"
  )
  expect_named(
    summary(sim),
    c("scenario", "method", paste0(rep(figures, each = 2), c("", "_se")))
  )
  expect_identical(summary(sim)$correct, sim$selected[c(5, 11, 15, 21)])
  expect_equal(summary(sim)$above_mtd[3], sum(sim$patients[16:18]))
  expect_output(print(sim), "seed 1")
})

test_that("results depend on the seed alone", {
  base <- simulate(threads = 1, arrival = "poisson")
  expect_identical(simulate(threads = 2, arrival = "poisson"), base)
  crowd <- simulate(
    truth = list(a = rev(paper_truth), b = paper_truth),
    method = c("boin", "da"),
    n_trials = 300,
    arrival = "poisson"
  )
  own <- da_crm_trials(crowd[crowd$scenario == "b" & crowd$method == "da", ])
  expect_equal(own[1:200, -1], da_crm_trials(base)[-1])
  skip_on_os("windows")
  forked <- parallel::mclapply(
    1:2,
    function(i) simulate(arrival = "poisson"),
    mc.cores = 2
  )
  expect_identical(forked, list(base, base))
})

test_that("set.seed() works, and a given seed leaves the generator alone", {
  withr::local_seed(1)
  before <- .Random.seed
  simulate(seed = 9)
  expect_identical(.Random.seed, before)
  drawn <- function(seed) withr::with_seed(seed, simulate(seed = NULL)$patients)
  expect_identical(drawn(3), drawn(3))
  expect_false(identical(drawn(3), drawn(4)))
})

test_that("every trial ends for one reason under extreme conditions", {
  truth <- list(
    never = rep(0, 6),
    always = rep(1, 6),
    cliff = rep(0:1, each = 3),
    usual = paper_truth
  )
  for (rate in c(1e-4, 6, 1e6)) {
    for (arrival in c("cohort", "fixed", "poisson")) {
      sim <- simulate(
        paper_design(max_n = 20),
        truth,
        method = every_method,
        accrual_rate = rate,
        arrival = arrival,
        n_trials = 10
      )
      means <- summary(sim)
      expect_equal(colSums(matrix(sim$selected, 6)) + means$none, rep(1, 36))
      trials <- da_crm_trials(sim[sim$method %in% every_method[1:5], ])
      expect_setequal(trials$reason, c("max_n", "stop_prob"))
      expect_identical(is.na(trials$mtd_level), trials$reason == "stop_prob")
      expect_true(all(trials$patients[trials$reason == "max_n"] == 20))
      expect_true(all(trials$dlts[trials$scenario == "never"] == 0))
      expect_true(with(
        trials[trials$scenario == "always", ],
        all(dlts == patients)
      ))
    }
  }
})

test_that("with slow accrual the five methods run the same trials", {
  sim <- simulate(accrual_rate = 0.5, method = every_method[1:5])
  expect_length(unique(split(sim$selected, sim$method)), 1)
})

test_that("arrivals follow their pattern", {
  starts <- function(...) {
    da_crm_patients(simulate(truth = rep(0, 6), n_trials = 1, ...))$start
  }
  expect_equal(starts(), rep(1:12 / 2, each = 3))
  expect_equal(starts(arrival = "fixed"), 1:36 / 6)
  expect_equal(starts(min_gap = 1), 0.5 + 0:35)
  long <- paper_design(max_n = 2000, method = "observed")
  gaps <- diff(starts(design = long, arrival = "poisson"))
  expect_gt(stats::ks.test(gaps, "pexp", 6)$p.value, 0.01)
})

test_that("a suspension queues patients or turns them away", {
  run <- function(...) {
    design <- paper_design(max_n = 6, method = "complete")
    da_crm_trials(simulate(
      design,
      rep(0, 6),
      n_trials = 1,
      accrual_rate = 1.5,
      ...
    ))
  }
  # Cohorts arrive at 2, 4 and 6 months, and the first is assessed at 5.
  expect_equal(
    unlist(run()[c("duration", "suspended")]),
    c(duration = 8, suspended = 1)
  )
  expect_equal(run(when_suspended = "turn_away")$duration, 9)
  expect_equal(run(report_lag = 0.5)$duration, 9)
})

test_that("onset follows the stated distributions", {
  design <- da_crm_design(
    0.3,
    0.3,
    3,
    "months",
    max_n = 2000,
    method = "observed",
    rules = da_crm_rules(1)
  )
  shape <- log2(log(0.4) / log(1 - 0.2 * 0.6))
  power <- log2(1.5 / (0.12 / 0.88))
  expected <- list(
    weibull = function(t) (1 - 0.4^((t / 3)^shape)) / 0.6,
    loglogistic = function(t) {
      stats::plogis(log(1.5) + power * log(t / 3)) / 0.6
    },
    uniform = function(t) t / 3,
    own = function(t) stats::pexp(t) / stats::pexp(3)
  )
  for (family in names(expected)) {
    onset <- if (family == "own") stats::pexp else family
    patients <- da_crm_patients(simulate(
      design,
      0.6,
      onset = onset,
      late_share = 0.8,
      n_trials = 1
    ))
    times <- with(patients, (end - start)[dlt == 1])
    expect_gt(stats::ks.test(times, expected[[family]])$p.value, 0.01)
    expect_gt(stats::binom.test(length(times), 2000, 0.6)$p.value, 0.01)
  }
})

test_that("onset can differ by level", {
  early <- function(t) as.numeric(t >= 0.3)
  sim <- simulate(
    paper_design(stop_prob = 1),
    onset = rep(list(early, "weibull"), 3)
  )
  dlts <- subset(all_patients(sim, 10), dlt == 1)
  expect_identical(
    abs(dlts$end - dlts$start - 0.3) < 0.01,
    dlts$level %% 2 == 1
  )
})

test_that("dropouts leave at the stated rate, and can be replaced", {
  patients <- all_patients(simulate(truth = rep(0, 6), dropout = 0.2), 50)
  expect_gt(
    stats::binom.test(sum(patients$status == "withdrawn"), 1800, 0.2)$p.value,
    0.01
  )
  replaced <- all_patients(
    simulate(truth = rep(0, 6), dropout = 0.2, replace_dropouts = TRUE),
    50
  )
  expect_identical(sum(replaced$status == ""), 1800L)
})

test_that("correct levels and overdoses are judged by true toxicity", {
  sim <- simulate(grid_design(), matrix(c(0.1, 0.3, 0.5, 0.28, 0.3, 0.6), 3))
  expect_equal(summary(sim)$correct, sum(sim$selected[c(2, 5)]))
  expect_equal(summary(sim)$above_mtd, sum(sim$patients[c(3, 6)]))
  wide <- simulate(grid_design(), sim$truth, margin = 0.02)
  expect_equal(summary(wide)$correct, sum(sim$selected[c(2, 4, 5)]))
})

test_that("comparisons are paired, and summaries match the trials", {
  sim <- simulate(paper_design(stop_prob = 0.8), method = c("da", "tite"))
  trials <- split(da_crm_trials(sim), ~method)
  paired <- stats::t.test(
    trials$tite$above_mtd,
    trials$da$above_mtd,
    paired = TRUE
  )
  gap <- da_crm_compare(sim)
  expect_equal(
    c(gap$above_mtd, gap$above_mtd_se),
    unname(c(paired$estimate, paired$stderr))
  )
  expect_equal(da_crm_compare(sim, "tite")$correct, -gap$correct)
  da <- sim[sim$method == "da", ]
  expect_equal(
    summary(da, "endings")$share,
    as.vector(table(trials$da$reason)) / 200
  )
  expect_equal(
    summary(da, "quantiles")$duration[1],
    sort(trials$da$duration)[20]
  )
})

test_that("a bad simulation argument is named in the error", {
  bad <- list(
    truth = list(
      1:5 / 10,
      c(1:5 / 10, NA),
      1:6 * 10,
      list(),
      list(a = paper_truth, a = paper_truth),
      matrix(0.1, 2, 3)
    ),
    accrual_rate = list(0, -1, NA, NULL),
    n_trials = list(0, 1e7 + 1, 2.5),
    method = list("crm", c("da", "da")),
    arrival = list("random"),
    onset = list(
      "gamma",
      rep("uniform", 2),
      stats::dexp,
      function(t) t,
      function(t) 0,
      function(t) NA,
      function() 1
    ),
    late_share = list(1, 70),
    dropout = list(1),
    report_lag = list(-1),
    seed = list(1.5, "a"),
    threads = list(0)
  )
  for (name in names(bad)) {
    for (value in bad[[name]]) {
      expect_refusal(
        do.call(simulate, stats::setNames(list(value), name)),
        name
      )
    }
  }
  expect_refusal(simulate(paper_design(max_n = NULL)), "max_n")
  expect_refusal(
    simulate(n_trials = 6e6, method = c("da", "tite")),
    "10 million"
  )
  expect_refusal(
    simulate(paper_design(max_n = 2000), accrual_rate = 100),
    "pending"
  )
  expect_refusal(simulate(grid_design(), method = "boin"), "`agents`")
  expect_refusal(
    da_crm_sim(paper_design(), paper_truth),
    "`accrual_rate` is missing"
  )
})
