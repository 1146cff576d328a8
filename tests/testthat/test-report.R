skip_if_not_installed("rmarkdown")
skip_if_not_installed("xml2")
skip_if_not(rmarkdown::pandoc_available("2.0"))

texts <- function(file, path) {
  if (endsWith(file, ".docx")) {
    page <- xml2::read_xml(unz(file, "word/document.xml"))
  } else {
    page <- xml2::read_html(file)
  }
  gsub("\\s+", " ", trimws(xml2::xml_text(xml2::xml_find_all(page, path))))
}

awkward <- c(
  "<b>1</b>",
  "5%s",
  "{x}",
  "a|b",
  "`r 1+1`",
  "\\(x\\) $y$",
  "\u00e9 *_[a](b)",
  "1. -- \"q\""
)
labels <- c("<i>", "10%", "{d}", "a|b", "`", "& more")
patients <- cbind(id = awkward, outcomes("1NNN 2NTN 3PP"))
fit <- da_crm_next(paper_design(doses = labels), patients)

test_that("ids, labels and titles come out as typed in HTML and Word", {
  for (format in c(".html", ".docx")) {
    file <- withr::local_tempfile(fileext = format)
    da_crm_report(fit, file, title = "Trial <i>7</i> `x` *5%*")
    html <- format == ".html"
    expect_true(all(
      c(awkward, labels) %in% texts(file, if (html) "//td" else "//w:tc")
    ))
    paragraphs <- texts(file, if (html) "//p|//h1|//li" else "//w:p")
    expect_true(all(
      c("Trial <i>7</i> `x` *5%*", summary(fit)$reason) %in% paragraphs
    ))
    for (part in c(
      "Data cut-off",
      "Best case",
      "Worst case",
      "Checksum",
      "Computed with dacrm"
    )) {
      expect_match(paragraphs, part, all = FALSE)
    }
    expect_length(texts(file, if (html) "//img" else "//w:drawing"), 3)
  }
})

test_that("no title or file name reaches a shell, R or Pandoc as code", {
  withr::local_dir(withr::local_tempdir())
  started <- da_crm_next(paper_design(), NULL)
  for (title in c("Cohort$3", "`touch a` $(touch b) `r 1+1` \\ \" ' &amp;")) {
    file <- "$HOME `touch c` $(touch d).html"
    da_crm_report(started, file, title = title, overwrite = TRUE)
    expect_identical(texts(file, "//h1[@class='title toc-ignore']"), title)
    expect_identical(list.files(), file)
  }
})

test_that("a label cannot put live HTML in the appendix", {
  label <- "<!--html_preserve--><blink>x</blink><!--/html_preserve-->"
  design <- paper_design(doses = c(label, 2:6), max_n = 6)
  truth <- stats::setNames(list(paper_truth), label)
  file <- withr::local_tempfile(fileext = ".html")
  da_crm_report(simulate(design, truth, n_trials = 5), file, title = label)
  expect_length(texts(file, "//blink"), 0)
  expect_true(label %in% texts(file, "//td"))
})

test_that("a file is replaced only on request, and only by a whole report", {
  folder <- withr::local_tempdir()
  file <- file.path(folder, "report.html")
  writeLines("old", file)
  expect_refusal(da_crm_report(fit, file), "overwrite")
  broken <- fit
  attr(broken, "context")$trial$design$prior_var <- -1
  expect_refusal(
    suppressMessages(da_crm_report(broken, file, overwrite = TRUE)),
    "could not be written"
  )
  expect_identical(readLines(file), "old")
  expect_identical(
    list.files(folder, all.files = TRUE, no.. = TRUE),
    "report.html"
  )
  expect_refusal(da_crm_report(fit, file.path(folder, "report.pdf")), ".docx")
  expect_refusal(
    da_crm_report(fit, file.path(folder, "no", "report.html")),
    "folder"
  )
  da_crm_report(da_crm_next(paper_design(), NULL), file, overwrite = TRUE)
  expect_match(texts(file, "//p"), "Decision: start at level 1", all = FALSE)
})

test_that("the checksum follows the records and nothing else", {
  checksum <- function(patients) {
    records_checksum(check_trial(paper_design(), patients)$records)
  }
  file <- withr::local_tempfile()
  writeBin(charToRaw("id\tlevel\tdlt\tstatus\tfollowup\n1\t1\t1\t\t2"), file)
  expect_identical(
    checksum(cbind(outcomes("1T"), note = "x")),
    unname(tools::md5sum(file))
  )
  expect_false(checksum(outcomes("1N")) == checksum(outcomes("1T")))
})

test_that("the appendix's code writes the same tables again", {
  withr::local_dir(withr::local_tempdir())
  scale <- 2
  design <- grid_design(
    skeleton = da_crm_skeleton(0.3, 6, 3),
    orderings = rbind(1:6, c(1, 4, 2, 5, 3, 6)),
    model = "logistic",
    max_n = 12,
    overdose_prob = 0.7,
    onset_shares = 1:3 / 6
  )
  sim <- simulate(
    design,
    list("a ``` \"b\"" = 1:6 / 7, "<2>" = 1:6 / 13),
    method = c("da", "tite"),
    dropout = 0.1,
    seed = NULL,
    n_trials = 50,
    onset = rep(
      list("uniform", function(t) (t / 3)^2, function(t) {
        stats::pexp(t / scale)
      }),
      2
    )
  )
  da_crm_report(sim, "first.html")
  code <- xml2::xml_text(xml2::xml_find_first(
    xml2::read_html("first.html"),
    "//pre"
  ))
  elsewhere <- new.env(parent = globalenv())
  eval(parse(text = code), elsewhere)
  expect_identical(da_crm_trials(elsewhere$sim), da_crm_trials(sim))
  expect_gt(length(texts("first.html", "//table")), 10)
  expect_identical(
    texts("appendix.html", "//table"),
    texts("first.html", "//table")
  )
})

# Makes each table come with a warning, a message and a progress bar.
local_noisy_tables <- function(frame = parent.frame()) {
  withr::local_options(cli.progress_show_after = 0, .local_envir = frame)
  noise <- quote({
    warning("Noisy warning")
    message("Noisy message")
    cli::cli_progress_bar("Noisy bar", total = 2)
    cli::cli_progress_update(force = TRUE)
    cli::cli_progress_done()
  })
  home <- asNamespace("dacrm")
  suppressMessages(trace("write_table", noise, print = FALSE, where = home))
  withr::defer(suppressMessages(untrace("write_table", where = home)), frame)
}

expect_noise_outside <- function(writing, file) {
  heard <- evaluate_promise(writing)
  expect_match(heard$warnings, "^Noisy warning$")
  expect_match(heard$messages, "Noisy message", all = FALSE)
  expect_match(heard$messages, "Noisy bar", all = FALSE)
  text <- texts(file, if (endsWith(file, ".docx")) "//w:body" else "//body")
  expect_match(text, "Table 1")
  expect_no_match(text, "Noisy|Warning")
}

test_that("warnings, messages and progress go to the console, not the report", {
  withr::local_dir(withr::local_tempdir())
  sim <- simulate(paper_design(max_n = 6), n_trials = 5)
  local_noisy_tables()
  expect_noise_outside(da_crm_report(fit, "meeting.html"), "meeting.html")
  expect_noise_outside(da_crm_report(sim, "appendix.docx"), "appendix.docx")
})

test_that("the template knits on its own, and passes its warnings on", {
  withr::local_dir(withr::local_tempdir())
  rmarkdown::draft("appendix.Rmd", "protocol-appendix", "dacrm", edit = FALSE)
  lines <- readLines("appendix.Rmd")
  # Users state their design in the first chunk, whose output is hidden.
  own <- match("sim <- params$result", lines)
  writeLines(append(lines, "warning('Own design')", own), "appendix.Rmd")
  knit <- function() {
    rmarkdown::render("appendix.Rmd", quiet = TRUE, envir = new.env())
  }
  local_noisy_tables()
  expect_noise_outside(expect_warning(knit(), "Own design"), "appendix.docx")
  expect_true("Operating characteristics" %in% texts("appendix.docx", "//w:p"))
})

test_that("a table of many levels is cut into panels that lose none", {
  design <- da_crm_design(
    1:13 / 20,
    0.3,
    3,
    "months",
    doses = 101:113,
    max_n = 6
  )
  sim <- simulate(design, 1:13 / 20, n_trials = 5)
  lines <- utils::capture.output(da_crm_section(sim, "results"))
  headers <- grep("^[|]Method [|] Dose", lines, value = TRUE)
  doses <- regmatches(headers, gregexpr("1[01][0-9]", headers))
  expect_identical(lengths(doses), c(4L, 4L, 5L))
  expect_identical(unlist(doses), as.character(101:113))
})

section_text <- function(x, section) {
  file <- withr::local_tempfile(fileext = ".md")
  page <- withr::local_tempfile(fileext = ".html")
  utils::capture.output(da_crm_section(x, section), file = file)
  rmarkdown::pandoc_convert(file, output = page)
  texts(page, "//p|//li|//tr")
}

test_that("a ledger's report has the changes, the decisions and room to sign", {
  ledger <- da_crm_ledger(paper_design(doses = labels))
  ledger <- da_crm_meeting(
    ledger,
    patients[1:3, ],
    decided = 1,
    note = awkward[5]
  )
  ledger <- da_crm_meeting(ledger, patients)
  file <- withr::local_tempfile(fileext = ".docx")
  paragraphs <- texts(da_crm_report(ledger, file), "//w:p")
  expect_true(all(c("level 1 (dose <i>) !", awkward[5]) %in% paragraphs))
  expect_match(
    paragraphs,
    "Patient `r 1+1` had a DLT",
    all = FALSE,
    fixed = TRUE
  )
  expect_match(paragraphs, "^The committee decided: _+$", all = FALSE)
  expect_match(paragraphs, "Signature _+ Date", all = FALSE)
  expect_match(
    section_text(ledger[1, ], "decision")[1],
    "overrides the advice"
  )
})

test_that("those who left are not counted as evaluable", {
  left <- cbind(
    outcomes("1NTPPPP"),
    status = c("", "", "", "replaced", "withdrawn", "excluded")
  )
  expect_match(
    section_text(da_crm_next(paper_design(), left), "decision")[1],
    "Evaluable patients: 3, of whom 1 .* 1 pending. Not evaluable: 1 withdrawn"
  )
})

test_that("the appendix leads with a summary, and numbers every caption", {
  design <- paper_design(doses = 1:6 * 10, dose_unit = "mg", max_n = 12)
  sim <- simulate(
    design,
    da_crm_scenarios(design)[c(1, 4)],
    method = c("da", "boin")
  )
  file <- da_crm_report(sim, withr::local_tempfile(fileext = ".html"))
  numbers <- function(captions) {
    as.integer(sub("^\\w+ ([0-9]+).*", "\\1", captions))
  }
  expect_identical(
    numbers(texts(file, "//caption")),
    seq_along(texts(file, "//table"))
  )
  figures <- texts(file, "//div[@*='Image Caption']")
  expect_identical(numbers(figures), seq_along(texts(file, "//img")))
  expect_false(any(grepl("Warning", texts(file, "//pre"))))
  means <- summary(sim)
  cells <- sprintf(
    "%.1f%% / %.1f / %.1f",
    100 * means$correct,
    means$above_mtd,
    means$duration
  )
  expect_identical(
    texts(file, "(//table)[1]//td"),
    c("All too toxic", cells[1:2], "MTD at 30 mg", cells[3:4])
  )
})

test_that("the table under partial follow-up is the advice for those data", {
  design <- paper_design(method = "tite_linear")
  rows <- section_text(simulate(design, n_trials = 2), "partial")
  advice <- vapply(c(0.75, 1.5, 2.25), FUN.VALUE = "", function(time) {
    data <- data.frame(level = rep(1:2, each = 3), dlt = c(0, 0, 0, 1, 0, 0))
    fit <- da_crm_next(
      design,
      cbind(data, followup = c(3, 3, 3, 1.5, time, time))
    )
    mark <- if (nrow(da_crm_cautions(fit)) > 0) " !"
    paste0("[a-z -]+ ", summary(fit)$next_level, mark)
  })
  expect_match(
    rows,
    paste0("^1NNN 2TPP", paste(advice, collapse = ""), "$"),
    all = FALSE
  )
})

test_that("a combination's figures are laid out as its grid", {
  truth <- cbind(c(0.1, 0.2, 0.4), c(0.15, 0.3, 0.6))
  rows <- section_text(
    simulate(grid_design(), truth, n_trials = 2),
    "assumptions"
  )
  expect_identical(
    utils::tail(rows, 4),
    c("A B 1 B 2", "Scenario 1 10 10.0 15.0", "20 20.0 *30.0", "30 40.0 60.0")
  )
})
