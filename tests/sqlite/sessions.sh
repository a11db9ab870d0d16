# shellcheck shell=bash
# What tests/hosts/sqlite.sh runs in each sqlite3 shell. `db` names the database in hand.

fixtures=$CHECKOUT/tests/fixtures

# run_test NAME DATABASE [RUNNER]
run_test() { cat "$CHECKOUT"/tests/sqlite/{expect,"$1"}.sql | "${3:-command}" "${shell[@]}" -bail "$2"; }

session() { "${shell[@]}" -bail -cmd '.load libduanci_sqlite' "$db" "$@"; }

# refused SQL MESSAGE
refused() {
    ! session '.log stderr' "$1" 2>errors || fail "$1 did not fail"
    grep -qF -- "$2" errors || fail "$1 did not say '$2': $(cat errors)"
}

test_refusals() {
    local argument
    mkfifo pipe
    refused "CREATE VIRTUAL TABLE bad USING fts5(a, tokenize=\"duanci model 'missing.duanci'\")" missing.duanci
    refused "CREATE VIRTUAL TABLE bad USING fts5(a, tokenize='duanci mode search')" 'mode fine|default'
    refused "CREATE VIRTUAL TABLE bad USING fts5(a, tokenize='duanci_text dictionary')" 'takes only'
    refused "CREATE VIRTUAL TABLE bad USING fts5(a, tokenize='duanci_pairs dictionary')" 'takes only'
    refused "SELECT duanci_fingerprint('dictionary')" 'has no value'
    refused "SELECT duanci_fingerprint('dictionary missing.txt')" missing.txt
    refused "SELECT duanci_fingerprint('model ''open')" 'must end with a quote'
    refused "SELECT duanci_query('a', NULL)" "'phrase'"
    refused "SELECT duanci_search(printf('%.*c', 513, 'a'))" '512 characters'
    refused "SELECT duanci_search('a', 'all', 'synonyms_table missing')" 'no such table'
    refused "SELECT duanci_top(docs) FROM docs('北京')" 'the number of rows'
    refused "SELECT duanci_highlight(docs, 0, '[', ']') FROM docs('北京')" 'only a table with duanci_pairs'
    refused "SELECT duanci_offsets(docs, 1) FROM docs('北京')" 'no column'
    refused "CREATE VIEW opener AS SELECT duanci_fingerprint('dictionary words.txt'); SELECT * FROM opener" 'unsafe use'
    for argument in model dictionary synonyms; do
        refused "SELECT duanci_search('a', 'all', '$argument pipe')" 'not a regular file'
    done
}

# The files of a word index are overwritten, edited and deleted.
test_changed_files() {
    expect 'after cp over a model' $'1\n1' "$(session "SELECT count(*) FROM custom('欢北')" \
        '.system cp /dev/null hybrid.duanci' "SELECT count(*) FROM custom('欢北')")"
    cp "$MODELS/hybrid.duanci" .
    db=outer.db session "ATTACH 'inner.db' AS \"in ner\"" \
        "CREATE VIRTUAL TABLE \"in ner\".own USING fts5(a, tokenize=\"duanci dictionary 'words.txt'\")"
    echo '我们喜 +force' >>words.txt
    refused 'DELETE FROM custom' 'words.txt has changed'
    refused "INSERT INTO custom VALUES ('create virtual table t using fts5(a)')" 'words.txt has changed'
    db=inner.db refused "INSERT INTO own VALUES ('新的')" 'words.txt has changed'
    db=outer.db refused "ATTACH 'inner.db' AS other; INSERT INTO own VALUES ('新的')" 'words.txt has changed'
    db=outer.db session "ATTACH 'inner.db' AS other" "SELECT duanci_accept('dictionary words.txt', 'other')" \
        "INSERT INTO own VALUES ('新的')" >/dev/null
    session "SELECT duanci_accept('dictionary words.txt')" "INSERT INTO custom(custom) VALUES ('rebuild')" >/dev/null
    session "INSERT INTO custom(custom, rank) VALUES ('integrity-check', 1)"
    rm words.txt
    refused "INSERT INTO custom VALUES ('新的')" words.txt
    expect 'without the dictionary' 我们喜欢北京 "$(session 'SELECT body FROM custom' 'DROP TABLE custom')"
}

test_two_connections() {
    local db=shared.db
    session 'CREATE TABLE same(words)' "CREATE VIRTUAL TABLE notes USING fts5(body, tokenize='duanci_pairs')" \
        "INSERT INTO notes VALUES ('马铃薯')"
    local count="SELECT count(*) FROM notes(duanci_search('土豆', 'all', 'synonyms_table same'))"
    expect 'a list that another connection changed' $'0\n1' "$(session "$count" '.connection 1' ".open $db" \
        "INSERT INTO same VALUES ('土豆, 马铃薯')" '.connection 0' "$count")"
    expect 'loading under a lock' 1 "$(session 'BEGIN EXCLUSIVE' '.connection 1' ".open $db" '.load libduanci_sqlite' \
        '.connection 0' COMMIT '.connection 1' "$count")"
    # An encrypted database is such bytes until its key is given.
    head -c 4096 "$MODELS/builtin.duanci" >unread.db
    expect 'loading before a key' loaded "$(db=unread.db session '.print loaded' 2>&1)"
}

# Databases that releases wrote.
test_released() {
    local db rows
    cp "$fixtures"/v1/{index.db,misread.input} "$fixtures/v2/text-index.db" "$fixtures/v3/pairs-index.db" .
    for db in text-index.db pairs-index.db; do
        expect "plans that lost a row of $db" 0 "$(session "SELECT count(*) FROM answers WHERE EXISTS
            (SELECT rowid FROM notes(expression) EXCEPT SELECT rowid FROM notes(duanci_search(query, form)))")"
        run_test released $db
    done
    db=index.db
    expect 'queries that changed' 0 "$(session 'SELECT count(*) FROM answers WHERE expression != duanci_query(query, form)')"
    session '.log stderr' "INSERT INTO listed(listed, rank) VALUES ('integrity-check', 1)" 2>errors
    grep -q 'release 1 misread' errors || fail "a misread dictionary left no warning: $(cat errors)"
    run_test released $db

    # The recipe for moving a table over.
    for db in index.db text-index.db; do
        rows=$(session 'SELECT rowid, body FROM notes')
        awk '/^```/ { inside = $0 == "```sql"; next } inside && /^BEGIN;/, /^COMMIT;/' "$CHECKOUT/docs/hosts/old-indexes.md" | session
        expect 'the moved rows' "$rows" "$(session 'SELECT rowid, body FROM notes')"
        expect 'a search in them' '改[过的]' \
            "$(session "SELECT substr(duanci_highlight(notes, 0, '[', ']'), 1, 5) FROM notes(duanci_search('过的')) LIMIT 1")"
    done
}

# test_sessions SHELL RUNNER
test_sessions() {
    local shell=("$1" -batch -init /dev/null) db=test.db name
    cp "$MODELS/words.txt" "$MODELS/hybrid.duanci" "$fixtures"/cases/{search,queries}.jsonl .
    cp words.txt "it's a list.txt"
    run_test words $db "$2"
    for name in text marks lists; do run_test $name :memory: "$2"; done
    for name in cases ranks; do run_test $name :memory:; done
    expect 'a later connection' 1 "$(session "SELECT count(*) FROM custom('欢北')")"
    test_refusals
    test_changed_files
    test_two_connections
    test_released
}
