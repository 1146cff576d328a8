# The core's cautions in a clinician's words. Nothing here raises one.

caution_labels <- c(
  toxic_level = "A dose too toxic by its counts",
  after_dlt = "Escalation after a DLT",
  thin_followup = "Escalation on thin follow-up",
  untried_mtd = "A selection that nobody has completed",
  skips_level = "A level skipped",
  dead_end = "No step up is allowed",
  risky_start = "A first dose that overdose control would forbid",
  model_misfit = "Outcomes that the model does not explain",
  tie = "A tie between levels",
  low_response = "A best dose with too few responses",
  unexplored = "A safe-looking higher dose left untried",
  toxic_in_group = "Escalation to a dose toxic in another group"
)

pathway_key <- paste(
  "In 2NTP, three patients had level 2: N finished without a DLT, T had one,",
  "and P is pending, a quarter of the way through the window."
)

#' The public columns of cautions about decisions
#' @param design A design.
#' @param cautions,decisions Lists of columns from the core.
#' @noRd
advice_cautions <- function(design, cautions, decisions) {
  found <- cautions$found
  message <- vapply(seq_along(cautions$row), FUN.VALUE = "", function(i) {
    row <- cautions$row[i]
    levels <- c(decisions$chosen_level[row], decisions$current_level[row])
    capitalise(advice_message(design, take_rows(found, i), levels))
  })
  code <- sub("tied_current", "tie", found$name, fixed = TRUE)
  list(
    code = code,
    level = listed_level(design, found$level),
    message = message
  )
}

#' One caution, and the rule that would prevent it
#' @param design A design.
#' @param found A list of single values from the core.
#' @param levels Integer: the level chosen, and the current one.
#' @noRd
advice_message <- function(design, found, levels) {
  level <- name_level(design, found$level)
  chosen <- name_level(design, levels[1])
  counts <- function(n) {
    paste(count_of(found$dlts, "DLTs"), "in", count_of(n, "patients"))
  }
  dose <- if (is.null(design$agents)) "the dose" else "an agent's dose"
  prevent <- function(rule) paste0(" The rule ", rule, " would prevent this.")
  switch(
    found$name,
    toxic_level = paste0(
      level, " has had ", counts(found$known + found$pending), ", so the ",
      "probability that its DLT rate exceeds the target is ",
      percent(found$figure), " by its own counts. Yet ",
      if (is.na(levels[1])) {
        "backfill is open there or above."
      } else if (found$level == levels[1]) {
        "that level is advised."
      } else {
        "a higher dose is advised."
      }, prevent("eliminate_prob = 0.95")
    ),
    after_dlt = paste0(
      dose, " goes up although ",
      if (is.na(found$figure)) {
        "a DLT is in the last cohort, or was seen since it started."
      } else {
        paste(level, "has had", counts(found$known), "with a known outcome.")
      },
      prevent("coherent = TRUE")
    ),
    thin_followup = paste0(
      dose, " goes up although nobody at ", level, " has been followed for ",
      "half the window without a DLT; the longest is ",
      count_of(signif(found$figure, 3), design$time_unit), ".",
      prevent(paste("min_followup =", plain_number(design$window / 2)))
    ),
    untried_mtd = paste0(
      level, " is the ", name_aim(design), " although nobody with a known ",
      "outcome has had it.", prevent("min_at_mtd = 3")
    ),
    skips_level = paste0(
      chosen, " lies beyond ", level,
      if (is.na(found$figure)) {
        paste(
          ", which no patient has had, since someone was given more than the",
          "rules allow. Check that record, or give `current_level`."
        )
      } else if (found$figure == 1) {
        ", which is closed. To prevent this, add it to `closed_levels`."
      } else {
        paste(
          ", which no patient has had. The rule max_escalation = 1 would",
          "prevent this, unless `current_level` was set above the levels tried."
        )
      }
    ),
    dead_end = paste0(
      "the model favours a higher dose, but the limit on an increase allows ",
      "at most ", plain_number(found$figure), ", so the trial cannot reach ",
      level, ". To prevent this, add a dose between, or relax the limit."
    ),
    risky_start = paste0(
      "under the prior, ", level, " has a probability of ",
      percent(found$figure), " of an excessive DLT rate, which overdose ",
      "control would forbid for any later dose. Check the prior and ",
      "`start_level`."
    ),
    above_list = paste0(
      level, " is above the highest in the design. Check the records: the fit ",
      "and any limit on an increase take it as given."
    ),
    model_misfit = paste0(
      level, " has had ", counts(found$known), " with a known outcome, which ",
      "is very unlikely at its estimated rate of ", percent(found$figure),
      ". No rule prevents this: check the records and the prior, and weigh ",
      "the counts as well as the estimates."
    ),
    low_response = paste0(
      level, " is the best dose, yet ", found$responses, " of its ",
      count_of(found$assessed, "known outcomes"), " are responses. Its ",
      "estimated rate is ", percent(found$figure), ", against the ",
      plain_percent(design$efficacy$min_rate), " of interest."
    ),
    unexplored = paste0(
      "the trial has settled below ", level, ", which is admissible but ",
      "untried. Its response estimate comes from the skeletons alone, so ",
      "it may work better. No rule tries it."
    ),
    toxic_in_group = paste0(
      "the dose goes up although ", tolerant_rate(level, found), ".",
      prevent("coherent = TRUE")
    ),
    tie = paste0(
      level, " is exactly as good as ", chosen, ". No rule ",
      "settles this on the evidence, so the committee may choose either."
    ),
    tied_current = paste0(
      "the last patients started together at ", level, " and at ",
      name_level(design, levels[2]), ", and the move starts from the second. ",
      "Give `current_level` to choose."
    )
  )
}

#' The public columns of cautions about records
#' @param trial A trial.
#' @return A list of columns, with the `class` that a warning would have.
#' @noRd
record_cautions <- function(trial) {
  code <- trial$seen$caution
  kind <- replace(code, trial$seen$state == "late_dlt", "late_dlt")
  kind[trial$seen$state == "excluded" & nzchar(code)] <- "excluded_dlt"
  code <- c(code, trial$responses$caution)
  kind <- c(kind, trial$responses$caution)
  kinds <- intersect(names(record_messages), kind)
  row <- rep_len(seq_along(trial$records$id), length(kind))
  each <- function(type, describe) {
    vapply(kinds, \(one) describe(row[kind == one]), type, USE.NAMES = FALSE)
  }
  patients <- each("", function(rows) name_patients(trial$records$id[rows]))
  list(
    code = code[match(kinds, kind)],
    level = each(0L, function(rows) {
      level <- unique(listed_level(trial$design, trial$records$level[rows]))
      if (length(level) == 1) level else NA_integer_
    }),
    message = sprintf(unname(record_messages[kinds]), patients),
    class = paste0("dacrm_", kinds, recycle0 = TRUE)
  )
}

record_messages <- c(
  late_dlt = paste(
    "The DLT of %s came after the window, so the model does not count it.",
    "Check its date, and weigh it apart."
  ),
  excluded_dlt = "The DLT of excluded %s is not counted. Weigh it apart.",
  uncounted_dlt = paste(
    "The DLT of %s is dated after the data cut-off, so it is not counted.",
    "Check its date and `now`."
  ),
  short_complete = paste(
    "The assessment of %s is marked complete after less than half the window,",
    "and counts in full. If only the treatment ended, clear `status`."
  ),
  stale_contact = paste(
    "The last contact with pending %s was more than a fifth of the window",
    "before `now`, and follow-up counts only up to it. Update `end`, or set",
    "`status` if it is over."
  ),
  uncounted_response = paste(
    "The response of %s is not counted: it is after its window, after the",
    "data cut-off, or excluded. Check its date."
  ),
  overdue_response = paste(
    "The window for a response has passed for %s, but the last assessment was",
    "earlier, so it is still pending. Update `response_end`, or set",
    "`response_status` to \"complete\" if it was the final one."
  )
)

#' A design's cautions: how many pathways raise each, and the shortest
#' @param cautions A design's cautions, as a list of columns.
#' @noRd
pathway_caution_sentences <- function(cautions) {
  codes <- intersect(names(caution_labels), cautions$code)
  first <- match(codes, cautions$code)
  n <- lengths(lapply(split(cautions$pathway, cautions$code), unique))[codes]
  paste0(
    caution_labels[codes], " (", codes, "): ", count_of(n, "early pathways"),
    ". After ", sub("^$", "no patient", cautions$pathway[first]), ", the ",
    "decision is: ", cautions$decision[first], ". ", cautions$message[first]
  )
}

#' A pointer to a design's cautions, or `NULL` if it has none
#' @param design A checked design.
#' @noRd
design_caution_note <- function(design) {
  early <- design_cautions(design)
  if (length(early$code) > 0) {
    paste0(
      "Caution: a committee may question the advice on ",
      count_of(length(unique(early$pathway)), "early pathways"), " (",
      toString(unique(early$code)), "). See da_crm_cautions()",
      if (any(early$code %in% guarded_codes)) " and da_crm_guard()", "."
    )
  }
}

#' The percentage of trials that raise each caution, a column to a code
#' @param cautions A simulation's cautions, as a list of columns.
#' @param cells A list of `scenario` and `method`, a row each.
#' @noRd
caution_share_table <- function(cautions, cells) {
  key <- function(rows) paste(rows$scenario, rows$method, sep = "\r")
  codes <- intersect(names(caution_labels), cautions$code)
  sapply(codes, simplify = FALSE, function(code) {
    own <- take_rows(unclass(cautions), cautions$code == code)
    share <- own$share[match(key(cells), key(own))]
    modelled <- code %in%
      c("dead_end", "model_misfit", "tie", "low_response", "unexplored")
    judged <- cells$method %in%
      crm_methods |
      cells$method != "benchmark" & !modelled
    percent(replace(share, is.na(share) & judged, 0))
  })
}
