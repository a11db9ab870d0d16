/* What the functions and tokenizers share: marks, forms, and how they fail. */
#include "extension.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

int duanci_sql_is(const char *text, const char *word) { return sqlite3_stricmp(text, word) == 0; }

int duanci_is_marked_query(int flags, const char *text, int length) {
    return (flags & FTS5_TOKENIZE_QUERY) && length > TERM_MARK_LENGTH && memcmp(text, TERM_MARK, TERM_MARK_LENGTH) == 0;
}

int duanci_sql_code_of(duanci_status status) {
    if (status == DUANCI_OK) return SQLITE_OK;
    if (status == DUANCI_ERROR_MEMORY) return SQLITE_NOMEM;
    return status == DUANCI_ERROR_TOO_LARGE ? SQLITE_TOOBIG : SQLITE_ERROR;
}

int duanci_sql_report(duanci_status status, duanci_error **error, char **message) {
    if (status != DUANCI_OK) *message = sqlite3_mprintf("duanci: %s", duanci_error_message(*error));
    duanci_error_free(*error);
    *error = NULL;
    return duanci_sql_code_of(status);
}

void duanci_sql_fail(sqlite3_context *context, int code, char *message) {
    if (code == SQLITE_NOMEM) {
        sqlite3_result_error_nomem(context);
    } else {
        sqlite3_result_error(context, message ? message : sqlite3_errstr(code), -1);
        sqlite3_result_error_code(context, code);
    }
    sqlite3_free(message);
}

int duanci_sql_form_of(sqlite3_context *context, int count, sqlite3_value **values) {
    static const char *const names[] = {"all", "any", "phrase", "prefix"};
    const char *name = count > 1 ? (const char *)sqlite3_value_text(values[1]) : names[0];
    for (int form = 0; name && form < 4; form++) {
        if (duanci_sql_is(name, names[form])) return form;
    }
    sqlite3_result_error(context, "duanci: a query's form is 'all', 'any', 'phrase' or 'prefix'", -1);
    return -1;
}
