/* The extension's entry point. */
#include "extension.h"

SQLITE_EXTENSION_INIT1

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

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

/* SQLite derives this name from the letters of the file's. */
EXPORTED int sqlite3_duancisqlite_init(sqlite3 *db, char **message, const sqlite3_api_routines *routines) {
    SQLITE_EXTENSION_INIT2(routines)
    fts5_api *api = sqlite3_libversion_number() >= 3031000 ? find_fts5(db) : NULL;
    if (!api) {
        *message = sqlite3_mprintf("duanci needs SQLite 3.31 or later, with FTS5");
        return SQLITE_ERROR;
    }
    int code = register_text_tokenizer(api);
    if (code == SQLITE_OK) code = register_search(db);
    if (code == SQLITE_OK) code = register_rank(api);
    if (code == SQLITE_OK) code = register_word_tokenizer(db, api);
    return code == SQLITE_OK ? register_word_query(db) : code;
}
