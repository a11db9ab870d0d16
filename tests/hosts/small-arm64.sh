# shellcheck shell=bash
# The small edition's tests for arm64, under qemu-user.
. "$CHECKOUT/tests/static-sqlite/common.sh"
archive=$TARGET/small/stage/$PROFILE/aarch64/libduanci_sqlite.a
# The Makefile knows its files by the path that it was given.
make_under "$archive" /unused EDITION=small FEATURES= CARGO_TARGET_DIR="$TARGET"
expect_only_our_symbols aarch64-linux-gnu-nm "$archive"

# Pages of 16 kB, as Android and iOS have.
export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu QEMU_PAGESIZE=16384
compile=(aarch64-linux-gnu-gcc -std=c99 "${WARNINGS[@]}" -DIS_SMALL -I"$CHECKOUT/include" -I"$CHECKOUT/tests/c" -Isqlite)
libraries=("$archive" -Wl,--gc-sections,-z,max-page-size=16384 -lpthread -ldl -lm)

for test in descriptor edition search; do
    "${compile[@]}" "$CHECKOUT"/tests/c/{programs/$test,helpers}.c "${libraries[@]}" -o $test
    (cd "$MODELS" && qemu-aarch64 "$OLDPWD/$test") || fail "$test.c failed"
done

# Any text with much Chinese among other things will do.
cat "$CHECKOUT"/tests/fixtures/cases/*.jsonl >text
"${compile[@]}" "$CHECKOUT"/tests/c/{tokens,helpers}.c "${libraries[@]}" -o tokens
cc -std=c99 -I"$CHECKOUT/tests/c" "$CHECKOUT"/tests/c/{tokens,helpers}.c \
    $(pkg-config --cflags --libs duanci-static) -o native-tokens
./native-tokens "$MODELS/small.duanci" text >native
qemu-aarch64 ./tokens "$MODELS/small.duanci" text | cmp - native

copy_amalgamation sqlite
aarch64-linux-gnu-gcc -c "${AMALGAMATION_FLAGS[@]}" sqlite/sqlite3.c
"${compile[@]}" "$SQL_HOST" sqlite3.o "${libraries[@]}" -o host
expect_search qemu-aarch64 ./host register
"${compile[@]}" "${NOTES_EXAMPLE[@]}" sqlite3.o "${libraries[@]}" -o notes
expect_notes qemu-aarch64 ./notes
