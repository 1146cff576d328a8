#' Replay a trial
#'
#' Runs a trial's table through its decision times and a last analysis. Each
#' decision sees only what was known then, and leaves out the patients who start
#' at that moment. That applies today's design and records to the past. For a
#' trial with amendments or late reports, give its [da_crm_ledger()] instead.
#'
#' @inheritParams da_crm_next
#' @param design A result of [da_crm_design()]; or a ledger, with no other
#'   argument.
#' @param patients A data.frame in the calendar layout of [da_crm_next()].
#' @param now A number or date, the time of the last analysis; by default the
#'   latest `end`. It is needed if any `end` is empty. To replay a simulated
#'   trial that stopped early, give its `duration`.
#' @param at When to decide: `"cohort"`, `"patient"`, or a vector of times.
#'   Cohorts follow the table's `cohort` column if it has one; otherwise a new
#'   one begins when the level changes or the cohort is full. Backfill
#'   patients get no decision of their own.
#'
#' @return A data.frame of class `da_crm_replay` with one row per analysis:
#'   * `time`, and the `id` and `given_level` of the patient who started then;
#'   * `n`, `n_dlt`, `n_pending`: what was known;
#'   * `decision`, `next_level`, `mtd_level`, `reason`: as in [da_crm_next()];
#'   * `followed`: whether the level given was the one recommended, or one
#'     that could be drawn;
#'   * `a_mean`, `a_lower`, `a_upper`: the model's parameter;
#'   * `p_1`, `p_2`, ...: each level's estimated DLT rate.
#'
#'   With groups, a row is for the patient's `group`, and an analysis with no
#'   patient has a row for each.
#'
#'   `summary()` gives one row: the number of `decisions` with a patient, how
#'   many were `followed`, and the last `decision` and `mtd_level`; with
#'   groups, a row for each.
#'
#'   For a ledger, each meeting is computed again from its own records, design
#'   and closed levels. The ledger is returned with the flag `same`: whether the
#'   advice is the one on record, and the estimates are too, within 1e-6.
#' @examples
#' design <- da_crm_design(
#'   c(0.10, 0.15, 0.20, 0.25), 0.20, 63, "days",
#'   doses = c(20, 30, 40, 50), start_level = 2, max_n = 18
#' )
#' replay <- da_crm_replay(design, pancreatic)
#' replay
#' plot(replay)
#' plot(replay, type = "a")
#' @export
da_crm_replay <- function(
  design,
  patients,
  now = NULL,
  ...,
  at = "cohort",
  closed_levels = NULL,
  report_lag = 0,
  conf_level = 0.9,
  engine = "exact",
  n_draws = 200000,
  seed = NULL
) {
  check_dots_empty(...)
  check_required("design")
  if (inherits(design, "da_crm_ledger")) {
    if (nargs() > 1) {
      abort("A ledger is replayed as it stands, with no other argument.")
    }
    return(replay_ledger(design))
  }
  check_required("patients")
  design <- check_design(design)
  settings <- check_engine(engine, conf_level, n_draws, seed)
  records <- check_records(design, patients, dated = TRUE)
  if (length(records$end) == 0) {
    abort(
      "A replay needs `patients` with `start` and `end` columns, and a row."
    )
  }
  now <- now %||% last_moment(design, records, report_lag)
  last <- check_trial(design, patients, now, NULL, closed_levels, report_lag)
  cohort <- patients[["cohort"]][frame_to_table(patients)$rows]
  points <- decision_points(last, at, cohort)
  analyses <- lapply_with_bar(seq_along(points$time), "Replaying", \(index) {
    replay_row(
      trial_before(last, points$time[index]),
      points$row[index],
      last,
      settings
    )
  })
  analyses <- c(analyses, list(replay_row(last, NA_integer_, last, settings)))
  context <- list(design = design, settings = settings)
  new_result(bind_columns(analyses), "da_crm_replay", context)
}

#' When the last outcome of a finished trial is known
#' @param design A design.
#' @param records Checked records.
#' @param report_lag Any object.
#' @noRd
last_moment <- function(design, records, report_lag) {
  ends <- c(records$end, records$response_end)
  if (anyNA(ends[records$status != "excluded"]) || all(is.na(ends))) {
    abort("Some patients have no `end`. Give the data cut-off as `now`.")
  }
  latest <- max(ends, na.rm = TRUE)
  time_after(design, latest, check_time(report_lag, "report_lag"))
}

#' The times of the decisions, and the row of the patient each was for
#' @param trial The trial at its last analysis.
#' @param at Any object.
#' @param cohort The table's `cohort` column, or `NULL`.
#' @noRd
decision_points <- function(trial, at, cohort) {
  records <- trial$records
  rows <- which(!trial$seen$state %in% c("excluded", "not_started"))
  rows <- rows[!is_backfill(records)[rows]]
  rows <- rows[order(records$start[rows], records$level[rows])]
  if (!identical(at, "cohort") && !identical(at, "patient")) {
    if (is.character(at) && !all(grepl("^[0-9]", at))) {
      abort_argument("at", "\"cohort\", \"patient\" or times", at)
    }
    time <- sort(unique(check_moments(at, "at", records$start)))
    whole <- inherits(trial$now, "Date")
    if (any(time_since(trial$design, time, trial$now, whole) > 0)) {
      abort("`at` has a time after the last analysis. Give a later `now`.")
    }
    started <- match(like_starts(time, trial), records$start[rows])
    return(list(time = time, row = rows[started]))
  }
  if (at == "cohort") {
    opening <- function(own) own[opens_cohort(trial, own, cohort[own])]
    first <- lapply(split(rows, patient_groups(records)[rows]), opening)
    rows <- intersect(rows, unlist(first))
  }
  list(time = records$start[rows], row = rows)
}

#' Which patients, in order of entry, are the first of a cohort
#' @param trial A trial.
#' @param rows Integer, those patients.
#' @param cohort A vector of their cohort labels, or `NULL`.
#' @noRd
opens_cohort <- function(trial, rows, cohort) {
  if (is.null(cohort)) {
    records <- trial$records
    level <- records$level[rows]
    size <- dose_cohort_sizes(trial$design)[level]
    seen <- sort(records$end[trial$seen$state == "dlt"])[1]
    seen <- time_after(trial$design, seen, trial$report_lag)
    early <- !(records$start[rows] >= seen) %in% TRUE
    size[early] <- pmin(size[early], trial$design$run_in_size %||% Inf)
    moved <- c(TRUE, diff(level) != 0)
    opens <- logical(length(rows))
    left <- 0
    for (i in seq_along(rows)) {
      opens[i] <- moved[i] || left == 0
      left <- (if (opens[i]) size[i] else left) - 1
    }
    return(opens)
  }
  if (!is.atomic(cohort) || anyNA(cohort)) {
    abort("The `cohort` column must name a cohort for every patient.")
  }
  !duplicated(cohort)
}

#' The trial as it stood just before a time
#' @param trial A trial.
#' @param time A number or date.
#' @noRd
trial_before <- function(trial, time) {
  # An open record stays open until the last analysis.
  open <- is.na(trial$records$end)
  later <- time_after(trial$design, trial$now, trial$design$window + 1)
  trial$records$end[open] <- like_starts(later, trial)
  before <- which(trial$records$start < like_starts(time, trial))
  trial$records <- lapply(trial$records, `[`, before)
  trial$now <- time
  observe_trial(trial)
}

#' One analysis of a replay
#' @param trial The trial at that time.
#' @param row A whole number, the patient who started then; or NA.
#' @param last The trial at its last analysis.
#' @param settings A result of `check_engine()`.
#' @noRd
replay_row <- function(trial, row, last, settings) {
  fit <- function(trial) fit_parts(attr(fit_trial(trial, settings), "context"))
  parts <- fit(trial)
  given <- last$records$level[row]
  # Where cells tie, the other choice follows the rules just as well.
  missed <- isTRUE(given != parts[[1]]$summary$next_level)
  if (missed && "tie" %in% parts[[1]]$cautions$code) {
    other <- fit(c(trial, second_agent_leads = TRUE))
    if (given %in% other[[1]]$summary$next_level) {
      parts <- other
    }
  }
  if (!is.na(row)) {
    parts <- parts[patient_groups(last$records)[row]]
  }
  bind_columns(lapply(parts, function(part) {
    rates <- part$columns$p_mean
    c(
      list(time = like_starts(trial$now, last), id = last$records$id[row]),
      list(given_level = listed_level(trial$design, given)),
      fit_totals(part),
      part$summary,
      list(followed = if (is.na(row)) NA else given %in% advised_levels(part)),
      stats::setNames(
        take_rows(part$a[c("mean", "lower", "upper")], 1),
        c("a_mean", "a_lower", "a_upper")
      ),
      stats::setNames(as.list(rates), paste0("p_", seq_along(rates)))
    )
  }))
}

#' @export
summary.da_crm_replay <- function(object, ...) {
  context <- intact_context(object)
  if (is.null(context)) {
    return(NextMethod())
  }
  rows <- new_table(context$columns)[context$rows, ]
  groups <- factor(rows[["group"]] %||% "", group_names(context$design) %||% "")
  last <- intersect(
    c("decision", "mtd_level", "best_level", "group"),
    names(rows)
  )
  new_table(bind_columns(lapply(
    split(rows, groups, drop = TRUE),
    function(own) {
      c(
        list(
          decisions = sum(!is.na(own$followed)),
          followed = sum(own$followed, na.rm = TRUE)
        ),
        lapply(own[last], utils::tail, 1)
      )
    }
  )))
}

#' @export
print.da_crm_replay <- function(x, ...) {
  context <- printable_context(x)
  if (is.null(context)) {
    return(NextMethod())
  }
  rates <- lapply(x[startsWith(names(x), "p_")], function(p) decimals(100 * p))
  print_table(c(
    list(Time = format_time(x$time)),
    if (has_groups(context$design)) list(Group = x$group),
    list(
      n = x$n,
      DLTs = x$n_dlt,
      Pending = x$n_pending
    ),
    rates,
    list(
      Decision = x$decision,
      Next = plain_number(x$next_level),
      Given = paste0(
        plain_number(x$given_level),
        ifelse(x$followed %in% FALSE, "!", " ")
      ),
      MTD = plain_number(x$mtd_level)
    ),
    if (has_response(context$design)) list(Best = plain_number(x$best_level))
  ))
  cat("\n")
  print_paragraphs(paste(
    "The p columns are estimated DLT rates by level, in percent. ! marks a",
    "level given that was not the one recommended."
  ))
  invisible(x)
}
