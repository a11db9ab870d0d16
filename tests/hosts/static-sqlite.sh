# shellcheck shell=bash
# The static SQLite extension of the edition in INSTALLED, with the system's SQLite and with an amalgamation.
. "$CHECKOUT/tests/static-sqlite/common.sh"
export PKG_CONFIG_PATH=$INSTALLED/lib/pkgconfig
compile=(cc -std=c99 "${WARNINGS[@]}")
duanci=($(pkg-config --cflags --libs duanci-sqlite-static))

expect_only_our_symbols nm "$INSTALLED/lib/libduanci_sqlite.a"

"${compile[@]}" "$SQL_HOST" "${duanci[@]}" -lsqlite3 -o with-system
! needs_shared_library with-system || fail 'the host needs the shared library'
expect_search ./with-system register

copy_amalgamation sqlite
cc -c "${AMALGAMATION_FLAGS[@]}" sqlite/sqlite3.c
"${compile[@]}" -Isqlite "$SQL_HOST" sqlite3.o "${duanci[@]}" -o with-own
[[ $(readelf --dynamic with-own) != *libsqlite3* ]] || fail "a host with an amalgamation needs the system's SQLite"
expect_search ./with-own auto

# The word tokenizer's model is in the full edition alone.
words="CREATE VIRTUAL TABLE t USING fts5(a, tokenize='duanci'); INSERT INTO t VALUES ('我们喜欢北京'); SELECT count(*) FROM t('北京')"
if [ "$(pkg-config --variable=edition duanci)" = full ]; then
    expect 'the word tokenizer' 1 "$(./with-own register <<<"$words")"
else
    for sql in "$words" "SELECT duanci_query('北京')"; do
        ! ./with-own register <<<"$sql" 2>errors || fail "$sql did not fail"
        grep -q 'small edition' errors || fail "$sql did not name the edition: $(cat errors)"
    done
fi

# A host may use the C API too, and name both archives.
"${compile[@]}" "$C_EXAMPLE" -Wl,--undefined=duanci_sqlite_register $(pkg-config --libs duanci-static) "${duanci[@]}" -lsqlite3 -o both
./both >/dev/null

mkdir found
cat >found/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.18)
project(found C)
find_package(duanci REQUIRED)
add_executable(notes "${NOTES_EXAMPLE[0]}" "${NOTES_EXAMPLE[1]}")
target_link_libraries(notes PRIVATE duanci::sqlite_static sqlite3)
END
cmake_build found found/build -DCMAKE_PREFIX_PATH="$INSTALLED"
expect_notes found/build/notes
