/* Reading a list from a file or a table, and telling cheaply that it has not changed. */
#include "connection.h"

#include <string.h>
#include <sys/stat.h>
#include <time.h>

SQLITE_EXTENSION_INIT3

/* FNV-1a. */
uint64_t duanci_sql_hash(uint64_t hash, const void *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
    return hash;
}

static uint64_t file_stamp(const char *path) {
    enum { COARSEST_CLOCK = 2 };
    struct stat status;
    /* A file that was just written could be written again under the same time. */
    if (stat(path, &status) != 0 || difftime(time(NULL), status.st_ctime) <= COARSEST_CLOCK) return 0;
    int64_t facts[] = {status.st_mtime, status.st_ctime, status.st_size, (int64_t)status.st_ino};
    return duanci_sql_hash(1, facts, sizeof facts);
}

static int stamp_schema(sqlite3 *db, const char *schema, void *pointer) {
    uint64_t *stamp = pointer;
    int versions[2] = {0, 0}, code = duanci_sql_run(db, sqlite3_mprintf("PRAGMA \"%w\".data_version", schema), &versions[0]);
    if (code == SQLITE_OK) code = duanci_sql_run(db, sqlite3_mprintf("PRAGMA \"%w\".schema_version", schema), &versions[1]);
    const char *path = sqlite3_db_filename(db, schema);
    *stamp = duanci_sql_hash(duanci_sql_hash(*stamp, versions, sizeof versions), path, path ? strlen(path) : 0);
    return code;
}

uint64_t duanci_source_stamp(sqlite3 *db, const source *self) {
    if (!self->is_table) return file_stamp(self->name);
    uint64_t stamp = 1 + (uint32_t)sqlite3_total_changes(db);
    /* A rollback would change a table and none of the counters. */
    return sqlite3_get_autocommit(db) && duanci_for_each_schema(db, stamp_schema, &stamp) == SQLITE_OK ? stamp : 0;
}

/* A row is a line, with tabs between its values. An integer is an id, except after a dictionary's word. */
static void append_row(sqlite3_str *lines, sqlite3_stmt *row, int keeps_numbers) {
    int written = 0;
    for (int column = 0; column < sqlite3_column_count(row); column++) {
        int type = sqlite3_column_type(row, column);
        if (type == SQLITE_NULL || (type == SQLITE_INTEGER && !(keeps_numbers && written))) continue;
        const char *value = type == SQLITE_BLOB ? sqlite3_column_blob(row, column) : (const char *)sqlite3_column_text(row, column);
        if (!value) continue;
        if (written++) sqlite3_str_appendchar(lines, 1, '\t');
        sqlite3_str_append(lines, value, sqlite3_column_bytes(row, column));
    }
}

static int read_table(sqlite3 *db, const source *self, char **bytes, size_t *length, char **message) {
    const char *dot = strchr(self->name, '.');
    char *sql = dot ? sqlite3_mprintf("SELECT * FROM \"%.*w\".\"%w\"", (int)(dot - self->name), self->name, dot + 1)
                    : sqlite3_mprintf("SELECT * FROM \"%w\"", self->name);
    sqlite3_stmt *rows = NULL;
    sqlite3_str *lines = sqlite3_str_new(db);
    int code = sql ? sqlite3_prepare_v2(db, sql, -1, &rows, NULL) : SQLITE_NOMEM;
    for (int is_first = 1; code == SQLITE_OK && sqlite3_step(rows) == SQLITE_ROW; is_first = 0) {
        if (!is_first) sqlite3_str_appendchar(lines, 1, '\n');
        append_row(lines, rows, self->kind == DICTIONARY);
    }
    if (code == SQLITE_OK) code = sqlite3_finalize(rows);
    if (code == SQLITE_OK) code = sqlite3_str_errcode(lines);
    else *message = sqlite3_mprintf("duanci: %s: %s", self->name, sqlite3_errmsg(db));
    *length = (size_t)sqlite3_str_length(lines);
    *bytes = sqlite3_str_finish(lines);
    sqlite3_free(sql);
    return code;
}

int duanci_source_read(sqlite3 *db, const source *self, char **bytes, size_t *length, char **message) {
    *bytes = NULL;
    *length = 0;
    if (self->is_table) return read_table(db, self, bytes, length, message);
    return self->kind >= STOP_WORDS && duanci_sql_is(self->name, "none") ? SQLITE_OK : duanci_sql_read_file(self->name, bytes, length, message);
}
