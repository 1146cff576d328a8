library(testthat)
library(dacrm)

test_check("dacrm")
