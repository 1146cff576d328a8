test_that("before the first patient, probabilities are prior predictive", {
  pathways <- da_crm_pathways(paper_design())
  expect_identical(pathways$outcomes, c("", "1NNN", "1NNT", "1NTT", "1TTT"))
  predictive <- vapply(0:3, FUN.VALUE = 0, function(dlts) {
    density <- function(a) {
      stats::dnorm(a, 0, sqrt(2)) * stats::dbinom(dlts, 3, 0.08^exp(a))
    }
    stats::integrate(density, -12, 12, rel.tol = 1e-10)$value
  })
  expect_within(pathways$probability, c(1, predictive), 1e-8)
  expect_equal(sum(summary(pathways)$probability), 2)
})

test_that("pending outcomes have their brute-force probabilities", {
  design <- in_days(paper_design())
  pathways <- da_crm_pathways(design, interim, cohorts = 0)
  truth <- brute_force(design, interim)
  y <- truth$completions
  label <- paste0(
    "3",
    c("NNN", "NNT", "NTT", "TTT")[y[, 2] + y[, 3] + y[, 5] + 1],
    " 4",
    c("N", "T")[y[, 1] + 1],
    " 5",
    c("N", "T")[y[, 4] + 1]
  )
  expect_within(
    pathways$probability,
    truth$expect(outer(label, pathways$pending, "==")),
    1e-6
  )
})

test_that("too many pathways are refused", {
  expect_refusal(da_crm_pathways(paper_design(), cohorts = 12), "5000 pathways")
})

test_that("the next change is the first day that direct calls differ", {
  design <- pancreatic_design(
    window = 9,
    time_unit = "weeks",
    start_level = 1,
    min_complete = 2
  )
  patients <- data.frame(
    level = 1,
    dlt = 0,
    end = NA,
    start = as.Date(c("2026-01-05", "2026-01-10", "2026-02-02"))
  )
  outlook <- da_crm_outlook(design, patients, "2026-03-02")
  expect_identical(outlook$case, c("now", "next_change", "best", "worst"))
  # The second patient finishes 63 days after 10 January.
  expect_identical(outlook$time[2], as.Date("2026-03-14"))
  on_day <- function(day) summary(da_crm_next(design, patients, day))$next_level
  expect_identical(
    c(on_day("2026-03-13"), on_day("2026-03-14")),
    outlook$next_level[1:2]
  )
  expect_output(print(outlook), "changes on 2026-03-14")
})

test_that("a change by the model alone is found to within rounding", {
  patients <- outcomes("1NNN 2NTT 2PPP 2PPP")
  outlook <- da_crm_outlook(paper_design(), patients)
  after <- function(delay) {
    patients$followup[7:12] <- 1.5 + delay
    summary(da_crm_next(paper_design(), patients))$next_level
  }
  expect_identical(
    c(after(outlook$delay[2] - 1e-5), after(outlook$delay[2])),
    outlook$next_level[1:2]
  )
  expect_identical(
    outlook$next_level[3:4],
    c(
      decide(paper_design(), "1NNN 2NTT 2NNN 2NNN")$next_level,
      decide(paper_design(), "1NNN 2NTT 2TTT 2TTT")$next_level
    )
  )
  expect_identical(da_crm_outlook(paper_design(), outcomes("1NNN"))$case, "now")
})
