# The Design tab's fields. Each is named after the argument that it sets.

#' Describe a field
#' @param name,label Strings.
#' @param kind A string: `"numbers"`, `"rows"`, `"doses"`, `"text"`, `"lines"`
#'   or `"flag"`. It is ignored if there are `choices`.
#' @param choices `NULL`, or a menu's values, named by their labels.
#' @param ... Any of `when`, a list of the other fields' values under which it
#'   applies; a `hint`; a `slider`'s least, most and step; `wide = TRUE`; and a
#'   `placeholder`.
#' @noRd
app_field <- function(name, label, kind = "numbers", choices = NULL, ...) {
  kind <- if (is.null(choices)) kind else "menu"
  list(name = name, label = label, kind = kind, choices = choices, ...)
}

#' Gather fields under their names
#' @param ... Results of `app_field()`.
#' @noRd
app_fields <- function(...) {
  fields <- list(...)
  stats::setNames(fields, vapply(fields, `[[`, "", "name"))
}

#' The design's fields, by heading; all but the first three groups are folded
#' @noRd
app_design_groups <- function() {
  list(
    Trial = app_trial_fields(),
    `Model and prior` = app_model_fields(),
    Rules = app_fields(app_field(
      "guard",
      "Guard: switch on the protective rules",
      "flag",
      hint = "It keeps any stricter rule that you set below."
    )),
    `Overdose control and moves` = app_move_fields(),
    `Stopping and waiting` = app_stop_fields(),
    `Rare settings` = app_rare_fields()
  )
}

app_units <- c("days", "weeks", "months")

app_methods <- c(
  "Augmented" = "da",
  "TITE, adaptive" = "tite",
  "TITE, linear" = "tite_linear",
  "Left out" = "observed",
  "Waited for" = "complete",
  "EM algorithm" = "em"
)

app_one_parameter <- list(model = c("power", "logistic"))

app_trial_fields <- function() {
  app_fields(
    app_field("doses", "Doses", "doses"),
    app_field("dose_unit", "Dose unit", "text"),
    app_field("target", "Target DLT rate", slider = c(0.05, 0.5, 0.01)),
    app_field("max_n", "Sample size", slider = c(6, 60, 1)),
    app_field("window", "DLT window"),
    app_field("time_unit", "Time unit", choices = app_units),
    app_field("start_level", "Start level"),
    app_field("cohort_size", "Cohort size")
  )
}

app_model_fields <- function() {
  models <- c(
    "CRM, power" = "power",
    "CRM, logistic" = "logistic",
    "BLRM" = "blrm"
  )
  spacings <- c("Typed in" = "typed", "Evenly spaced" = "spaced")
  single <- function(..., spacing = NULL) {
    app_field(..., when = c(app_one_parameter, spacing = spacing))
  }
  blrm <- function(...) app_field(..., when = list(model = "blrm"))
  app_fields(
    app_field("model", "Model", choices = models),
    app_field("method", "Pending patients", choices = app_methods),
    single("spacing", "Skeleton", choices = spacings),
    single("prior_var", "Prior variance", slider = c(0.1, 4, 0.05)),
    single(
      "skeleton",
      "Prior DLT rate at each dose",
      "rows",
      spacing = "typed",
      wide = TRUE
    ),
    single("prior_mtd", "Level expected as MTD", spacing = "spaced"),
    single("halfwidth", "Half-width", spacing = "spaced"),
    blrm("ref_dose", "Reference dose"),
    blrm("corr", "Correlation of a and b"),
    blrm("mean", "Means of a and b", "rows"),
    blrm(
      "sd",
      "SDs of a and b",
      "rows",
      hint = "Set overdose control under Rules."
    )
  )
}

app_rare_fields <- function() {
  single <- function(...) app_field(..., when = app_one_parameter)
  rows <- "For several, divide their rows above with semicolons."
  app_fields(
    app_field("run_in_size", "Cohort size until a DLT"),
    app_field("estimate", "Estimate", choices = c("mean", "plugin")),
    single("prior", "Prior's family", choices = c("normal", "exponential")),
    single("intercept", "Logistic intercept"),
    single("model_prior", "Skeletons' weights", hint = rows),
    app_field(
      "weights",
      "Priors' weights",
      when = list(model = "blrm"),
      hint = rows
    ),
    app_field("model_choice", "Several models", choices = c("average", "best")),
    app_field("onset_shares", "Shares of DLTs by time"),
    app_field("n_intervals", "Hazard intervals"),
    app_field("hazard_c", "Hazard variance to mean"),
    app_field("hazard_unit", "Hazard prior's unit", choices = app_units),
    app_field("hazard_shape", "Hazard prior's shape"),
    app_field("hazard_rate", "Hazard prior's rate"),
    app_field("backfill_per_level", "Backfill a level up to"),
    app_field("backfill_total", "Most backfill patients"),
    app_field("backfill_response", "Backfill needs a response", "flag")
  )
}

app_move_fields <- function() {
  best <- c(
    "Closest to the target" = "closest",
    "Likeliest in the interval" = "interval",
    "Highest allowed" = "highest"
  )
  app_fields(
    app_field("overdose_limit", "Overdose: a rate above"),
    app_field("overdose_prob", "Most chance of overdose"),
    app_field("target_interval", "Target interval"),
    app_field("select", "Best level", choices = best),
    app_field("max_escalation", "Most levels up"),
    app_field("max_deescalation", "Most levels down"),
    app_field("max_increase", "Most increase (1 doubles)"),
    app_field("max_increase_after_dlt", "The same, after a DLT"),
    app_field("eliminate_prob", "Chance that eliminates"),
    app_field("coherent", "No escalation straight after a DLT", "flag")
  )
}

app_stop_fields <- function() {
  app_fields(
    app_field("stop_prob", "Safety stop's chance"),
    app_field("count_stop_prob", "The same, by counts"),
    app_field("stop_limit", "Safety stop's rate"),
    app_field("min_at_mtd", "Outcomes needed at MTD"),
    app_field("wait_to_stop", "Await pending outcomes before a stop", "flag"),
    app_field("min_complete", "Outcomes to escalate"),
    app_field("min_followup", "Follow-up that counts"),
    app_field("if_blocked", "Until then", choices = c("stay", "wait")),
    app_field("max_pending", "Most pending at a level"),
    app_field("max_pending_share", "Most share pending"),
    app_field("stop_n", "Finish at n on the MTD"),
    app_field("stop_target_prob", "Finish at chance on target"),
    app_field("min_n", "Least n to finish early")
  )
}
