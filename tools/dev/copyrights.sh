#!/bin/sh
# Prints who wrote and owns each vendored crate, and fails if DESCRIPTION does not
# credit one, as CRAN requires. Usage: copyrights.sh VENDOR DESCRIPTION
set -eu

echo "The source package includes these Rust crates in src/rust/vendor.tar.xz,"
echo "with the licence files that they publish. They are linked into the compiled"
echo "package, or used to build it."

for crate in "$1"/*; do
  # crossbeam-deque is credited as crossbeam.
  family=$(basename "$crate" | cut -d - -f 1)
  grep -q "\"Rust:.* $family[-,\"]" "$2" ||
    { echo "Credit the authors of $crate in DESCRIPTION." >&2; exit 1; }
  awk '/^\[/ { inside = ($0 == "[package]") }
    inside && /^(name|version|license|repository) = / { gsub(/"/, ""); print }
    inside && /^authors = / { listing = 1 }
    listing { authors = authors $0; if (/\]$/) listing = 0 }
    BEGIN { print "" }
    END { gsub(/[]["]/, "", authors); gsub(/ +/, " ", authors)
      sub(/,$/, "", authors); if (authors ~ /= ./) print authors }' "$crate/Cargo.toml"
  grep -hs '^ *Copyright .*[12][0-9][0-9][0-9]' "$crate"/LICENSE* |
    sed 's/^ *//; s/ or$//' | sort -u
done

cat <<END

The extendr crates publish no licence file. Their repository's has this notice:

Copyright (c) 2021 The Extendr contributors

END
sed -n '/^Permission is hereby granted/,$p' "$(dirname "$2")/LICENSE.md"
