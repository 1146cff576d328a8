# Opening a saved ledger as data. An RDS file can hold code that R runs, or a
# package that it loads, on reading or first use. So its bytes are checked
# before R is given them.

app_damaged_ledger <- "This file is damaged, or is not a saved ledger."

#' `app_open_ledger()` in another process, since a malformed object can crash R
#' @param path A string.
#' @param open A function of the path.
#' @noRd
app_open_apart <- function(path, open = app_open_ledger) {
  attempt <- function(open, path) {
    tryCatch(open(path), dacrm_error = conditionMessage)
  }
  opened <- tryCatch(
    callr::r(attempt, list(open, path), user_profile = FALSE, timeout = 300),
    error = function(cause) app_damaged_ledger
  )
  if (is.character(opened)) abort(opened) else opened
}

#' Open and check a saved ledger
#' @param path A string.
#' @return A ledger whose every meeting gives the same advice again.
#' @noRd
app_open_ledger <- function(path) {
  check <- function() {
    connection <- gzfile(path, "rb")
    on.exit(close(connection))
    bytes <- readBin(connection, raw(), 50 * 1024^2)
    app_check_data(bytes)
    app_check_ledger(unserialize(bytes))
  }
  refuse <- function(cause) {
    abort(
      if (inherits(cause, "dacrm_error")) {
        conditionMessage(cause)
      } else {
        app_damaged_ledger
      }
    )
  }
  tryCatch(check(), error = refuse)
}

#' Check a ledger's class and table, and replay it
#' @param ledger Any plain data.
#' @noRd
app_check_ledger <- function(ledger) {
  classes <- c("da_crm_ledger", "da_crm_result", "data.frame")
  if (!identical(class(ledger), classes)) {
    abort("This file holds no ledger. Open one saved by the app or saveRDS().")
  }
  replayed <- suppressWarnings(da_crm_replay(ledger))
  differing <- unique(replayed$meeting[!replayed$same])
  if (length(differing) > 0) {
    abort(
      "Computed again, meeting ", toString(differing), " of this ledger does ",
      "not give its stored advice. Look into that with da_crm_replay()."
    )
  }
  columns <- setdiff(names(ledger), "same")
  table <- function(x) as.list(as.data.frame(x)[columns])
  if (!isTRUE(all.equal(table(ledger), table(replayed)))) {
    abort("This ledger's table differs from its entries. It has been edited.")
  }
  # A meeting on no records tries whatever the next real one will rely on.
  suppressWarnings(da_crm_meeting(ledger, NULL))
  utils::capture.output(print(ledger))
  ledger
}

#' Refuse serialised bytes that hold anything but vectors and their attributes
#'
#' The format is in "R Internals", section 1.8.
#' @param bytes Raw vector.
#' @noRd
app_check_data <- function(bytes) {
  stream <- new.env()
  stream$bytes <- bytes
  stream$at <- 0
  stream$names <- character()
  if (!identical(app_take(stream, 2), charToRaw("X\n"))) {
    stop("Not R's binary format.")
  }
  version <- app_take_count(stream)
  app_take(stream, 8)
  if (version == 3) {
    app_take(stream, app_take_count(stream))
  }
  app_scan_item(stream)
}

#' The next bytes
#' @param stream An environment of `bytes`, the position `at`, and the `names`
#'   that later items may refer to.
#' @param n A whole number.
#' @noRd
app_take <- function(stream, n) {
  # Finding `n` may itself take bytes.
  force(n)
  from <- stream$at
  stream$at <- from + n
  if (stream$at > length(stream$bytes)) {
    stop("The file ends early.")
  }
  stream$bytes[from + seq_len(n)]
}

app_take_count <- function(stream) {
  sum(as.integer(app_take(stream, 4)) * c(16777216, 65536, 256, 1))
}

app_refuse_code <- function() {
  abort(
    "This file holds more than data, such as a function or an environment. A ",
    "ledger holds none, so it was not opened."
  )
}

# R's codes for the kinds of item that data is made of.
app_item_kinds <- c(
  `1` = "name",
  `2` = "pairs",
  `9` = "string",
  `10` = "logicals",
  `13` = "integers",
  `14` = "doubles",
  `16` = "items",
  `19` = "items",
  `22` = "pointer",
  `238` = "compact",
  `254` = "null",
  `255` = "earlier"
)

#' Read the header of an item, which must be data
#' @inheritParams app_scan_item
#' @return A list of its `kind` and `flags`, and whether it has `attributes`
#'   that follow its content, or a `tag`.
#' @noRd
app_scan_header <- function(stream, names_allowed) {
  flags <- app_take_count(stream)
  kind <- unname(app_item_kinds[as.character(flags %% 256)])
  barred <- c(NA, if (!names_allowed) c("name", "earlier"))
  has <- function(bit) !kind %in% "earlier" & flags %/% bit %% 2 == 1
  # An S4 object names a package, which R would load.
  s4 <- has(65536) & kind != "string"
  if (any(kind %in% barred, s4, has(512) & kind == "pairs")) {
    app_refuse_code()
  }
  attributes <- has(512) & !kind %in% c("name", "null", "compact")
  list(kind = kind, flags = flags, attributes = attributes, tag = has(1024))
}

#' Pass over one item and all that is within it
#' @inheritParams app_take
#' @param names_allowed A flag. Outside a tag, a name would be code.
#' @return Character: the text of a string or name, or the names in some pairs.
#' @noRd
app_scan_item <- function(stream, names_allowed = FALSE) {
  header <- app_scan_header(stream, names_allowed)
  if (header$kind == "pairs") {
    if (header$tag) {
      app_scan_item(stream, TRUE)
    }
    first <- c(app_scan_item(stream, names_allowed), "")[1]
    return(c(first, app_scan_item(stream, names_allowed)))
  }
  text <- app_scan_content(stream, header$kind, header$flags)
  if (header$attributes) {
    app_scan_item(stream)
  }
  text
}

#' Pass over what an item holds, short of its attributes
#' @inheritParams app_take
#' @param kind One of `app_item_kinds`.
#' @param flags A whole number, the item's header.
#' @noRd
app_scan_content <- function(stream, kind, flags) {
  pass <- function(n) {
    while (n > 0) {
      app_scan_item(stream)
      n <- n - 1
    }
  }
  text <- NULL
  switch(
    kind,
    string = {
      n <- app_take_count(stream)
      text <- if (n == 2^32 - 1) "NA" else rawToChar(app_take(stream, n))
    },
    name = {
      text <- app_scan_item(stream)[[1]]
      stream$names <- c(stream$names, text)
    },
    earlier = text <- stream$names[[flags %/% 256]],
    logicals = app_scan_logicals(stream),
    integers = app_take(stream, 4 * app_take_count(stream)),
    doubles = app_take(stream, 8 * app_take_count(stream)),
    items = app_scan_elements(stream, flags %% 256 == 16),
    # readr and data.table leave one on their tables. It is read back empty.
    pointer = {
      stream$names <- c(stream$names, "")
      pass(2)
    },
    compact = {
      # Other such classes load a package, or map a file.
      class <- paste(app_scan_item(stream, TRUE)[1:2], collapse = " ")
      if (!grepl("^(compact|deferred|wrap)_[a-z]+ base$", class)) {
        app_refuse_code()
      }
      pass(2)
    }
  )
  text
}

#' Pass over a logical vector; R crashes on any value but its own three
#' @inheritParams app_take
#' @noRd
app_scan_logicals <- function(stream) {
  bytes <- app_take(stream, 4 * app_take_count(stream))
  values <- readBin(bytes, integer(), length(bytes) / 4, endian = "big")
  if (!all(values %in% c(0, 1, NA))) {
    stop("A logical value is damaged.")
  }
}

#' Pass over a vector's items, whose kind R would take on trust
#' @inheritParams app_take
#' @param of_strings A flag: is it a character vector, and not a list?
#' @noRd
app_scan_elements <- function(stream, of_strings) {
  for (index in seq_len(app_take_count(stream))) {
    if ((stream$bytes[stream$at + 4] == 9) != of_strings) {
      stop("An item is of the wrong kind for its vector.")
    }
    app_scan_item(stream)
  }
}
