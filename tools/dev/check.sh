#!/bin/sh
# Runs R CMD check --as-cran with no network, and fails on any error, warning or
# note. Usage: check.sh TARBALL
set -eu

cd "$(dirname "$1")"
mkdir -p no-cran/src/contrib no-cran/web/packages
: >no-cran/src/contrib/PACKAGES
Rscript -e 'saveRDS(cbind(Package = "", Maintainer = ""), "no-cran/web/packages/packages.rds")'
echo "options(repos = c(CRAN = 'file://$(pwd)/no-cran'))" >no-cran/profile.R

export R_PROFILE_USER="$(pwd)/no-cran/profile.R" R_CRAN_WEB="file://$(pwd)/no-cran"
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
export _R_CHECK_TESTS_NLINES_=200 TESTTHAT_PARALLEL=true TESTTHAT_CPUS=2
# An example's elapsed time says little while other checks share the processor.
export _R_CHECK_EXAMPLE_TIMING_THRESHOLD_=30
# A background job ignores Ctrl-C, and would skip the test of interrupts.
env --default-signal=INT true 2>/dev/null && listen=--default-signal=INT || listen=
env $listen R CMD check --as-cran --no-manual "$1"
grep -qx 'Status: OK' dacrm.Rcheck/00check.log
