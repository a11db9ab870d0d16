/* The table duanci_files: which model and dictionaries the word indexes of a database were built with.
 * FTS5 finds the terms of a row to delete by cutting its text again, so other files would corrupt an index. */
#include "analyzer.h"

SQLITE_EXTENSION_INIT3

#define OUR_TABLES "FROM \"%w\".sqlite_master AS own WHERE type = 'table' AND sql LIKE 'CREATE VIRTUAL TABLE%%fts5%%tokenize%%duanci%%' "

typedef struct task {
    const analyzer *files;
    char **out;
} task;

/* How many tables of a database name a path, however often its quotes were doubled. */
static int count_users(sqlite3 *db, const char *schema, const char *path, int *users) {
    return duanci_sql_run(db, sqlite3_mprintf("SELECT count(*) " OUR_TABLES "AND instr(replace(sql, '''', ''), replace(%Q, '''', ''))", schema, path), users);
}

/* FTS5 makes a new table's tokenizer when the schema has the table, but not yet those that hold its index. */
static int note_if_creating(sqlite3 *db, const char *schema, void *pointer) {
    char **out = pointer;
    int is_creating = 0;
    /* A database that cannot be read is not the one being written. */
    duanci_sql_run(db, sqlite3_mprintf("SELECT 1 " OUR_TABLES "AND NOT EXISTS (SELECT 1 FROM \"%w\".sqlite_master WHERE name = own.name || '_config')", schema, schema), &is_creating);
    return !is_creating ? SQLITE_OK : (*out = sqlite3_mprintf("%s", schema)) ? SQLITE_DONE : SQLITE_NOMEM;
}

int duanci_schema_of_new_table(sqlite3 *db, char **schema) {
    *schema = NULL;
    for (sqlite3_stmt *statement = NULL; (statement = sqlite3_next_stmt(db, statement));) {
        if (sqlite3_stmt_busy(statement) && !sqlite3_stmt_readonly(statement)) return duanci_for_each_schema(db, note_if_creating, schema);
    }
    return SQLITE_OK;
}

static int record_in(sqlite3 *db, const char *schema, const analyzer *self, int for_new_table, int *is_used) {
    int code = SQLITE_OK;
    for (const named_file *file = self->files; file < self->files + self->file_count && code == SQLITE_OK; file++) {
        int users = 0;
        if ((code = count_users(db, schema, file->path, &users)) != SQLITE_OK || users == 0) continue;
        *is_used = 1;
        code = duanci_sql_run(db, sqlite3_mprintf("CREATE TABLE IF NOT EXISTS \"%w\".duanci_files(path TEXT PRIMARY KEY, fingerprint TEXT) WITHOUT ROWID", schema), NULL);
        if (code != SQLITE_OK) break;
        code = duanci_sql_run(db, sqlite3_mprintf("INSERT OR %s INTO \"%w\".duanci_files VALUES (%Q, '%016llx')", for_new_table && users > 1 ? "IGNORE" : "REPLACE",
                                                  schema, file->path, (sqlite3_uint64)file->fingerprint), NULL);
    }
    return code;
}

static int record_if_used(sqlite3 *db, const char *schema, void *pointer) {
    int is_used = 0, code = record_in(db, schema, ((const task *)pointer)->files, 0, &is_used);
    return code == SQLITE_OK && is_used ? SQLITE_DONE : code;
}

int duanci_record_files(sqlite3 *db, const char *schema, const analyzer *self, int for_new_table) {
    int is_used;
    return schema ? record_in(db, schema, self, for_new_table, &is_used) : duanci_for_each_schema(db, record_if_used, &(task){self, NULL});
}

static int check_in(sqlite3 *db, const char *schema, void *pointer) {
    const task *own = pointer;
    const analyzer *self = own->files;
    int has_records = 0, code = duanci_sql_run(db, sqlite3_mprintf("SELECT 1 FROM \"%w\".sqlite_master WHERE name = 'duanci_files'", schema), &has_records);
    for (const named_file *file = self->files; has_records && file < self->files + self->file_count && code == SQLITE_OK; file++) {
        int differs = 0, users = 0;
        code = duanci_sql_run(db, sqlite3_mprintf("SELECT 1 FROM \"%w\".duanci_files WHERE path = %Q AND fingerprint != '%016llx'", schema, file->path, (sqlite3_uint64)file->fingerprint), &differs);
        if (differs) code = count_users(db, schema, file->path, &users);
        if (users) {
            *own->out = sqlite3_mprintf("duanci: %s has changed since the index in %s was built; put it back, or call duanci_accept and rebuild", file->path, schema);
            return SQLITE_ERROR;
        }
    }
    return code;
}

int duanci_check_files(sqlite3 *db, const char *schema, const analyzer *self, char **message) {
    task own = {self, message};
    return self->file_count == 0 ? SQLITE_OK : schema ? check_in(db, schema, &own) : duanci_for_each_schema(db, check_in, &own);
}
