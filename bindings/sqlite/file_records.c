/* The table duanci_files: which model and dictionaries the word indexes of a database were built with.
 * FTS5 finds the terms of a row to delete by cutting its text again, so other files would corrupt an index. */
#include "analyzer.h"

SQLITE_EXTENSION_INIT3

/* Runs a statement and frees it. Its first value, if it gives any, goes to `value`. */
static int run(sqlite3 *db, char *sql, int *value) {
    sqlite3_stmt *statement = NULL;
    int code = sql ? sqlite3_prepare_v2(db, sql, -1, &statement, NULL) : SQLITE_NOMEM;
    if (code == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW && value) *value = sqlite3_column_int(statement, 0);
    sqlite3_free(sql);
    return code == SQLITE_OK ? sqlite3_finalize(statement) : code;
}

/* How many tables of the main database name a path, however often its quotes were doubled. */
static int count_users(sqlite3 *db, const char *path, int *users) {
    return run(db, sqlite3_mprintf("SELECT count(*) FROM main.sqlite_master WHERE type = 'table' AND sql LIKE '%%fts5%%duanci%%' "
                                   "AND instr(replace(sql, '''', ''), replace(%Q, '''', ''))", path), users);
}

int duanci_record_files(sqlite3 *db, const analyzer *self, int for_new_table) {
    int code = SQLITE_OK;
    for (const named_file *file = self->files; file < self->files + self->file_count && code == SQLITE_OK; file++) {
        int users = 0;
        if ((code = count_users(db, file->path, &users)) != SQLITE_OK || users == 0) continue;
        code = run(db, sqlite3_mprintf("CREATE TABLE IF NOT EXISTS main.duanci_files(path TEXT PRIMARY KEY, fingerprint TEXT) WITHOUT ROWID"), NULL);
        if (code != SQLITE_OK) break;
        code = run(db, sqlite3_mprintf("INSERT OR %s INTO main.duanci_files VALUES (%Q, '%016llx')", for_new_table && users > 1 ? "IGNORE" : "REPLACE",
                                       file->path, (sqlite3_uint64)file->fingerprint), NULL);
    }
    return code;
}

int duanci_check_files(sqlite3 *db, const analyzer *self, char **message) {
    int has_records = 0, code = SQLITE_OK;
    if (self->file_count > 0) code = run(db, sqlite3_mprintf("SELECT 1 FROM main.sqlite_master WHERE name = 'duanci_files'"), &has_records);
    for (const named_file *file = self->files; has_records && file < self->files + self->file_count && code == SQLITE_OK; file++) {
        int differs = 0;
        code = run(db, sqlite3_mprintf("SELECT 1 FROM main.duanci_files WHERE path = %Q AND fingerprint != '%016llx'", file->path, (sqlite3_uint64)file->fingerprint), &differs);
        if (differs) {
            *message = sqlite3_mprintf("duanci: %s has changed since the index was built; put it back, or call duanci_accept and rebuild", file->path);
            return SQLITE_ERROR;
        }
    }
    return code;
}
