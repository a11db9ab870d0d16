/* The tokenizer `duanci`, which indexes words, with release 1's terms. */
#include "analyzer.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

/* FTS5 cuts terms short at 32,768 bytes, so no more of a token need be read. */
enum { LONGEST_TERM = 32768, SHORT_TERM = 128 };

/* A table's files are opened when it first cuts text, so that it can be read and dropped without them. */
typedef struct tokenizer {
    sqlite3 *db;
    char *arguments;
    analyzer *opened;
} tokenizer;

static void destroy(Fts5Tokenizer *pointer) {
    tokenizer *self = (tokenizer *)pointer;
    duanci_analyzer_free(self->opened);
    sqlite3_free(self->arguments);
    sqlite3_free(self);
}

/* `schema` is that of a new table, or NULL. */
static int open_files(tokenizer *self, const char *schema) {
    char *message = NULL;
    int code = duanci_analyzer_parse(self->arguments, &self->opened, &message);
    if (code == SQLITE_OK && schema) code = duanci_record_files(self->db, schema, self->opened, 1);
    if (code == SQLITE_OK) code = duanci_check_files(self->db, schema, self->opened, &message);
    if (code != SQLITE_OK) {
        /* FTS5 takes no message from a tokenizer. */
        if (message) sqlite3_log(code, "%s", message);
        duanci_analyzer_free(self->opened);
        self->opened = NULL;
    }
    sqlite3_free(message);
    return code;
}

static int create(void *db, const char **arguments, int count, Fts5Tokenizer **out) {
    tokenizer *self = sqlite3_malloc(sizeof *self);
    if (!self) return SQLITE_NOMEM;
    sqlite3_str *joined = sqlite3_str_new(db);
    sqlite3_str_appendall(joined, "duanci");
    for (int i = 0; i < count; i++) sqlite3_str_appendf(joined, " %Q", arguments[i]);
    *self = (tokenizer){db, sqlite3_str_finish(joined), NULL};
    char *schema = NULL;
    /* If an authorizer forbids the question, the files are still checked when they are first needed. */
    int code = !self->arguments || duanci_schema_of_new_table(db, &schema) == SQLITE_NOMEM ? SQLITE_NOMEM : SQLITE_OK;
    if (schema) code = open_files(self, schema);
    sqlite3_free(schema);
    if (code == SQLITE_OK) *out = (Fts5Tokenizer *)self;
    else destroy((Fts5Tokenizer *)self);
    return code;
}

static int emit(void *context, token_callback callback, const char *text, int start, int end) {
    char short_term[2 * SHORT_TERM];
    size_t length = end - start < LONGEST_TERM ? (size_t)(end - start) : LONGEST_TERM, written;
    char *term = length <= SHORT_TERM ? short_term : sqlite3_malloc64(2 * length);
    if (!term) return SQLITE_NOMEM;
    int code = SQLITE_ERROR;
    if (duanci_normalize(text + start, length, term, 2 * length, &written) == DUANCI_OK) {
        code = written ? callback(context, 0, term, (int)written, start, end) : SQLITE_OK;
    }
    if (term != short_term) sqlite3_free(term);
    return code;
}

/* No term is colocated: FTS5 has no position length, so overlapping terms would break phrases. */
static int tokenize(Fts5Tokenizer *pointer, void *context, int flags, const char *text, int length, token_callback callback) {
    if (duanci_is_marked_query(flags, text, length)) return emit(context, callback, text, TERM_MARK_LENGTH, length);
    tokenizer *self = (tokenizer *)pointer;
    int code = self->opened ? SQLITE_OK : open_files(self, NULL);
    /* Of SQLite's own messages, that of this code is the nearest. */
    if (code != SQLITE_OK) return code == SQLITE_ERROR ? SQLITE_CANTOPEN : code;
    duanci_token *tokens;
    size_t count;
    code = duanci_analyzer_cut(self->opened->units, text, length, &tokens, &count);
    for (size_t i = 0; i < count && code == SQLITE_OK; i++) {
        code = emit(context, callback, text, (int)tokens[i].start, (int)tokens[i].end);
    }
    sqlite3_free(tokens);
    return code;
}

int duanci_register_word_tokenizer(sqlite3 *db, fts5_api *api) {
    fts5_tokenizer methods = {create, destroy, tokenize};
    return api->xCreateTokenizer(api, "duanci", db, &methods, NULL);
}
