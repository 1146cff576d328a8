#!/bin/sh
# Tests the install's scripts as other systems would run them, with mock tools.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/package/src/rust" "$work/package/tools" "$work/system"
cp configure configure.win "$work/package"
cp tools/*.sh "$work/package/tools"
cp src/rust/Cargo.toml "$work/package/src/rust"
# PATH holds only these and the mocks, so no real Rust can be found.
for tool in sh sed cut sort head rm mkdir cp; do
  ln -s "$(command -v $tool)" "$work/system"
done

# mock PATH BODY
mock() {
  mkdir -p "$(dirname "$work/machine/$1")"
  printf '#!/bin/sh\n%s\n' "$2" >"$work/machine/$1"
  chmod +x "$work/machine/$1"
}

# machine R_PLATFORM INSTALLED_TARGET [RUST_FOLDER]
machine() {
  rm -rf "$work/machine"
  mock "R home/bin/Rscript" "printf $1"
  mock "${3:-bin}/rustup" 'exit 1'
  mock "${3:-bin}/rustc" 'case "$*" in
    --version) echo "rustc 1.100.0 (mock)" ;;
    "--target '"$2"' "*) : >conftest.rmeta ;;
    *) exit 1 ;;
  esac'
  mock "${3:-bin}/cargo" '[ "$1" != --version ] || { echo "cargo 1.100.0"; exit; }
    target=
    for word; do
      case ${flag:-} in --target) target=$word ;; --target-dir) dir=$word ;; esac
      flag=$word
    done
    mkdir -p "$dir/$target/release"
    echo "built for ${target:-the host}" >"$dir/$target/release/libdacrm.a"
    echo "linker: ${CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER:-default}"'
}

# expect CASE STATUS TEXT: installs, and looks for TEXT in the log and the library.
expect() {
  rm -f "$work/package/src/built"
  status=0
  (
    cd "$work/package"
    env -i PATH="$work/machine/bin:$work/system" HOME="$work/machine/home" \
      USERPROFILE='C:\Users\me' R_HOME="$work/machine/R home" \
      sh -ec "./$configure; cd src; sh ../tools/build-rust.sh built; sed '' built"
  ) >"$work/log" 2>&1 || status=$?
  if [ $status != "$2" ] || ! grep -qF "$3" "$work/log"; then
    echo "FAILED: $1. Wanted status $2 and '$3', but got $status and:"
    cat "$work/log"
    exit 1
  fi
  if [ -e "$work/package/conftest.rmeta" ] || [ -e "$work/package/src/.rust-build" ]; then
    echo "FAILED: $1. Scratch files were left."
    exit 1
  fi
  echo "ok: $1"
}

while read -r configure platform target; do
  machine "$platform" "$target"
  expect "$platform builds for $target" 0 "built for $target"
  machine "$platform" x86_64-pc-windows-msvc
  expect "$platform asks for its target" 1 "run: rustup target add $target"
done <<END
configure.win x86_64-w64-mingw32 x86_64-pc-windows-gnu
configure.win aarch64-w64-mingw32 aarch64-pc-windows-gnullvm
configure x86_64-apple-darwin20 x86_64-apple-darwin
configure aarch64-apple-darwin20 aarch64-apple-darwin
END

configure=configure.win
machine x86_64-w64-mingw32 none
rm "$work/machine/bin/rustup"
expect "a target needs rustup" 1 "Install Rust from https://rustup.rs. In a terminal"
machine i386-w64-mingw32 none
expect "32-bit Windows is refused" 1 "needs a 64-bit R"
machine x86_64-w64-mingw32 x86_64-pc-windows-gnu profile/.cargo/bin
mock bin/cygpath "echo '$work/machine/profile'"
expect "Rust is found in the Windows profile" 0 "linker: default"
mock bin/x86_64-w64-mingw32.static.posix-gcc.exe :
expect "Rtools links, if present" 0 "linker: x86_64-w64-mingw32.static.posix-gcc.exe"

configure=configure
machine aarch64-unknown-linux-gnu none home/.cargo/bin
expect "Linux builds for the host, with Rust off PATH" 0 "built for the host"
expect "the log has rustc's version" 0 "Using rustc 1.100.0"
for tool in cargo rustc; do
  machine x86_64-pc-linux-gnu none
  mock "bin/$tool" "echo '$tool 1.9.0'"
  expect "an old $tool is refused" 1 "but $tool is 1.9.0"
  rm "$work/machine/bin/$tool"
  expect "a missing $tool is named" 1 "but $tool was not found"
done
