# Stores a ledger and a simulation with backfill as this version writes them,
# so that later versions can be tested against them. Run from the package's
# root.

library(dacrm)

design <- da_crm_design(
  c(0.10, 0.15, 0.20, 0.25),
  0.2,
  63,
  "days",
  doses = c(20, 30, 40, 50),
  start_level = 2,
  max_n = 18,
  run_in_size = 2,
  rules = da_crm_rules(backfill_per_level = 6, max_pending_share = 0.5)
)
file <- sprintf("tests/testthat/fixtures/ledger-v%d.rds", design$format_version)
stopifnot(!file.exists(file))

ledger <- da_crm_meeting(da_crm_ledger(design), pancreatic[1:4, ], 70)
ledger <- da_crm_meeting(
  ledger,
  pancreatic[1:15, ],
  364,
  design = update(design, insert_dose = 45),
  closed_levels = 5,
  decided = 3,
  note = "An override"
)
sim <- da_crm_sim(
  design,
  c(0.05, 0.1, 0.2, 0.4),
  accrual_rate = 0.1,
  cohort_sizes = 2:4,
  n_trials = 20,
  seed = 1
)
saveRDS(list(ledger = ledger, sim = sim), file, compress = "xz")
