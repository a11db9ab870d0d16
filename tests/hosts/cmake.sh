# shellcheck shell=bash
# The CMake project, through add_subdirectory and FetchContent.
. "$CHECKOUT/tests/hosts/common.sh"
# These match the Makefile's build of the library, so cargo has nothing to compile.
reuse=(-DDUANCI_PROFILE="$PROFILE" -DDUANCI_FEATURES="$FEATURES" -DDUANCI_TARGET_DIR="$LIBRARY_TARGET")
export CARGO_TERM_QUIET=true

cmake_build "$CHECKOUT/tests/cmake" added "${reuse[@]}" -DDUANCI_SQLITE=ON
needs_shared_library added/words_shared || fail 'duanci::duanci is not shared'
! needs_shared_library added/words_static || fail 'duanci::static is not static'
for program in words_shared words_static; do
    expect "$program" "$(example_output segment)" "$("added/$program")"
done
expect "the archive's exports" "$(declared_functions)" "$(exports added/duanci/libduanci.a)"
expect 'the extension' 1 "$(sqlite3 -batch -init /dev/null -cmd '.load added/duanci/libduanci_sqlite' :memory: \
    "CREATE VIRTUAL TABLE t USING fts5(a, tokenize='duanci'); INSERT INTO t VALUES ('我们喜欢北京'); SELECT count(*) FROM t('北京')")"

linked=$(stat -c %y added/words_static)
cmake_build "$CHECKOUT/tests/cmake" added
expect 'when a second build linked' "$linked" "$(stat -c %y added/words_static)"

command -v ninja >/dev/null || "$CHECKOUT/scripts/need-packages.sh" ninja-build
cmake_build "$CHECKOUT/examples/cpp" 'fetched here' -G Ninja "${reuse[@]}"
expect 'the C++ example' "$(example_output tag)" "$('fetched here/tags')"
