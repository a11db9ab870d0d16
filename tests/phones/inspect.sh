#!/bin/bash
# inspect.sh KIT ARCHIVE checks KIT-android and KIT-ios, which `make android ios EDITION=small` wrote. ARCHIVE is that
# edition's for this machine. With no NDK and no Xcode, no program of either system can be linked whole or run.
set -euo pipefail
CHECKOUT=$PWD
. tests/static-sqlite/common.sh
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
lld=$(rustc --print sysroot)/lib/rustlib/$(rustc --print host-tuple)/bin/rust-lld
cd "$scratch"

for archive in "$1"-android/lib/*/libduanci.a; do
    expect "the exports of $archive" "$(declared_functions "$1-android/include")" "$(exports "$archive")"
    # What Android's C library would define is left undefined.
    "$lld" -flavor gnu -shared -z max-page-size=16384 --gc-sections --whole-archive "$archive" -o app.so
    expect "the pages of $archive" 0x4000 "$(readelf --segments --wide app.so | awk '$1 == "LOAD" { print $NF }' | sort -u)"
    [[ $(readelf --dynamic app.so) != *TEXTREL* ]] || fail "$archive is not position-independent"
    echo "ok $archive"
done

for archive in "$1"-ios/lib/*/libduanci.a; do
    # Rust's own objects also hold bitcode, which an older LLVM would fail to read.
    symbols=$(llvm-nm --no-llvm-bc --defined-only --extern-only "$archive" 2>/dev/null)
    expect "the C API of $archive" "$(declared_functions "$1-ios/include")" "$(grep -o ' _duanci_.*' <<<"$symbols" | cut -c 3- | sort)"
    llvm-ar p "$archive" "$(llvm-ar t "$archive" | sed -n 1p)" >first.o
    expect "the marks of Mach-O and arm64 in $archive" ' feedfacf 0100000c' "$(od -An -tx4 -N8 first.o)"
    echo "ok $archive"
done

# The Android kit's CMake file and SQLite sources, with this machine's compiler and an archive for Linux in the kit.
cp -r "$1-android" kit
install -D "$2" kit/lib/linux/libduanci.a
cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.18)
project(app C)
add_subdirectory(kit)
add_executable(notes "${NOTES_EXAMPLE[0]}" "${NOTES_EXAMPLE[1]}")
target_link_libraries(notes PRIVATE duanci::sqlite_static sqlite3)
END
cmake_build . build -DANDROID_ABI=linux
expect_notes build/notes
