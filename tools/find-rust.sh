# Sourced by the other scripts. Puts rustup's tools on PATH, and sets `r_platform`
# and `target`: the Rust target that R can link, or nothing if rustc's own will do.

PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin:$HOME/.cargo/bin"
# On Windows, R's HOME is the Documents folder, and rustup installs above that.
if [ -n "${USERPROFILE:-}" ] && command -v cygpath >/dev/null 2>&1; then
  PATH="$PATH:$(cygpath -u "$USERPROFILE")/.cargo/bin"
fi

# R is asked, not the machine: an Intel R also runs on an ARM Mac or PC.
r_platform=$(
  "${R_HOME:+$R_HOME/bin${R_ARCH_BIN:-}/}Rscript" --vanilla -e 'cat(R.version$platform)'
)
case $r_platform in
  x86_64-*-mingw32) target=x86_64-pc-windows-gnu ;;
  aarch64-*-mingw32) target=aarch64-pc-windows-gnullvm ;;
  x86_64-apple-darwin*) target=x86_64-apple-darwin ;;
  aarch64-apple-darwin* | arm64-apple-darwin*) target=aarch64-apple-darwin ;;
  *-mingw32)
    printf '\n%s\n\n' "dacrm needs a 64-bit R on Windows, but this is $r_platform." >&2
    exit 1
    ;;
  *) target= ;;
esac
