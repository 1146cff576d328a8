#!/bin/sh
# Runs every check, two at a time. Usage: test.sh TARBALL
# The release build is made once, from the tarball's crates, and serves them all.
set -u

status=0
# The core's tests need no R, so they run while it is installed.
make test-install test-rust >.build/core.log 2>&1 &
core=$!

if make setup-all setup-browser dist install PACKAGE="$1"; then
  make --assume-old=dist check >.build/check.log 2>&1 &
  check=$!
  make --assume-old=install --keep-going test-browser lint || status=1
  echo "Waiting for R CMD check, which writes to .build/check.log"
  wait $check || status=1
  cat .build/check.log
else
  status=1
fi

wait $core || status=1
cat .build/core.log
[ $status = 0 ] && echo "Every check passed." || echo "A check FAILED; see above."
exit $status
