#!/bin/sh
# Stops the installation, with advice, unless Rust is there and new enough.

PATH="$PATH:$HOME/.cargo/bin"
needed=$(sed -n 's/^rust-version = "\(.*\)".*/\1/p' src/rust/Cargo.toml)

fail() {
  printf '\n%s\n' "dacrm needs Rust $needed or later, but $1." >&2
  printf '%s\n\n' "$2 Then restart R and install dacrm again." >&2
  exit 1
}

for tool in cargo rustc; do
  "$tool" --version 2>/dev/null ||
    fail "$tool was not found" "Install Rust from https://rustup.rs."
done

found=$(rustc --version | cut -d ' ' -f 2)
oldest=$(printf '%s\n' "$needed" "$found" | sort -t . -k 1,1n -k 2,2n | head -n 1)
[ "$oldest" = "$needed" ] ||
  fail "rustc is $found" "Run 'rustup update', or install Rust from https://rustup.rs."
