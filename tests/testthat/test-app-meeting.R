test_that("the example is the published trial before its sixteenth patient", {
  with_app(tab = "meeting", function(page) {
    expected <- da_crm_next(example_design(), pancreatic[1:15, ], now = 364)
    expect_same_fit(run_page_code(page)$fit, expected)
    expect_match(page$text("advice"), "made-up dates.*Advice: stay at level 4")
    expect_identical(
      page$await("estimates", "//td[6]"),
      sprintf("%.1f%%", 100 * expected$p_mean)
    )
    expect_length(page$await("meeting_plots", "//img"), 2)
  })
})

test_that("nothing of the example passes into a real trial", {
  with_app(tab = "meeting", function(page) {
    page$type("decision", `decided:1` = "wait")
    page$record()
    lines <- c("dose,start,end,dlt", "30,2026-05-01,,0")
    page$upload("records_file", local_site_file(lines))
    expect_identical(page$find("advice", "//@data-problem"), "now")
    page$type("records", now = "2026-06-01")
    expect_match(page$text("advice"), "Meeting 1, not yet.*example's design")
  })
})

test_that("menus settle a file's columns, words and dates", {
  with_app(design = meeting_design(), tab = "meeting", function(page) {
    path <- local_site_file(meeting_lines)
    page$upload("records_file", path)
    said <- tryCatch(da_crm_read(path), error = conditionMessage)
    expect_identical(
      page$find("advice", "//*[@data-problem='records_file']"),
      said
    )
    options <- page$find("column_menus", "//*[@data-name='column:start']/*")
    expect_identical(options[2:8], strsplit(meeting_lines[1], ",")[[1]])
    page$type("records", `column:start` = "=Began")
    expect_identical(
      page$find("word_menus", "//@data-name"),
      c("word:dlt:Pending", "word:status:Ongoing")
    )
    expect_match(page$text("advice"), "do not show one order")
    upload_meeting(page, path)
    expect_same_fit(
      run_page_code(page, dirname(path))$fit,
      da_crm_next(meeting_design(), meeting_patients, "2026-03-02")
    )
    expect_length(page$find("word_menus", "//select"), 2)
  })
})

test_that("row order, headers, sheets and the unit of time change nothing", {
  site <- meeting_patients[c(5, 2, 6, 1, 4, 3), ]
  names(site) <- c("Who", "Step", "From", "To", markup)
  path <- local_site_workbook(list(Old = site[1:2, ], New = site))
  design <- meeting_design(window = 4, time_unit = "weeks")
  with_app(design = design, tab = "meeting", function(page) {
    page$upload("records_file", path)
    chosen <- as.list(paste0("=", c("New", names(site))))
    names(chosen) <- c("sheet:", paste0("column:", names(meeting_patients)))
    do.call(page$type, c("records", now = "2026-03-02", chosen))
    expect_same_fit(
      run_page_code(page, dirname(path))$fit,
      da_crm_next(meeting_design(), meeting_patients, "2026-03-02")
    )
    expect_length(page$find("reading", "//img"), 0)
  })
})

test_that("a bad file takes the last one's advice away, and is named as text", {
  with_app(tab = "meeting", function(page) {
    page$upload("records_file", local_site_file("junk", ".xlsx"), markup)
    expect_match(
      page$text("advice"),
      paste0(markup, "\" is damaged"),
      fixed = TRUE
    )
    expect_length(page$find("advice", "//img | //strong"), 0)
    expect_length(page$find("downloads", "//a"), 0)
    expect_identical(parse(text = page$find("code", "//pre"))[[2]][[3]], markup)
  })
})

test_that("a decision is recorded once, with no supposition, and reopened", {
  path <- local_site_file(meeting_lines)
  saved <- withr::local_tempfile(fileext = ".rds")
  expected <- suppressWarnings(da_crm_meeting(
    da_crm_ledger(meeting_design()),
    meeting_patients,
    "2026-03-02",
    decided = 3,
    note = markup,
    closed_levels = 4
  ))
  with_app(design = meeting_design(), tab = "meeting", function(page) {
    upload_meeting(page, path)
    page$type("records", closed_levels = "4")
    page$type("what_if", `outcome:DLT:B2` = "yes", date = "2026-03-05")
    expect_match(page$text("hypothetical"), "Hypothetical advice")
    page$type("decision", `decided:1` = "wait")
    unseen <- page$find("preview", "//@data-stamp")
    page$type("decision", `decided:1` = "3 400", note = markup)
    page$set("record", unseen)
    expect_match(page$text("advice"), "Meeting 1, not yet recorded")
    expect_match(page$text("preview"), "overrides the advice.*above both")
    page$record()
    expect_match(page$text("advice"), "Meeting 1, recorded")
    expect_length(page$find("preview", "//button"), 0)

    page$upload("ledger_file", test_path("fixtures", "ledger-v1.rds"))
    expect_match(page$text("advice"), "you have not downloaded")
    page$set("dismiss_ledger", 1)
    file.copy(page$download("ledger"), saved)
    coded <- suppressWarnings(run_page_code(page, dirname(path))$ledger)
    expect_identical(readRDS(saved), coded)
  })
  expect_identical(as.data.frame(readRDS(saved)), as.data.frame(expected))
  expect_same_fit(da_crm_entry(readRDS(saved)), da_crm_entry(expected))

  # The ledger's design and closed level outrank the example on the other tab.
  with_app(tab = "meeting", function(page) {
    page$upload("ledger_file", saved)
    expect_match(page$text("advice"), "Meeting 1, recorded")
    later <- local_site_file(sub("02/03", "12/03", meeting_lines))
    upload_meeting(page, later)
    page$type("records", now = "2026-03-12")
    expect_match(page$text("advice"), "Meeting 2, not yet.*Closed: level 4")
    patients <- meeting_patients
    patients$end[5:6] <- as.Date("2026-03-12")
    expect_same_fit(
      run_page_code(page)$fit,
      da_crm_next(meeting_design(), patients, "2026-03-12", closed_levels = 4)
    )
  })
})

test_that("the Design tab reaches an open ledger only as an amendment", {
  with_app(design = meeting_design(), tab = "meeting", function(page) {
    upload_meeting(page, local_site_file(meeting_lines))
    page$type("decision", `decided:1` = "2 200")
    page$record()
    page$type("design", target = "0.3")
    expect_match(page$text("advice"), "differs from the Design tab's")
    expect_identical(run_page_code(page)$design, meeting_design())
    page$type("records", amend = TRUE)
    expect_match(page$text("advice"), "target changed from 0.25 to 0.3")
    expect_identical(run_page_code(page)$design, meeting_design(target = 0.3))
  })
})

test_that("each group has its codes settled and its own decision", {
  lines <- c("level,followup,dlt,Stratum", "2,84,0,A", "2,40,0,A", "1,20,1,B")
  with_app(design = group_design(), tab = "meeting", function(page) {
    page$upload("records_file", local_site_file(lines))
    page$type("records", `word:group:A` = "=fit", `word:group:B` = "=frail")
    page$type("decision", `decided:1` = "2 2")
    expect_length(page$find("preview", "//button"), 0)
    page$type("decision", `decided:2` = "wait")
    page$record()
    patients <- data.frame(
      level = c(2, 2, 1),
      followup = c(84, 40, 20),
      dlt = c(0, 0, 1),
      group = c("fit", "fit", "frail")
    )
    expected <- da_crm_meeting(
      da_crm_ledger(group_design()),
      patients,
      decided = list(fit = 2, frail = "wait")
    )
    ledger <- readRDS(page$download("ledger"))
    expect_identical(as.data.frame(ledger), as.data.frame(expected))
  })
})
