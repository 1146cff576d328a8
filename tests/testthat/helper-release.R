# Everything that a program leaves behind, bar its functions; the patients of
# its simulations; and the arguments of each export.
run_program <- function(file) {
  made <- new.env(parent = globalenv())
  suppressMessages(sys.source(file, made))
  results <- Filter(Negate(is.function), as.list(made, sorted = TRUE))
  exports <- sort(getNamespaceExports("dacrm"))
  list(
    results = results,
    patients = simulated_patients(results),
    arguments = sapply(exports, function(name) as.list(formals(name)))
  )
}

simulated_patients <- function(results) {
  sims <- Filter(function(x) inherits(x, "da_crm_sim"), results)
  lapply(sims, function(sim) {
    lapply(1:30, function(trial) da_crm_patients(sim, trial, method = "da"))
  })
}
