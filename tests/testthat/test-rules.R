# With no rules, "1NNN 2NNN" escalates and "3TTN 3TTT" de-escalates.

test_that("the paper's rules start, move one level, stop and finish", {
  design <- paper_design(max_n = 9, start_level = 2)
  expect_identical(summary(da_crm_next(design, NULL))$next_level, 2L)
  expect_identical(verdict(design, "1NNN 2NNN"), "escalate 3")
  expect_identical(verdict(design, "5TTN 5TTN"), "deescalate 4")
  expect_identical(verdict(design, "1TTT 1TTT"), "stop NA")
  expect_identical(verdict(design, "1NNN 2NNN 3NTP"), "wait NA")
  expect_identical(verdict(design, "1NNN 2NNN 3NTN"), "complete NA")
  expect_identical(verdict(design, "1TTT 1TTT 1TTT"), "stop NA")
  expect_identical(decide(design, "1TTT 1TTT")$mtd_level, NA_integer_)
})

test_that("a tie goes to the lower level", {
  patients <- outcomes("1NNN 2NNN 3NTN")
  rates <- da_crm_next(paper_design(), patients)$p_mean
  tied <- function(shift) {
    summary(da_crm_next(
      paper_design(target = mean(rates[3:4]) + shift),
      patients
    ))$mtd_level
  }
  expect_identical(c(tied(0), tied(1e-7)), 3:4)
})

test_that("an unfilled first cohort holds the dose, but a DLT can lower it", {
  expect_identical(verdict(paper_design(), "1NN"), "stay 1")
  design <- paper_design(start_level = 5, method = "complete")
  expect_identical(verdict(design, "5P"), "stay 5")
  expect_identical(verdict(paper_design(start_level = 3), "3T"), "deescalate 2")
})

test_that("min_complete stays or waits, and min_followup can lift it", {
  text <- "1NNN 2NNN 3NPP"
  expect_identical(verdict(paper_design(), text), "escalate 4")
  blocked <- decide(paper_design(min_complete = 2), text)
  expect_identical(blocked$next_level, 3L)
  expect_match(
    blocked$reason,
    "rule: min_complete.*model alone would move to level 4"
  )
  expect_identical(
    verdict(paper_design(min_complete = 2, if_blocked = "wait"), text),
    "wait NA"
  )
  expect_identical(
    verdict(paper_design(min_complete = 4, if_blocked = "wait"), text),
    "stay 3"
  )
  expect_identical(
    verdict(paper_design(min_complete = 2, min_followup = 1.5), text),
    "escalate 4"
  )
  expect_identical(
    verdict(paper_design(min_followup = 2), "1NNN 2NNN 3PPP"),
    "stay 3"
  )
})

test_that("max_pending_share waits only above its limit", {
  expect_identical(
    verdict(paper_design(max_pending_share = 0.5), "1NNN 2PPP"),
    "escalate 3"
  )
  expect_identical(
    verdict(paper_design(max_pending_share = 0.49), "1NNN 2PPP"),
    "wait NA"
  )
})

test_that("coherence blocks after a DLT, and while the observed rate is high", {
  design <- paper_design(coherent = TRUE)
  after_dlt <- "4NNN 4NNN 2NNN 2NNT"
  high_rate <- "4NNN 4NNN 4NNN 2TTN 2NNN"
  expect_identical(verdict(paper_design(), after_dlt), "escalate 3")
  expect_identical(verdict(paper_design(), high_rate), "escalate 3")
  expect_match(decide(design, after_dlt)$reason, "straight after a DLT")
  expect_match(decide(design, high_rate)$reason, "rate at level 2 is 33.3%")
  expect_identical(verdict(design, high_rate), "stay 2")
  expect_identical(verdict(design, paste(after_dlt, "2NNN")), "escalate 3")
})

test_that("overdose control forbids levels, and outranks the step limit", {
  text <- "1NNN 2NNN 3NNN 4NNT 5TTN"
  risk <- da_crm_next(paper_design(), outcomes(text))$p_overdose
  decision <- decide(paper_design(overdose_prob = mean(risk[2:3])), text)
  expect_identical(c(decision$next_level, decision$mtd_level), c(2L, 2L))
  expect_match(decision$reason, "rule: overdose_prob")
  strict <- paper_design(overdose_prob = 0.01)
  expect_identical(verdict(strict, "1NTP"), "wait NA")
  expect_identical(verdict(strict, "1NTN"), "stop NA")
  lenient <- paper_design(overdose_prob = mean(risk[2:3]), overdose_limit = 0.9)
  expect_identical(verdict(lenient, text), verdict(paper_design(), text))
})

test_that("max_deescalation allows a longer move down", {
  text <- "1NNT 5TTT"
  expect_identical(verdict(paper_design(), text), "deescalate 4")
  expect_identical(
    verdict(paper_design(max_deescalation = 2), text),
    "deescalate 3"
  )
  expect_identical(
    verdict(paper_design(max_deescalation = Inf), text),
    "deescalate 1"
  )
})

test_that("stop_n finishes once the outcomes at the MTD are in", {
  design <- paper_design(stop_n = 9)
  expect_identical(verdict(design, "2NNN 3NNT 3NNT"), "stay 3")
  expect_identical(verdict(design, "2NNN 3NNT 3NNT 3NTP"), "wait NA")
  expect_identical(decide(design, "2NNN 3NNT 3NNT 3NTN")$mtd_level, 3L)
  expect_identical(verdict(design, "2NNN 3NNT 3NNT 3NTN"), "complete NA")
})

test_that("the count-based stop is the beta-binomial tail", {
  tail <- stats::pbeta(0.3, 3, 2, lower.tail = FALSE)
  at <- function(bound) {
    verdict(paper_design(stop_prob = 1, count_stop_prob = bound), "1TTN")
  }
  expect_identical(c(at(tail - 1e-6), at(tail + 1e-6)), c("stop NA", "stay 1"))
})

test_that("wait_to_stop waits for pending outcomes", {
  expect_identical(verdict(paper_design(), "1TTT 1TTP"), "stop NA")
  expect_identical(
    verdict(paper_design(wait_to_stop = TRUE), "1TTT 1TTP"),
    "wait NA"
  )
})

test_that("min_at_mtd lowers the MTD, and an untried MTD is flagged", {
  text <- "1NNN 2NNN 2NNN 3NNN"
  expect_match(
    decide(paper_design(max_n = 12), text)$reason,
    "No patient has received"
  )
  expect_output(
    print(da_crm_next(paper_design(), outcomes(text))),
    "So far no evaluable"
  )
  expect_identical(
    decide(paper_design(max_n = 12, min_at_mtd = 6), text)$mtd_level,
    2L
  )
  expect_identical(
    verdict(paper_design(max_n = 12, min_at_mtd = 9), text),
    "stop NA"
  )
})

test_that("closed levels are neither given nor selected", {
  design <- paper_design()
  expect_identical(verdict(design, "1NNN 2NNN", closed_levels = 3:6), "stay 2")
  expect_identical(
    verdict(design, "1NNN 2NNN", closed_levels = 2:6),
    "deescalate 1"
  )
  expect_identical(verdict(design, "1NNN 2NNP", closed_levels = 1:6), "stop NA")
  expect_identical(
    decide(design, "1NNN 2NNN", closed_levels = 3:6)$mtd_level,
    2L
  )
  expect_refusal(decide(design, "1NNN", closed_levels = 7), "closed_levels")
})

test_that("overrides and skipped levels are taken as they come", {
  expect_identical(verdict(paper_design(), "1NNN 4NNN 2NNN"), "escalate 3")
  expect_identical(
    verdict(paper_design(), "1NNN 4NNN 2NNN", current_level = 4),
    "escalate 5"
  )
})

test_that("a combination moves to a neighbour and never raises both agents", {
  sim <- simulate(
    grid_design(),
    c(0.02, 0.1, 0.3, 0.1, 0.3, 0.5),
    n_trials = 40
  )
  moves <- do.call(
    rbind,
    lapply(1:40, function(trial) {
      level <- da_crm_patients(sim, trial)$level - 1
      cbind(diff(level %% 3), diff(level %/% 3))
    })
  )
  expect_identical(max(abs(moves)), 1)
  expect_identical(max(rowSums(moves > 0)), 1)
})

test_that("a closed level that is too toxic closes those above it", {
  text <- "1NNN 1NNN 1NNN 1NNN 2TTT"
  closed <- decide(paper_design(), text, closed_levels = 2)
  expect_identical(c(closed$next_level, closed$mtd_level), c(1L, 1L))
  expect_match(closed$reason, "3/3 known outcomes.*above it are closed too")
  final <- decide(paper_design(max_n = 15), text, closed_levels = 2)
  expect_identical(final$mtd_level, 1L)
  expect_match(final$reason, "rule: closed_levels")
  grid <- da_crm_next(grid_design(), "1NNN 1NNN 1NNN 2TT", closed_levels = 2)
  expect_true(all(unlist(summary(grid)[2:3]) %in% c(1, 4)))
})

test_that("elimination turns at the beta tail, and binds the MTD", {
  tail <- stats::pbeta(0.3, 4, 1, lower.tail = FALSE)
  text <- "1NNN 2NNN 3TTT 2NNN 2NNN"
  at <- function(bound, ...) {
    decide(paper_design(eliminate_prob = bound, ...), text)
  }
  expect_identical(at(tail + 1e-6)$next_level, 3L)
  expect_identical(at(tail - 1e-6)$next_level, 2L)
  expect_match(at(0.95)$reason, "(3/3)", fixed = TRUE)
  expect_identical(at(0.95, max_n = 15)$mtd_level, 2L)
  expect_match(at(0.95, max_n = 15)$reason, "rule: eliminate_prob")
  design <- paper_design(eliminate_prob = 0.95, stop_prob = 1)
  expect_identical(verdict(design, "1TTT 1P"), "stop NA")
  expect_identical(verdict(design, "1TTT 1PPP"), "stay 1")
})

test_that("stop_limit replaces the target in both safety stops", {
  fit <- da_crm_next(paper_design(target = 0.4), "1TTN 1TTN")
  by_counts <- stats::pbeta(0.4, 5, 3, lower.tail = FALSE)
  stops <- function(...) {
    verdict(paper_design(stop_limit = 0.4, ...), "1TTN 1TTN") == "stop NA"
  }
  for (step in c(-1e-5, 1e-5)) {
    expect_identical(stops(stop_prob = fit$p_overdose[1] + step), step < 0)
    counted <- stops(stop_prob = 1, count_stop_prob = by_counts + step)
    expect_identical(counted, step < 0)
  }
  expect_refusal(da_crm_rules(1, stop_limit = 0.4), "does nothing")
})

test_that("max_pending looks at the level to be given", {
  design <- paper_design(max_pending = 3)
  expect_identical(verdict(design, "1NNN 2PPP"), "escalate 3")
  held <- update(design, min_complete = 1)
  expect_identical(verdict(held, "1NNN 2PPP"), "wait NA")
  expect_match(decide(held, "1NNN 2PPP")$reason, "max_pending.*min_complete")
  expect_identical(
    verdict(update(held, max_pending = 4), "1NNN 2PPP"),
    "stay 2"
  )
})

test_that("only known outcomes count toward min_at_mtd", {
  patients <- data.frame(
    level = rep(1:2, c(3, 6)),
    dlt = 0,
    followup = rep(c(12, 0.2), c(3, 6)),
    status = rep(c("", "withdrawn"), c(3, 6))
  )
  mtd <- function(least) {
    design <- year_design(min_at_mtd = least, max_n = 9)
    summary(da_crm_next(design, patients))$mtd_level
  }
  expect_identical(c(mtd(6), mtd(3)), c(NA, 1L))
})

test_that("nobody is treated once the count-based stop is certain", {
  design <- paper_design(count_stop_prob = 0.9, stop_prob = 1)
  expect_identical(verdict(design, "1TTP"), "stop NA")
  expect_identical(
    verdict(update(design, wait_to_stop = TRUE), "1TTP"),
    "wait NA"
  )
  expect_identical(verdict(design, "1TTP 1P"), "stay 1")
})

test_that("a reason gives the counts that decided", {
  patients <- data.frame(level = 1, dlt = rep(1:0, c(3, 12)), followup = 11)
  fit <- da_crm_next(year_design(count_stop_prob = 0.95), patients)
  expect_match(summary(fit)$reason, "3/3, with 12 pending left out")
})

test_that("tables show the probability that overdose control uses", {
  design <- paper_design(overdose_limit = 0.4, overdose_prob = 0.25)
  fit <- da_crm_next(design, "1NNN 2NTN")
  other <- da_crm_next(paper_design(target = 0.4), "1NNN 2NTN")
  expect_equal(fit$p_over_limit, other$p_overdose)
  expect_output(print(fit), "P(>30%) P(>40%)", fixed = TRUE)
  prior <- da_crm_prior(design)$p_over_limit
  threshold <- log(log(0.4) / log(design$skeleton))
  expect_within(prior, stats::pnorm(threshold, 0, sqrt(2)), 1e-6)
})

test_that("those who withdrew do not count toward stop_n", {
  patients <- outcomes("1NTT 1PPP")
  patients$status <- rep(c("", "withdrawn"), each = 3)
  ends <- function(n) summary(da_crm_next(paper_design(stop_n = n), patients))
  expect_identical(c(ends(3)$decision, ends(4)$decision), c("complete", "stay"))
})
