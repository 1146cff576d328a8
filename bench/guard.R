# Simulates the guard beside TITE-BOIN, on curves and patients that played no
# part in choosing its settings, and writes the figures of vignette("guard").
# Run from the package's root; it takes a few minutes.

library(dacrm)
options(cli.progress_show_after = Inf)

n_curves <- 200
n_trials <- 250

study <- function(target, levels, prior_mtd, max_n, cohort_size, ...) {
  design <- da_crm_design(
    da_crm_skeleton(target, levels, prior_mtd),
    target,
    90,
    "days",
    max_n = max_n,
    cohort_size = cohort_size
  )
  utils::modifyList(
    list(design = design, odds_ratio = 2, onset = "weibull"),
    list(...)
  )
}

paper <- study(0.3, 6, 4, 36, 3)
paper$design <- update(paper$design, skeleton = c(8, 12, 20, 30, 40, 50) / 100)
studies <- list(
  paper = paper,
  paper_steep = replace(paper, "odds_ratio", 3),
  paper_uniform = replace(paper, "onset", "uniform"),
  small = study(0.3, 4, 2, 18, 3),
  low_target = study(0.2, 6, 3, 36, 3),
  shallow = study(0.3, 5, 3, 30, 3, odds_ratio = 1.5),
  pairs = study(0.3, 7, 4, 40, 2),
  singles = study(0.25, 4, 2, 20, 1),
  fours = study(0.25, 5, 3, 40, 4)
)

# Each curve has its own patients, whom every design meets.
by_curve <- function(study, design, rate, method = "da") {
  curves <- da_crm_scenarios(
    design,
    odds_ratio = study$odds_ratio,
    n_random = n_curves,
    seed = 1000
  )
  t(vapply(seq_len(n_curves), FUN.VALUE = numeric(4), function(curve) {
    means <- summary(da_crm_sim(
      design,
      curves[[curve]],
      accrual_rate = rate / design$window,
      arrival = "poisson",
      onset = study$onset,
      method = method,
      n_trials = n_trials,
      seed = 1000 + curve
    ))
    unlist(means[c("correct", "above_mtd", "duration", "patients")])
  }))
}

compare <- function(name, rate) {
  study <- studies[[name]]
  guarded <- da_crm_guard(study$design)
  runs <- list(
    tite_boin = by_curve(study, study$design, rate, "tite_boin"),
    guard = by_curve(study, guarded, rate)
  )
  if (name == "paper") {
    runs$default <- by_curve(study, study$design, rate)
    runs$no_stop_n <- by_curve(study, update(guarded, stop_n = NULL), rate)
  }
  error <- function(run) apply(run - runs$tite_boin, 2, stats::sd)
  errors <- t(vapply(runs, error, numeric(4))) / sqrt(n_curves)
  colnames(errors) <- paste0(colnames(errors), "_se")
  figures <- cbind(t(vapply(runs, colMeans, numeric(4))), errors)
  data.frame(study = name, rate, design = names(runs), signif(figures, 5))
}

# With no MTD, the trials that rightly select none.
no_mtd <- function(rate) {
  correct <- function(design, method = "da") {
    summary(da_crm_sim(
      design,
      da_crm_scenarios(design)$all_toxic,
      accrual_rate = rate / design$window,
      arrival = "poisson",
      method = method,
      n_trials = 20000,
      seed = 1000
    ))[c("correct", "patients")]
  }
  design <- paper$design
  rbind(
    data.frame(rate, design = "tite_boin", correct(design, "tite_boin")),
    data.frame(rate, design = "default", correct(design)),
    data.frame(rate, design = "guard", correct(da_crm_guard(design)))
  )
}

save_table <- function(rows, name) {
  file <- file.path("vignettes", name)
  utils::write.csv(do.call(rbind, rows), file, row.names = FALSE, quote = FALSE)
}

cells <- rbind(
  expand.grid(rate = c(3, 6, 9, 12, 18), name = "paper"),
  expand.grid(rate = c(3, 6, 18), name = names(studies)[-1])
)
save_table(Map(compare, as.character(cells$name), cells$rate), "guard.csv")
save_table(lapply(c(3, 6, 18), no_mtd), "guard-toxic.csv")
