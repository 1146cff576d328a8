# Prints the comparison with crmPack in docs/validation.md. Needs that package,
# and about half an hour.

library(dacrm)
options(cli.progress_show_after = Inf)

doses <- c(10, 20, 30, 45, 60, 80)
truths <- list(
  middle = c(3, 8, 15, 27, 45, 60) / 100,
  low = c(12, 27, 42, 55, 65, 75) / 100
)
n_trials <- 300

design <- da_crm_design(
  target = 0.275,
  window = 28,
  time_unit = "days",
  doses = doses,
  max_n = 24,
  method = "complete",
  model = da_crm_blrm(56, c(-0.85, 1), c(1, 1), -0.5),
  rules = da_crm_rules(
    stop_prob = 1,
    target_interval = c(0.2, 0.35),
    overdose_limit = 0.35,
    overdose_prob = 0.25,
    select = "interval",
    max_deescalation = Inf
  )
)

peer_design <- crmPack::Design(
  model = crmPack::LogisticLogNormal(
    c(-0.85, 1),
    rbind(c(1, -0.5), c(-0.5, 1)),
    56
  ),
  nextBest = crmPack::NextBestNCRM(c(0.2, 0.35), c(0.35, 1), 0.25),
  stopping = crmPack::StoppingAny(list(
    crmPack::StoppingMinPatients(24),
    crmPack::StoppingMissingDose()
  )),
  increments = crmPack::IncrementsDoseLevels(1),
  cohort_size = crmPack::CohortSizeConst(3),
  data = crmPack::Data(doseGrid = doses),
  startingDose = doses[1]
)

# Each gives the percent selecting each level and none, and mean patients.
ours <- function(truth) {
  sim <- da_crm_sim(design, truth, accrual_rate = 1, n_trials = 20000, seed = 1)
  list(100 * c(sim$selected, summary(sim)$none), sim$patients)
}

theirs <- function(truth) {
  sim <- crmPack::simulate(
    peer_design,
    nsim = n_trials,
    seed = 1,
    truth = function(dose) truth[match(dose, doses)]
  )
  selected <- tabulate(match(sim@doses, c(doses, NA)), length(doses) + 1)
  given <- unlist(lapply(sim@data, function(trial) trial@xLevel))
  list(100 * selected / n_trials, tabulate(given, length(doses)) / n_trials)
}

for (truth in truths) {
  in_a_row <- function(x) paste(sprintf("%.1f", x), collapse = " ")
  rows <- list(crmPack = theirs(truth), dacrm = ours(truth))
  table <- t(vapply(rows, vapply, character(2), in_a_row, ""))
  cat("\nTruth:", 100 * truth)
  print(knitr::kable(table, col.names = c("Selected, %", "Patients")))
}
