# On a slow machine, a progress bar would count as a message.
local({
  old <- options(cli.progress_show_after = Inf)
  withr::defer(options(old), testthat::teardown_env())
})
