# Damaged input of the kinds that random mutation has shown to be dangerous.

test_that("bytes that are not text are reported like any other bad cell", {
  design <- site_design()
  patient <- data.frame(level = 1, dlt = 0, start = "2026-01-05", end = NA)
  # A stray byte, a surrogate, a code beyond Unicode, and both non-characters.
  broken <- list(
    0xff,
    c(0xed, 0xa0, 0x80),
    c(0xf4, 0x90, 0x80, 0x80),
    c(0xef, 0xbf, 0xbe),
    c(0xef, 0xbf, 0xbf)
  )
  for (bytes in broken) {
    spoil <- \(text) mark_utf8(rawToChar(c(charToRaw(text), as.raw(bytes))))
    expect_refusal(read_start_end(spoil("2026-01-05"), NA), "real date")
    expect_refusal(da_crm_next(design, patient, spoil("2026-01-09")), "`now`")
    expect_refusal(da_crm_next(design, spoil("1NNN")), "`patients`")
    noted <- patient
    noted[[spoil("note")]] <- "x"
    expect_identical(read_quietly(noted)$start, as.Date("2026-01-05"))
  }
})

test_that("a long outcome string is read to its end", {
  text <- paste0(strrep("1NNN ", 200), "2TTN")
  fit <- da_crm_next(paper_design(max_n = NULL), text)
  expect_equal(fit$n[1:2], c(600, 3))
  expect_refusal(da_crm_next(paper_design(), paste(text, "?")), "`patients`")
})

test_that("a workbook with a malformed cell is refused, on any sheet", {
  skip_if_not_installed("zip")
  spoiled <- function(sheet, from, to) {
    sheets <- list(Data = site_records, Notes = data.frame(note = 1:3))
    merge <- \(workbook) openxlsx::mergeCells(workbook, 1, 2, 3:4)
    path <- local_site_workbook(sheets, merge)
    part <- sprintf("xl/worksheets/sheet%d.xml", sheet)
    read_quietly(edit_part(path, part, \(xml) sub(from, to, xml, fixed = TRUE)))
  }
  for (address in c("a2", "$A$2", "A0", "A99999999999")) {
    to <- sprintf("r=\"%s\"", address)
    expect_refusal(spoiled(1, "r=\"A2\"", to), "address")
  }
  expect_refusal(spoiled(2, "r=\"A2\"", "r = 'A2:A3'"), "address")
  expect_refusal(spoiled(1, "B3:B4", "B0:B4"), "address")
  expect_refusal(spoiled(1, "t=\"s\"", "t=\"inlineStr\""), "inline text")
  expect_refusal(spoiled(1, "<row r=\"2", "<rowr=\"2"), "malformed")
  expect_identical(spoiled(1, "<row ", "<!-- < --><row "), site_records)
  inline <- "t=\"inlineStr\"><is><t>id</t></is>"
  expect_identical(spoiled(1, "t=\"s\"><v>0</v>", inline), site_records)
  expect_identical(spoiled(1, "B3:B4", "B3:B1048576"), site_records)
})

edit_context <- function(x, path, value) {
  attr(x, "context")[[path]] <- value
  x
}

test_that("an edited result is refused before it can size an allocation", {
  design <- paper_design(max_n = 6)
  fit <- da_crm_next(design, outcomes("1NNP"))
  for (n in c(0, 3e9, 1e300)) {
    edited <- edit_context(fit, c("trial", "design", "n_intervals"), n)
    expect_refusal(da_crm_patients(edited), "n_intervals")
  }
  sim <- simulate(design, n_trials = 1)
  edited <- edit_context(sim, c("design", "max_n"), 1e12)
  expect_refusal(da_crm_patients(edited), "max_n")
})

test_that("an edited result whose columns differ in length is refused", {
  design <- paper_design()
  patients <- outcomes("1NNP")
  fit <- da_crm_next(design, patients, engine = "gibbs", seed = 1)
  edited <- edit_context(fit, c("draws", "model"), 1L)
  expect_refusal(da_crm_posterior(edited, "draws"), "Invalid draws")
  pathways <- da_crm_pathways(design, patients, cohorts = 1)
  edited <- edit_context(pathways, c("tree", "pending_dlts"), list(integer()))
  expect_refusal(da_crm_patients(edited), "pending_dlts")
})

test_that("the core refuses sizes and columns that R should never send", {
  trial <- attr(da_crm_next(paper_design(), "1NNT"), "context")$trial
  input <- c(core_trial(trial), tail = 0.05, seed = 1, n_draws = 1000)
  refuse <- function(path, value) {
    input[[path]] <- value
    expect_refusal(call_core("fit_gibbs", input), utils::tail(path, 1))
  }
  for (name in c("first_agent", "second_agent", "n_groups", "cohort_size")) {
    refuse(c("design", name), 3e9)
  }
  for (name in c("start", "end", "event", "backfill", "group")) {
    refuse(c("records", name), 1)
  }
  refuse(c("design", "model_prior"), c(0.5, 0.5))
  refuse("n_draws", 3e9)
  sizes <- list(target = 0.3, max_n = 3e9)
  expect_refusal(call_core("boin_boundaries", sizes), "max_n")
  expect_refusal(call_core("fit"), "routine")
})

test_that("a saved file with values that R cannot hold is never opened", {
  flag <- serialize(list(c(TRUE, NA, FALSE)), NULL)
  expect_null(app_check_data(flag))
  expect_error(
    app_check_data(replace(flag, length(flag), as.raw(9))),
    "logical"
  )
  # The low byte of a vector's header, 16 for strings and 19 for a list.
  kind <- length(serialize(NULL, NULL))
  text <- replace(serialize("a", NULL), kind, as.raw(19))
  expect_error(app_check_data(text), "wrong kind")
  items <- replace(serialize(list(1), NULL), kind, as.raw(16))
  expect_error(app_check_data(items), "wrong kind")
})
