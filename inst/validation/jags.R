# The DA-CRM in JAGS, written from the paper's likelihood with none of the
# package's code. It covers the power model and the BLRM, with times in days.

jags_power <- "
  a ~ dnorm(0, 1 / prior_var)
  for (d in 1:length(skeleton)) {
    p[d] <- pow(skeleton[d], exp(a))
  }
"

jags_blrm <- "
  b ~ dnorm(centre[2], 1 / spread[2]^2)
  a ~ dnorm(centre[1] + corr * spread[1] * (b - centre[2]) / spread[2],
            1 / (spread[1]^2 * (1 - corr^2)))
  for (d in 1:length(ratio)) {
    logit(p[d]) <- a + exp(b) * log(ratio[d])
  }
"

jags_outcomes <- "
  for (k in 1:length(shape)) {
    lambda[k] ~ dgamma(shape[k], rate)
  }
  for (i in 1:length(y)) {
    y[i] ~ dbern(p[level[i]])
  }
  # A piecewise exponential time has the likelihood of Poisson counts. A pending
  # patient's y is missing, and there is exposure only if it is 1.
  for (j in 1:length(events)) {
    events[j] ~ dpois(y[patient[j]] * exposure[j] * lambda[interval[j]])
  }
"

#' Compile four chains and warm them up
#' @param design A result of `da_crm_design()`.
#' @param patients A data.frame in the follow-up layout.
jags_model <- function(design, patients) {
  k <- design$n_intervals
  width <- design$window / k
  pending <- patients$dlt == 0 & patients$followup < design$window
  cells <- expand.grid(
    patient = which(pending | patients$dlt == 1),
    interval = seq_len(k)
  )
  inside <- patients$followup[cells$patient] - width * (cells$interval - 1)
  cells$exposure <- pmin(inside, width)
  cells$events <- as.integer(patients$dlt[cells$patient] == 1 & inside <= width)
  model <- design$model
  prior <- if (is.list(model)) {
    list(
      ratio = design$doses / model$ref_dose,
      centre = model$mean[1, ],
      spread = model$sd[1, ],
      corr = model$corr
    )
  } else {
    design[c("skeleton", "prior_var")]
  }
  curve <- if (is.list(model)) jags_blrm else jags_power
  data <- c(
    prior,
    as.list(cells[inside > 0, ]),
    list(
      y = ifelse(pending, NA, patients$dlt),
      level = patients$level,
      shape = 1 / (width * (k - seq_len(k) + 0.5)) / design$hazard_c,
      rate = 1 / design$hazard_c
    )
  )
  starts <- lapply(1:4, function(chain) {
    list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = chain)
  })
  rjags::jags.model(
    textConnection(paste("model {", curve, jags_outcomes, "}")),
    data,
    starts,
    n.chains = 4,
    quiet = TRUE
  )
}

#' Draw `a` and the rates
#' @param model A result of `jags_model()`.
#' @param per_chain A whole number.
jags_draws <- function(model, per_chain) {
  rjags::coda.samples(model, c("a", "p"), per_chain, progress.bar = "none")
}
