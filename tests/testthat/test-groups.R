test_that("the groups' posterior equals the brute-force one", {
  cases <- read_fixture("groups-posterior.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    patients <- case_patients(case, c("group", "level", "dlt", "followup"))
    patients$group <- c("fit", "frail")[patients$group]
    fit <- da_crm_next(group_design(), patients)
    expect_identical(fit$group, rep(c("fit", "frail"), each = 5))
    expect_within(fit$p_mean, numbers(case$p_mean), 1e-6)
    models <- da_crm_posterior(fit, "models")
    expect_within(models$posterior, numbers(case$model_prob), 1e-6)
  }
})

test_that("shift-model fits equal those of other packages", {
  cases <- read_fixture("shift-fits.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    design <- group_design(
      window = case$window,
      method = if (is.na(case$prior_var)) "em" else "tite_linear",
      prior_var = if (is.na(case$prior_var)) 2 else case$prior_var,
      estimate = "plugin",
      model_choice = "best"
    )
    patients <- case_patients(case, c("group", "level", "dlt", "followup"))
    patients$group <- c("fit", "frail")[patients$group]
    fit <- da_crm_next(design, patients)
    expect_within(fit$p_mean, numbers(paste(case$p_first, case$p_second)), 1e-3)
    models <- da_crm_posterior(fit, "models")
    expect_within(models$posterior, numbers(case$model_prob), 1e-3)
  }
})

test_that("three groups have every set of shifts that never falls", {
  groups <- da_crm_groups(c("a", "b", "c"), c(0.4, 0.5))
  fit <- da_crm_next(group_design(groups = groups), NULL)
  shifts <- da_crm_posterior(fit, "models")$shifts
  expect_identical(
    shifts,
    paste0("+", c(0, 0, 0, 1, 1, 2), " +", c(0:2, 1:2, 2))
  )
  expect_equal(
    working_skeletons(group_design(groups = groups))[5, c(5, 10, 15)],
    c(0.3, 0.4, 0.5)
  )
})

test_that("each group moves and stops, but never passes the one before", {
  advice <- function(..., design = group_design()) {
    rows <- summary(da_crm_next(design, c(...)))
    paste(rows$decision, rows$next_level)
  }
  expect_identical(
    advice(fit = "1NNN 2NNN", frail = "1NNN"),
    c("escalate 3", "escalate 2")
  )
  expect_identical(advice(frail = "1NNN"), c("start 1", "stay 1"))
  counted <- group_design(eliminate_prob = 0.95)
  expect_identical(
    advice(fit = "1NNN 2NNN 3NNN", frail = "1TTT", design = counted)[2],
    "stop NA"
  )
  expect_match(
    advice(fit = "1NNN 2NNN 3NNN", frail = "1TTT", design = counted)[1],
    "[1-4]$"
  )
  expect_identical(
    advice(fit = "1TTT", frail = "1NNN", design = counted),
    rep("stop NA", 2)
  )
  fit <- da_crm_next(
    group_design(),
    c(fit = "1NNN 2NNN", frail = "1NNN"),
    current_level = c(fit = 1)
  )
  expect_identical(summary(fit)$next_level, c(2L, 2L))
})

test_that("the groups' names, their spelling and the row order do not matter", {
  sim <- simulate_slowly(group_design(), group_truth, n_trials = 1)
  patients <- da_crm_patients(sim)
  fit <- da_crm_next(group_design(), patients, 200)
  groups <- da_crm_groups(c("z *", "<a>"), c(0.4, 0.5))
  other <- patients[rev(seq_len(nrow(patients))), ]
  other$`Risk group` <- unname(c(fit = " Z *", frail = "<A>")[other$group])
  other$group <- NULL
  again <- da_crm_next(group_design(groups = groups), other, 200)
  expect_equal(again$p_mean, fit$p_mean)
  expect_identical(summary(again)$next_level, summary(fit)$next_level)
  swapped <- simulate_slowly(group_design(), rev(group_truth), n_trials = 1)
  expect_identical(da_crm_patients(swapped), patients)
})

test_that("bad groups are refused with the cause", {
  expect_refusal(da_crm_groups(c("a", "A"), 0.5), "different names")
  expect_refusal(
    group_design(groups = da_crm_groups(c("a", "b"), 0.3)),
    "above the skeleton"
  )
  patients <- data.frame(level = 1, dlt = 0, followup = 84)
  expect_refusal(da_crm_next(group_design(), patients), "needs `group`")
  expect_refusal(
    da_crm_next(group_design(), cbind(patients, group = 1)),
    "design's groups"
  )
  two <- cbind(patients, group = "fit", Stratum = "frail")
  expect_refusal(da_crm_next(group_design(), two), "More than one column")
  read <- read_quietly(two, columns = c(group = "Stratum"))
  expect_identical(da_crm_next(group_design(), read)$n[c(1, 6)], 0:1)
  expect_refusal(da_crm_next(group_design(), "1NNN"), "named by group")
  expect_refusal(simulate(group_design(), group_truth$fit), "list(fit = ")
  expect_refusal(
    simulate(group_design(), group_truth, group_shares = c(0.5, 0.7)),
    "total of 1"
  )
  expect_refusal(
    simulate(group_shares = c(0.5, 0.5)),
    "needs a design with `groups`"
  )
})

test_that("simulated groups take their shares, replay, and keep their order", {
  design <- da_crm_guard(group_design(cohort_size = 2))
  sim <- simulate_slowly(
    design,
    group_truth,
    arrival = "poisson",
    group_shares = c(frail = 0.3, fit = 0.7)
  )
  expect_false(any(da_crm_cautions(sim)$code %in% guarded_codes))
  trials <- split(da_crm_trials(sim), ~group)
  expect_true(all(trials$fit$mtd_level >= trials$frail$mtd_level, na.rm = TRUE))
  expect_lte(max(trials$fit$patients + trials$frail$patients), 30)
  for (trial in which(!is.na(trials$frail$mtd_level))[1:6]) {
    replay <- summary(da_crm_replay(design, da_crm_patients(sim, trial)))
    expect_identical(replay$followed, replay$decisions)
    ends <- c(trials$fit$mtd_level[trial], trials$frail$mtd_level[trial])
    expect_identical(replay$mtd_level, ends)
  }
  # With no wait and no stop, each patient's group is a Bernoulli draw.
  free <- simulate_slowly(
    group_design(stop_prob = 1),
    group_truth,
    arrival = "poisson",
    group_shares = c(0.7, 0.3)
  )
  frail <- round(200 * summary(free)$patients[2])
  expect_gt(stats::binom.test(frail, 200 * 30, 0.3)$p.value, 0.01)
})

test_that("a grouped result is the same alone, in company and on one thread", {
  truth <- list(a = lapply(group_truth, `+`, 0.2), b = group_truth)
  all <- simulate_slowly(group_design(), truth, method = c("tite", "da"))
  alone <- simulate_slowly(group_design(), truth["b"], threads = 1)
  part <- subset(all, scenario == "b" & method == "da")
  expect_equal(summary(part), summary(alone))
  expect_equal(part$patients, alone$patients)
})

test_that("a ledger has a decision for each group", {
  patients <- data.frame(
    id = 1:6,
    group = rep(c("fit", "frail"), each = 3),
    level = 1,
    dlt = 0,
    followup = 84
  )
  ledger <- da_crm_ledger(group_design())
  ledger <- da_crm_meeting(ledger, patients, decided = c(frail = 1))
  expect_identical(ledger$decided, 2:1)
  expect_identical(ledger$overridden, c(FALSE, TRUE))
  more <- rbind(patients, transform(patients[3:4, ], id = 7:8, level = 2))
  expect_warning(
    ledger <- da_crm_meeting(ledger, more, decided = c(fit = 1, frail = 2)),
    "less tolerant group"
  )
  changes <- da_crm_entry(ledger, what = "changes")
  expect_identical(changes$id[changes$change == "departure"], "8")
  expect_identical(da_crm_replay(ledger)$same, rep(TRUE, 4))
  expect_refusal(da_crm_meeting(ledger[-4, ], more), "lacks meetings")
  plain <- group_design(groups = NULL)
  expect_refusal(
    da_crm_meeting(ledger, more, design = plain),
    "keep the groups"
  )
})

test_that("what a more tolerant group has shown binds the next, and no more", {
  guarded <- da_crm_guard(group_design(target = 0.3))
  data <- c(fit = "1NNN 2NNN 3NNN 3NTT", frail = "1NNN 2NNN")
  cautions <- da_crm_cautions(da_crm_next(group_design(target = 0.3), data))
  expect_identical(cautions$group[cautions$code == "toxic_in_group"], "frail")
  expect_identical(summary(da_crm_next(guarded, data))$next_level, 3:2)
  # A group with too few patients for an MTD takes none from the next.
  empty <- da_crm_next(update(guarded, max_n = 6), c(frail = "1NNN 1NNN"))
  expect_identical(summary(empty)$mtd_level, c(NA, 1L))
  expect_refusal(
    da_crm_next(guarded, data, closed_levels = c(frail = 3)),
    "every group"
  )
})

test_that("a ledger passes a stop on, keeps it, and invents no decision", {
  data <- c(fit = "1NNN", frail = "1NNN")
  start <- da_crm_ledger(group_design())
  both <- da_crm_meeting(start, data, decided = c(fit = "stop"))
  expect_identical(both$action, c("stop", "stop"))
  expect_warning(
    da_crm_meeting(start, data, decided = c(fit = "stop", frail = 1)),
    "has stopped"
  )
  ledger <- da_crm_meeting(start, data, decided = c(frail = "stop"))
  expect_no_warning(
    ledger <- da_crm_meeting(ledger, replace(data, 1, "1NNN 2NNN"))
  )
  expect_identical(ledger$action[3:4], c("treat", "stop"))
  text <- utils::capture.output(da_crm_section(ledger, "decision"))
  expect_false(any(grepl("committee decided", text)))
  expect_match(text, "Stopped.*frail", all = FALSE)

  advised <- da_crm_meeting(start, c(fit = "1NTT"), decided = NULL)
  later <- da_crm_meeting(advised, c(fit = "1NTT 1NNN 1NNN 1NNN"))
  expect_identical(later$action[c(2, 4)], c("stop", "stop"))
  expect_false(later$decision[4] == "stop" || any(later$overridden))
})

test_that("a summary of many scenarios shows each group's worst overdosing", {
  withr::local_pdf(NULL)
  truth <- lapply(0:4 / 20, function(more) lapply(group_truth, `+`, more))
  sim <- simulate_slowly(group_design(), truth, n_trials = 20)
  text <- utils::capture.output(da_crm_section(sim, "summary"))
  worst <- max(subset(summary(sim), group == "frail")$above_mtd)
  cell <- escape_markdown(sprintf("/ %.1f /", worst))
  row <- grep("Highest of 5 scenarios.*frail", text, value = TRUE)
  expect_match(row, cell, fixed = TRUE)
})
