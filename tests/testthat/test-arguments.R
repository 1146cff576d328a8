odd_values <- list(
  NULL,
  NA,
  NaN,
  Inf,
  -1,
  0,
  1e300,
  "",
  "%s{x}",
  TRUE,
  numeric(),
  c(1, 2),
  list(),
  factor("da"),
  as.Date("2026-01-05"),
  matrix(0.5, 2, 2),
  sum,
  emptyenv(),
  data.frame()
)

#' Give each argument each odd value, and list the calls that fail unclearly
#' @param name A string, an exported function.
#' @param ... Named arguments with which it works.
unclear_failures <- function(name, ...) {
  cases <- expand.grid(
    argument = setdiff(names(formals(name)), "..."),
    value = seq_along(odd_values),
    stringsAsFactors = FALSE
  )
  valid <- list(...)
  attempt <- function(argument, value) {
    tryCatch(
      {
        do.call(name, replace(valid, argument, odd_values[value]))
        NULL
      },
      dacrm_error = function(refusal) NULL,
      dacrm_warning = function(caution) NULL,
      error = conditionMessage,
      warning = conditionMessage
    )
  }
  unlist(Map(attempt, cases$argument, cases$value))
}

test_that("any value of any argument works or is refused as a dacrm_error", {
  design <- da_crm_design(1:3 / 10, 0.3, 30, "days", max_n = 6)
  patients <- data.frame(level = 1, dlt = 0:1, start = 0:1, end = c(20, 9))
  expect_null(unclear_failures("da_crm_rules"))
  expect_null(unclear_failures("da_crm_efficacy", window = 9, min_rate = 0.2))
  expect_null(unclear_failures(
    "da_crm_groups",
    names = letters[1:2],
    beyond = 0.5
  ))
  expect_null(unclear_failures(
    "da_crm_design",
    skeleton = 1:3 / 10,
    target = 0.3,
    window = 30,
    time_unit = "days"
  ))
  for (name in c("da_crm_next", "da_crm_outlook", "da_crm_pathways")) {
    expect_null(unclear_failures(
      name,
      design = design,
      patients = patients,
      now = 20
    ))
  }
  expect_null(unclear_failures(
    "da_crm_replay",
    design = design,
    patients = patients
  ))
  expect_null(unclear_failures(
    "da_crm_sim",
    design = design,
    truth = 1:3 / 10,
    accrual_rate = 1,
    n_trials = 2,
    seed = 1
  ))
  expect_null(unclear_failures(
    "da_crm_calibrate",
    design = design,
    truth = 1:3 / 10,
    vary = list(max_n = 3),
    accrual_rate = 1,
    n_trials = 2,
    seed = 1
  ))
})
