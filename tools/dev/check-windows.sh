#!/bin/sh
# Cross-builds for Windows. It links the package's DLL, and under Wine compares
# seeded decisions with this machine's and runs the core's tests.
# Usage: check-windows.sh FOLDER
set -eu

out=$1
target=x86_64-pc-windows-gnu
mingw=x86_64-w64-mingw32
command -v micromamba >/dev/null || { echo "This needs micromamba." >&2; exit 1; }

# Debian 13 has no Rust library for Windows, so that is built from its source.
[ -d "$out/conda" ] ||
  micromamba create --yes --quiet --prefix "$out/conda" -c conda-forge rust=1.95 rust-src=1.95
rustlib=$out/conda/lib/rustlib
export RUSTC="$out/conda/bin/rustc" RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR="$out/target"
mkdir -p "$rustlib/$target/lib"
for object in rsbegin rsend; do
  "$RUSTC" --target $target --emit obj -o "$rustlib/$target/lib/$object.o" \
    "$rustlib/src/rust/library/rtstartup/$object.rs"
done

build() {
  verb=$1
  shift
  "$out/conda/bin/cargo" "$verb" --quiet --locked --manifest-path src/rust/Cargo.toml "$@"
}
cross() { build "$@" -Zbuild-std --target $target --config "target.$target.runner='wine'"; }

# With no R for Windows here, R.dll is stood in for by the names that this R exports.
cross build --release --lib --package dacrm
{
  echo EXPORTS
  nm -D --defined-only --format=just-symbols "$(R RHOME)/lib/libR.so"
} >"$out/R.def"
$mingw-dlltool --input-def "$out/R.def" --dllname R.dll --output-lib "$out/libR.a"
$mingw-gcc -shared -o "$out/dacrm.dll" src/*.c src/*.def \
  "$out/target/$target/release/libdacrm.a" \
  $(sed -n 's/^PKG_LIBS = $(RUST_LIB)//p' src/Makevars.win) "$out/libR.a"
echo "windows: the DLL links."

# Wine 8 lacks the library from which Rust seeds its hash tables.
printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$out/random.def"
$mingw-gcc -shared -o "$out/bcryptprimitives.dll" "$out/random.def"
export WINEPREFIX="$out/wine" WINEPATH="$out" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="

build run --release --package dacrm-core --example digest >"$out/native.txt"
cross run --release --package dacrm-core --example digest >"$out/windows.txt"
diff "$out/native.txt" "$out/windows.txt"
echo "windows: the decisions match."
cross test --package dacrm-core --tests
