/* The SQL functions of `tokenize='duanci'`: duanci_query, duanci_fingerprint and duanci_accept. */
#include "analyzer.h"

SQLITE_EXTENSION_INIT3

typedef struct query_form {
    const char *between_words, *suffix;
} query_form;

/* By DUANCI_FORM_. */
static const query_form FORMS[] = {{" AND ", ""}, {" OR ", ""}, {" + ", ""}, {" AND ", " *"}};

/* The analyzer that argument `index` describes, if it is there. On failure, sets the error and returns NULL. */
static analyzer *borrow_analyzer(sqlite3_context *context, int count, sqlite3_value **values, int index) {
    analyzer *self = index < count ? sqlite3_get_auxdata(context, index) : NULL;
    if (self) return self;
    const char *arguments = index < count ? (const char *)sqlite3_value_text(values[index]) : NULL;
    char *message = NULL;
    int code = duanci_analyzer_parse(arguments ? arguments : "", &self, &message);
    if (code != SQLITE_OK) duanci_sql_fail(context, code, message);
    return self;
}

/* SQLite keeps it for the statement's next row if the argument is a constant, and otherwise frees it. */
static void return_analyzer(sqlite3_context *context, int count, int index, analyzer *self) {
    if (index >= count) duanci_analyzer_free(self);
    else if (sqlite3_get_auxdata(context, index) != self) sqlite3_set_auxdata(context, index, self, duanci_analyzer_free);
}

/* Each unit is marked as one term, so that the table does not cut it again without its context. */
static void append_term(sqlite3_str *query, const char *text, duanci_token unit) {
    sqlite3_str_appendall(query, "\"" TERM_MARK);
    for (uint32_t at = unit.start; at < unit.end; at++) sqlite3_str_appendchar(query, text[at] == '"' ? 2 : 1, text[at]);
    sqlite3_str_appendall(query, "\"");
}

static int append_query(sqlite3_str *query, analyzer *self, const query_form *form, const char *text, int length) {
    duanci_token *units, *words = NULL;
    size_t unit_count, word_count = 0, word = 0;
    int code = duanci_analyzer_cut(self->units, text, length, &units, &unit_count);
    if (code == SQLITE_OK) code = duanci_analyzer_cut(self->words, text, length, &words, &word_count);
    for (size_t i = 0; i < unit_count && code == SQLITE_OK; i++) {
        while (word < word_count && words[word].end <= units[i].start) word++;
        if (i > 0) {
            int is_same_word = word < word_count && words[word].start <= units[i - 1].start;
            const char *link = is_same_word ? " + " : form->between_words;
            sqlite3_str_appendall(query, link[1] == '+' && !self->has_positions ? " AND " : link);
        }
        append_term(query, text, units[i]);
    }
    /* An empty expression is a syntax error, but an empty phrase just matches nothing. */
    sqlite3_str_appendall(query, unit_count ? form->suffix : "\"\"");
    sqlite3_free(units);
    sqlite3_free(words);
    return code == SQLITE_OK ? sqlite3_str_errcode(query) : code;
}

/* duanci_query(text [, form [, arguments]]) */
static void query_function(sqlite3_context *context, int count, sqlite3_value **values) {
    int form = duanci_sql_form_of(context, count, values);
    if (form < 0) return;
    analyzer *self = borrow_analyzer(context, count, values, 2);
    if (!self) return;
    const char *text = (const char *)sqlite3_value_text(values[0]);
    sqlite3_str *query = sqlite3_str_new(sqlite3_context_db_handle(context));
    int code = append_query(query, self, &FORMS[form], text, sqlite3_value_bytes(values[0]));
    sqlite3_result_text(context, sqlite3_str_finish(query), -1, sqlite3_free);
    if (code != SQLITE_OK) duanci_sql_fail(context, code, NULL);
    return_analyzer(context, count, 2, self);
}

/* duanci_fingerprint([arguments]) */
static void fingerprint_function(sqlite3_context *context, int count, sqlite3_value **values) {
    analyzer *self = borrow_analyzer(context, count, values, 0);
    if (!self) return;
    char digits[17];
    sqlite3_snprintf(sizeof digits, digits, "%016llx", (sqlite3_uint64)duanci_segmenter_fingerprint(self->units));
    sqlite3_result_text(context, digits, -1, SQLITE_TRANSIENT);
    return_analyzer(context, count, 0, self);
}

/* duanci_accept(arguments [, schema]): the files that they name are from now on those of the index. */
static void accept_function(sqlite3_context *context, int count, sqlite3_value **values) {
    analyzer *self = borrow_analyzer(context, count, values, 0);
    if (!self) return;
    sqlite3 *db = sqlite3_context_db_handle(context);
    int code = duanci_record_files(db, count > 1 ? (const char *)sqlite3_value_text(values[1]) : NULL, self, 0);
    if (code != SQLITE_OK) duanci_sql_fail(context, code, sqlite3_mprintf("duanci: %s", sqlite3_errmsg(db)));
    return_analyzer(context, count, 0, self);
}

int duanci_register_word_query(sqlite3 *db) {
    static const struct {
        const char *name;
        int count, flags;
        void (*body)(sqlite3_context *, int, sqlite3_value **);
    } functions[] = {
        {"duanci_query", 1, PURE, query_function},
        {"duanci_query", 2, PURE, query_function},
        {"duanci_query", 3, OPENS_FILES, query_function},
        {"duanci_fingerprint", 0, PURE, fingerprint_function},
        {"duanci_fingerprint", 1, OPENS_FILES, fingerprint_function},
        {"duanci_accept", 1, OPENS_FILES, accept_function},
        {"duanci_accept", 2, OPENS_FILES, accept_function},
    };
    int code = SQLITE_OK;
    for (size_t i = 0; i < sizeof functions / sizeof *functions && code == SQLITE_OK; i++) {
        code = sqlite3_create_function(db, functions[i].name, functions[i].count, functions[i].flags, NULL,
                                       functions[i].body, NULL, NULL);
    }
    return code;
}
