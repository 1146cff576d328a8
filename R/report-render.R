#' Write a meeting report or a protocol appendix
#'
#' From a fit or a ledger, `da_crm_report()` writes the document for a
#' dose-escalation meeting; from a simulation, an appendix for the protocol. A
#' ledger's report is of its last meeting, so `ledger[1:2, ]` gives the
#' second's. It needs rmarkdown and Pandoc. A failed run leaves no file behind.
#'
#' To edit the appendix, start from its template with
#' `rmarkdown::draft("appendix.Rmd", "protocol-appendix", "dacrm")`. The
#' template calls `da_crm_section()`, which writes one part of either document
#' in a chunk with `results = "asis"`.
#'
#' The data's checksum is the MD5 of the records as the package read them, so it
#' ignores the file's format and any other columns.
#'
#' @param x A result of [da_crm_next()], [da_crm_meeting()] or [da_crm_sim()].
#' @param file A string, the path to write. Its extension, `.html` or `.docx`,
#'   chooses the format.
#' @param ... Must be empty; the arguments after it must be named.
#' @param title A string, or `NULL` for a standard title.
#' @param overwrite A flag: may an existing file be replaced?
#' @param section A string.
#'   * For a fit: `"decision"`, `"estimates"`, `"timeline"`, `"patients"`,
#'     `"outlook"`, `"pathways"`, `"design"`, `"rules"`, `"signatures"` or
#'     `"provenance"`.
#'   * For a ledger: those, `"changes"` or `"decisions"`.
#'   * For a simulation: `"summary"`, `"cautions"`, `"design"`, `"rules"`,
#'     `"priors"`, `"onset"`, `"pathways"`, `"hypothetical"`, `"partial"`,
#'     `"assumptions"`, `"results"`, `"plot"`, `"conduct"`, `"example"` or
#'     `"code"`.
#' @return `da_crm_report()` returns `file`, and `da_crm_section()` returns `x`,
#'   both invisibly.
#' @examples
#' design <- da_crm_design(
#'   c(0.10, 0.15, 0.20, 0.25), 0.20, 63, "days", doses = c(20, 30, 40, 50)
#' )
#' fit <- da_crm_next(design, pancreatic[1:15, ], now = 364)
#' da_crm_section(fit, "outlook")
#' @examplesIf requireNamespace("rmarkdown") && rmarkdown::pandoc_available()
#' \donttest{
#' da_crm_report(fit, tempfile(fileext = ".html"))
#' }
#' @export
da_crm_report <- function(x, file, ..., title = NULL, overwrite = FALSE) {
  check_dots_empty(...)
  check_required("x", "file")
  kind <- report_kind(x)
  file <- check_report_file(file, check_flag(overwrite, "overwrite"))
  title <- check_optional(title, check_string, "title") %||% kind$title
  need_package("rmarkdown", "write reports")
  if (!rmarkdown::pandoc_available("2.0")) {
    abort("Reports need Pandoc 2 or later. Install it from https://pandoc.org.")
  }
  folder <- tempfile("dacrm-report-")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  extension <- fold_case(tools::file_ext(file))
  # As an argument, this would run where place_file() suppresses warnings.
  rendered <- render_report(x, kind$template, title, extension, folder)
  place_file(rendered, file)
  invisible(file)
}

#' @rdname da_crm_report
#' @export
da_crm_section <- function(x, section) {
  check_required("x", "section")
  kind <- report_kind(x)
  section <- check_choice(section, "section", names(kind$sections))
  kind$sections[[section]](kind$flat %||% x, kind$context)
  invisible(x)
}

#' What sets the two documents apart
#' @param x Any object.
#' @noRd
report_kind <- function(x) {
  if (inherits(x, "da_crm_fit")) {
    return(list(
      context = result_context(x, "da_crm_fit"),
      title = "Dose-escalation meeting report",
      template = "meeting-report.Rmd",
      sections = meeting_sections()
    ))
  }
  if (inherits(x, "da_crm_ledger")) {
    context <- ledger_context(x)
    return(list(
      context = context,
      title = paste("Dose-escalation meeting", last_meeting(context)),
      template = "meeting-report.Rmd",
      sections = ledger_sections()
    ))
  }
  if (!inherits(x, "da_crm_sim")) {
    abort_argument(
      "x",
      "a ledger, or a result of da_crm_next() or da_crm_sim()",
      x
    )
  }
  flat <- flat_sim(result_context(x, "da_crm_sim"))
  list(
    flat = flat,
    context = intact_context(flat),
    title = "Appendix: the dose-finding design",
    template = "templates/protocol-appendix/skeleton/skeleton.Rmd",
    sections = appendix_sections()
  )
}

#' Check where a report is to go
#' @param file Any object.
#' @param overwrite A flag.
#' @noRd
check_report_file <- function(file, overwrite) {
  file <- check_string(file, "file")
  if (!fold_case(tools::file_ext(file)) %in% c("html", "htm", "docx")) {
    abort_argument("file", "a path that ends in .html or .docx", file)
  }
  if (!dir.exists(dirname(file)) || file.access(dirname(file), 2) != 0) {
    abort("The folder of `file` is missing or read-only: ", dirname(file))
  }
  if (dir.exists(file)) {
    abort("`file` is a folder: ", file)
  }
  if (file.exists(file) && !overwrite) {
    abort("`file` exists: ", file, ". Set `overwrite = TRUE` to replace it.")
  }
  file
}

#' Render a document in a scratch folder
#' @param x A fit, a ledger or a simulation.
#' @param template A string, a path under the package's rmarkdown folder.
#' @param title,extension,folder Strings.
#' @return The document's path.
#' @noRd
render_report <- function(x, template, title, extension, folder) {
  installed <- function(path) system.file("rmarkdown", path, package = "dacrm")
  file.copy(installed(c("report.css", "report.docx")), folder)
  # The title goes in the file, since Pandoc's arguments pass through a shell.
  lines <- readLines(installed(template))
  lines[match(TRUE, startsWith(lines, "title:"))] <-
    paste0("title: \"", escape_markdown(title), "\"")
  source <- file.path(folder, "source.Rmd")
  writeLines(lines, source)
  format <- if (extension == "docx") {
    rmarkdown::word_document(reference_docx = "report.docx")
  } else {
    rmarkdown::html_document(
      theme = NULL,
      highlight = "tango",
      mathjax = NULL,
      css = "report.css"
    )
  }
  # The report may be written from within another knitr document.
  old <- options(knitr.duplicate.label = "allow")
  on.exit(options(old))
  tryCatch(
    rmarkdown::render(
      source,
      format,
      params = list(result = x),
      envir = new.env(parent = baseenv()),
      quiet = TRUE
    ),
    error = function(cause) {
      abort("The report could not be written: ", conditionMessage(cause))
    }
  )
}

#' Put a finished file in place in one step
#' @param from,to Strings, paths.
#' @noRd
place_file <- function(from, to) {
  beside <- tempfile(".dacrm-", dirname(to))
  on.exit(unlink(beside, expand = FALSE))
  placed <- suppressWarnings(file.copy(from, beside) && file.rename(beside, to))
  if (!placed) {
    abort("`file` could not be written. Is it open in another program? ", to)
  }
}
