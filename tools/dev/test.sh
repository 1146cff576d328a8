#!/bin/sh
# Runs every check, each as soon as it can start. Usage: test.sh TARBALL
# The release build is made once, from the tarball's crates, and serves them all.
set -u

status=0
started=
# With a larger heap from the start, R collects garbage less often.
export R_NSIZE=4M R_VSIZE=200M

# Usage: beside NAME COMMAND...
beside() {
  log=.build/$1.log
  shift
  echo "Running '$*', which writes to $log"
  "$@" >"$log" 2>&1 &
  started="$started $!:$log"
}

beside core make test-install test-rust
make setup-all setup-browser || status=1
# Nothing waits for the lints, so they take what time the others leave.
[ $status = 0 ] && beside lint nice -n 19 make lint-source
if [ $status = 0 ] && make dist install PACKAGE="$1"; then
  beside check make --assume-old=dist check
  make --assume-old=install --keep-going test-browser lint-usage || status=1
else
  status=1
fi

for job in $started; do
  wait "${job%%:*}" || status=1
  cat "${job#*:}"
done
[ $status = 0 ] && echo "Every check passed." || echo "A check FAILED; see above."
exit $status
