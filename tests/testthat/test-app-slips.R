# The slips that people make in a meeting.

test_that("a wrong file is flagged beside Record, after it and in the report", {
  with_app(design = meeting_design(), tab = "meeting", function(page) {
    upload_meeting(page, local_site_file(meeting_lines))
    page$type("decision", `decided:1` = "2 200")
    page$record()
    upload_meeting(page, local_site_file(meeting_lines[1:4]))
    page$text("advice")
    page$type("decision", `decided:1` = "2 200")
    notices <- function(output) page$find(output, "//*[@class='notice']")
    lost <- "^Caution: Records have been altered or have vanished.*B1"
    expect_length(grep(lost, notices("preview")), 1)
    expect_match(page$text("preview"), "Advice: escalate to level 2")
    page$record()
    expect_length(grep(lost, notices("advice")), 1)
    ledger <- readRDS(page$download("ledger"))
    expect_output(da_crm_section(ledger, "decision"), "have vanished")
  })
})

test_that("a choice does not outlast its data, and a record can be undone", {
  with_app(design = meeting_design(), tab = "meeting", function(page) {
    upload_meeting(page, local_site_file(meeting_lines))
    page$type("decision", `decided:1` = "3 400", note = "Why")
    expect_length(page$find("preview", "//button"), 1)
    page$type("records", now = "2026-03-01", closed_levels = "4")
    page$text("advice")
    expect_identical(
      page$typed("decision"),
      list(`decided:1` = "", note = "Why")
    )

    page$type("decision", `decided:1` = "3 400")
    page$record()
    page$set("take_back", 1)
    expect_match(page$text("advice"), "Meeting 1, not yet.*Closed: level 4")
    page$type("decision", `decided:1` = "1 100")
    page$record()
    ledger <- readRDS(page$download("ledger"))
    expect_equal(c(ledger$meeting, ledger$decided), c(1, 1))
    expect_identical(ledger$note, "Why")
    page$set("tab", "meeting")
    expect_no_match(page$text("downloads"), "Take back")
  })
})

test_that("an amendment starts from the ledger's design, and shows at Record", {
  design <- da_crm_guard(meeting_design(
    select = "highest",
    overdose_prob = 0.3
  ))
  saved <- withr::local_tempfile(fileext = ".rds")
  saveRDS(da_crm_ledger(design), saved)
  with_app(tab = "meeting", function(page) {
    page$upload("ledger_file", saved)
    page$set("copy_design", 1)
    upload_meeting(page, local_site_file(meeting_lines))
    page$type("records", amend = TRUE)
    expect_identical(run_page_code(page)$design, design)
    page$type("design", target = "0.3")
    page$text("advice")
    page$type("decision", `decided:1` = "wait")
    expect_match(page$text("preview"), "target changed from 0.25 to 0.3")
  })
})

test_that("a scenario that falls with dose is flagged, beside the accrual", {
  with_app(function(page) {
    typed <- "Slip: 0.05, 0.5, 0.2, 0.4\nSound: 0.1, 0.2, 0.2, 0.4"
    page$type("study", truth = typed, n_trials = "10")
    expect_match(page$text("sim_table"), "at a higher dose in: Slip[.]")
    expect_match(page$text("sim_table"), "Accrual is 0.05 patients a day")
  })
})
