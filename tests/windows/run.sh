#!/bin/bash
# run.sh LINUX_COMMAND
#
# `make test-windows` runs this. It builds everything for Windows with MinGW, through the CMake project, runs it
# under Wine, and compares the results with those of the Linux command.
set -euo pipefail

CHECKOUT=$PWD
. tests/hosts/common.sh
linux=$1
kept=$CHECKOUT/target/windows
build=$kept/build
mingw=x86_64-w64-mingw32
export WINEPREFIX=$kept/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8
export WINEPATH="$build/duanci;$kept"
work=$(mktemp -d)
trap 'wineserver --kill || true; rm -rf "$work"' EXIT
mkdir -p "$kept/cargo" "$kept/sqlite/src"

# SQLite's source, as a crate bundles it.
if [ ! -f "$kept/sqlite/sqlite3.o" ]; then
    printf '%s\n' '[package]' 'name = "sqlite"' 'edition = "2024"' '[workspace]' '[dependencies]' \
        'libsqlite3-sys = { version = "=0.35.0", default-features = false }' >"$kept/sqlite/Cargo.toml"
    touch "$kept/sqlite/src/lib.rs"
    (cd "$kept/sqlite" && env -u CARGO_UNSTABLE_BUILD_STD cargo vendor --quiet --respect-source-config >/dev/null)
    $mingw-gcc -DSQLITE_ENABLE_FTS5 -c "$kept/sqlite/vendor/libsqlite3-sys/sqlite3/sqlite3.c" -o "$kept/sqlite/sqlite3.o"
fi
sqlite=$kept/sqlite/vendor/libsqlite3-sys/sqlite3
$mingw-gcc "${WARNINGS[@]}" -I"$sqlite" tests/windows/run_sql.c "$kept/sqlite/sqlite3.o" -o "$kept/run_sql.exe"
$mingw-gcc "${WARNINGS[@]}" -shared tests/windows/prng.c -o "$kept/bcryptprimitives.dll"

# The library and the command share one build of their dependencies. They overwrite each other's files, which
# cargo does not notice, so both are built afresh and in turn.
ln -sfn . "$kept/cargo/command"
cargo clean --quiet --package duanci --profile unoptimised --target x86_64-pc-windows-gnu --target-dir "$kept/cargo"
cmake -S tests/cmake -B "$build" -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=$mingw-gcc -DCMAKE_CXX_COMPILER=$mingw-g++ \
    -DCMAKE_C_FLAGS="${WARNINGS[*]}" -DCMAKE_CXX_FLAGS="${WARNINGS[*]}" -DDUANCI_CARGO="$(command -v cargo)" \
    -DDUANCI_RUST_TARGET=x86_64-pc-windows-gnu -DDUANCI_PROFILE=unoptimised -DDUANCI_TARGET_DIR="$kept/cargo" \
    -DDUANCI_COMMAND=ON -DDUANCI_SQLITE=ON -DDUANCI_SQLITE_INCLUDE_DIR="$sqlite" >/dev/null
MAKEFLAGS='' cmake --build "$build" --parallel 1 >/dev/null

wine wineboot --init 2>/dev/null
wineserver --persistent 2>/dev/null || true
windows() { wine "$build/duanci/duanci.exe" "$@"; }
# C's standard output ends its lines with CR LF.
run() { wine "$@" | tr -d '\r'; }
dll_exports() { $mingw-objdump -p "$1" | sed -n '/^\[Ordinal\/Name Pointer\] Table/,/^$/s/.*\] \([a-z_].*\)/\1/p' | sort; }

expect "the DLL's exports" "$(declared_functions include)" "$(dll_exports "$build/duanci/duanci.dll")"
expect "the extension's exports" sqlite3_duancisqlite_init "$(dll_exports "$build/duanci/libduanci_sqlite.dll")"

# The models are trained on Windows, and must be those that Linux trains.
make_test_models "$work/linux" "$linux"
make_test_models "$work/模型" windows
diff -r "$work/linux" "$work/模型"
cd "$work/模型"

fixtures=$CHECKOUT/tests/fixtures
cat "$fixtures"/v1/{sample,symbols,varied}.input >文本.txt
cp words.txt 词典.txt
compared=0
same() {
    "$linux" "$@" >../expected
    windows "$@" >../found
    [ -s ../expected ] && cmp ../expected ../found || fail "Windows differs on: duanci $*"
    compared=$((compared + 1))
}
for mode in default fine search; do same segment --mode $mode --format jsonl --offsets utf16 --normalize 文本.txt; done
same segment --model pku-1998.duanci --user-dict 词典.txt 文本.txt
same tag --format jsonl 文本.txt
same info
for model in "$fixtures"/v1/{segment,joint}-*.duanci; do same segment --model "$model" "$fixtures/v1/sample.input"; done
for model in "$fixtures"/v1/tag-*.duanci; do same tag --words --model "$model" words.txt; done
expect 'a pipe' "$("$linux" segment <文本.txt)" "$(cat 文本.txt | windows segment)"

for program in words_shared words_static; do
    expect "$program" "$(echo 我来到北京清华大学 | "$linux" segment | tr ' ' '\n')" "$(run "$build/$program.exe")"
done
for program in layout arguments features cpp; do
    wine "$build/$program.exe" || fail "$program failed"
done
expect 'the extension' "$(sed -n 's/.*-- gives //p' "$CHECKOUT/tests/windows/search.sql")" \
    "$(run "$kept/run_sql.exe" libduanci_sqlite <"$CHECKOUT/tests/windows/search.sql")"
echo "ok windows ($compared outputs of the command compared)"
