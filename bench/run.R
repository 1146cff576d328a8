# Measures dacrm, JAGS and each installed peer in one run, and prints the tables
# of docs/benchmarks.md. Run from the package's root, or with `make bench`.

source("bench/measure.R")
source("inst/validation/jags.R")
options(cli.progress_show_after = Inf)

installed <- function(package) nzchar(system.file(package = package))
show <- function(title, table) {
  cat("\n##", title, "\n")
  print(knitr::kable(table, row.names = FALSE))
}
figure <- function(x) {
  trimws(formatC(signif(x, 3), digits = 3, format = "fg", big.mark = ","))
}
duration <- function(seconds) {
  unit <- findInterval(seconds, c(1e-3, 1)) + 1
  paste(figure(seconds * c(1e6, 1e3, 1)[unit]), c("\u00b5s", "ms", "s")[unit])
}

times <- time_rounds(
  c(own_workloads(), if (installed("dfcrm")) dfcrm_workloads()),
  9
)
if (installed("crmPack")) {
  times <- cbind(times, time_rounds(crmpack_workloads(), 1))
}

comparisons <- utils::read.table(
  header = TRUE,
  text = "
    ours            against
    each_poisson    titesim_poisson
    each_fixed      titesim
    da              titesim
    da_poisson      titesim_poisson
    guard           titesim_poisson
    tite            titesim
    complete        crmsim
    da_two_threads  da
    blrm            titesim
    blrm_ewoc       titesim
    response        titesim
    groups          titesim
    em              titesim
    blrm            crmpack_trial
    fit             titecrm
    fit             blrm_fit
    blrm_fit        crmpack_fit
    gibbs           jags
  "
)
comparisons <- comparisons[comparisons$against %in% names(times), ]
ratios <- times[comparisons$against] / times[comparisons$ours]
medians <- vapply(times, stats::median, 0)
show(
  "Times, and how many times faster",
  cbind(
    comparisons,
    our_time = duration(medians[comparisons$ours]),
    their_time = duration(medians[comparisons$against]),
    ratio = figure(vapply(ratios, stats::median, 0)),
    range = vapply(
      ratios,
      function(x) paste(figure(range(x)), collapse = " to "),
      ""
    )
  )
)
show(
  "Every workload, and its cost in the paper's trials",
  data.frame(
    workload = names(medians),
    time = duration(medians),
    cost = figure(vapply(times / times$da, stats::median, 0))
  )
)

growth <- time_rounds(
  rounds = 3,
  list(
    `10,000 trials` = simulating(1e4),
    `100,000 trials` = simulating(1e5),
    `1,000,000 trials` = simulating(1e6)
  )
)
show(
  "Time per trial",
  data.frame(
    run = names(growth),
    time = duration(vapply(growth, stats::median, 0))
  )
)

search <- system.time(dacrm::da_crm_calibrate(
  paper,
  dacrm::da_crm_scenarios(paper)[2:7],
  list(
    halfwidth = 4:8 / 100,
    prior_var = c(0.35, 0.5, 1, 1.5, 2),
    max_n = c(24, 30, 36, 42)
  ),
  accrual_rate = 0.2,
  n_trials = 1000,
  seed = 1,
  threads = 2
))
cat(
  "\n100 designs x 6 scenarios x 1,000 trials:",
  duration(search[["elapsed"]]),
  "\n"
)
if (file.exists("/proc/self/status")) {
  cat(
    "Peak memory, MB, for 1 and 1,000,000 trials:",
    round(sapply(c(1, 1e6), peak_memory)),
    "\n"
  )
}
