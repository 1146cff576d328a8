test_that("encodings and line ends make no difference", {
  marked <- c(paste0("\ufeff", site_lines[1]), site_lines[-1])
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")) {
    path <- local_site_file(marked, encoding = encoding, eol = "\r\n")
    expect_identical(read_quietly(path), site_records)
  }
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "Windows-1252")) {
    path <- local_site_file(site_lines, encoding = encoding, eol = "\r")
    expect_identical(read_quietly(path), site_records)
  }
  path <- local_site_file(site_lines, encoding = "CP850")
  expect_identical(read_quietly(path, encoding = "CP850"), site_records)
  expect_refusal(read_quietly(path, encoding = "UTF-8"), "`encoding`")
})

test_that("another script is not taken for Windows-1252", {
  lines <- c("id,level,dlt,followup", "\u0418\u0432\u0430\u043d,1,0,3")
  path <- local_site_file(lines, encoding = "CP1251")
  expect_refusal(read_quietly(path), "`encoding`")
  expect_identical(
    read_quietly(path, encoding = "CP1251"),
    read_site_lines(lines)
  )
})

test_that("semicolons go with decimal commas", {
  lines <- c("sep=;", chartr(",.", ";,", site_lines))
  expect_identical(read_site_lines(lines), site_records)
})

test_that("quoted cells keep separators, quotes and line breaks", {
  records <- read_site_lines(c(
    "level,dlt,followup,note",
    "1,0,\"2,5\", \"said \"\"fine\"\",\n\nleft\"",
    "1,0,3,a 2\" rash",
    "1,0,4,\"\""
  ))
  expect_identical(records$followup, c(2.5, 3, 4))
  expect_identical(records$note, c("said \"fine\",\n\nleft", "a 2\" rash", ""))
})

test_that("no row is lost or shifted silently", {
  read <- function(...) read_site_lines(c(site_lines, ...))
  expect_refusal(read("", "Printed by the site"), "Row 6 has 1 cell,")
  expect_refusal(read("Printed by the site,,,,,"), "Row 5 has no patient's")
  expect_refusal(read("Total,,,,1,"), "Row 5 has no patient's")
  expect_refusal(read("4,2,5,2026-03-01,,No,"), "Row 5 has 7 cells")
  expect_refusal(read("\"4,5,2026-03-01,,No,"), "Row 5 has a quotation mark")
  expect_refusal(read(site_lines[1]), "Row 5")
  expect_refusal(read_site_lines(site_lines[c(2, 1, 3)]), "Row 1 looks like")
  expect_refusal(
    read_site_lines(c("level,dlt,followup,note", "1,0,3,\"a", "2,1,4,2\"")),
    "Row 2 has a quotation mark"
  )
})

test_that("random layouts of one table give the same records", {
  withr::local_seed(3)
  cells <- do.call(rbind, strsplit(paste0(site_lines, ","), ","))
  titles <- c("", "Dose", "Study 1, site 2; DLT, by dose", "\"Draft\" 2", " ")
  for (i in 1:60) {
    grid <- cells[, sample(6)]
    grid[1, ] <- ifelse(runif(6) < 0.5, toupper(grid[1, ]), grid[1, ])
    grid[] <- paste0(sample(c("", " ", "\u00a0"), 24, TRUE), grid)
    grid[] <- ifelse(runif(24) < 0.3, paste0("\"", grid, "\""), grid)
    delimiter <- sample(c(",", ";", "\t", "|"), 1)
    lines <- apply(grid, 1, paste, collapse = delimiter)
    lines <- append(lines, strrep(delimiter, sample(0:7, 1)), sample(4, 1))
    lines <- c(sample(titles, sample(0:3, 1)), lines)
    expect_identical(read_site_lines(lines), site_records)
  }
})

test_that("a damaged file gives all its rows or a dacrm_error", {
  withr::local_seed(4)
  path <- local_site_file(site_lines)
  bytes <- readBin(path, raw(), 1000)
  noise <- c(charToRaw("\",;\n\r %"), as.raw(c(0, 0x81, 0xff)))
  for (i in 1:150) {
    writeBin(replace(bytes, sample(length(bytes), 2), sample(noise, 2)), path)
    expect_silent(
      rows <- tryCatch(nrow(read_quietly(path)), dacrm_error = function(e) 3L)
    )
    expect_identical(rows, 3L)
  }
})
