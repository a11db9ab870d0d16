# shellcheck shell=bash
# The docs' sessions and tests/sqlite, in the sqlite3 shell.
. "$CHECKOUT/tests/hosts/common.sh"
export LD_LIBRARY_PATH=$INSTALLED/lib
shell=(sqlite3 -batch -init /dev/null)
fixtures=$CHECKOUT/tests/fixtures

readme_block sql >example.sql
expect "the README's example" '我们在火[车站]见面' "$("${shell[@]}" -bail <example.sql)"

# run_test NAME DATABASE [RUNNER]
run_test() { cat "$CHECKOUT"/tests/sqlite/{expect,"$1"}.sql | ${3:-} "${shell[@]}" -bail "$2"; }
cp "$MODELS/words.txt" "$MODELS/hybrid.duanci" "$fixtures/cases/search.jsonl" .
cp words.txt "it's a list.txt"
run_test words test.db memcheck
run_test text text.db memcheck

db=test.db
session() { "${shell[@]}" -bail -cmd '.load libduanci_sqlite' "$db" "$@"; }
expect 'a later connection' 1 "$(session "SELECT count(*) FROM custom('欢北')")"

# refused SQL MESSAGE
refused() {
    ! session '.log stderr' "$1" 2>errors || fail "$1 did not fail"
    grep -qF -- "$2" errors || fail "$1 did not say '$2': $(cat errors)"
}
mkfifo pipe
refused "CREATE VIRTUAL TABLE bad USING fts5(a, tokenize=\"duanci model 'missing.duanci'\")" missing.duanci
refused "CREATE VIRTUAL TABLE bad USING fts5(a, tokenize='duanci mode search')" 'mode fine|default'
refused "CREATE VIRTUAL TABLE bad USING fts5(a, tokenize='duanci_text dictionary')" 'takes only'
refused "SELECT duanci_fingerprint('dictionary')" 'has no value'
refused "SELECT duanci_fingerprint('dictionary missing.txt')" missing.txt
refused "SELECT duanci_fingerprint('model ''open')" 'must end with a quote'
refused "SELECT duanci_query('a', NULL)" "'phrase'"
refused "SELECT duanci_search(printf('%.*c', 513, 'a'))" '512 characters'
refused "CREATE VIEW opener AS SELECT duanci_fingerprint('dictionary words.txt'); SELECT * FROM opener" 'unsafe use'
for argument in model dictionary synonyms; do
    refused "SELECT duanci_search('a', 'all', '$argument pipe')" 'not a regular file'
done

# The files of a word index are overwritten, edited and deleted.
expect 'after cp over a model' $'1\n1' "$(session "SELECT count(*) FROM custom('欢北')" \
    '.system cp /dev/null hybrid.duanci' "SELECT count(*) FROM custom('欢北')")"
cp "$MODELS/hybrid.duanci" .
echo '我们喜 +force' >>words.txt
refused 'DELETE FROM custom' 'words.txt has changed'
session "SELECT duanci_accept('dictionary words.txt')" "INSERT INTO custom(custom) VALUES ('rebuild')" >/dev/null
session "INSERT INTO custom(custom, rank) VALUES ('integrity-check', 1)"
rm words.txt
refused "INSERT INTO custom VALUES ('新的')" words.txt
expect 'without the dictionary' 我们喜欢北京 "$(session 'SELECT body FROM custom' 'DROP TABLE custom')"

# Databases that releases wrote.
cp "$fixtures"/v1/{index.db,misread.input} "$fixtures/v2/text-index.db" .
db=text-index.db
expect 'plans that changed their rows' 0 "$(session "SELECT count(*) FROM answers WHERE found NOT NULL AND
    NOT EXISTS (SELECT 1 FROM notes(duanci_search(query, form)))")"
run_test released $db
db=index.db
expect 'queries that changed' 0 "$(session 'SELECT count(*) FROM answers WHERE expression != duanci_query(query, form)')"
session '.log stderr' "INSERT INTO listed(listed, rank) VALUES ('integrity-check', 1)" 2>errors
grep -q 'release 1 misread' errors || fail "a misread dictionary left no warning: $(cat errors)"
run_test released $db

# The recipe for moving a table over.
rows=$(session 'SELECT rowid, body FROM notes')
awk '/^```/ { inside = $0 == "```sql"; next } inside && /^BEGIN;/, /^COMMIT;/' "$CHECKOUT/docs/hosts/sqlite.md" | session
expect 'the moved rows' "$rows" "$(session 'SELECT rowid, body FROM notes')"
expect 'a search in them' 1 "$(session "SELECT count(*) > 0 FROM notes(duanci_search('过的'))")"
