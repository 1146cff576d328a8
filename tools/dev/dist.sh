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

sh ../../tools/dev/copyrights.sh vendor ../../DESCRIPTION >../../inst/COPYRIGHTS

tar -cJf vendor.tar.xz vendor
rm -rf vendor

cd "$1"
R CMD build stage/dacrm
rm -rf stage
