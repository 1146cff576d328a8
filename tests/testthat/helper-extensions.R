# Five levels, a DLT window of 28 days and a response window of 84. `own` has
# arguments of da_crm_efficacy().
response_design <- function(..., own = list()) {
  own <- utils::modifyList(list(window = 84, min_rate = 0.2), own)
  design <- da_crm_design(
    c(0.05, 0.1, 0.2, 0.3, 0.4),
    0.3,
    28,
    "days",
    max_n = 24,
    efficacy = do.call(da_crm_efficacy, own)
  )
  update(design, ...)
}

response_truth <- list(
  dlt = c(0.03, 0.08, 0.15, 0.35, 0.5),
  response = c(0.15, 0.3, 0.55, 0.5, 0.4)
)

group_design <- function(...) {
  design <- da_crm_design(
    c(0.03, 0.06, 0.12, 0.2, 0.3),
    0.2,
    84,
    "days",
    max_n = 30,
    groups = da_crm_groups(c("fit", "frail"), c(0.4, 0.5))
  )
  update(design, ...)
}

group_truth <- list(
  fit = c(0.03, 0.06, 0.12, 0.2, 0.3),
  frail = c(0.12, 0.2, 0.3, 0.4, 0.5)
)

simulate_slowly <- function(design, truth, ...) {
  simulate(design, truth, accrual_rate = 0.1, ...)
}

# A fixture's row as patient records.
case_patients <- function(case, columns) {
  data.frame(lapply(case[columns], numbers))
}

skeleton_matrix <- function(cell) {
  t(sapply(strsplit(cell, "|", fixed = TRUE)[[1]], numbers, USE.NAMES = FALSE))
}
