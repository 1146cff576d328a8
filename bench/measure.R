# What is measured. Each workload is a function that does some work and returns
# how many units (trials, fits or effective samples) that was.

paper <- dacrm::da_crm_design(
  c(0.08, 0.12, 0.20, 0.30, 0.40, 0.50),
  0.3,
  90,
  "days",
  max_n = 36
)
blrm <- dacrm::da_crm_design(
  target = 0.3,
  window = 90,
  time_unit = "days",
  doses = 1:6,
  max_n = 36,
  model = dacrm::da_crm_blrm(4, c(-0.85, 0), c(1, 1), 0)
)
ewoc <- stats::update(
  blrm,
  target_interval = c(0.2, 0.35),
  overdose_limit = 0.35,
  overdose_prob = 0.25,
  select = "interval"
)
truth <- c(0.10, 0.15, 0.30, 0.45, 0.60, 0.70)

# Five levels give nine response skeletons, and three shifts.
responding <- stats::update(
  paper,
  skeleton = paper$skeleton[1:5],
  max_n = 48,
  efficacy = dacrm::da_crm_efficacy(180, 0.2, n_randomise = 24)
)
grouped <- stats::update(
  paper,
  groups = dacrm::da_crm_groups(c("fit", "frail"), c(0.6, 0.7))
)
singles <- stats::update(paper, cohort_size = 1)
two_agents <- dacrm::da_crm_design(
  dacrm::da_crm_skeleton(0.3, 16, 6, 0.03),
  0.3,
  90,
  "days",
  agents = list(A = 1:4, B = 1:4),
  max_n = 60
)

# Eighteen patients, thirteen of them pending.
interim_patients <- data.frame(
  level = rep(c(1, 2, 3, 4, 4, 3), each = 3),
  dlt = as.integer(1:18 %in% c(8, 10)),
  followup = c(
    90,
    90,
    90,
    75,
    75,
    75,
    60,
    50,
    60,
    35,
    45,
    45,
    30,
    30,
    30,
    15,
    15,
    15
  )
)

#' A workload of simulated trials
#' @param n_trials,max_n,threads Whole numbers.
#' @param accrual_rate A number, patients a day.
#' @param design A design.
#' @param rates Its `truth`.
#' @param ... Further arguments of `da_crm_sim()`.
simulating <- function(
  n_trials,
  ...,
  max_n = 36,
  accrual_rate = 0.2,
  threads = 1,
  design = paper,
  rates = truth
) {
  design <- stats::update(design, max_n = max_n)
  function() {
    dacrm::da_crm_sim(
      design,
      rates,
      ...,
      accrual_rate = accrual_rate,
      n_trials = n_trials,
      threads = threads,
      seed = 1
    )
    n_trials
  }
}

one_by_one <- function(...) simulating(..., arrival = "poisson")

#' A workload of repeated calls
#' @param times A whole number.
#' @param call A function of no arguments.
repeating <- function(times, call) {
  function() length(replicate(times, call(), simplify = FALSE))
}

#' The workloads of this package and of JAGS
own_workloads <- function() {
  # One estimator judges both samplers, outside the timing.
  effective <- function(a) posterior::ess_basic(matrix(a, ncol = 4))
  gibbs <- function() {
    dacrm::da_crm_next(paper, interim_patients, engine = "gibbs", seed = 1)
  }
  jags <- function() jags_draws(jags_model(paper, interim_patients), 10000)
  ours <- effective(
    suppressWarnings(dacrm::da_crm_posterior(gibbs(), "draws"))$a
  )
  theirs <- effective(as.matrix(jags())[, "a"])
  list(
    each_poisson = one_by_one(6000, design = singles),
    each_fixed = simulating(8000, design = singles, arrival = "fixed"),
    da = simulating(30000),
    da_two_threads = simulating(60000, threads = 2),
    da_poisson = one_by_one(15000),
    overdose = one_by_one(
      12000,
      design = stats::update(paper, overdose_limit = 0.35, overdose_prob = 0.25)
    ),
    guard = one_by_one(8000, design = dacrm::da_crm_guard(paper)),
    three_intervals = one_by_one(
      12000,
      design = stats::update(paper, n_intervals = 3)
    ),
    one_interval = one_by_one(
      12000,
      design = stats::update(paper, n_intervals = 1)
    ),
    n_60 = one_by_one(6000, max_n = 60, accrual_rate = 0.4),
    grid_60 = one_by_one(
      1500,
      max_n = 60,
      design = two_agents,
      rates = as.vector(outer(1:4, 1:4, function(a, b) 0.07 * (a + b) - 0.09))
    ),
    n_120 = one_by_one(1000, max_n = 120, accrual_rate = 2 / 3),
    n_360 = simulating(60, max_n = 360, accrual_rate = 2),
    n_360_slow = simulating(2000, max_n = 360),
    tite = simulating(60000, method = "tite"),
    complete = simulating(80000, method = "complete"),
    fit = repeating(400, function() {
      dacrm::da_crm_next(paper, interim_patients)
    }),
    blrm = simulating(2000, design = blrm),
    blrm_ewoc = simulating(800, design = ewoc),
    response = simulating(
      1500,
      design = responding,
      max_n = 48,
      rates = list(dlt = truth[1:5], response = c(0.2, 0.4, 0.5, 0.5, 0.4))
    ),
    groups = simulating(
      6000,
      design = grouped,
      rates = list(fit = truth, frail = c(truth[-1], 0.8))
    ),
    em = simulating(1500, method = "em"),
    blrm_fit = repeating(60, function() {
      dacrm::da_crm_next(blrm, interim_patients)
    }),
    gibbs = function() {
      ours * repeating(3, function() suppressWarnings(gibbs()))()
    },
    jags = function() theirs * repeating(1, jags)()
  )
}

#' The workloads of dfcrm
dfcrm_workloads <- function() {
  quietly <- function(n, call) {
    function() {
      utils::capture.output(call(n))
      n
    }
  }
  titesim <- function(accrual) {
    quietly(15, function(n) {
      dfcrm::titesim(
        truth,
        paper$skeleton,
        0.3,
        36,
        1,
        n,
        obswin = 90,
        rate = 18,
        accrual = accrual,
        scheme = "adaptive",
        scale = sqrt(2)
      )
    })
  }
  list(
    titesim = titesim("fixed"),
    titesim_poisson = titesim("poisson"),
    crmsim = quietly(50, function(n) {
      dfcrm::crmsim(
        truth,
        paper$skeleton,
        0.3,
        36,
        1,
        n,
        mcohort = 3,
        scale = sqrt(2)
      )
    }),
    titecrm = repeating(400, function() {
      dfcrm::titecrm(
        paper$skeleton,
        0.3,
        interim_patients$dlt,
        interim_patients$level,
        followup = interim_patients$followup,
        obswin = 90,
        scheme = "adaptive",
        scale = sqrt(2)
      )
    })
  )
}

#' The workloads of crmPack, with the model and prior of `blrm`
crmpack_workloads <- function() {
  model <- crmPack::DALogisticLogNormal(
    mean = c(-0.85, 0),
    cov = diag(2),
    ref_dose = 4,
    npiece = 9,
    l = 0.1 / (9.5 - 1:9),
    c_par = 2,
    cond_pem = FALSE
  )
  data <- crmPack::DataDA(
    x = interim_patients$level,
    y = interim_patients$dlt,
    u = interim_patients$followup,
    t0 = rep(15 * 0:5, each = 3),
    Tmax = 90,
    doseGrid = 1:6 + 0,
    ID = 1:18,
    cohort = rep(1:6, each = 3)
  )
  design <- crmPack::DADesign(
    model = model,
    data = crmPack::DataDA(doseGrid = 1:6 + 0, Tmax = 90),
    nextBest = crmPack::NextBestMinDist(target = 0.3),
    increments = crmPack::IncrementsDoseLevels(levels = 1),
    stopping = crmPack::StoppingMinPatients(nPatients = 36),
    cohort_size = crmPack::CohortSizeConst(3),
    safetyWindow = crmPack::SafetyWindowConst(c(0, 0), 15, 15),
    startingDose = 1
  )
  list(
    crmpack_fit = repeating(1, function() {
      crmPack::mcmc(data, model, crmPack::McmcOptions())
    }),
    crmpack_trial = repeating(1, function() {
      crmPack::simulate(
        design,
        nsim = 1,
        seed = 1,
        truthTox = function(dose) truth[dose],
        truthSurv = function(time) stats::punif(time, 0, 90),
        trueTmax = 90,
        # A tenth of the default, which takes many minutes.
        mcmcOptions = crmPack::McmcOptions(burnin = 1000, samples = 1000)
      )
    })
  )
}

#' Seconds per unit of each workload, one row per round
#'
#' The workloads take turns, so that a busy spell slows them all alike.
#' @param workloads A named list of functions.
#' @param rounds A whole number.
time_rounds <- function(workloads, rounds) {
  time_one <- function(work) {
    units <- NULL
    system.time(units <- work())[["elapsed"]] / units
  }
  as.data.frame(do.call(
    rbind,
    lapply(seq_len(rounds), function(round) {
      vapply(workloads, time_one, 0)
    })
  ))
}

#' The peak memory, in MB, of a fresh R that runs and summarises many trials
#' @param n_trials A whole number.
peak_memory <- function(n_trials) {
  code <- sprintf(
    paste(
      "source('bench/measure.R'); options(cli.progress_show_after = Inf);",
      "x <- dacrm::da_crm_sim(paper, truth, accrual_rate = 0.2,",
      "n_trials = %d);",
      "x <- summary(x);",
      "cat(grep('VmHWM', readLines('/proc/self/status'), value = TRUE))"
    ),
    n_trials
  )
  report <- system2("Rscript", c("-e", shQuote(code)), stdout = TRUE)
  as.numeric(gsub("[^0-9]", "", report)) / 1024
}
