#!/bin/sh
# Builds a source tarball that carries its Rust crates. Usage: dist.sh FOLDER
set -eu

stage=$1/stage/dacrm
rm -rf "$1/stage"
mkdir -p "$stage"
tar -cf - --exclude=./.build --exclude=./.git --exclude=./src/rust/target . |
  tar -xf - -C "$stage"

cd "$stage/src/rust"
cargo vendor --locked --quiet --respect-source-config vendor >/dev/null

# Each crate's own licence files travel in the archive; this is their index.
{
  echo "The source package includes these Rust crates in src/rust/vendor.tar.xz,"
  echo "each with its licence files. They are linked into the compiled package."
  for manifest in vendor/*/Cargo.toml; do
    awk '/^\[/ { inside = ($0 == "[package]") }
      inside && /^(name|version|license|repository) = / { gsub(/"/, ""); print }
      inside && /^authors = / { listing = 1 }
      listing { authors = authors $0; if (/\]$/) listing = 0 }
      BEGIN { print "" }
      END { gsub(/[]["]/, "", authors); gsub(/ +/, " ", authors)
        sub(/,$/, "", authors); if (authors ~ /= ./) print authors }' "$manifest"
  done
} >../../inst/COPYRIGHTS

tar -cJf vendor.tar.xz vendor
rm -rf vendor

cd "$1"
R CMD build stage/dacrm
rm -rf stage
