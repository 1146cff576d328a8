test_that("the default skeletons peak or level off, and stay positive", {
  rows <- response_skeletons(response_design())
  expect_equal(rows[2, ], c(0.5, 0.6, 0.5, 0.4, 0.3))
  expect_equal(rows[8, ], c(0.4, 0.5, 0.6, 0.6, 0.6))
  long <- response_skeletons(response_design(skeleton = 1:11 / 20))
  expect_identical(dim(long), c(21L, 11L))
  expect_equal(range(long), c(0.1, 0.6))
})

test_that("a level is drawn only with a seed, and by the stated chances", {
  design <- response_design(own = list(n_randomise = 18))
  data <- "1NNN 2NEN"
  fit <- da_crm_next(design, data)
  expect_identical(summary(fit)$decision, "randomise")
  expect_false(any(fit$recommended))
  share <- fit$e_mean * fit$admissible / sum(fit$e_mean[fit$admissible])
  expect_equal(fit$p_assign, c(share[1:2], sum(share[3:5]), 0, 0))
  drawn <- vapply(1:200, FUN.VALUE = 0L, function(seed) {
    summary(da_crm_next(design, data, seed = seed))$next_level
  })
  counts <- tabulate(drawn, 3)
  expect_identical(sum(counts), 200L)
  expect_gt(stats::chisq.test(counts, p = fit$p_assign[1:3])$p.value, 0.01)
})

test_that("futility needs six outcomes at the top, and waits for the pending", {
  design <- response_design(max_n = 36)
  decision <- function(data) summary(da_crm_next(design, data))$decision
  expect_false(decision("1NNN 2NNN 3NNN 4NNN 5NNN") == "stop")
  expect_identical(decision("1NNN 2NNN 3NNN 4NNN 5NNN 5NNN"), "stop")
  expect_false(decision("1NNN 2NNN 3NNN 4NNN 5NNN 5NNE") == "stop")
  flat <- response_design(max_n = 36, own = list(skeletons = rep(0.5, 5)))
  lopsided <- da_crm_next(flat, paste0("1", strrep("N", 30), " 2NNN 5NNE"))
  expect_true(all(lopsided$p_futile > 0.9))
  expect_identical(summary(lopsided)$decision, "complete")
  patients <- data.frame(
    level = rep(1:5, c(3, 3, 3, 3, 7)),
    dlt = 0,
    followup = 28,
    response = 0,
    response_followup = c(rep(84, 18), 40)
  )
  advice <- summary(da_crm_next(design, patients))
  expect_identical(advice$decision, "wait")
  expect_match(advice$reason, "futility_prob.*1 outcome is still pending")
})

test_that("backfill can need a response at its level or below", {
  open <- function(data, needed) {
    design <- response_design(backfill_total = 6, backfill_response = needed)
    which(da_crm_next(design, data)$backfill_open)
  }
  expect_identical(open("1NNN 2NEN 3EEN", FALSE), 1:2)
  expect_identical(open("1NNN 2NEN 3EEN", TRUE), 2L)
  expect_identical(open("1NEN 2NNN 3EEN", TRUE), 1:2)
  expect_refusal(
    paper_design(backfill_total = 6, backfill_response = TRUE),
    "efficacy"
  )
})

dated_responses <- data.frame(
  id = letters[1:6],
  level = rep(1:2, each = 3),
  dlt = c(0, 0, 0, 1, 0, 0),
  start = c(0, 5, 10, 40, 45, 80),
  end = c(28, 33, 38, 50, 60, NA),
  status = c("", "", "", "", "withdrawn", ""),
  response = c(0, 1, 0, 1, 0, 0),
  response_end = c(84, 60, NA, 82, NA, NA)
)

test_that("layout, unit, dates and row order do not change a response's fit", {
  design <- response_design()
  fit <- da_crm_next(design, dated_responses, now = 90)
  seen <- da_crm_patients(fit)
  expect_equal(seen$response_followup, c(84, 55, 80, 42, 15, 10))
  expect_identical(
    seen$response_state,
    c("no_response", "response", "pending", "response", "withdrawn", "pending")
  )
  same <- function(other) expect_equal(other$e_mean, fit$e_mean)
  same(da_crm_next(design, dated_responses[6:1, ], now = 90))
  lengths <- seen[c("followup", "response_followup")]
  kept <- c("level", "dlt", "status", "response")
  same(da_crm_next(design, cbind(dated_responses[kept], lengths)))
  weekly <- response_design(
    window = 4,
    time_unit = "weeks",
    own = list(window = 12)
  )
  same(da_crm_next(weekly, cbind(dated_responses[kept], lengths / 7)))

  site <- dated_responses
  times <- c("start", "end", "response_end")
  site[times] <- lapply(site[times], \(x) {
    format(as.Date("2026-01-01") + x, "%d/%m/%Y")
  })
  site$response <- c("SD", "PR", "SD", "CR", "SD", "SD")
  names(site)[7:8] <- c("Best", "Scan")
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(site, path, row.names = FALSE)
  read <- suppressMessages(da_crm_read(
    path,
    columns = c(response = "Best", response_end = "Scan"),
    values = list(response = c(CR = 1, PR = 1, SD = 0))
  ))
  same(da_crm_next(design, read, now = "2026-04-01"))

  site$Best <- dated_responses$response
  names(site)[7:8] <- c("response", "response_end")
  same(da_crm_next(design, read_quietly(site), now = "2026-04-01"))
  names(site)[8] <- "Response date"
  expect_refusal(
    da_crm_next(design, read_quietly(site), "2026-04-01"),
    "Read it with them"
  )
})

test_that("a response's records are refused, or questioned, with the cause", {
  fit <- function(...) {
    da_crm_next(response_design(), transform(dated_responses, ...), now = 120)
  }
  expect_refusal(fit(response = NULL), "needs `response`")
  expect_refusal(fit(response_end = NULL), "needs `response_end`")
  expect_refusal(fit(response = "PR"), "`values`")
  expect_refusal(fit(response = NA), "1 for a response")
  expect_refusal(fit(response_end = NA), "the time of the response")
  expect_refusal(fit(response_end = 20), "is before the start")
  codes <- function(...) da_crm_cautions(fit(...))$code
  expect_true("overdue_response" %in% codes(response_end = start + 56))
  final <- codes(response_end = start + 30, response_status = "complete")
  expect_false("overdue_response" %in% final)
  expect_true("uncounted_response" %in% codes(response_end = start + 85))
  # A design without a response never reads these columns.
  odd <- transform(dated_responses, response = "?", response_end = "?")
  expect_identical(
    sum(da_crm_next(response_design(efficacy = NULL), odd, 90)$n),
    6L
  )
})

test_that("simulated responses have their rate, onset and association", {
  design <- response_design(
    max_n = 600,
    cohort_size = 200,
    stop_prob = 1,
    method = "complete",
    own = list(futility_prob = 1)
  )
  truth <- list(dlt = rep(0.3, 5), response = rep(0.4, 5))
  sim <- simulate(
    design,
    truth,
    association = 4,
    response_onset = "uniform",
    n_trials = 8
  )
  patients <- do.call(rbind, lapply(1:8, da_crm_patients, x = sim))
  expect_gt(stats::binom.test(sum(patients$response), 4800, 0.4)$p.value, 0.01)
  expect_gt(
    stats::fisher.test(patients$dlt, patients$response, or = 4)$p.value,
    0.01
  )
  times <- with(subset(patients, response == 1), response_end - start)
  expect_gt(stats::ks.test(times, "punif", 0, 84)$p.value, 0.01)
  expect_equal(summary(sim)$responses, sum(patients$response) / 8)
})

test_that("the true best dose is the lowest safe one with the most responses", {
  best <- function(dlt, response, ...) {
    truth <- list(dlt = dlt / 100, response = response / 100)
    sim <- simulate_slowly(response_design(), truth, n_trials = 1, ...)
    which(attr(sim, "context")$correct[[1]])
  }
  expect_identical(best(c(5, 10, 20, 30, 40), c(10, 40, 40, 40, 60)), 2L)
  expect_identical(
    best(c(5, 10, 20, 30, 35), c(10, 20, 30, 40, 60), margin = 0.05),
    5L
  )
  expect_length(best(c(5, 10, 20, 30, 40), c(5, 5, 5, 10, 60)), 0)
})

test_that("simulated trials with a response replay, and the guard holds", {
  design <- da_crm_guard(response_design(own = list(n_randomise = 12)))
  sim <- simulate_slowly(
    design,
    response_truth,
    arrival = "poisson",
    dropout = 0.1
  )
  expect_false(any(da_crm_cautions(sim)$code %in% guarded_codes))
  expect_false(any(da_crm_cautions(design)$code %in% guarded_codes))
  trials <- da_crm_trials(sim)
  for (trial in 1:8) {
    patients <- da_crm_patients(sim, trial)
    replay <- summary(da_crm_replay(design, patients, trials$duration[trial]))
    expect_identical(replay$followed, replay$decisions)
    expect_identical(replay$best_level, trials$best_level[trial])
  }
})

test_that("a ledger takes any level that could be drawn, and sees responses", {
  design <- response_design(own = list(n_randomise = 18))
  first <- transform(dated_responses[1:3, ], response = 0, response_end = NA)
  ledger <- da_crm_meeting(da_crm_ledger(design), first, 39)
  expect_identical(ledger$action, "randomise")
  ledger <- da_crm_meeting(ledger, dated_responses, 90, decided = 1)
  changes <- da_crm_entry(ledger, what = "changes")
  expect_identical(changes$id[changes$change == "new_response"], c("b", "d"))
  change <- function(...) {
    records <- transform(dated_responses, ...)
    later <- suppressWarnings(da_crm_meeting(ledger, records, 91))
    da_crm_entry(later, what = "changes")$change
  }
  expect_identical(
    change(response_status = c("excluded", character(5))),
    "status"
  )
  expect_identical(
    change(response_end = replace(response_end, 1, 20)),
    "altered"
  )
  expect_identical(change(response = replace(response, 1, 1)), "late_report")
  expect_false(any(ledger$overridden, changes$change == "departure"))
  expect_warning(
    ledger <- da_crm_meeting(
      ledger,
      transform(dated_responses, response = 0),
      91,
      seed = 5
    ),
    class = "dacrm_altered_record"
  )
  expect_true(all(da_crm_replay(ledger)$same))
  records <- da_crm_entry(ledger, what = "patients")
  expect_warning(da_crm_meeting(ledger, records, 92, seed = 6), "`seed`")
  expect_no_match(utils::capture.output(print(ledger)), "seed")
})

test_that("one column can give a response and its status", {
  site <- data.frame(
    level = 1,
    dlt = 0,
    followup = 28,
    best = c("PR", "SD", "PD", "NE"),
    response_followup = 42
  )
  read <- read_quietly(
    site,
    columns = c(response = "best", response_status = "best"),
    values = list(
      response = c(PR = 1, SD = 0, PD = 0, NE = 0),
      response_status = c(PR = "", SD = "", PD = "complete", NE = "excluded")
    )
  )
  fit <- da_crm_next(response_design(), read)
  expect_identical(
    da_crm_patients(fit)$response_state,
    c("response", "pending", "no_response", "excluded")
  )
  expect_identical(fit$n_evaluable[1], 3L)
  expect_output(print(fit), "Not evaluable for a response: patient 4")
})

test_that("an untried dose, or a best dose with no response, is questioned", {
  codes <- function(...) da_crm_cautions(da_crm_next(...))$code
  settled <- "1NNN 2NNN 3NNE 4NEE 4NEE 4NNE"
  expect_identical(codes(response_design(), settled), "unexplored")
  left <- data.frame(
    level = rep(1:4, 6),
    dlt = 0,
    followup = 28,
    response = 0,
    response_followup = 42,
    response_status = "withdrawn"
  )
  expect_true("low_response" %in% codes(response_design(), left))
})

test_that("update() reaches a response's arguments, and its own hazard unit", {
  design <- response_design(response_hazard_unit = "months", n_randomise = 6)
  expect_identical(
    design,
    response_design(own = list(hazard_unit = "months", n_randomise = 6))
  )
  fits <- lapply(
    list(design, response_design(), response_design(hazard_unit = "months")),
    da_crm_next,
    dated_responses,
    90
  )
  expect_identical(fits[[1]]$p_mean, fits[[2]]$p_mean)
  expect_identical(fits[[1]]$e_mean, fits[[3]]$e_mean)
  expect_refusal(
    response_design(model_choice = "best"),
    "response_model_choice"
  )
  expect_refusal(paper_design(min_rate = 0.2), "needs a design with `efficacy`")
})
