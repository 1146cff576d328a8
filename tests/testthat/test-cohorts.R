test_that("each level has its cohort size, and a run-in ends at a DLT", {
  design <- paper_design(cohort_size = c(1, 2, 3, 3, 4, 4))
  expect_identical(decide(design, "1N")$next_size, 2L)
  expect_identical(decide(update(design, max_n = 4), "1N 2NN")$next_size, 1L)
  run_in <- paper_design(run_in_size = 1)
  expect_identical(verdict(run_in, "1N"), "escalate 2")
  expect_identical(decide(run_in, "1N 2N")$next_size, 1L)
  expect_identical(decide(run_in, "1N 2T")$next_size, 3L)
  expect_output(
    print(da_crm_next(run_in, "1N 2T")),
    "next cohort has 3 patients"
  )
  pathways <- da_crm_pathways(run_in, cohorts = 2)
  expect_setequal(
    pathways$outcomes[pathways$cohort == 2],
    c("1N 2N", "1N 2T", "1T 1NNN", "1T 1NNT", "1T 1NTT", "1T 1TTT")
  )
  expect_equal(sum(pathways$probability[pathways$cohort == 2]), 1)
})

test_that("one size for every level is that size", {
  same <- simulate(paper_design(cohort_size = rep(3, 6)), cohort_sizes = 3)
  expect_identical(as.data.frame(same), as.data.frame(simulate()))
})

test_that("simulated cohorts have their planned sizes, and replay alike", {
  planned <- c(2, 2, 3, 3, 4, 4)
  design <- paper_design(cohort_size = planned, run_in_size = 1, max_n = 20)
  sim <- simulate(design, accrual_rate = 1)
  for (trial in 1:8) {
    patients <- da_crm_patients(sim, trial)
    first <- patients[!duplicated(patients$cohort), ]
    early <- first$start < min(patients$end[patients$dlt == 1], Inf)
    expected <- pmin(ifelse(early, 1, planned[first$level]), 21 - first$id)
    expect_equal(tabulate(patients$cohort), expected)
    now <- da_crm_trials(sim)$duration[trial]
    replay <- da_crm_replay(design, patients[names(patients) != "cohort"], now)
    expect_identical(replay$followed, c(rep(TRUE, nrow(first)), NA))
  }
})

test_that("drawn sizes have their stated chances, and keep the accrual rate", {
  sim <- simulate(paper_design(max_n = 60), cohort_sizes = c(2, 3, 3, 4))
  sizes <- unlist(lapply(1:60, function(trial) {
    patients <- da_crm_patients(sim, trial)
    sizes <- tabulate(patients$cohort)
    expect_equal(diff(unique(patients$start)), utils::head(sizes, -1) / 6)
    sizes[2:12]
  }))
  test <- stats::chisq.test(tabulate(sizes)[2:4], p = c(1, 2, 1) / 4)
  expect_gt(test$p.value, 0.01)
  by_level <- simulate(cohort_sizes = as.list(c(1, 2, 1, 1, 1, 1)))
  patients <- da_crm_patients(by_level)
  expect_equal(max(table(patients$cohort[patients$level > 2])), 1)
})

test_that("sizes that cannot work are refused", {
  expect_refusal(paper_design(cohort_size = 1:3), "one for each of 6 levels")
  expect_refusal(paper_design(run_in_size = 3), "smaller than `cohort_size`")
  expect_refusal(simulate(cohort_sizes = 0:2), "from 1 to 200")
  expect_refusal(simulate(cohort_sizes = list(1, 2)), "for 6 levels")
})
