# A meeting's steps: the draft that gives the advice, and the entry that records
# the decision.

app_meeting_fields <- function() {
  app_fields(
    app_field(
      "now",
      "Data cut-off (\"now\" in messages)",
      wide = TRUE,
      hint = "A date such as 2026-03-02, or a study time."
    ),
    app_field("closed_levels", "Close levels"),
    app_field("reopened_levels", "Reopen levels"),
    app_field("current_level", "Current level", placeholder = "Last patient's"),
    app_field("draw_seed", "Seed to randomise"),
    app_field("amend", "Amend the ledger's design to the Design tab's", "flag")
  )
}

#' The design that is in force in a ledger, even in one with no meeting
#' @param ledger A ledger.
#' @noRd
app_ledger_design <- function(ledger) {
  if (nrow(ledger) == 0) {
    ledger <- da_crm_meeting(ledger, NULL)
  }
  da_crm_entry(ledger, what = "design")
}

#' The meeting that the page shows
#' @param book `NULL`, or a list of the `ledger` and the `steps` that made it.
#' @param stated A result of `app_state_design()`; `NULL` if it is not used.
#' @param read A result of `app_read()`; `NULL` if there is no file.
#' @param settings A named list: the values of `app_meeting_fields()`.
#' @return A list with an `error` and its `field`; or else the ledger `shown`,
#'   whether it is `recorded`, its last `fit` and `design`, and the `steps`.
#'   With a file, it also has what the next entry needs.
#' @noRd
app_meeting <- function(book, stated, read, settings) {
  if (!is.null(read$error)) {
    return(list(error = read$error, field = "records_file"))
  }
  if (!is.null(stated$error)) {
    return(list(error = paste("Mend the Design tab first.", stated$error)))
  }
  if (is.null(read)) {
    return(if (NROW(book$ledger) > 0) app_shown(book$ledger, TRUE, book$steps))
  }
  app_draft(book, stated, read, settings)
}

#' The meeting that a file gives, before the committee has decided
#' @inheritParams app_meeting
#' @noRd
app_draft <- function(book, stated, read, settings) {
  settings$seed <- settings$draw_seed
  settings[c("draw_seed", "amend")] <- NULL
  arguments <- c(quote(ledger), quote(patients), settings)
  if (!is.null(book) && !is.null(stated)) {
    arguments$design <- quote(design)
  }
  opening <- if (is.null(book)) c(quote(ledger <- da_crm_ledger(design)))
  run <- app_run(
    c(opening, app_step("draft", "da_crm_meeting", arguments)),
    c(stated$values, read$values, book["ledger"])
  )
  if (!is.null(run$error)) {
    fields <- c(seed = "draw_seed", design = "amend")
    fields <- c(fields, names(app_meeting_fields()))
    return(c(run, field = app_blame(run$error, fields, "records_file")))
  }
  before <- c(book$steps, stated$steps, opening, read$steps)
  draft <- run$values$draft
  shown <- if (app_repeats_meeting(draft)) {
    app_shown(book$ledger, TRUE, before)
  } else {
    app_shown(draft, FALSE, c(before, utils::tail(run$steps, 1)))
  }
  c(
    shown,
    list(
      patients = read$values$patients,
      settings = settings,
      warnings = app_not_cautions(run$warnings, shown$fit),
      entry = list(before = before, arguments = arguments, values = run$values)
    )
  )
}

#' The warnings that do not repeat one of a fit's cautions
#' @param warnings Character or `NULL`.
#' @param fit A fit.
#' @noRd
app_not_cautions <- function(warnings, fit) {
  setdiff(warnings, da_crm_cautions(fit)$message)
}

#' A ledger's last meeting
#' @param ledger A ledger.
#' @param recorded A flag: is that meeting more than a draft?
#' @param steps The steps that gave the ledger.
#' @noRd
app_shown <- function(ledger, recorded, steps) {
  name <- as.name(if (recorded) "ledger" else "draft")
  list(
    shown = ledger,
    recorded = recorded,
    number = max(ledger$meeting),
    name = name,
    fit = da_crm_entry(ledger),
    design = da_crm_entry(ledger, what = "design"),
    steps = c(
      steps,
      name,
      bquote(fit <- da_crm_entry(.(name))),
      bquote(design <- da_crm_entry(.(name), what = "design"))
    )
  )
}

#' Whether a draft only says again what the meeting before it recorded
#' @param draft A ledger.
#' @noRd
app_repeats_meeting <- function(draft) {
  last <- max(draft$meeting)
  known <- function(meeting) {
    fit <- da_crm_entry(draft, meeting)
    list(
      draft$now[draft$meeting == meeting],
      da_crm_entry(draft, meeting, "patients"),
      summary(fit),
      da_crm_cautions(fit)
    )
  }
  last > 1 &&
    nrow(da_crm_entry(draft, what = "changes")) == 0 &&
    identical(known(last), known(last - 1))
}

#' A menu of decisions for each group
#'
#' A level's value has its dose too, so a renumbering cannot change a choice.
#' @param meeting A result of `app_meeting()`.
#' @noRd
app_decision_menus <- function(meeting) {
  advice <- summary(meeting$fit)
  levels <- unique(as.data.frame(meeting$fit)[c("level", "dose")])
  doses <- paste0("Treat at level ", levels$level, " (dose ", levels$dose, ")")
  doses <- stats::setNames(paste(levels$level, levels$dose), doses)
  actions <- c(Wait = "wait", `Stop the trial` = "stop")
  advisable <- c(`Complete the trial` = "complete", Randomise = "randomise")
  lapply(seq_len(nrow(advice)), function(at) {
    advised <- advisable %in% advice$decision[at] & is.na(advice$next_level[at])
    app_field(
      paste0("decided:", at),
      paste(c("The committee decides", advice$group[at]), collapse = " for "),
      choices = c(`Not yet decided` = "", doses, actions, advisable[advised]),
      wide = TRUE
    )
  })
}

#' Add a meeting with the committee's decision to a copy of the ledger
#' @param typed A named list, the decision's form.
#' @inheritParams app_decision_menus
#' @return `NULL` until every group has a decision; then a result of
#'   `app_run()`, whose `steps` make the new `ledger` from nothing.
#' @noRd
app_decide <- function(typed, meeting) {
  decided <- lapply(app_decision_menus(meeting), function(menu) {
    chosen <- intersect(typed[[menu$name]], menu$choices)
    if (length(chosen) == 1) app_numbers(sub(" .*", "", chosen))
  })
  if (any(lengths(decided) == 0)) {
    return(NULL)
  }
  names(decided) <- meeting$design$groups$names
  decision <- list(
    decided = if (length(decided) == 1) decided[[1]] else decided,
    note = app_text(typed[["note"]])
  )
  entry <- meeting$entry
  step <- app_step("ledger", "da_crm_meeting", c(entry$arguments, decision))
  run <- app_run(c(step), entry$values)
  run$steps <- c(entry$before, step)
  run$warnings <- app_not_cautions(run$warnings, meeting$fit)
  c(run, field = "decided:1")
}
