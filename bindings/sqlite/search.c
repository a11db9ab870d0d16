/* The SQL function duanci_search: a plan of the search layer, as a MATCH expression. */
#include "extension.h"

SQLITE_EXTENSION_INIT3

typedef struct settings {
    duanci_searcher *searcher;
    /* A table without positions takes no phrases. */
    int has_positions;
} settings;

static void settings_free(void *pointer) {
    settings *self = pointer;
    if (self) duanci_searcher_free(self->searcher);
    sqlite3_free(self);
}

static int set_list(duanci_searcher *searcher, const char *name, const char *path, char **message) {
    char *bytes = NULL;
    size_t length = 0;
    int code = duanci_sql_is(path, "none") ? SQLITE_OK : duanci_sql_read_file(path, &bytes, &length, message);
    if (code == SQLITE_OK) {
        code = duanci_sql_code_of((duanci_sql_is(name, "synonyms") ? duanci_searcher_set_synonyms : duanci_searcher_set_stop_words)(searcher, bytes, length));
        if (code != SQLITE_OK) *message = sqlite3_mprintf("duanci: %s: %s", path, duanci_searcher_message(searcher));
    }
    sqlite3_free(bytes);
    return code;
}

/* The table's own arguments may be passed along, and mean nothing here. */
static int is_the_tables(const char *word) { return duanci_sql_is(word, "duanci_text") || duanci_sql_is(word, "pinyin"); }

static int is_list(const char *name) { return duanci_sql_is(name, "stopwords") || duanci_sql_is(name, "synonyms"); }

static int configure(settings *self, const char **words, int count, char **message) {
    files named = {0};
    int code = SQLITE_OK;
    for (int i = 0; i < count && code == SQLITE_OK; i++) {
        if (is_the_tables(words[i])) continue;
        const char *name = words[i], *value = ++i < count ? words[i] : NULL;
        if (value && duanci_sql_is(name, "model") && !named.model) {
            code = duanci_files_open_model(&named, value, message);
        } else if (value && duanci_sql_is(name, "dictionary")) {
            code = duanci_files_open_dictionary(&named, value, 0, message);
        } else if (value && duanci_sql_is(name, "detail") && (duanci_sql_is(value, "full") || duanci_sql_is(value, "column") || duanci_sql_is(value, "none"))) {
            self->has_positions = duanci_sql_is(value, "full");
        } else if (!value || !is_list(name)) {
            *message = sqlite3_mprintf("duanci: cannot use %s %Q; the arguments are model PATH (once), dictionary PATH, "
                                       "stopwords PATH|none, synonyms PATH and detail full|column|none", name, value);
            code = SQLITE_ERROR;
        }
    }
    duanci_error *error = NULL;
    duanci_options options = DUANCI_OPTIONS_INIT;
    options.dictionaries = (const duanci_dictionary *const *)named.dictionaries;
    options.dictionary_count = named.dictionary_count;
    if (code == SQLITE_OK && !named.model) code = duanci_sql_report(duanci_model_builtin(&named.model, &error), &error, message);
    if (code == SQLITE_OK) code = duanci_sql_report(duanci_searcher_new(named.model, &options, &self->searcher, &error), &error, message);
    duanci_files_free(&named);
    for (int i = 0; i < count && code == SQLITE_OK; i += is_the_tables(words[i]) ? 1 : 2) {
        if (is_list(words[i])) code = set_list(self->searcher, words[i], words[i + 1], message);
    }
    return code;
}

static int settings_new(const char *arguments, settings **out, char **message) {
    if (!(*out = sqlite3_malloc(sizeof **out))) return SQLITE_NOMEM;
    **out = (settings){NULL, 1};
    const char **words;
    int count, code = duanci_split_arguments(arguments ? arguments : "", &words, &count, message);
    if (code == SQLITE_OK) code = configure(*out, words, count, message);
    sqlite3_free(words);
    if (code != SQLITE_OK) {
        settings_free(*out);
        *out = NULL;
    }
    return code;
}

/* Hints stand between two empty phrases, which match nothing. So they neither find a row nor mark its text,
 * and duanci_rank knows them. */
static void append_plan(sqlite3_str *query, const settings *self, int form, const duanci_query_term *terms, size_t count, const char *bytes) {
    if (!self->has_positions) {
        while (count > 0 && terms[count - 1].flags & DUANCI_QUERY_HINT) count--;
    }
    for (size_t i = 0; i < count; i++) {
        const duanci_query_term *term = &terms[i];
        int is_hint = term->flags & DUANCI_QUERY_HINT, is_last = i + 1 == count;
        if (i == 0 || term[-1].clause != term->clause) {
            if (i > 0) sqlite3_str_appendall(query, form == DUANCI_FORM_ANY ? " OR " : " AND ");
            sqlite3_str_appendall(query, is_hint ? "(\"\" AND \"" TERM_MARK : "(\"" TERM_MARK);
        } else if (term[-1].phrase != term->phrase) {
            sqlite3_str_appendall(query, is_hint ? " AND \"" TERM_MARK : " OR \"" TERM_MARK);
        } else {
            sqlite3_str_appendall(query, self->has_positions ? " " : "\" AND \"" TERM_MARK);
        }
        /* No term has a quotation mark or a space. */
        sqlite3_str_append(query, bytes + term->offset, (int)term->length);
        if (is_last || term[1].phrase != term->phrase) sqlite3_str_appendall(query, term->flags & DUANCI_QUERY_PREFIX ? "\" *" : "\"");
        if (is_last || term[1].clause != term->clause) sqlite3_str_appendall(query, is_hint ? " AND \"\")" : ")");
    }
    /* An empty expression is a syntax error. */
    if (count == 0) sqlite3_str_appendall(query, "\"\"");
}

static void answer(sqlite3_context *context, const settings *self, int form, sqlite3_value *value) {
    const char *text = (const char *)sqlite3_value_text(value), *bytes;
    const duanci_query_term *terms;
    size_t count, length = text ? (size_t)sqlite3_value_bytes(value) : 0;
    int code = duanci_sql_code_of(duanci_searcher_plan(self->searcher, text, length, (uint32_t)form, &terms, &count, &bytes));
    if (code != SQLITE_OK) {
        duanci_sql_fail(context, code, sqlite3_mprintf("duanci: %s", duanci_searcher_message(self->searcher)));
        return;
    }
    sqlite3_str *query = sqlite3_str_new(sqlite3_context_db_handle(context));
    append_plan(query, self, form, terms, count, bytes);
    code = sqlite3_str_errcode(query);
    sqlite3_result_text(context, sqlite3_str_finish(query), -1, sqlite3_free);
    if (code != SQLITE_OK) duanci_sql_fail(context, code, NULL);
}

/* duanci_search(text [, form [, arguments]]). The connection keeps the settings of a call with no arguments,
 * and SQLite keeps the others for the statement's next row if the argument is a constant. */
static void search_function(sqlite3_context *context, int count, sqlite3_value **values) {
    int form = duanci_sql_form_of(context, count, values);
    if (form < 0) return;
    settings *given = count > 2 ? sqlite3_get_auxdata(context, 2) : NULL, **own = count > 2 ? &given : sqlite3_user_data(context);
    char *message = NULL;
    int is_new = !*own;
    int code = is_new ? settings_new(count > 2 ? (const char *)sqlite3_value_text(values[2]) : NULL, own, &message) : SQLITE_OK;
    if (code != SQLITE_OK) {
        duanci_sql_fail(context, code, message);
        return;
    }
    answer(context, *own, form, values[0]);
    if (is_new && count > 2) sqlite3_set_auxdata(context, 2, given, settings_free);
}

static void free_slot(void *slot) {
    settings_free(*(settings **)slot);
    sqlite3_free(slot);
}

int duanci_register_search(sqlite3 *db) {
    int code = SQLITE_OK;
    for (int count = 1; count <= 3 && code == SQLITE_OK; count++) {
        settings **slot = sqlite3_malloc(sizeof *slot);
        if (!slot) return SQLITE_NOMEM;
        *slot = NULL;
        code = sqlite3_create_function_v2(db, "duanci_search", count, count < 3 ? PURE : OPENS_FILES, slot, search_function, NULL, NULL, free_slot);
    }
    return code;
}
