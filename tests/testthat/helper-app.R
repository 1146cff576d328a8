skip_without_app <- function() {
  for (package in c("shiny", "bslib", "callr", "knitr", "xml2")) {
    testthat::skip_if_not_installed(package)
  }
}

# Runs `act(page)` against the app's server. `page` stands in for the browser:
# it sends whole forms with their revisions, and takes the server's fills.
with_app <- function(act, design = NULL, tab = "design") {
  skip_without_app()
  session <- shiny::MockShinySession$new()
  page <- mock_page(session, app_start(design))
  suppressPackageStartupMessages(shiny::testServer(
    da_crm_app(design),
    session = session,
    expr = {
      session$setInputs(tab = tab)
      act(page)
    }
  ))
}

mock_page <- function(session, start) {
  state <- new.env()
  state$typed <- list(
    design = start$typed,
    study = app_study_start(start$design)
  )
  state$revision <- c(
    design = 0,
    study = 0,
    records = 0,
    what_if = 0,
    decision = 0
  )
  state$unsent <- names(state$revision)
  edit <- function(form, values, clear = FALSE) {
    kept <- if (!clear) state$typed[[form]]
    state$typed[[form]] <- utils::modifyList(as.list(kept), values)
    state$unsent <- union(state$unsent, form)
  }
  unlockBinding("sendCustomMessage", session)
  session$sendCustomMessage <- function(type, message) {
    if (type == "fill") edit(message$form, message$values, message$clear)
  }
  send <- function() {
    forms <- stats::setNames(nm = state$unsent)
    state$unsent <- NULL
    state$revision[forms] <- state$revision[forms] + 1
    whole <- function(form) {
      list(revision = state$revision[[form]], values = state$typed[[form]])
    }
    if (length(forms) > 0) do.call(session$setInputs, lapply(forms, whole))
  }
  html <- function(output) {
    send()
    xml2::read_html(paste0("<div>", session$getOutput(output)$html, "</div>"))
  }
  find <- function(output, path) {
    trimws(xml2::xml_text(xml2::xml_find_all(html(output), path)))
  }
  set <- function(name, value) {
    send()
    do.call(session$setInputs, stats::setNames(list(value), name))
  }
  list(
    type = function(form, ...) edit(form, list(...)),
    typed = function(form) state$typed[[form]],
    find = find,
    text = function(output) gsub("\\s+", " ", find(output, "/*")),
    upload = function(input, path, name = basename(path)) {
      set(input, data.frame(name = name, datapath = path))
    },
    set = set,
    record = function() set("record", find("preview", "//@data-stamp")),
    download = function(output) {
      send()
      session$getOutput(output)
    },
    # Lets the app's other processes work, until an output matches.
    await = function(output, path) {
      for (attempt in 1:600) {
        found <- tryCatch(find(output, path), shiny.silent.error = \(x) NULL)
        if (length(found) > 0) {
          break
        }
        Sys.sleep(0.1)
        session$elapse(100)
      }
      found
    }
  )
}

# The variables that the page's R code leaves, run where only exports are seen.
run_page_code <- function(page, folder = tempdir()) {
  code <- parse(text = page$find("code", "//pre"))
  values <- new.env(parent = as.environment("package:stats"))
  exports <- getNamespaceExports("dacrm")
  list2env(mget(exports, asNamespace("dacrm")), values)
  withr::local_dir(folder)
  utils::capture.output(suppressMessages(eval(code, values)))
  values
}

example_design <- function(...) {
  da_crm_guard(pancreatic_design(dose_unit = "mg/m2", ...))
}

# An invented trial, as its site would send it and as a statistician would type
# it.
meeting_design <- function(...) {
  design <- da_crm_design(
    c(0.05, 0.12, 0.25, 0.40),
    0.25,
    28,
    "days",
    doses = c(100, 200, 400, 600),
    dose_unit = "mg",
    max_n = 24
  )
  update(design, ...)
}

meeting_lines <- c(
  "Subject,Dose (mg),Began,DLT,DLT date,Last contact,Status",
  "A1,100,05/01/2026,No,,02/02/2026,Ongoing",
  "A2,100,05/01/2026,No,,02/02/2026,Ongoing",
  "A3,100,06/01/2026,No,,03/02/2026,Ongoing",
  "B1,200,04/02/2026,Yes,11/02/2026,02/03/2026,Ongoing",
  "B2,200,09/02/2026,Pending,,02/03/2026,Ongoing",
  "B3,200,12/02/2026,Pending,,02/03/2026,Ongoing"
)

meeting_patients <- data.frame(
  id = c("A1", "A2", "A3", "B1", "B2", "B3"),
  level = rep(1:2, each = 3),
  start = as.Date("2026-01-01") + c(4, 4, 5, 34, 39, 42),
  end = as.Date("2026-01-01") + c(32, 32, 33, 41, 60, 60),
  dlt = c(0, 0, 0, 1, 0, 0)
)

upload_meeting <- function(page, path) {
  page$upload("records_file", path)
  page$type(
    "records",
    now = "2026-03-02",
    `column:start` = "=Began",
    date_format = "%d/%m/%Y",
    `word:dlt:Pending` = "=no",
    `word:status:Ongoing` = "="
  )
}

expect_same_fit <- function(actual, expected) {
  testthat::expect_identical(summary(actual), summary(expected))
  testthat::expect_equal(as.data.frame(actual), as.data.frame(expected))
}

markup <- "<img src=x onerror=alert(1)> `r stop()` \"); stop(\" \\ %s **b**"
