test_that("the app reaches the package through its exports alone", {
  skip_if_not_installed("codetools")
  space <- asNamespace("dacrm")
  own <- c("da_crm_app", ls(space, pattern = "^app_"))
  names_in <- function(x) {
    if (is.function(x)) codetools::findGlobals(x) else character()
  }
  used <- unlist(lapply(mget(own, space), names_in))
  internal <- setdiff(intersect(used, ls(space)), getNamespaceExports(space))
  # These raise errors, or say how many days a week and a month have.
  expect_setequal(
    setdiff(internal, own),
    c("abort", "need_package", "%||%", "unit_days")
  )
  expect_match(app_run(alist(call_core("usable_cores")))$error, "call_core")
})

test_that("the app is for this computer, and refuses what is no design", {
  skip_without_app()
  withr::local_options(shiny.host = "127.0.0.2")
  app <- da_crm_app()
  expect_s3_class(app, "shiny.appobj")
  expect_identical(app$options$host, "127.0.0.1")
  expect_refusal(da_crm_app(pancreatic), "made by da_crm_design()")
})

test_that("every rule has a field", {
  rules <- setdiff(names(formals(da_crm_rules)), "...")
  expect_identical(setdiff(rules, names(app_design_fields())), character())
})

test_that("it opens on the guarded example, whose answer then sharpens", {
  with_app(function(page) {
    page$type("study", n_trials = "1500")
    expect_match(page$text("sim_table"), "A first answer, from .* of 1,500")
    expect_length(page$find("sim_table", "//a"), 0)
    expect_length(page$await("sim_table", "//a"), 2)
    design <- example_design()
    expected <- summary(da_crm_sim(
      design,
      da_crm_scenarios(design),
      accrual_rate = 0.05,
      arrival = "poisson",
      method = c("da", "tite_boin"),
      n_trials = 1500,
      seed = 1
    ))
    expect_identical(
      page$find("sim_table", "//td[3]"),
      sprintf("%.1f (%.1f)", 100 * expected$correct, 100 * expected$correct_se)
    )
    shown <- run_page_code(page)
    expect_identical(shown$design, design)
    expect_identical(summary(shown$sim), expected)

    page$type("design", max_n = "24")
    expect_match(page$text("sim_table"), "A first answer")
    expect_identical(run_page_code(page)$design, example_design(max_n = 24))
  })
})

test_that("the menus state a BLRM, a spaced skeleton and typed scenarios", {
  with_app(function(page) {
    page$type("study", n_trials = "10", comparator = "3+3")
    page$type("study", truth = paste0(markup, ": .1 .2 .3 .4\n0.2,0.4,0.5,0.6"))
    page$type("design", guard = FALSE, spacing = "spaced", prior_mtd = "3")
    shown <- run_page_code(page)
    expect_identical(shown$design$skeleton, da_crm_skeleton(0.2, 4, 3))
    expect_identical(unique(shown$sim$scenario), c(markup, "2"))
    expect_identical(unique(shown$sim$truth), 1:6 / 10)
    expect_identical(page$find("sim_table", "//td")[1], markup)
    expect_match(page$text("design_summary"), "A committee may question")

    page$type("design", model = "blrm", sd = "1.5, 0.5; 2, 1", weights = "3, 1")
    page$type("design", overdose_prob = "0.25", max_deescalation = "Inf")
    sd <- rbind(c(1.5, 0.5), c(2, 1))
    expected <- pancreatic_design(
      dose_unit = "mg/m2",
      skeleton = NULL,
      model = da_crm_blrm(50, c(-0.7, 0), sd, weights = c(3, 1)),
      overdose_prob = 0.25,
      max_deescalation = Inf
    )
    expect_identical(run_page_code(page)$design, expected)
  })
})

test_that("bad input gets the package's message, at its field, and no result", {
  with_app(function(page) {
    page$type("study", n_trials = "10")
    refused <- function(form, output, ...) {
      changed <- stats::setNames(nm = names(list(...)))
      before <- lapply(changed, \(name) page$typed(form)[[name]] %||% "")
      page$type(form, ...)
      on.exit(do.call(page$type, c(form, before)))
      expect_length(page$find("sim_table", "//table"), 0)
      page$find(output, "//@data-problem | //*[@data-problem]")
    }
    said <- tryCatch(example_design(target = 20), error = conditionMessage)
    design <- function(...) refused("design", "design_summary", ...)
    expect_identical(design(target = "20"), c(said, "target"))
    expect_identical(design(window = "")[2], "window")
    expect_match(
      design(window = "stop('run')")[1],
      "not \"stop('run')\"",
      fixed = TRUE
    )
    expect_identical(design(doses = "20, 30")[2], "doses")
    expect_identical(design(overdose_limit = "0.3")[2], "overdose_limit")
    study <- function(...) refused("study", "sim_table", ...)[2]
    expect_identical(study(truth = "Short: 0.1, 0.2"), "truth")
    expect_identical(study(n_trials = "20.5"), "n_trials")
    expect_identical(refused("design", "sim_table", max_n = "")[2], "max_n")
  })
})

test_that("a typed rule that the guard overrules is pointed out", {
  with_app(tab = "meeting", function(page) {
    page$type("design", eliminate_prob = "0.99", min_at_mtd = "6")
    expect_identical(
      page$find("design_summary", "//p[@class = 'notice']"),
      "The guard tightens `eliminate_prob` to 0.95."
    )
  })
})

test_that("a comma is never guessed to be a decimal or a thousands mark", {
  expect_identical(app_numbers("1,2,30"), app_numbers(" 1  2 3e1 "))
  for (text in c("2,5, 10", "1,000 2,000", "1,,2", "30%", "0x10", "NA")) {
    expect_identical(app_numbers(text), text)
  }
})

test_that("doses that are not plain numbers stay whole, as labels", {
  expect_identical(app_numbers("0.1,0.2, 0.3"), 1:3 / 10)
  expect_identical(app_doses("1,000 mg,low"), c("1,000 mg", "low"))
  start <- app_start(NULL)
  state <- \(text) app_state_design(replace(start$typed, "doses", text), start)
  expect_identical(state("2,5, 10, 20")$field, "doses")
  expect_match(state("20, 30, 4O, 50")$warnings, "taken as labels")
  expect_length(state("20, 30, 40, 50")$warnings, 0)
})

test_that("the prior's table has the package's figures", {
  skip_without_app()
  cells <- function(design, column) {
    table <- xml2::read_html(as.character(app_prior_view(design)))
    at <- match(column, xml2::xml_text(xml2::xml_find_all(table, "//th")))
    text <- xml2::xml_text(xml2::xml_find_all(table, sprintf("//td[%d]", at)))
    as.double(sub("%.*", "", text))
  }
  check <- function(design, column, figure) {
    expected <- round(100 * da_crm_prior(design)[[figure]])
    expect_identical(cells(design, column), expected)
  }
  check(group_design(), "DLT rate", "p_mean")
  check(grid_design(), "P(MTD)", "p_mtd")
  check(blrm_design(), "P(>33%)", "p_over_limit")
  check(response_design(), "Response", "e_mean")
})

test_that("adding the standard scenarios keeps those typed", {
  text <- app_add_scenarios("mtd_2: 0, 0, 0, 1\nhalf typ", pancreatic_design())
  scenarios <- app_scenarios(text, NULL)
  expect_identical(unname(scenarios[1:2]), list(c(0, 0, 0, 1), "half typ"))
  standard <- lapply(da_crm_scenarios(pancreatic_design()), signif, 2)
  expect_equal(scenarios[-(1:2)], standard[names(standard) != "mtd_2"])
})

test_that("a design beyond the menus is shown, simulated and coded whole", {
  skip_without_app()
  beliefs <- data.frame(
    dose = c(5, 50),
    median = c(0.05, 0.35),
    lower = c(0.003, 0.08),
    upper = c(0.3, 0.75)
  )
  designs <- list(
    agents = grid_design(dose_unit = c("mg", "mg/kg")),
    efficacy = response_design(),
    groups = group_design(method = "em"),
    model = blrm_design(model = da_crm_blrm(50, beliefs = beliefs)),
    doses = meeting_design(doses = c("-1", "1, daily", markup, "3")),
    inserted = update(da_crm_guard(meeting_design()), insert_dose = 300),
    tite_weights = meeting_design(
      method = "tite_linear",
      tite_weights = data.frame(time = 14, weight = 1 / 3)
    )
  )
  for (kept in names(designs)) {
    design <- designs[[kept]]
    start <- app_start(design)
    typed <- c(app_study_start(design), n_trials = "2")
    answer <- app_first_answer(app_study_arguments(typed, design), design)
    steps <- c(app_design_steps(start$typed, start), answer$steps)
    coded <- new.env()
    eval(parse(text = app_script(steps)), coded)
    expect_identical(coded$design, design)
    table <- xml2::read_html(as.character(app_sim_view(answer, design)))
    rows <- xml2::xml_find_all(table, "//tbody/tr")
    expect_length(rows, nrow(summary(coded$sim)))
    controls <- as.character(app_design_controls(start))
    expect_match(controls, paste0("passed them: [^<]*", kept))
  }
})

test_that("any design comes back from its form and its code unchanged", {
  withr::local_seed(17)
  for (case in 1:16) {
    design <- random_design()
    design <- if (case %% 2 == 0) da_crm_guard(design) else design
    start <- app_start(design)
    code <- app_script(app_design_steps(start$typed, start))
    expect_identical(eval(parse(text = code), new.env()), design)
  }
})

test_that("a view that fails, or whose process is lost, says so", {
  skip_without_app()
  easel <- new.env()
  easel$done <- list()
  withr::defer(if (!is.null(easel$process)) easel$process$kill())
  painted <- function(x) {
    for (attempt in 1:1000) {
      html <- app_paint(easel, "app_prior_view", x)
      if (!is.null(html)) {
        break
      }
      Sys.sleep(0.05)
      app_collect(easel)
    }
    html
  }
  expect_match(painted(list(method = "da")), "not drawn.*made by da_crm_design")
  app_paint(easel, "app_prior_view", paper_design())
  easel$process$kill()
  expect_match(painted(paper_design()), "not drawn")
  expect_match(painted(paper_design(method = "em")), "has no prior")
})
