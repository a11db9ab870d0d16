# shellcheck shell=bash
# The small edition, optimised as it ships: its files, its size, its C API, its SQLite extension and its CMake option.
. "$CHECKOUT/tests/static-sqlite/common.sh"
small=$PWD/prefix
# The command would take another optimised build. `make lint` checks that it compiles.
make_under install "$small" EDITION=small PROFILE=release FEATURES= WITH_COMMAND=no LIBRARY_TARGET="$TARGET/small/library"
export PKG_CONFIG_PATH=$small/lib/pkgconfig

diff -r "$INSTALLED/include" "$small/include"
expect 'the shared exports' "$(declared_functions)" "$(exports --dynamic "$small/lib/libduanci.so")"
expect 'the static exports' "$(declared_functions)" "$(exports "$small/lib/libduanci.a")"
expect 'the installed models' small.duanci "$(find "$small" -name '*.duanci' -printf %f)"
methods() { nm --demangle "$1" | grep -cE 'duanci_papers::(ngram|perceptron|constrained|hmm|rerank|hybrid|ilp|classifier)' || true; }
[ "$(methods "$INSTALLED/lib/libduanci.so")" -gt 0 ] || fail "the search for the papers' methods finds none in the full edition"
expect "symbols of the papers' methods" 0 "$(methods "$small/lib/libduanci.so")"

cc -std=c99 -O2 -s "${NOTES_EXAMPLE[@]}" $(pkg-config --cflags --libs duanci-sqlite-static) -lsqlite3 -o stripped
size=$(stat -c %s stripped)
echo "the stripped notes example has $size bytes"
[ "$size" -le 2650000 ] || fail 'that is over 2.65 MB'

for test in descriptor edition search; do
    cc -std=c99 "${WARNINGS[@]}" -DIS_SMALL -I"$CHECKOUT/tests/c" "$CHECKOUT"/tests/c/{programs/$test,helpers}.c \
        $(pkg-config --cflags --libs duanci-static) -o $test
    (cd "$MODELS" && "$OLDPWD/$test") || fail "$test.c failed"
done
cc "$C_EXAMPLE" $(pkg-config --cflags --libs duanci) -Wl,-rpath,"$small/lib" -o words
expect "the full edition's words by the small model" "$(./words | paste -sd ' ')" \
    "$(echo 我来到北京清华大学 | "$INSTALLED/bin/duanci" segment --model "$INSTALLED/share/duanci/small.duanci")"

readme_block sql | LD_LIBRARY_PATH=$small/lib sqlite3 -batch -init /dev/null -bail >found
grep -qF '[' found || fail "the README's example marks nothing in the loadable extension"
mkdir static && (cd static && INSTALLED=$small bash -euo pipefail "$CHECKOUT/tests/hosts/static-sqlite.sh")

# The example's own project, whose cargo finds the Makefile's build.
CARGO_TERM_QUIET=true cmake_build "$CHECKOUT/examples/notes" example -DDUANCI_TARGET_DIR="$TARGET" -DAMALGAMATION="$PWD/static/sqlite"
expect_notes example/notes
