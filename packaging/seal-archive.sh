#!/bin/sh
# seal-archive.sh RUST_ARCHIVE OUTPUT
#
# Rust's archive exports the whole standard library, which clashes with any other Rust archive in a
# host. This links it into one object, whose only global symbols are the C API.
set -eu

# TOOL_PREFIX, such as aarch64-linux-gnu-, picks the binutils of another processor.
if [ -n "${TOOL_PREFIX:-}" ]; then unset AR LD NM OBJCOPY OBJDUMP READELF; else TOOL_PREFIX=; fi
: "${AR:=${TOOL_PREFIX}ar}" "${LD:=${TOOL_PREFIX}ld}" "${NM:=${TOOL_PREFIX}nm}"
: "${OBJCOPY:=${TOOL_PREFIX}objcopy}" "${OBJDUMP:=${TOOL_PREFIX}objdump}" "${READELF:=${TOOL_PREFIX}readelf}"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$READELF" --syms --wide "$1" | awk '$5 == "GLOBAL" && $7 != "UND" && $8 ~ /^duanci_/ { print $8 }' >"$scratch/exports"
sed 's/^/--undefined=/' "$scratch/exports" >"$scratch/roots"
# Section groups are dissolved: a host's linker could drop one that a local symbol still points into.
"$LD" --relocatable --gc-sections --force-group-allocation "@$scratch/roots" -o "$scratch/duanci.o" "$1"
"$OBJCOPY" --strip-debug \
    --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.llvm_addrsig "$scratch/duanci.o"
# HiGHS has GNU unique symbols, which objcopy makes local only once they are weak.
"$NM" "$scratch/duanci.o" | awk '$2 == "u" { print "--weaken-symbol=" $3 }' |
    xargs --no-run-if-empty "$OBJCOPY" "$scratch/duanci.o"
"$OBJCOPY" --keep-global-symbols="$scratch/exports" "$scratch/duanci.o"
# Collected code leaves its weak imports behind as strong ones, which would fail another archive's link.
"$OBJDUMP" --reloc "$scratch/duanci.o" | awk '{ sub(/[-+]0x[0-9a-f]+$/, "", $3); print $3 }' | sort -u >"$scratch/used"
"$NM" --undefined-only "$scratch/duanci.o" | awk '{ print $2 }' | sort -u | comm -23 - "$scratch/used" |
    sed 's/^/--strip-symbol=/' | xargs "$OBJCOPY" "$scratch/duanci.o"
rm -f "$2"
"$AR" rcsD "$2" "$scratch/duanci.o"
