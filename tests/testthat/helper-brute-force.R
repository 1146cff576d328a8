# The posterior by its definition, with none of the package's code: every
# completion of the pending outcomes is listed, and integrate() does the rest.
# Times are in days.

exposures <- function(time, window, n_intervals) {
  width <- window / n_intervals
  pmin(pmax(outer(time, width * (seq_len(n_intervals) - 1), "-"), 0), width)
}

# For each completion, the chance that its DLTs would all be unseen so far.
chance_unseen <- function(design, patients, pending, completions) {
  window <- design$window
  followup <- patients$followup[pending]
  seen <- sort(patients$followup[patients$dlt == 1])
  if (design$method == "da") {
    k <- design$n_intervals
    interval <- pmin(floor(seen / window * k) + 1, k)
    shape <- k /
      (window * (k - 1:k + 0.5)) /
      design$hazard_c +
      tabulate(interval, k)
    rate <- 1 / design$hazard_c + colSums(exposures(seen, window, k))
    added <- t(completions %*% exposures(followup, window, k))
    return(exp(colSums(shape * log(rate / (rate + added)))))
  }
  knots <- c(0, seen, window)
  weight <- switch(
    design$method,
    tite = stats::approx(knots, seq(0, 1, along.with = knots), followup)$y,
    tite_linear = stats::approx(
      c(0, design$tite_weights$time, window),
      c(0, design$tite_weights$weight, 1),
      followup
    )$y,
    0 * followup
  )
  exp(drop(completions %*% pmax(log1p(-weight), -700)))
}

brute_force <- function(design, patients, skeletons = rbind(design$skeleton)) {
  pending <- patients$dlt == 0 & patients$followup < design$window
  completions <- as.matrix(expand.grid(rep(list(0:1), sum(pending))))
  unseen <- chance_unseen(design, patients, pending, completions)
  rate <- function(skeleton, a) {
    if (design$model == "power") {
      return(skeleton^exp(a))
    }
    stats::plogis(3 + exp(a) * (stats::qlogis(skeleton) - 3))
  }
  # The integral of figure(a, chances of the completions) under one model.
  integral <- function(skeleton, figure, upper = 12) {
    integrand <- Vectorize(function(a) {
      p <- rate(skeleton[patients$level], a)
      known <- prod(stats::dbinom(patients$dlt[!pending], 1, p[!pending]))
      each <- stats::dbinom(t(completions), 1, p[pending], log = TRUE)
      prior <- stats::dnorm(a, 0, sqrt(design$prior_var))
      if (design$prior == "exponential") {
        prior <- stats::dexp(exp(a)) * exp(a)
      }
      prior * known * figure(a, unseen * exp(colSums(each)))
    })
    lower <- if (design$prior == "exponential") -25 else -12
    stats::integrate(integrand, lower, upper, rel.tol = 1e-9, abs.tol = 0)$value
  }
  weights <- design$model_prior
  if (is.null(weights)) {
    weights <- 1
  }
  by_model <- function(f) weights * apply(skeletons, 1, f)
  everything <- function(a, chances) sum(chances)
  masses <- by_model(function(skeleton) integral(skeleton, everything))
  mix <- function(items, f) {
    vapply(items, function(item) sum(by_model(function(s) f(s, item))), 0) /
      sum(masses)
  }
  levels <- seq_len(ncol(skeletons))
  list(
    models = masses / sum(masses),
    p_mean = mix(levels, function(skeleton, level) {
      integral(skeleton, function(a, chances) {
        sum(chances) * rate(skeleton[level], a)
      })
    }),
    above = function(limits) {
      mix(levels, function(skeleton, level) {
        gap <- function(a) rate(skeleton[level], a) - limits[level]
        integral(
          skeleton,
          everything,
          stats::uniroot(gap, c(-12, 12), tol = 1e-12)$root
        )
      })
    },
    expect = function(figures) {
      mix(seq_len(ncol(figures)), function(skeleton, column) {
        integral(skeleton, function(a, chances) {
          sum(chances * figures[, column])
        })
      })
    },
    completions = completions
  )
}

interim <- data.frame(
  level = c(1, 1, 2, 2, 2, 4, 4, 3, 3, 5, 3),
  dlt = c(0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0),
  followup = c(90, 90, 90, 71, 90, 33, 64, 41, 41, 47, 8)
)

in_days <- function(design, ...) {
  update(design, window = 90, time_unit = "days", ...)
}
