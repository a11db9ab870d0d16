/* The FTS5 tokenizer, and the extension's entry point. */
#include "analyzer.h"

#include <string.h>

SQLITE_EXTENSION_INIT1

/* FTS5 cuts terms short at 32,768 bytes, so no more of a token need be read. */
enum { LONGEST_TERM = 32768, SHORT_TERM = 128 };

typedef int (*term_callback)(void *context, int flags, const char *term, int length, int start, int end);

static int create(void *unused, const char **arguments, int count, Fts5Tokenizer **out) {
    (void)unused;
    analyzer *self;
    char *message = NULL;
    int code = analyzer_new(arguments, count, &self, &message);
    /* FTS5 takes no message from a tokenizer. */
    if (message) sqlite3_log(code, "%s", message);
    sqlite3_free(message);
    *out = (Fts5Tokenizer *)self;
    return code;
}

static void destroy(Fts5Tokenizer *self) { analyzer_free(self); }

static int emit(void *context, term_callback callback, const char *text, int start, int end) {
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
static int tokenize(Fts5Tokenizer *self, void *context, int flags, const char *text, int length,
                    term_callback callback) {
    const int mark = sizeof TERM_MARK - 1;
    if ((flags & FTS5_TOKENIZE_QUERY) && length > mark && memcmp(text, TERM_MARK, mark) == 0) {
        return emit(context, callback, text, mark, length);
    }
    duanci_token *tokens;
    size_t count;
    int code = analyzer_cut(((analyzer *)self)->units, text, length, &tokens, &count);
    for (size_t i = 0; i < count && code == SQLITE_OK; i++) {
        code = emit(context, callback, text, (int)tokens[i].start, (int)tokens[i].end);
    }
    sqlite3_free(tokens);
    return code;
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
__attribute__((visibility("default"))) int sqlite3_duancisqlite_init(sqlite3 *db, char **message,
                                                                     const sqlite3_api_routines *routines) {
    SQLITE_EXTENSION_INIT2(routines)
    fts5_api *api = sqlite3_libversion_number() >= 3031000 ? find_fts5(db) : NULL;
    if (!api) {
        *message = sqlite3_mprintf("duanci needs SQLite 3.31 or later, with FTS5");
        return SQLITE_ERROR;
    }
    fts5_tokenizer tokenizer = {create, destroy, tokenize};
    int code = api->xCreateTokenizer(api, "duanci", NULL, &tokenizer, NULL);
    return code == SQLITE_OK ? register_functions(db) : code;
}
