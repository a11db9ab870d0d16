/* The tokenizer `duanci_text`: the terms of the search layer, which depend on no file. */
#include "extension.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

/* A tokenizer is one of these, and needs no memory of its own. */
static const uint32_t PLAIN = 0, WITH_PINYIN = DUANCI_INDEX_PINYIN;

static int create(void *unused, const char **arguments, int count, Fts5Tokenizer **out) {
    (void)unused;
    if (count > 1 || (count == 1 && !duanci_sql_is(arguments[0], "pinyin"))) {
        /* FTS5 takes no message from a tokenizer. */
        sqlite3_log(SQLITE_ERROR, "duanci: duanci_text takes only `pinyin`; give dictionaries to duanci_search");
        return SQLITE_ERROR;
    }
    *out = (Fts5Tokenizer *)(count ? &WITH_PINYIN : &PLAIN);
    return SQLITE_OK;
}

static void destroy(Fts5Tokenizer *self) { (void)self; }

typedef struct receiver {
    void *context;
    token_callback callback;
    int is_query, code;
} receiver;

static int32_t pass_on(void *pointer, const duanci_term *term) {
    receiver *to = pointer;
    /* A row has all the alternatives, so a query needs none. */
    if (term->is_alternative && to->is_query) return 0;
    int flags = term->is_alternative ? FTS5_TOKEN_COLOCATED : 0;
    return to->code = to->callback(to->context, flags, term->text, (int)term->length, (int)term->start, (int)term->end);
}

static int pass_on_finished(receiver *to, const char *text, int length) {
    for (int start = TERM_MARK_LENGTH, end; start < length && to->code == SQLITE_OK; start = end + 1) {
        const char *space = memchr(text + start, ' ', (size_t)(length - start));
        end = space ? (int)(space - text) : length;
        if (end > start) to->code = to->callback(to->context, 0, text + start, end - start, start, end);
    }
    return to->code;
}

static int tokenize(Fts5Tokenizer *self, void *context, int flags, const char *text, int length, token_callback callback) {
    receiver to = {context, callback, flags & FTS5_TOKENIZE_QUERY, SQLITE_OK};
    if (duanci_is_marked_query(flags, text, length)) return pass_on_finished(&to, text, length);
    duanci_status status = duanci_terms(text, text ? (size_t)length : 0, *(const uint32_t *)self, pass_on, &to);
    return status == DUANCI_OK ? to.code : duanci_sql_code_of(status);
}

int duanci_register_text_tokenizer(fts5_api *api) {
    fts5_tokenizer tokenizer = {create, destroy, tokenize};
    return api->xCreateTokenizer(api, "duanci_text", NULL, &tokenizer, NULL);
}
