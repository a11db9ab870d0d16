/* What the parts of the extension share. Functions return an SQLite code, and any `*message` is for sqlite3_free. */
#ifndef DUANCI_SQLITE_EXTENSION_H
#define DUANCI_SQLITE_EXTENSION_H

#include <duanci.h>
#include <sqlite3ext.h>

/* Starts a query string that holds finished terms. U+241F, the symbol for a unit separator. */
#define TERM_MARK "\xe2\x90\x9f"
enum { TERM_MARK_LENGTH = sizeof TERM_MARK - 1 };

/* Functions that take arguments open files, so a view or a trigger in a database may not call them. */
enum { PURE = SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS, OPENS_FILES = SQLITE_UTF8 | SQLITE_DIRECTONLY };

typedef int (*token_callback)(void *context, int flags, const char *term, int length, int start, int end);

int duanci_is_marked_query(int flags, const char *text, int length);
int duanci_sql_code_of(duanci_status status);
/* Frees the error, if there is one. */
int duanci_sql_report(duanci_status status, duanci_error **error, char **message);
/* Makes a function fail with the code, and with the message, which may be NULL and is freed. */
void duanci_sql_fail(sqlite3_context *context, int code, char *message);
/* The DUANCI_FORM_ that a function's second argument names. For any other, it fails the function and gives -1. */
int duanci_sql_form_of(sqlite3_context *context, int count, sqlite3_value **values);

/* Runs a statement and frees its text. Its first value, if it gives any, goes to `value`. */
int duanci_sql_run(sqlite3 *db, char *sql, int *value);
/* Visits the connection's databases in order, until `visit` fails or gives SQLITE_DONE. */
int duanci_for_each_schema(sqlite3 *db, int (*visit)(sqlite3 *db, const char *schema, void *context), void *context);

/* Splits a string that is quoted as a `tokenize` option is. `*words` is one block, for sqlite3_free. */
int duanci_split_arguments(const char *text, const char ***words, int *count, char **message);
int duanci_sql_is(const char *text, const char *word);

/* The model and the dictionaries that some arguments name. They are copies, so their files may change. */
typedef struct files {
    duanci_model *model;
    duanci_dictionary **dictionaries;
    size_t dictionary_count;
} files;

int duanci_files_open_model(files *self, const char *path, char **message);
/* `reading` is DUANCI_READ_ flags. Warnings go to SQLite's log. */
int duanci_files_open_dictionary(files *self, const char *path, uint32_t reading, char **message);
/* The same from bytes, for which `name` stands in messages. */
int duanci_files_add_dictionary(files *self, const char *name, const char *bytes, size_t length, char **message);
void duanci_files_free(files *self);
int duanci_sql_read_file(const char *path, char **bytes, size_t *length, char **message);
/* Release 1's built-in model, which `tokenize='duanci'` keeps for good. */
duanci_status duanci_open_pinned_model(duanci_model **out, duanci_error **error);

/* Gives a connection every tokenizer and function. `message` is not NULL. */
int duanci_register_all(sqlite3 *db, char **message);
int duanci_register_word_tokenizer(sqlite3 *db, fts5_api *api);
int duanci_register_word_query(sqlite3 *db);

#endif
