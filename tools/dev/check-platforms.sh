#!/bin/sh
# Runs the core's tests on emulated platforms, and compares seeded decisions with
# this machine's. It installs packages, so run it in the Debian 13 root.
# Usage: check-platforms.sh [arm64] [no-avx2]
# Emulation is slow; TESTS=--lib, or any such choice of cargo's, runs fewer tests.
set -eu

[ $# -gt 0 ] || set -- arm64 no-avx2
out=$(pwd)/.build/platforms
mkdir -p "$out"
export CARGO_TARGET_DIR="$out/target"

need() { apt-get install -y -qq --no-install-recommends "$@" >/dev/null; }

core() {
  cargo "$@" --locked --manifest-path src/rust/Cargo.toml --package dacrm-core
}

# The release profile is the code that users run.
digest() { core run --quiet --release --example digest "$@"; }

# compare NAME TARGET RUNNER
compare() {
  runner="target.$2.runner='$3'"
  digest --target "$2" --config "$runner" >"$out/$1.txt"
  diff "$out/native.txt" "$out/$1.txt"
  echo "$1: the decisions match."
  core test --quiet ${TESTS:-} --target "$2" --config "$runner"
}

grep -qw avx2 /proc/cpuinfo || { echo "This needs x86-64 with AVX2." >&2; exit 1; }
native=x86_64-unknown-linux-gnu
digest --target $native >"$out/native.txt"
cat "$out/native.txt"

for platform; do
  case $platform in
    arm64)
      dpkg --add-architecture arm64
      apt-get update -qq
      need qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross libstd-rust-dev:arm64
      export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
      compare arm64 aarch64-unknown-linux-gnu "qemu-aarch64 -cpu cortex-a72"
      ;;
    no-avx2)
      need qemu-user
      compare no-avx2 $native "qemu-x86_64 -cpu Nehalem"
      ;;
    *) echo "Unknown platform: $platform" >&2; exit 1 ;;
  esac
done
