feature_arguments <- list(
  response = list(efficacy = da_crm_efficacy(56, 0.2, n_randomise = 6)),
  groups = list(groups = da_crm_groups(c("a", "b"), 0.5)),
  em = list(method = "em"),
  blrm = list(skeleton = NULL, model = da_crm_blrm(4, c(-0.7, 0), c(2, 0.7))),
  partial = list(orderings = rbind(1:4, c(1, 3, 2, 4))),
  backfill = list(backfill_total = 3),
  stop_target_prob = list(stop_target_prob = 0.5, target_interval = c(0.2, 0.4))
)

design_with <- function(features) {
  plain <- da_crm_design(1:4 / 10, 0.3, 28, "days", doses = 1:4, max_n = 12)
  changes <- do.call(c, unname(feature_arguments[features]))
  do.call(update, c(list(plain), changes))
}

simulate_any <- function(design, ...) {
  truth <- c(0.1, 0.2, 0.3, 0.5)
  parts <- c(group_names(design), c("dlt", "response")[has_response(design)])
  if (length(parts) > 0) {
    truth <- sapply(parts, \(part) truth, simplify = FALSE)
  }
  simulate(design, truth, accrual_rate = 0.2, n_trials = 3, ...)
}

feature_uses <- list(
  gibbs = \(design) {
    da_crm_next(design, NULL, engine = "gibbs", n_draws = 4000, seed = 1)
  },
  insert_dose = \(design) update(design, insert_dose = 3.5),
  pathways = da_crm_pathways,
  scenarios = da_crm_scenarios,
  prior = da_crm_prior,
  comparators = \(design) simulate_any(design, method = single_agent_methods),
  benchmark = \(design) simulate_any(design, method = "benchmark")
)

# Simulates, and then runs the first trial as a committee would.
run_through <- function(design) {
  sim <- simulate_any(design)
  patients <- da_crm_patients(sim)
  end <- max(da_crm_trials(sim)$duration[da_crm_trials(sim)$trial == 1])
  replay <- da_crm_replay(design, patients, end)
  testthat::expect_true(all(replay$followed, na.rm = TRUE))
  ledger <- da_crm_meeting(da_crm_ledger(design), patients, end / 2)
  list(sim = sim, replay = replay, ledger = ledger, fit = da_crm_entry(ledger))
}

test_that("every cell of the table of features works, or is refused", {
  expect_setequal(
    names(c(feature_arguments, feature_uses)),
    names(feature_labels)
  )
  for (first in names(unsupported)) {
    for (second in setdiff(names(feature_labels), first)) {
      use <- feature_uses[[second]]
      attempt <- function() {
        if (is.null(use)) {
          run_through(design_with(c(first, second)))
        } else {
          use(design_with(first))
        }
      }
      if (combines(first, second)) {
        result <- suppressWarnings(attempt(), classes = "dacrm_warning")
        expect_output(print(result))
      } else {
        expect_error(
          attempt(),
          "together with|not for a BLRM",
          class = "dacrm_error"
        )
      }
    }
  }
})

test_that("a response, groups and the EM-CRM are plotted and reported", {
  skip_if_not_installed("knitr")
  withr::local_pdf(NULL)
  for (feature in c("response", "groups", "em")) {
    results <- run_through(design_with(feature))
    expect_no_warning(lapply(results, \(x) ggplot2::ggplot_build(plot(x))))
    for (x in results[c("sim", "ledger")]) {
      sections <- names(report_kind(x)$sections)
      expect_no_warning(
        text <- utils::capture.output(
          for (name in sections) {
            da_crm_section(x, name)
          }
        )
      )
      expect_false(any(grepl("\\bNA\\b|NULL|character\\(0", text)))
    }
    code <- utils::head(simulation_code(intact_context(results$sim)), -1)
    again <- eval(parse(text = code), new.env())
    expect_identical(summary(again), summary(results$sim))
  }
})
