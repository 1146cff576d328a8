# Reading the site's file, and the menus that settle what is unclear in it.

# A menu's value for a header or a meaning has a prefix, so that it can never be
# taken for "no choice made".
app_choice <- function(text) {
  stats::setNames(sprintf("=%s", text), text)
}

#' What was chosen in the menus whose names have a prefix
#' @param typed A named list, a form's values.
#' @param prefix A string.
#' @return Character, named by the rest of each name; NA for "set aside".
#' @noRd
app_chosen <- function(typed, prefix) {
  chosen <- unlist(typed[startsWith(names(typed) %||% "", prefix)])
  chosen <- chosen[nzchar(chosen)]
  if (length(chosen) > 0) {
    values <- ifelse(chosen == "none", NA_character_, substring(chosen, 2))
    stats::setNames(values, substring(names(chosen), nchar(prefix) + 1))
  }
}

#' The columns that a design can use, named for the menus
#' @param design A design, or `NULL`.
#' @noRd
app_roles <- function(design) {
  rules <- design$rules
  c(
    Patient = "id",
    Dose = "dose",
    `Dose level` = "level",
    stats::setNames(nm = names(design$agents)),
    `First dose` = "start",
    `DLT or last contact` = "end",
    `Time of DLT` = "dlt_time",
    `Last contact` = "last_contact",
    `Follow-up` = "followup",
    DLT = "dlt",
    `Censored (0 is a DLT)` = "censored",
    Status = "status",
    Backfill = if (length(c(rules$backfill_per_level, rules$backfill_total))) {
      "backfill"
    },
    Group = if (!is.null(design$groups)) "group",
    if (!is.null(design$efficacy)) {
      c(
        Response = "response",
        `Response time` = "response_end",
        `Response follow-up` = "response_followup",
        `Response status` = "response_status"
      )
    }
  )
}

#' What a site's word in a column may mean, or `NULL` if it holds no words
#' @param role A string.
#' @param groups Character or `NULL`, the design's.
#' @noRd
app_meanings <- function(role, groups) {
  ends <- c("complete", "withdrawn", "replaced"[role == "status"], "excluded")
  switch(
    role,
    dlt = c(`A DLT` = "=yes", `No DLT so far` = "=no"),
    censored = c(`A DLT` = "=0", `No DLT so far` = "=1"),
    backfill = ,
    response = app_choice(c("yes", "no")),
    response_status = ,
    status = c(`Go by the times` = "=", app_choice(ends)),
    group = app_choice(groups)
  )
}

app_format_fields <- function() {
  app_fields(
    app_field(
      "date_format",
      "Dates",
      choices = c(
        Automatic = "",
        `31/12/2026` = "%d/%m/%Y",
        `12/31/2026` = "%m/%d/%Y",
        app_date_formats(),
        `Excel's day numbers` = "excel",
        `SAS's day numbers` = "sas"
      )
    ),
    app_field(
      "decimal_mark",
      "Decimal mark",
      choices = c(Automatic = "", Point = ".", Comma = ",")
    ),
    app_field("encoding", "Encoding", "text", placeholder = "Automatic")
  )
}

#' The rarer ways to write a date in figures, each named by an example
#' @noRd
app_date_formats <- function() {
  orders <- c("%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%y %m %d")
  formats <- outer(orders, c("/", ".", "-"), Vectorize(\(x, y) gsub(" ", y, x)))
  formats <- c(formats[-(1:2)], "%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M")
  example <- as.POSIXct("2026-12-31 17:00", "UTC")
  stats::setNames(formats, format(example, formats))
}

#' Read a file as the menus say
#' @param file A list of its `name` and `datapath`.
#' @param typed A named list, the form's values.
#' @param roles A result of `app_roles()`.
#' @param groups Character or `NULL`, the design's.
#' @return A result of `app_run()`, with the `menus` and the `words`' menus.
#' @noRd
app_read <- function(file, typed, roles, groups) {
  read <- function(...) {
    step <- app_step(
      "patients",
      "da_crm_read",
      c(quote(path), given, list(...))
    )
    app_run(c(step), list(path = file$datapath))
  }
  given <- app_arguments(app_format_fields(), typed)
  given$sheet <- unname(app_chosen(typed, "sheet"))
  given$columns <- app_chosen(typed, "column:")
  run <- read()
  # The reader types these columns only if they are named.
  optional <- run$seen$optional
  needed <- setdiff(intersect(names(optional), roles), names(given$columns))
  if (length(needed) > 0) {
    given$columns <- c(given$columns, optional[needed])
    run <- read()
  }
  unknown <- run$seen$unknown
  unknown$group <- setdiff(run$seen$words$group, groups)
  values <- lapply(stats::setNames(nm = names(unknown)), function(role) {
    meant <- app_chosen(typed, paste0("word:", role, ":"))
    meant[names(meant) %in% unknown[[role]]]
  })
  if (any(lengths(values) > 0)) {
    run <- read(values = Filter(length, values))
  }
  # The upload is stored under a name that the user would not know.
  stored <- paste0("The file \"", basename(file$datapath), "\"")
  if (isTRUE(startsWith(run$error %||% "", stored))) {
    rest <- substring(run$error, nchar(stored) + 1)
    run$error <- paste0("The file \"", file$name, "\"", rest)
  }
  run$steps <- c(call("<-", quote(path), file$source %||% file$name), run$steps)
  run$menus <- app_column_menus(run$seen, roles)
  run$words <- app_word_menus(unknown, roles, groups)
  run
}

#' Menus for the sheet and the columns
#' @param seen A list: what the reader saw.
#' @inheritParams app_read
#' @noRd
app_column_menus <- function(seen, roles) {
  menu <- function(name, label, choices) {
    app_field(name, label, choices = c(Automatic = "", choices))
  }
  headers <- unique(seen$headers[grepl("\\S", seen$headers)])
  columns <- c(app_choice(headers), `None: set it aside` = "none")
  c(
    if (length(seen$sheets) > 1) {
      list(menu("sheet:", "Sheet", app_choice(seen$sheets)))
    },
    if (length(headers) > 0) {
      Map(menu, paste0("column:", roles), names(roles), list(columns))
    }
  )
}

#' A menu for each word that the reader does not know
#' @param unknown A list of such words, named by role.
#' @inheritParams app_read
#' @noRd
app_word_menus <- function(unknown, roles, groups) {
  menus <- lapply(intersect(roles, names(unknown)), function(role) {
    meanings <- app_meanings(role, groups)
    # So many different words mean that the column is the wrong one.
    words <- if (length(meanings) > 0) utils::head(unknown[[role]], 30)
    lapply(words, function(word) {
      app_field(
        paste0("word:", role, ":", word),
        paste0(names(roles)[roles == role], ": \"", word, "\" means"),
        choices = c(`Choose` = "", meanings)
      )
    })
  })
  do.call(c, menus)
}
