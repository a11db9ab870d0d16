/* The extension's entry point, and how its parts fail. */
#include "extension.h"

#include <string.h>

SQLITE_EXTENSION_INIT1

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

int is_marked_query(int flags, const char *text, int length) {
    return (flags & FTS5_TOKENIZE_QUERY) && length > TERM_MARK_LENGTH && memcmp(text, TERM_MARK, TERM_MARK_LENGTH) == 0;
}

int code_of(duanci_status status) {
    if (status == DUANCI_OK) return SQLITE_OK;
    if (status == DUANCI_ERROR_MEMORY) return SQLITE_NOMEM;
    return status == DUANCI_ERROR_TOO_LARGE ? SQLITE_TOOBIG : SQLITE_ERROR;
}

int report(duanci_status status, duanci_error **error, char **message) {
    if (status != DUANCI_OK) *message = sqlite3_mprintf("duanci: %s", duanci_error_message(*error));
    duanci_error_free(*error);
    *error = NULL;
    return code_of(status);
}

void fail(sqlite3_context *context, int code, char *message) {
    if (code == SQLITE_NOMEM) {
        sqlite3_result_error_nomem(context);
    } else {
        sqlite3_result_error(context, message ? message : sqlite3_errstr(code), -1);
        sqlite3_result_error_code(context, code);
    }
    sqlite3_free(message);
}

int form_of(sqlite3_context *context, int count, sqlite3_value **values) {
    static const char *const names[] = {"all", "any", "phrase", "prefix"};
    const char *name = count > 1 ? (const char *)sqlite3_value_text(values[1]) : names[0];
    for (int form = 0; name && form < 4; form++) {
        if (is(name, names[form])) return form;
    }
    sqlite3_result_error(context, "duanci: a query's form is 'all', 'any', 'phrase' or 'prefix'", -1);
    return -1;
}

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
