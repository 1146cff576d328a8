#!/bin/sh
# Builds the Rust static library from src/. Usage: build-rust.sh OUTPUT
set -eu

. ../tools/find-rust.sh
output=$1
src=$(pwd)
scratch=$src/.rust-build
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch"

# A developer who sets CARGO_TARGET_DIR keeps the compiled crates.
target_dir=${CARGO_TARGET_DIR:-.rust-build/target}
set -- --release --locked --lib --package dacrm --jobs 2 \
  --manifest-path rust/Cargo.toml --target-dir "$target_dir"

# A release tarball carries its crates, and needs no network or home folder.
if [ -f rust/vendor.tar.xz ]; then
  # Cargo compiles a crate again if it moves, so these go beside their builds.
  crates=$target_dir/dacrm-crates
  rm -rf "$crates"
  mkdir -p "$crates"
  (cd "$crates" && tar -xf "$src/rust/vendor.tar.xz")
  export CARGO_HOME="$scratch/cargo"
  set -- "$@" --offline \
    --config 'source.crates-io.replace-with="vendored"' \
    --config "source.vendored.directory='''$crates/vendor'''"
fi

[ -z "$target" ] || set -- "$@" --target "$target"

# A GNU toolchain links its build scripts with Rtools.
linker=x86_64-w64-mingw32.static.posix-gcc.exe
if [ "$target" = x86_64-pc-windows-gnu ] && command -v $linker >/dev/null 2>&1; then
  export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=$linker
  # Rust asks for libgcc_eh, which Rtools does not ship and does not need.
  : >"$scratch/libgcc_eh.a"
  export LIBRARY_PATH="${LIBRARY_PATH:+$LIBRARY_PATH;}$(cygpath -m "$scratch")"
fi

cargo build "$@"
cp "$target_dir/${target:+$target/}release/libdacrm.a" "$output"
# Rust's own library brings debugging data that would double the size. On Windows,
# R strips the DLL itself.
case $target in
  *-windows-*) ;;
  *) strip -S "$output" 2>/dev/null || true ;;
esac
