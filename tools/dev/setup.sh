#!/bin/sh
# Installs what is missing. Usage: setup.sh core|run|app|browser|site|all|root|windows
# R packages come from apt where R does, and otherwise from CRAN.
set -eu

mkdir -p .build/library
programs="make:make cc:build-essential"
case $1 in
  core) ;;
  run) programs="$programs R:r-base-dev" ;;
  *) programs="$programs R:r-base-dev pandoc:pandoc" ;;
esac
if [ "$1" = browser ]; then
  programs="$programs chromium:chromium chromedriver:chromium-driver"
elif [ "$1" = all ]; then
  programs="$programs qpdf:qpdf jags:jags xz:xz-utils checkbashisms:devscripts"
elif [ "$1" = root ]; then
  programs="debootstrap:debootstrap unshare:util-linux"
elif [ "$1" = windows ]; then
  programs="$programs x86_64-w64-mingw32-gcc:gcc-mingw-w64-x86-64-posix wine:wine"
fi

has() { command -v "$1" >/dev/null 2>&1; }

apt_install() {
  [ "$(id -u)" = 0 ] && sudo= || sudo=sudo
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

missing=
for program in $programs; do
  has "${program%%:*}" || missing="$missing ${program#*:}"
done
if [ "$1" = browser ] && ! "${PYTHON:-python3}" -c 'import selenium' 2>/dev/null; then
  missing="$missing python3-selenium"
fi
if [ -n "$missing" ]; then
  has apt-get || { echo "Please install these first:$missing" >&2; exit 1; }
  echo "Installing$missing"
  apt_install $missing
fi

case $1 in core | root | windows) exit 0 ;; esac

sh tools/check-rust.sh
if [ "$1" = all ] && ! { cargo fmt --version && cargo clippy --version; }; then
  rustup component add rustfmt clippy
fi

missing=$(Rscript tools/dev/missing-packages.R "$1")
if [ -n "$missing" ] && has dpkg && dpkg -s r-base-core >/dev/null 2>&1; then
  echo "Installing R packages:" $missing
  apt_install $(echo "$missing" | tr 'A-Z' 'a-z' | sed 's/^/r-cran-/') || true
  missing=$(Rscript tools/dev/missing-packages.R "$1")
fi
if [ -n "$missing" ]; then
  Rscript -e 'if (getOption("repos")[1] == "@CRAN@") utils::chooseCRANmirror(ind = 1)' \
    -e 'install.packages(commandArgs(TRUE), lib = ".build/library")' $missing
  missing=$(Rscript tools/dev/missing-packages.R "$1")
fi
[ -z "$missing" ] || { echo "Could not install:" $missing >&2; exit 1; }
