#!/bin/sh
# Runs every check. R CMD check is the longest and uses one core, so the others run
# beside it.
set -u

status=0
make check >.build/check.log 2>&1 &
# The install comes late, since it writes in the source that the check first copies.
make test-install test-rust lint test-browser || status=1
echo "Waiting for R CMD check, which writes to .build/check.log"
wait $! || status=1
cat .build/check.log
[ $status = 0 ] && echo "Every check passed." || echo "A check FAILED; see above."
exit $status
