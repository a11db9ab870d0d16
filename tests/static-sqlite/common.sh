# shellcheck shell=bash
# What the tests of the static extension share, in both editions and on both processors.
. "$CHECKOUT/tests/hosts/common.sh"
SQL_HOST=$CHECKOUT/tests/static-sqlite/host.c
NOTES_EXAMPLE=("$CHECKOUT"/examples/notes/{main,notes}.c)
# What an app that has its own SQLite is likely to build it with.
AMALGAMATION_FLAGS=(-DSQLITE_ENABLE_FTS5 -DSQLITE_OMIT_LOAD_EXTENSION)

# copy_amalgamation FOLDER takes SQLite's source from the Go driver, which the tests need anyway.
copy_amalgamation() {
    local driver=(-C "$CHECKOUT/bindings/go-sqlite3") source
    go "${driver[@]}" mod download
    source=$(go "${driver[@]}" list -m -f '{{.Dir}}' github.com/mattn/go-sqlite3)
    install -D -m 644 "$source/sqlite3-binding.c" "$1/sqlite3.c"
    install -m 644 "$source/sqlite3-binding.h" "$1/sqlite3.h"
    sed 's/sqlite3-binding\.h/sqlite3.h/' "$source/sqlite3ext.h" >"$1/sqlite3ext.h"
}

# expect_only_our_symbols NM ARCHIVE
expect_only_our_symbols() {
    local globals
    globals=$("$1" --defined-only --extern-only "$2" | awk 'NF == 3 { print $3 }')
    grep -qx duanci_sqlite_register <<<"$globals" || fail "$2 lacks duanci_sqlite_register"
    expect "the other global symbols of $2" '' "$(grep -v -e ^duanci_ -e ^sqlite3_duanci <<<"$globals" || true)"
}

# expect_search HOST... runs the search cases, with the shell's own commands left out.
expect_search() {
    cp "$CHECKOUT"/tests/fixtures/cases/*.jsonl .
    for test in cases text lists marks; do
        grep -hv '^\.' "$CHECKOUT"/tests/sqlite/{expect,$test}.sql | "$@" 2>errors || fail "$test.sql in $*: $(cat errors)"
    done
}

# expect_notes NOTES... saves notes with the example, changes one, and searches them.
expect_notes() {
    rm -f notes.db
    echo 汽车到站了 >周一
    echo 今天学习了时间管理法 >读书笔记
    "$@" notes.db 周一 读书笔记
    printf '我们在火车站见面' >周一
    "$@" notes.db 周一
    for typed in 火车 huoche huoch 火車; do
        expect "the notes for $typed" '周一: 我们在[火车]站见面' "$("$@" notes.db <<<"$typed")"
    done
    expect 'the notes for a title' '读书[笔记]:' "$("$@" notes.db <<<笔记 | cut -d ' ' -f 1)"
    expect 'the notes for replaced text and for operators' '' "$("$@" notes.db <<<$'汽车\n" OR *\n')"
}
