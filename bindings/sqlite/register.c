/* Gives a connection the tokenizers and the functions. */
#include "connection.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

/* FTS5 hands out its interface when a statement calls fts5(). */
static int run_with(sqlite3 *db, const char *sql, fts5_api **api) {
    sqlite3_stmt *statement;
    int code = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
    if (code != SQLITE_OK) return code;
    sqlite3_bind_pointer(statement, 1, api, "fts5_api_ptr", NULL);
    sqlite3_step(statement);
    return sqlite3_finalize(statement);
}

static int find_fts5(sqlite3 *db, fts5_api **api, char **message) {
    int code = sqlite3_libversion_number() >= 3031000 ? run_with(db, "SELECT fts5(?1)", api) : SQLITE_OK;
    if (*api) return SQLITE_OK;
    if (code == SQLITE_OK || strstr(sqlite3_errmsg(db), "no such function")) {
        *message = sqlite3_mprintf("duanci needs SQLite 3.31 or later, with FTS5");
        return SQLITE_ERROR;
    }
    /* In recent versions any SELECT reads the schema, which may be locked or wait for its key. This statement does
     * not, and it stops before it touches a file, since fts5() gives NULL for the name. */
    char *cause = sqlite3_mprintf("duanci cannot reach FTS5: %s", sqlite3_errmsg(db));
    run_with(db, "VACUUM INTO fts5(?1)", api);
    if (*api) sqlite3_free(cause);
    else *message = cause;
    return *api ? SQLITE_OK : code;
}

int duanci_register_all(sqlite3 *db, char **message) {
    fts5_api *api = NULL;
    int code = find_fts5(db, &api, message);
    if (code != SQLITE_OK) return code;
    /* Tables that are open keep the tokenizers of an earlier loading, and the functions must share with those. */
    connection *self = duanci_connection_of(api);
    if (!(self = self ? duanci_connection_hold(self) : duanci_connection_new(db))) return SQLITE_NOMEM;
    code = duanci_register_text_tokenizers(self, api);
    if (code == SQLITE_OK) code = duanci_register_search(self);
    if (code == SQLITE_OK) code = duanci_register_ranks(self, api);
    if (code == SQLITE_OK) code = duanci_register_marks(self, api);
    duanci_connection_release(self);
    if (code == SQLITE_OK) code = duanci_register_word_tokenizer(db, api);
    return code == SQLITE_OK ? duanci_register_word_query(db) : code;
}
