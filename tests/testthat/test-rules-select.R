# Each rule is tried under a one-parameter model and under the BLRM.

both_models <- function(...) {
  doses <- c(1, 2.5, 5, 10, 25, 50)
  list(paper_design(doses = doses, target = 0.25, ...), blrm_design(...))
}

test_that("the interval's probabilities are those of its ends", {
  for (design in both_models(target_interval = c(0.16, 0.33))) {
    above <- function(limit) {
      da_crm_next(update(design, target = limit), outcomes("1NNN 2NTP"))
    }
    fit <- above(0.25)
    expect_within(fit$p_under, 1 - above(0.16)$p_overdose, 1e-9)
    expect_within(fit$p_excess, above(0.33)$p_overdose, 1e-9)
    expect_within(fit$p_under + fit$p_target + fit$p_excess, rep(1, 6), 1e-9)
  }
})

test_that("select and max_increase give the level that the table shows", {
  withr::local_seed(1)
  for (case in 1:40) {
    rules <- ewoc_rules(
      select = pick("closest", "interval", "highest"),
      max_increase = pick(1, 1.5, 4),
      max_increase_after_dlt = pick(NULL, 1),
      overdose_prob = pick(0.25, 0.5),
      max_deescalation = Inf,
      stop_prob = 1
    )
    level <- rep(seq_len(sample(5, 1)), each = 3)
    dlt <- stats::rbinom(length(level), 1, level / 15)
    for (design in both_models(rules = rules)) {
      fit <- da_crm_next(design, data.frame(level, dlt, followup = 3))
      score <- switch(
        rules$select,
        closest = -abs(fit$p_mean - 0.25),
        interval = fit$p_target,
        highest = fit$level
      )
      best <- function(allowed) which(allowed)[which.max(score[allowed])][1]
      safe <- fit$p_excess <= rules$overdose_prob
      step <- min(
        rules$max_increase,
        rules$max_increase_after_dlt[any(dlt > 0)]
      )
      near <- fit$dose <= (1 + step) * fit$dose[max(level)]
      expect_identical(summary(fit)$next_level, best(safe & near))
      expect_identical(summary(fit)$mtd_level, best(safe))
    }
  }
})

test_that("max_escalation limits a move, and a skip is a caution", {
  for (design in both_models(max_escalation = 2)) {
    fit <- da_crm_next(design, "1NNN 1NNN")
    expect_identical(summary(fit)$next_level, 3L)
    expect_identical(da_crm_cautions(fit)$code, "skips_level")
    both <- update(design, max_escalation = 1, max_increase = 100)
    expect_identical(verdict(both, "1NNN 1NNN"), "escalate 2")
    capped <- update(design, max_increase = 1)
    expect_match(
      decide(capped, "1NNN")$reason,
      "at most 2,.*rule: max_increase"
    )
    expect_output(print(capped), "forbids the step")
  }
})

test_that("a limit on the increase that leaves no step up is a caution", {
  codes <- function(...) da_crm_cautions(da_crm_next(...))$code
  for (design in both_models(max_escalation = 1, max_increase = 1.5)) {
    # The first step, from 1 to 2.5, is an increase of 150%.
    stuck <- update(design, max_increase_after_dlt = 1)
    text <- "1NNT 1NNN 1NNN 1NNN"
    expect_identical(codes(stuck, text), "dead_end")
    expect_length(codes(design, text), 0)
    expect_length(codes(stuck, "1NNN"), 0)
    expect_length(codes(stuck, text, closed_levels = 2:6), 0)
    expect_true("dead_end" %in% da_crm_cautions(stuck)$code)
  }
})

test_that("a trial finishes early on Pr(target), once it has enough patients", {
  text <- "1NNN 2NNN 3NNN 3NTN 3NTN 3NNT"
  for (design in both_models(rules = ewoc_rules(max_increase = 1))) {
    design <- update(design, overdose_prob = 0.5, select = "closest")
    fit <- da_crm_next(design, text, closed_levels = 4:6)
    ends <- function(...) {
      decide(update(design, ...), text, closed_levels = 4:6)$decision
    }
    chance <- fit$p_target[3]
    expect_identical(ends(stop_target_prob = chance + 1e-4), "stay")
    expect_identical(ends(stop_target_prob = chance - 1e-4), "complete")
    expect_identical(ends(stop_target_prob = 0.1, min_n = 19), "stay")
    expect_identical(ends(stop_n = 6, min_n = 19), "stay")
    expect_identical(ends(stop_n = 6, min_n = 18), "complete")
  }
})

test_that("a rule that could do nothing is refused", {
  expect_refusal(da_crm_rules(select = "interval"), "`target_interval`")
  expect_refusal(da_crm_rules(select = "highest"), "`overdose_prob`")
  expect_refusal(da_crm_rules(stop_target_prob = 0.5), "`target_interval`")
  expect_refusal(da_crm_rules(min_n = 12), "`stop_n`")
  expect_refusal(da_crm_rules(target_interval = c(0.3, 0.2)), "rising")
  expect_refusal(ewoc_rules(max_increase_after_dlt = 2), "below")
  expect_refusal(paper_design(max_increase = 1), "positive amounts")
  expect_refusal(grid_design(max_increase = 1), "one agent")
})

test_that("the rule book has every rule, in any order of loading", {
  expect_setequal(names(rule_book), names(da_crm_rules()))
})

test_that("the table of hypothetical data is that of direct calls", {
  for (design in both_models(rules = ewoc_rules())) {
    table <- da_crm_what_if(design)
    expect_identical(table$data[1:4], c("1NNN", "1NNT", "1NTT", "1TTT"))
    for (row in c(2, nrow(table))) {
      fit <- da_crm_next(design, table$data[row])
      expect_identical(table$reason[row], summary(fit)$reason)
      expect_identical(table$p_target[row], fit$p_target[fit$recommended][1])
    }
    expect_output(print(table), "hypothetical")
  }
  given <- da_crm_what_if(design, list(late = outcomes("1NNN 2PP"), "1N"))
  expect_identical(given$data, c("late", "1N"))
  expect_refusal(da_crm_what_if(design, outcomes("1N")), "list of data sets")
})

test_that("a stray high dose with no outcome is no base for an increase", {
  for (design in both_models(max_increase = 1.5)) {
    stray <- outcomes("1NNN 4P 1NNN")
    expect_identical(summary(da_crm_next(design, stray))$next_level, 2L)
    stray$status <- replace(character(7), 4, "withdrawn")
    expect_identical(summary(da_crm_next(design, stray))$next_level, 2L)
    expect_gt(decide(design, "1NNN 4N 1NNN")$next_level, 2)
  }
})

test_that("a return to a tried level past an untried one is a skip", {
  for (design in both_models(max_escalation = 2)) {
    fit <- da_crm_next(design, "1NNN 3NNN 1NNN")
    expect_identical(summary(fit)$next_level, 3L)
    expect_identical(da_crm_cautions(fit)$level, 2L)
  }
})

test_that("a first dose that fails overdose control is a caution", {
  design <- blrm_design(rules = ewoc_rules())
  risk <- da_crm_prior(design)$p_over_limit
  for (level in 1:6) {
    fit <- da_crm_next(update(design, start_level = level), NULL)
    expect_identical(summary(fit)$next_level, level)
    expect_identical(nrow(da_crm_cautions(fit)) == 1, risk[level] > 0.25)
  }
  expect_identical(da_crm_cautions(fit)$code, "risky_start")
})
