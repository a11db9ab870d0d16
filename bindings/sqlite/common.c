/* What the functions and tokenizers share: marks, forms, how they fail, and statements of their own. */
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

int duanci_sql_run(sqlite3 *db, char *sql, int *value) {
    sqlite3_stmt *statement = NULL;
    int code = sql ? sqlite3_prepare_v2(db, sql, -1, &statement, NULL) : SQLITE_NOMEM;
    if (code == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW && value) *value = sqlite3_column_int(statement, 0);
    sqlite3_free(sql);
    return code == SQLITE_OK ? sqlite3_finalize(statement) : code;
}

int duanci_for_each_schema(sqlite3 *db, int (*visit)(sqlite3 *db, const char *schema, void *context), void *context) {
    /* The names are copied first, since a visit may change a schema. */
    sqlite3_stmt *list = NULL;
    sqlite3_str *copy = sqlite3_str_new(db);
    int code = sqlite3_prepare_v2(db, "PRAGMA database_list", -1, &list, NULL);
    while (code == SQLITE_OK && sqlite3_step(list) == SQLITE_ROW) {
        sqlite3_str_appendf(copy, "%s", sqlite3_column_text(list, 1));
        sqlite3_str_appendchar(copy, 1, '\0');
    }
    if (code == SQLITE_OK) code = sqlite3_finalize(list);
    if (code == SQLITE_OK) code = sqlite3_str_errcode(copy);
    size_t length = (size_t)sqlite3_str_length(copy);
    char *names = sqlite3_str_finish(copy);
    for (size_t at = 0; at < length && code == SQLITE_OK; at += strlen(names + at) + 1) code = visit(db, names + at, context);
    sqlite3_free(names);
    return code == SQLITE_DONE ? SQLITE_OK : code;
}
