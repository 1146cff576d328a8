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
