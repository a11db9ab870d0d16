# shellcheck shell=bash
# The README's session and tests/sqlite/test.sql, in the sqlite3 shell.
. "$CHECKOUT/tests/hosts/common.sh"
export LD_LIBRARY_PATH=$INSTALLED/lib
shell=(sqlite3 -batch -init /dev/null)

readme_block sql >example.sql
expect "the README's example" '我来到北京[清华]大学' "$("${shell[@]}" -bail <example.sql)"

cp "$MODELS/words.txt" "$MODELS/hybrid.duanci" .
cp words.txt "it's a list.txt"
memcheck "${shell[@]}" -bail test.db <"$CHECKOUT/tests/sqlite/test.sql"

session() { "${shell[@]}" -cmd '.load libduanci_sqlite' test.db "$@"; }
expect 'a later connection' 1 "$(session "SELECT count(*) FROM custom('欢北')")"

# refused SQL MESSAGE
refused() {
    ! session '.log stderr' "$1" 2>errors || fail "$1 did not fail"
    grep -qF -- "$2" errors || fail "$1 did not say '$2': $(cat errors)"
}
refused "CREATE VIRTUAL TABLE bad USING fts5(a, tokenize=\"duanci model 'missing.duanci'\")" missing.duanci
refused "CREATE VIRTUAL TABLE bad USING fts5(a, tokenize='duanci mode search')" 'mode fine|default'
refused "SELECT duanci_fingerprint('dictionary')" 'has no value'
refused "SELECT duanci_fingerprint('dictionary missing.txt')" missing.txt
refused "SELECT duanci_fingerprint('model ''open')" 'must end with a quote'
refused "SELECT duanci_query('a', NULL)" "'phrase'"
refused "CREATE VIEW opener AS SELECT duanci_fingerprint('dictionary words.txt'); SELECT * FROM opener" 'unsafe use'
