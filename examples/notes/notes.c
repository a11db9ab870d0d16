#include "notes.h"

#include <duanci_sqlite.h>
#include <stddef.h>

/* The index keeps no copy of the text, and the triggers keep it in step with the notes. */
static const char SCHEMA[] =
    "BEGIN;"
    "CREATE TABLE IF NOT EXISTS notes(id INTEGER PRIMARY KEY, title TEXT NOT NULL UNIQUE, body TEXT NOT NULL);"
    "CREATE VIRTUAL TABLE IF NOT EXISTS search USING fts5("
    "    title, body, content=notes, content_rowid=id, tokenize='duanci_pairs pinyin');"
    "CREATE TRIGGER IF NOT EXISTS added AFTER INSERT ON notes BEGIN"
    "    INSERT INTO search(rowid, title, body) VALUES (new.id, new.title, new.body);"
    "END;"
    "CREATE TRIGGER IF NOT EXISTS removed AFTER DELETE ON notes BEGIN"
    "    INSERT INTO search(search, rowid, title, body) VALUES ('delete', old.id, old.title, old.body);"
    "END;"
    "CREATE TRIGGER IF NOT EXISTS changed AFTER UPDATE ON notes BEGIN"
    "    INSERT INTO search(search, rowid, title, body) VALUES ('delete', old.id, old.title, old.body);"
    "    INSERT INTO search(rowid, title, body) VALUES (new.id, new.title, new.body);"
    "END;"
    "COMMIT;";

static const char SAVE[] = "INSERT INTO notes(title, body) VALUES (?1, ?2) ON CONFLICT(title) DO UPDATE SET body = ?2";

/* The form 'prefix' lets the last word be unfinished. A hit in the title weighs three times one in the body. */
static const char SEARCH[] =
    "SELECT duanci_highlight(search, 0, '" MATCH_START "', '" MATCH_END "'),"
    "       duanci_snippet(search, 1, '" MATCH_START "', '" MATCH_END "', '…', 20)"
    "FROM search WHERE search MATCH duanci_search(?1, 'prefix') ORDER BY duanci_top(search, 10, 3, 1) LIMIT 10";

int notes_open(notes *self, const char *path) {
    *self = (notes){NULL, NULL, NULL};
    int code = sqlite3_open(path, &self->db);
    if (code == SQLITE_OK) code = sqlite3_busy_timeout(self->db, 2000);
    if (code == SQLITE_OK) code = duanci_sqlite_register(self->db);
    if (code == SQLITE_OK) code = sqlite3_exec(self->db, SCHEMA, NULL, NULL, NULL);
    if (code == SQLITE_OK) code = sqlite3_prepare_v2(self->db, SAVE, -1, &self->save, NULL);
    if (code == SQLITE_OK) code = sqlite3_prepare_v2(self->db, SEARCH, -1, &self->search, NULL);
    return code;
}

void notes_close(notes *self) {
    sqlite3_finalize(self->save);
    sqlite3_finalize(self->search);
    sqlite3_close(self->db);
}

int notes_save(notes *self, const char *title, const char *body, sqlite3_uint64 length) {
    int code = sqlite3_bind_text(self->save, 1, title, -1, SQLITE_TRANSIENT);
    if (code == SQLITE_OK) code = sqlite3_bind_text64(self->save, 2, body, length, SQLITE_TRANSIENT, SQLITE_UTF8);
    if (code != SQLITE_OK) return code;
    sqlite3_step(self->save);
    return sqlite3_reset(self->save);
}

int notes_search(notes *self, const char *typed, hit_callback on_hit) {
    /* It is bound and not pasted, and duanci_search takes quotes and operators as text. */
    int code = sqlite3_bind_text(self->search, 1, typed, -1, SQLITE_TRANSIENT);
    if (code != SQLITE_OK) return code;
    while (sqlite3_step(self->search) == SQLITE_ROW) {
        const char *title = (const char *)sqlite3_column_text(self->search, 0);
        const char *snippet = (const char *)sqlite3_column_text(self->search, 1);
        on_hit(title ? title : "", snippet ? snippet : "");
    }
    return sqlite3_reset(self->search);
}
