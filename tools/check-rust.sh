#!/bin/sh
# Stops the installation, with advice, unless Rust can build for this R.

. ./tools/find-rust.sh
needed=$(sed -n 's/^rust-version = "\(.*\)".*/\1/p' src/rust/Cargo.toml)

fail() {
  printf '\n%s\n%s\n%s\n\n' "$1" "$2" "Then restart R and install dacrm again." >&2
  exit 1
}

# The two can be packaged apart. Their versions are printed for the install's log.
for tool in cargo rustc; do
  version=$("$tool" --version 2>/dev/null) ||
    fail "dacrm needs Rust $needed or later, but $tool was not found." \
      "Install Rust from https://rustup.rs, or your system's cargo and rustc packages."
  echo "Using $version"
  found=$(echo "$version" | cut -d ' ' -f 2)
  oldest=$(printf '%s\n' "$needed" "$found" | sort -t . -k 1,1n -k 2,2n | head -n 1)
  [ "$oldest" = "$needed" ] ||
    fail "dacrm needs Rust $needed or later, but $tool is $found." \
      "Run 'rustup update', or install Rust from https://rustup.rs."
done

[ -n "$target" ] || exit 0
echo "Using the Rust target $target"
# Even an empty crate needs the target's standard library.
trap 'rm -f conftest.rmeta' EXIT
rustc --target "$target" --crate-type lib --emit metadata -o conftest.rmeta - \
  </dev/null && exit 0
advice="In a terminal, run: rustup target add $target"
command -v rustup >/dev/null 2>&1 ||
  advice="Install Rust from https://rustup.rs. $advice"
fail "This R ($r_platform) needs the Rust target $target, which is missing." "$advice"
