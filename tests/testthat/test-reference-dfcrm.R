expect_like_dfcrm <- function(case, patients, ...) {
  design <- da_crm_design(
    numbers(case$skeleton),
    case$target,
    time_unit = "days",
    prior_var = case$scale^2,
    ...
  )
  fit <- da_crm_next(design, patients)
  a <- da_crm_posterior(fit)
  expect_within(c(a$mean, a$sd^2), c(case$beta_mean, case$beta_var), 1e-6)
  expect_within(fit$p_mean, numbers(case$check_ptox_postmean), 1e-6)

  plugin <- da_crm_next(
    update(design, estimate = "plugin", stop_prob = 1),
    patients
  )
  expect_within(plugin$p_mean, numbers(case$ptox), 1e-6)
  testthat::expect_identical(summary(plugin)$mtd_level, case$mtd)
}

test_that("complete data give the output of dfcrm's crm()", {
  cases <- read_fixture("dfcrm-crm.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    patients <- data.frame(
      level = numbers(case$level),
      dlt = numbers(case$tox),
      followup = 1
    )
    model <- sub("empiric", "power", case$model)
    expect_like_dfcrm(case, patients, window = 1, model = model)
  }
})

test_that("both TITE methods give the output of dfcrm's titecrm()", {
  cases <- read_fixture("dfcrm-titecrm.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    patients <- data.frame(lapply(case[c("level", "tox", "followup")], numbers))
    patients$dlt <- patients$tox
    method <- c(linear = "tite_linear", adaptive = "tite")[[case$scheme]]
    expect_like_dfcrm(case, patients, window = case$obswin, method = method)

    design <- da_crm_design(
      numbers(case$skeleton),
      0.3,
      case$obswin,
      "days",
      method = method
    )
    weights <- da_crm_patients(da_crm_next(design, patients))$weight
    expect_within(weights, numbers(case$weights), 1e-9)
  }
})

test_that("skeletons equal those of dfcrm's getprior()", {
  cases <- read_fixture("dfcrm-getprior.csv")
  for (case in split(cases, seq_len(nrow(cases)))) {
    skeleton <- da_crm_skeleton(
      case$target,
      case$nlevel,
      case$nu,
      case$halfwidth,
      model = sub("empiric", "power", case$model)
    )
    expect_within(skeleton, numbers(case$skeleton), 1e-8)
  }
})
