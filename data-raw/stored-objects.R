# Stores one object of each class as this version writes it, so that later
# versions can be tested against them. Run from the package's root, once per
# format version. `stored-ledger.R` does the same for a ledger.

library(dacrm)

design <- da_crm_design(
  c(0.10, 0.15, 0.20, 0.25),
  0.2,
  63,
  "days",
  doses = c(20, 30, 40, 50),
  start_level = 2,
  max_n = 18
)
file <- sprintf("tests/testthat/fixtures/stored-v%d.rds", design$format_version)
stopifnot(!file.exists(file))

so_far <- pancreatic[1:15, ]
truth <- c(0.05, 0.1, 0.2, 0.4)
stored <- list(
  design = design,
  fit = da_crm_next(design, so_far, 364),
  gibbs = da_crm_next(
    design,
    so_far,
    250,
    engine = "gibbs",
    n_draws = 400,
    seed = 1
  ),
  sim = da_crm_sim(
    design,
    truth,
    accrual_rate = 0.1,
    method = c("da", "boin"),
    arrival = "poisson",
    dropout = 0.1,
    n_trials = 20,
    seed = 1
  ),
  replay = da_crm_replay(design, pancreatic),
  pathways = da_crm_pathways(design, so_far, 364),
  outlook = da_crm_outlook(design, so_far, 364),
  prior = da_crm_prior(design),
  onset = da_crm_onset(design),
  calibration = da_crm_calibrate(
    design,
    truth,
    list(max_n = c(12, 18)),
    accrual_rate = 0.1,
    n_trials = 20,
    seed = 1
  )
)
saveRDS(stored, file, compress = "xz")
