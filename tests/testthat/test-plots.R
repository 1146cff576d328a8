drawn <- function(figure, geom) {
  layers <- vapply(
    figure$layers,
    function(layer) inherits(layer$geom, geom),
    NA
  )
  ggplot2::layer_data(figure, which(layers)[1])
}

test_that("a fit's plot shows its estimates, intervals and target", {
  fit <- da_crm_next(pancreatic_design(), pancreatic[1:15, ], 364)
  expect_equal(drawn(plot(fit), "GeomPoint")$y, fit$p_mean)
  expect_equal(drawn(plot(fit), "GeomErrorbar")$ymax, fit$p_upper)
  expect_equal(drawn(plot(fit), "GeomHline")$yintercept, 0.2)
})

test_that("the timeline stops at now, and tells outcomes apart by shape", {
  fit <- da_crm_next(pancreatic_design(), pancreatic, 363)
  points <- drawn(plot(fit, "timeline"), "GeomPoint")
  expect_equal(points$x, pmin(pancreatic$end[1:15], 363))
  expect_identical(rle(points$shape)$lengths, c(10L, 2L, 3L))
  dated <- data.frame(
    level = 1,
    start = as.Date("2026-01-05"),
    end = NA,
    dlt = 0
  )
  figure <- plot(
    da_crm_next(pancreatic_design(), dated, "2026-02-01"),
    "timeline"
  )
  expect_s3_class(ggplot2::layer_scales(figure)$x, "ScaleContinuousDate")
})

test_that("replay and simulation plots show their tables", {
  replay <- da_crm_replay(pancreatic_design(), pancreatic)
  expect_equal(drawn(plot(replay, "a"), "GeomPoint")$y, replay$a_mean)
  expect_setequal(
    drawn(plot(replay), "GeomPoint")$y,
    unlist(replay[paste0("p_", 1:4)])
  )
  sim <- simulate(method = c("da", "tite"))
  points <- drawn(plot(sim), "GeomPoint")
  expect_setequal(points$y, c(100 * sim$selected, sim$patients))
  expect_length(unique(points$shape), 2)
})

test_that("a combination is drawn as its grid", {
  fit <- da_crm_next(grid_design(), outcomes("1NNN 4NTP"))
  for (result in list(
    fit,
    simulate(grid_design()),
    da_crm_prior(grid_design())
  )) {
    tiles <- drawn(plot(result), "GeomTile")
    expect_equal(paste(tiles$x, tiles$y), paste(1:3, rep(1:2, each = 3)))
  }
})

test_that("each pathway's tile spans those that continue it", {
  pathways <- da_crm_pathways(paper_design(), cohorts = 2)
  tiles <- drawn(plot(pathways), "GeomTile")
  tiles$height <- tiles$ymax - tiles$ymin
  spans <- tapply(tiles$height, pathways$parent, sum)
  expect_equal(as.vector(spans), tiles$height[as.integer(names(spans))])
})

test_that("a plot is drawn in silence, though it uses only some scales", {
  withr::local_pdf(NULL)
  design <- paper_design(max_n = 6)
  fit <- da_crm_next(blrm_design(rules = ewoc_rules()), outcomes("1NNN 2NP"))
  ledger <- da_crm_meeting(da_crm_ledger(design), outcomes("1NNN"))
  figures <- list(
    onset = plot(da_crm_onset(design)),
    timeline = plot(fit, "timeline"),
    intervals = plot(fit, "intervals"),
    pathways = plot(da_crm_pathways(design, cohorts = 1)),
    replay = plot(da_crm_replay(pancreatic_design(), pancreatic)),
    ledger = plot(ledger),
    sim = plot(simulate(design, n_trials = 5))
  )
  for (figure in figures) {
    expect_silent(print(figure))
  }
})

test_that("a label keeps its look, and a legend lists only those drawn", {
  withr::local_pdf(NULL)
  draw <- function(kind) {
    points <- data.frame(x = seq_along(kind), kind = kind)
    new_plot(points, ggplot2::aes(.data$x, .data$x, shape = .data$kind)) +
      ggplot2::geom_point() +
      series_scales(c("c", "b", "a"))
  }
  figure <- draw(c("a", "c"))
  expect_equal(drawn(figure, "GeomPoint")$shape, plot_shapes[c(3, 1)])
  shapes <- ggplot2::ggplot_build(figure)$plot$scales$get_scales("shape")
  expect_equal(shapes$get_limits(), c("c", "a"))
  expect_silent(print(draw(character())))
})
