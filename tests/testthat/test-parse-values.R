test_that("yes and no are read from any type", {
  expect_identical(parse_yes_no(c(TRUE, FALSE, NA)), c(1L, 0L, NA))
  expect_identical(parse_yes_no(c(1, 0, 2, 0.5, NaN)), c(1L, 0L, NA, NA, NA))
  yes <- c("Yes", " y ", "TRUE", "1", "1.0", "YES\u00a0")
  expect_identical(parse_yes_no(yes), rep(1L, 6))
  expect_identical(parse_yes_no(factor(c("1", "N", "false"))), c(1L, 0L, 0L))
  unclear <- c("", NA, "yes?", "10", "not yet", "\xff")
  expect_identical(parse_yes_no(unclear), rep(NA_integer_, 6))
  expect_identical(parse_yes_no(character()), integer())
})

test_that("an amount is one number with at most a known unit", {
  thirty <- c("30", "30 mg", "30mg/m2", " 30 MG / m\u00b2", "30 \u00b5g/kg")
  expect_identical(parse_amount(thirty), rep(30, 5))
  expect_identical(
    parse_amount(factor(c("2,5 mg", "1 000 mg", "1e6 cells/kg", ".5"))),
    c(2.5, 1000, 1e6, 0.5)
  )
  others <- c("2a", "DL1", "20 + 100", "-1", "1,000 mg", "1.2.3", "", NA, "0x1")
  expect_identical(parse_amount(others), rep(NA_real_, 9))
  expect_identical(parse_amount(c(30L, -1L, NA)), c(30, NA, NA))
  expect_identical(parse_amount(character()), numeric())
})
