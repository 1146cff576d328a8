# Writes the operating characteristics from the BOIN and TITEgBOIN packages,
# for the tests of the comparators. Needs both; run from the package's root.

scenarios <- list(
  c(0.10, 0.15, 0.30, 0.45, 0.60, 0.70),
  c(0.35, 0.50, 0.60, 0.70, 0.80, 0.90)
)
n_trials <- 20000

fixture_row <- function(method, truth, selected, patients) {
  cell <- function(x) paste(round(x, 4), collapse = " ")
  data.frame(
    method = method,
    truth = cell(truth),
    n_trials = n_trials,
    selected = cell(selected / 100),
    patients = cell(patients)
  )
}

rows <- lapply(scenarios, function(truth) {
  boin <- BOIN::get.oc(0.3, truth, 12, 3, ntrial = n_trials)
  tite <- TITEgBOIN::get_oc_TITE_QuasiBOIN(
    0.3,
    truth,
    score = NA,
    ncohort = 12,
    cohortsize = 3,
    maxt = 3,
    accrual = 2,
    alpha1 = 0.7,
    ntrial = n_trials
  )
  rbind(
    fixture_row("boin", truth, boin$selpercent, boin$npatients),
    fixture_row("tite_boin", truth, tite$selpercent, tite$npatients)
  )
})
write.csv(
  do.call(rbind, rows),
  "tests/testthat/fixtures/boin-operating.csv",
  row.names = FALSE,
  quote = FALSE
)
