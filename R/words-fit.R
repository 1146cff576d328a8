# A fit as a clinician reads it: the decision and its reason, then the table.

#' @export
print.da_crm_fit <- function(x, ...) {
  context <- printable_context(x)
  if (is.null(context)) {
    return(NextMethod())
  }
  for (part in fit_parts(context)) {
    rows <- if (is.null(part$group)) x else x[x$group == part$group, ]
    print_paragraphs(c(
      decision_headline(part),
      caution_sentences(part),
      part$summary$reason,
      enrolment_sentences(part)
    ))
    cat("\n")
    if (nrow(rows) > 0) {
      print_table(fit_table(rows, part))
      cat("\n")
    }
    if (has_response(part$trial$design)) {
      print_table(response_table(rows, part))
      cat("\n")
    }
    notes <- part_notes(part)
    print_paragraphs(c(notes, ""[length(notes) > 0 && !is.null(part$group)]))
  }
  print_paragraphs(model_notes(context))
  invisible(x)
}

#' The decision in one line
#' @param context A fit's context.
#' @noRd
decision_headline <- function(context) {
  paste0(context$headline %||% "Decision", ": ", advice_phrase(context), ".")
}

#' The decision as a phrase, in which a draw is not mistaken for a judgement
#' @inheritParams decision_headline
#' @noRd
advice_phrase <- function(context) {
  design <- context$trial$design
  level <- context$summary$next_level
  if (!is.na(level) && sum(context$columns[["p_assign"]] > 0) > 1) {
    return(paste0(name_level(design, level), ", drawn at random"))
  }
  decision_phrase(design, context$summary)
}

#' The next cohort's chances and size, and where backfill may go
#' @param context A fit's context.
#' @noRd
enrolment_sentences <- function(context) {
  design <- context$trial$design
  size <- context$summary$next_size
  open <- which(context$columns$backfill_open %||% FALSE)
  c(
    draw_sentence(context),
    last_places_sentence(context),
    if (isTRUE(size > 0)) {
      paste0("The next cohort has ", count_of(size, "patients"), ".")
    },
    if (length(open) > 0) {
      paste0("Backfill is open at ", join_words(name_level(design, open)), ".")
    } else if (has_backfill(design)) {
      "No level is open for backfill."
    }
  )
}

#' Each caution as a paragraph
#' @param context A fit's context.
#' @noRd
caution_sentences <- function(context) {
  sprintf("Caution: %s", fit_cautions(context)$message)
}

#' The probabilities that the rules use, and that of exceeding the target
#' @param rows A fit or a prior, or its columns.
#' @param design A design.
#' @noRd
excess_columns <- function(rows, design) {
  rules <- design$rules
  over <- function(limit) paste0("P(>", plain_percent(limit), ")")
  chances <- list()
  interval <- rules$target_interval
  if (is.null(interval) || is.null(rules$overdose_limit)) {
    chances[[over(design$target)]] <- rows$p_overdose
  }
  if (!is.null(interval)) {
    low <- plain_number(100 * interval[1])
    within <- paste0("P(", low, "-", plain_percent(interval[2]), ")")
    headings <- c(paste0("P(<", low, "%)"), within, over(interval[2]))
    chances[headings] <- unclass(rows)[interval_figures]
  }
  if (!is.null(rows$p_over_limit)) {
    chances[[over(rules$overdose_limit)]] <- rows$p_over_limit
  }
  lapply(chances, percent)
}

interval_figures <- c("p_under", "p_target", "p_excess")

#' A fit's rows as text
#' @param fit A fit, or its columns.
#' @param context Its context.
#' @noRd
fit_table <- function(fit, context) {
  design <- context$trial$design
  if (length(fit$level) == count_levels(design) && !is.null(context$unlisted)) {
    fit <- bind_columns(list(context$columns, context$unlisted))
    fit <- take_rows(fit, order(fit$dose))
  }
  marks <- cbind(
    ifelse(fit$recommended, "next", NA),
    ifelse(fit$level %in% context$summary$mtd_level, "MTD", NA),
    ifelse(fit$level %in% context$trial$closed_levels, "closed", NA),
    ifelse(fit$level %in% context$ruled_out, "ruled out", NA)
  )
  table <- list(
    fit$n,
    fit$n_dlt,
    fit$n_pending,
    percent(fit$p_mean),
    percent_range(fit$p_lower, fit$p_upper)
  )
  interval <- paste(plain_percent(context$settings$conf_level), "interval")
  c(
    level_columns(design, fit$level),
    stats::setNames(table, c("n", "DLTs", "Pending", "Rate", interval)),
    excess_columns(fit, design),
    list(` ` = apply(marks, 1, function(mark) toString(mark[!is.na(mark)])))
  )
}
