#!/bin/sh
# Checks the release tarball and the app under an R from conda-forge.
# Usage: check-conda.sh FOLDER TARBALL CONDA_PACKAGE...
set -eu

folder=$1
tarball=$2
shift 2
command -v micromamba >/dev/null || { echo "This needs micromamba." >&2; exit 1; }

# Those left out come with R, or lack a build for some version of it.
packages=$(Rscript -e 'fields <- read.dcf("DESCRIPTION", c("Imports", "Suggests"))
  names <- trimws(sub("\\(.*", "", unlist(strsplit(fields, ","))))
  left_out <- c("stats", "tools", "utils", "parallel", "posterior", "rjags")
  cat(paste0("r-", tolower(setdiff(names, left_out))))')
[ -d "$folder/conda" ] ||
  micromamba create --yes --quiet --prefix "$folder/conda" -c conda-forge "$@" $packages

inside() { micromamba run --prefix "$folder/conda" env "$@"; }

notes_only_those_left_out() {
  log=$folder/dacrm.Rcheck/00check.log
  grep -qx 'Status: 1 NOTE' "$log" && grep -q 'package dependencies .* NOTE$' "$log"
}

# Crates compiled for another R must not serve this one.
unset CARGO_TARGET_DIR
rm -rf "$folder/dacrm.Rcheck"
cp "$tarball" "$folder"
# The flag is conda-forge's own.
inside R_LIBS= _R_CHECK_FORCE_SUGGESTS_=false _R_CHECK_COMPILATION_FLAGS_KNOWN_=-march=nocona \
  sh tools/dev/check.sh "$folder/$(basename "$tarball")" || notes_only_those_left_out
inside R_LIBS="$folder/dacrm.Rcheck" \
  "${PYTHON:-python3}" -B -m unittest discover --verbose --start-directory tests/browser
