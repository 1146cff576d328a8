# Prints the comparison with pocrm in docs/validation.md. Needs that package.

library(dacrm)

n_trials <- 1000
truths <- list(
  steep = rbind(c(5, 30, 50), c(8, 45, 55), c(12, 50, 65)),
  swapped = cbind(c(5, 30, 50), c(8, 45, 55), c(12, 50, 65)),
  diagonal = rbind(c(5, 15, 30), c(15, 30, 45), c(30, 45, 60)),
  high = rbind(c(2, 5, 10), c(5, 12, 30), c(10, 18, 48))
)
truths <- lapply(truths, function(percent) as.vector(percent) / 100)
skeleton <- da_crm_skeleton(0.3, 9, 4, 0.04)
orderings <- rbind(
  1:9,
  c(1, 4, 7, 2, 5, 8, 3, 6, 9),
  c(1, 2, 4, 3, 5, 7, 6, 8, 9),
  c(1, 4, 2, 7, 5, 3, 8, 6, 9),
  c(1, 2, 4, 7, 5, 3, 6, 8, 9),
  c(1, 4, 2, 3, 5, 7, 8, 6, 9)
)
design <- da_crm_design(
  skeleton,
  0.3,
  12,
  "weeks",
  agents = list(A = 1:3, B = 1:3),
  orderings = orderings,
  max_n = 36,
  cohort_size = 1,
  method = "complete",
  rules = da_crm_rules(stop_prob = 1)
)

ours <- function(design, truth) {
  sim <- da_crm_sim(design, truth, accrual_rate = 1, n_trials = 10000, seed = 1)
  c(summary(sim)$correct, sum(sim$dlts) / 36)
}

theirs <- function(truth) {
  set.seed(1)
  sim <- pocrm::pocrm.sim(
    truth,
    pocrm::getwm(orderings, skeleton),
    prior.o = rep(1 / 6, 6),
    x0 = orderings[3, ],
    stop = 37,
    n = 36,
    theta = 0.3,
    nsim = n_trials,
    tox.range = 0
  )
  c(sim$acceptable, sim$percent.DLT)
}

like_pocrm <- update(design, model_choice = "best", estimate = "plugin")
figures <- vapply(truths, FUN.VALUE = character(3), function(truth) {
  rows <- rbind(theirs(truth), ours(like_pocrm, truth), ours(design, truth))
  sprintf("%.1f, %.1f", 100 * rows[, 1], 100 * rows[, 2])
})
rownames(figures) <- c("pocrm", "dacrm, best ordering", "dacrm, averaging")
print(knitr::kable(t(figures)))
