read_doses <- function(dose, ...) {
  read_quietly(data.frame(dose, dlt = 0, followup = 1), ...)$dose
}

read_followups <- function(followup, ...) {
  read_quietly(data.frame(level = 1, dlt = 0, followup), ...)$followup
}

test_that("doses in one unit are numbers", {
  expect_identical(read_doses(c("2,5 mg", "5MG", "10", NA)), c(2.5, 5, 10, NA))
  expect_identical(read_doses(c("1 mcg", "2 \u00b5g", "3 ug")), c(1, 2, 3))
  expect_identical(read_doses("\uff12\uff0e\uff15 \uff2dg"), 2.5)
  expect_identical(read_doses(c("1g", "2g")), c(1, 2))
  expect_identical(read_doses(c(1 / 3, 1.125, 500)), c(1 / 3, 1.125, 500))
})

test_that("labels stay as typed", {
  labels <- list(
    c("-1", "1"),
    c("2a", "2b"),
    c("1", "2", "2a"),
    c("1", "2g"),
    c("DL1", NA),
    c("20 + 100", "20"),
    c("30 mg", "30 mg BID")
  )
  for (dose in labels) {
    expect_identical(read_doses(dose), dose)
  }
  expect_identical(read_doses(c(-1, 1)), c("-1", "1"))
})

test_that("a failed calculation is not a label", {
  expect_refusal(read_doses(c("5", "#DIV/0!")), "failed calculation")
  expect_refusal(read_doses(c(5, Inf)), "failed calculation")
})

test_that("mixed units are refused", {
  expect_refusal(read_doses(c("500 mg", "1 g")), "\"1 g\" is in g, unlike")
  expect_refusal(read_doses(c("5 mg", "5 mg/kg")), "is in mg/kg")
})

test_that("a mark that could group thousands is never guessed", {
  expect_refusal(read_doses(c("500 mg", "1,000 mg")), "`decimal_mark`")
  expect_refusal(read_doses(c("500 mg", "1.000 mg")), "`decimal_mark`")
  expect_identical(read_doses("1,000 mg", decimal_mark = "."), 1000)
  expect_identical(read_doses("1.000 mg", decimal_mark = ","), 1000)
  expect_identical(read_followups(c("1,125", "2,5")), c(1.125, 2.5))
  expect_identical(read_followups(c("1.125", "2")), c(1.125, 2))
  expect_refusal(read_followups(c("1.125", "2,5")), "`decimal_mark`")
  expect_refusal(read_followups("2.5", decimal_mark = ","), "does not fit")
  expect_refusal(
    read_site_lines(c("dose;dlt;followup", "1.250;0;3")),
    "`decimal_mark`"
  )
})

test_that("follow-up is a number, and a difftime keeps its unit", {
  expect_refusal(read_followups("9 visits"), "is not a number")
  expect_refusal(read_followups(Inf), "is not a number")
  expect_refusal(read_followups(as.Date("2026-01-05")), "is not a number")
  weeks <- as.difftime(c(1, 2.5), units = "weeks")
  expect_identical(read_followups(weeks), weeks)
  expect_refusal(read_start_end(weeks), "unit would be lost")
})

test_that("levels are whole numbers from 1, never a factor's codes", {
  read <- function(level) read_quietly(data.frame(level, dlt = 0, followup = 1))
  expect_identical(read(factor(c("3", "2.0")))$level, c(3L, 2L))
  for (level in list(0, -1, 1.5, "2a", 1e10, TRUE)) {
    expect_refusal(read(level), "is not a level")
  }
})

test_that("yes and no are read from any type", {
  read <- function(dlt) read_quietly(data.frame(level = 1, dlt, followup = 1))
  expect_identical(read(c(TRUE, FALSE, NA))$dlt, c(1L, 0L, NA))
  yes <- c("Yes", " y ", "TRUE", "1", "1.0", "YES\u00a0")
  expect_identical(read(yes)$dlt, rep(1L, 6))
  expect_identical(read(factor(c("1", "N", "false")))$dlt, c(1L, 0L, 0L))
  for (dlt in list(2, 0.5, NaN, "yes?", "10", "not yet", "\xff")) {
    expect_refusal(read(dlt), "is not a yes or a no")
  }
})
