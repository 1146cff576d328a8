#!/bin/sh
# Builds the Rust static library from src/. Usage: build-rust.sh OUTPUT [windows]
set -eu

PATH="$PATH:$HOME/.cargo/bin"
output=$1
platform=${2:-unix}
scratch=$(pwd)/.rust-build
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch"

# A developer who sets CARGO_TARGET_DIR keeps the compiled crates.
target_dir=${CARGO_TARGET_DIR:-$scratch/target}
built=$target_dir/release
set -- --release --locked --lib --package dacrm --jobs 2 \
  --manifest-path rust/Cargo.toml --target-dir "$target_dir"

# A release tarball carries its crates, and needs no network or home folder.
if [ -f rust/vendor.tar.xz ]; then
  (cd "$scratch" && tar -xf ../rust/vendor.tar.xz)
  export CARGO_HOME="$scratch/cargo"
  set -- "$@" --offline \
    --config 'source.crates-io.replace-with="vendored"' \
    --config 'source.vendored.directory=".rust-build/vendor"'
fi

if [ "$platform" = windows ]; then
  triple=x86_64-pc-windows-gnu
  built=$target_dir/$triple/release
  set -- "$@" --target "$triple"
  # Rust asks for libgcc_eh, which Rtools does not ship and does not need.
  : >"$scratch/libgcc_eh.a"
  export LIBRARY_PATH="${LIBRARY_PATH:-};$scratch"
  export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=x86_64-w64-mingw32.static.posix-gcc.exe
fi

cargo build "$@"
cp "$built/libdacrm.a" "$output"
# Rust's own library brings debugging data that would double the size.
strip -S "$output" 2>/dev/null || true
