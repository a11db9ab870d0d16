/* Gives a connection the tokenizers and the functions. */
#include "extension.h"

SQLITE_EXTENSION_INIT3

static fts5_api *find_fts5(sqlite3 *db) {
    fts5_api *api = NULL;
    sqlite3_stmt *statement;
    if (sqlite3_prepare_v2(db, "SELECT fts5(?1)", -1, &statement, NULL) == SQLITE_OK) {
        sqlite3_bind_pointer(statement, 1, &api, "fts5_api_ptr", NULL);
        sqlite3_step(statement);
    }
    sqlite3_finalize(statement);
    return api;
}

int duanci_register_all(sqlite3 *db, char **message) {
    fts5_api *api = sqlite3_libversion_number() >= 3031000 ? find_fts5(db) : NULL;
    if (!api) {
        *message = sqlite3_mprintf("duanci needs SQLite 3.31 or later, with FTS5");
        return SQLITE_ERROR;
    }
    int code = duanci_register_text_tokenizer(api);
    if (code == SQLITE_OK) code = duanci_register_search(db);
    if (code == SQLITE_OK) code = duanci_register_rank(api);
    if (code == SQLITE_OK) code = duanci_register_word_tokenizer(db, api);
    return code == SQLITE_OK ? duanci_register_word_query(db) : code;
}
