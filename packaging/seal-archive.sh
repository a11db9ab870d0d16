#!/bin/sh
# seal-archive.sh RUST_ARCHIVE SHARED_LIBRARY OUTPUT
#
# Rust's archive exports the whole standard library, which clashes with any other Rust archive in a
# host. This links it into one object, whose only global symbols are those of the shared library.
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"${NM:-nm}" --dynamic --defined-only "$2" | awk '$3 ~ /^duanci_/ { print $3 }' >"$scratch/exports"
sed 's/^/--undefined=/' "$scratch/exports" >"$scratch/roots"
# Section groups are dissolved: a host's linker could drop one that a local symbol still points into.
"${LD:-ld}" --relocatable --gc-sections --force-group-allocation "@$scratch/roots" -o "$scratch/duanci.o" "$1"
"${OBJCOPY:-objcopy}" --strip-debug \
    --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.llvm_addrsig "$scratch/duanci.o"
# HiGHS has GNU unique symbols, which objcopy makes local only once they are weak.
"${NM:-nm}" "$scratch/duanci.o" | awk '$2 == "u" { print "--weaken-symbol=" $3 }' |
    xargs --no-run-if-empty "${OBJCOPY:-objcopy}" "$scratch/duanci.o"
"${OBJCOPY:-objcopy}" --keep-global-symbols="$scratch/exports" "$scratch/duanci.o"
# Collected code leaves its weak imports behind as strong ones, which would fail another archive's link.
"${READELF:-readelf}" --relocs --wide "$scratch/duanci.o" | awk '{ print $5 }' | sort -u >"$scratch/used"
"${NM:-nm}" --undefined-only "$scratch/duanci.o" | awk '{ print $2 }' | sort -u | comm -23 - "$scratch/used" |
    sed 's/^/--strip-symbol=/' | xargs "${OBJCOPY:-objcopy}" "$scratch/duanci.o"
rm -f "$3"
"${AR:-ar}" rcsD "$3" "$scratch/duanci.o"
