test_that("a bad design argument is named in the error", {
  bad <- list(
    skeleton = list(
      c(0.2, 0.1),
      c(0.1, 0.1),
      c(0.1, NA),
      c(0, 0.5),
      "a",
      1:101 / 102,
      NULL,
      cbind(1:3 / 10)
    ),
    target = list(30, 0, NA, c(0.2, 0.3), "0.3"),
    window = list(0, -1, Inf),
    time_unit = list("years", 1),
    doses = list(1:5, 6:1, rep("a", 6), c(1:5, NA)),
    start_level = list(0, 7, 1.5),
    cohort_size = list(0, 201),
    max_n = list(0, 2001),
    method = list("boin", c("da", "tite")),
    prior_var = list(0, 1e7),
    n_intervals = list(0, 101),
    hazard_c = list(0),
    hazard_unit = list("day"),
    onset_shares = list(c(5, 15, 80), c(0, 1)),
    hazard_shape = list(1, 1:2, -1),
    model = list("empiric"),
    model_prior = list(1:2, 0),
    agents = list(
      list(A = 1:2, B = 1:2),
      list(1:3, 1:2),
      list(dose = 1:3, B = 1:2)
    ),
    orderings = list(rbind(6:1), 1:5),
    rules = list(list(stop_prob = 0.9)),
    stop_prob = list(96, 0),
    overdose_limit = list(0.4),
    min_followup = list(4, -1),
    min_at_mtd = list(37),
    coherent = list(NA, "yes")
  )
  for (name in names(bad)) {
    for (value in bad[[name]]) {
      expect_refusal(
        do.call(paper_design, stats::setNames(list(value), name)),
        name
      )
    }
  }
})

test_that("missing, misspelt and unnamed arguments are errors", {
  expect_refusal(da_crm_design(1:3 / 10, 0.3, 9), "`time_unit` is missing")
  expect_refusal(paper_design(cohortsize = 2), "Did you mean `cohort_size`")
  expect_refusal(da_crm_design(1:3 / 10, 0.3, 9, "days", 1:3), "must be named")
  expect_refusal(da_crm_rules(0.9, min_compl = 2), "min_compl")
})

test_that("a design edited as a list is checked again when used", {
  design <- paper_design()
  design$target <- 30
  expect_refusal(da_crm_next(design, NULL), "`target`")
})

test_that("update() changes arguments and rules, and can remove them", {
  design <- paper_design(max_n = NULL, min_complete = 2, target = 0.25)
  expected <- da_crm_design(
    design$skeleton,
    0.25,
    3,
    "months",
    rules = da_crm_rules(min_complete = 2)
  )
  expect_identical(design, expected)
})

test_that("a 3 by 3 grid gets its six usual orderings", {
  design <- da_crm_design(
    1:9 / 10,
    0.3,
    3,
    "months",
    agents = list(A = 1:3, B = 1:3)
  )
  expect_setequal(
    apply(level_orderings(design), 1, paste, collapse = ""),
    c(
      "123456789",
      "147258369",
      "124357689",
      "142753869",
      "124753689",
      "142357869"
    )
  )
})

test_that("orderings must be permutations that respect the grid", {
  expect_refusal(grid_design(orderings = rbind(c(1:5, 5))), "levels 1 to 6")
  expect_refusal(grid_design(orderings = rbind(1:6, c(1, 3, 2, 4:6))), "Row 2")
})

test_that("the logistic model refuses rates that it cannot reach", {
  expect_refusal(paper_design(model = "logistic", intercept = 0), "`intercept`")
})

test_that("printing states the design and only its active rules", {
  printed <- function(...) {
    paste(trimws(capture.output(paper_design(...))), collapse = " ")
  }
  expect_match(printed(), "within 3 months is closest to 30%")
  expect_false(grepl("Escalation needs", printed()))
  expect_match(printed(min_complete = 2), "Escalation needs 2 patients")
  expect_output(print(da_crm_rules(overdose_prob = 0.25)), "25%")
})
