read_fixture <- function(name) {
  utils::read.csv(testthat::test_path("fixtures", name))
}

numbers <- function(cell) {
  scan(text = cell, quiet = TRUE)
}

expect_within <- function(actual, expected, tolerance) {
  testthat::expect_identical(length(actual), length(expected))
  testthat::expect_lte(max(abs(actual - expected) - tolerance), 0)
}

paper_design <- function(...) {
  skeleton <- c(0.08, 0.12, 0.20, 0.30, 0.40, 0.50)
  update(da_crm_design(skeleton, 0.3, 3, "months", max_n = 36), ...)
}

paper_truth <- c(0.10, 0.15, 0.30, 0.45, 0.60, 0.70)

pancreatic_design <- function(...) {
  design <- da_crm_design(
    c(0.10, 0.15, 0.20, 0.25),
    0.2,
    63,
    "days",
    doses = c(20, 30, 40, 50),
    start_level = 2,
    max_n = 18
  )
  update(design, ...)
}

grid_design <- function(...) {
  paper_design(agents = list(A = c(10, 20, 30), B = c(1, 2)), ...)
}

blrm_design <- function(...) {
  design <- da_crm_design(
    target = 0.25,
    window = 3,
    time_unit = "months",
    doses = c(1, 2.5, 5, 10, 25, 50),
    max_n = 24,
    model = da_crm_blrm(50, c(-0.7, 0), c(2, 0.7))
  )
  update(design, ...)
}

ewoc_rules <- function(...) {
  rules <- list(
    target_interval = c(0.16, 0.33),
    overdose_limit = 0.33,
    overdose_prob = 0.25,
    select = "interval",
    max_increase = 1.5
  )
  do.call(da_crm_rules, utils::modifyList(rules, list(...)))
}

simulate <- function(design = paper_design(), truth = paper_truth, ...) {
  settings <- list(accrual_rate = 6, n_trials = 200, seed = 1, threads = 2)
  settings <- utils::modifyList(settings, list(...), keep.null = TRUE)
  do.call(da_crm_sim, c(list(design, truth), settings))
}

# Patients from a string such as "1NNN 2NTP", in the paper's three-month window:
# N has no DLT, T had one at two months, and P is pending at one and a half.
outcomes <- function(text) {
  cohorts <- strsplit(text, " ", fixed = TRUE)[[1]]
  letters <- strsplit(sub("^[0-9]+", "", cohorts), "")
  outcome <- unlist(letters)
  data.frame(
    level = rep(as.integer(sub("[NTP]+$", "", cohorts)), lengths(letters)),
    dlt = as.integer(outcome == "T"),
    followup = unname(c(N = 3, T = 2, P = 1.5)[outcome])
  )
}

# Fully followed cohorts, from each one's level, DLTs and size.
cohorts <- function(level, dlts, size = 3) {
  paste(outcome_string(level, size, dlts), collapse = " ")
}

year_design <- function(...) {
  skeleton <- da_crm_skeleton(0.25, 5, 3)
  update(da_crm_design(skeleton, 0.25, 12, "months", max_n = 30), ...)
}

decide <- function(design, text, ...) {
  summary(da_crm_next(design, outcomes(text), ...))
}

verdict <- function(...) {
  paste(decide(...)[c("decision", "next_level")], collapse = " ")
}

posterior_case <- function(case) {
  list(
    design = da_crm_design(
      numbers(case$skeleton),
      case$target,
      case$window,
      "days",
      prior_var = case$prior_var,
      n_intervals = case$n_intervals,
      hazard_c = case$hazard_c
    ),
    patients = data.frame(lapply(case[c("level", "dlt", "followup")], numbers))
  )
}

fit_columns <- c("p_mean", "p_lower", "p_upper", "p_overdose")

figures <- function(fit) {
  unlist(fit[fit_columns], use.names = FALSE)
}

pick <- function(...) {
  choices <- list(...)
  choices[[sample.int(length(choices), 1)]]
}

random_rules <- function() {
  stop_prob <- pick(0.9, 0.96, 1)
  overdose_prob <- pick(NULL, NULL, 0.6)
  da_crm_rules(
    stop_prob = stop_prob,
    stop_limit = if (stop_prob < 1) pick(NULL, NULL, 0.35),
    count_stop_prob = pick(NULL, 0.9),
    wait_to_stop = pick(FALSE, TRUE),
    overdose_prob = overdose_prob,
    target_interval = c(0.15, 0.35),
    select = sample(
      c("closest", "interval", "highest"[length(overdose_prob)]),
      1
    ),
    stop_target_prob = pick(NULL, NULL, 0.5),
    max_escalation = pick(NULL, NULL, 2),
    min_complete = pick(0, 0, 2),
    min_followup = pick(NULL, NULL, 1),
    if_blocked = pick("stay", "wait"),
    max_pending_share = pick(NULL, NULL, 0.6),
    coherent = pick(FALSE, TRUE),
    max_deescalation = pick(1, 2),
    stop_n = pick(NULL, 9),
    min_at_mtd = pick(0, 3),
    eliminate_prob = pick(NULL, NULL, 0.9),
    max_pending = pick(NULL, NULL, 2, 4)
  )
}

random_design <- function(...) {
  skeleton <- function() sort(stats::runif(6, 0.02, 0.7))
  design <- paper_design(
    skeleton = pick(skeleton(), skeleton(), rbind(skeleton(), skeleton())),
    agents = pick(NULL, NULL, list(A = 1:3, B = 1:2)),
    target = stats::runif(1, 0.15, 0.4),
    cohort_size = pick(1, 2, 3),
    max_n = pick(10, 17, 24),
    method = pick("da", "da", "tite", "tite_linear", "observed", "complete"),
    prior_var = pick(0.3, 2, 5),
    n_intervals = pick(1, 4, 9),
    hazard_unit = pick("days", "months"),
    model = pick("power", "power", "logistic"),
    estimate = pick("mean", "mean", "plugin"),
    model_choice = pick("average", "best"),
    rules = random_rules()
  )
  # Unless the caller has another model in mind, some single agents get a BLRM.
  if (...length() == 0 && is.null(design$agents) && stats::runif(1) < 0.3) {
    means <- pick(c(-1, 0), rbind(c(-1, 0), c(0.5, 0.3)))
    design <- update(
      design,
      skeleton = NULL,
      prior_var = 2,
      doses = c(10, 20, 30, 45, 60, 80),
      model = da_crm_blrm(pick(30, 80), means, c(1.5, 0.5), pick(0, -0.5)),
      max_increase = pick(NULL, 1)
    )
  }
  update(design, ...)
}

random_patients <- function(n) {
  dlt <- stats::rbinom(n, 1, 0.3)
  start <- cumsum(stats::rexp(n, 2))
  data.frame(
    level = sample.int(6, n, replace = TRUE),
    start = start,
    end = start + ifelse(dlt == 1, stats::runif(n, 0, 3), 3),
    dlt = dlt
  )
}
