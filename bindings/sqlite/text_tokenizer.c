/* The tokenizers `duanci_pairs` and `duanci_text`: the terms of the search layer, which depend on no file. */
#include "connection.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

typedef struct tokenizer {
    connection *owner;
    uint32_t indexing;
} tokenizer;

static int create(connection *owner, uint32_t indexing, const char **arguments, int count, Fts5Tokenizer **out) {
    if (count > 1 || (count == 1 && !duanci_sql_is(arguments[0], "pinyin"))) {
        /* FTS5 takes no message from a tokenizer. */
        sqlite3_log(SQLITE_ERROR, "duanci: %s takes only `pinyin`; give dictionaries to duanci_search", indexing ? "duanci_pairs" : "duanci_text");
        return SQLITE_ERROR;
    }
    tokenizer *self = sqlite3_malloc(sizeof *self);
    if (!self) return SQLITE_NOMEM;
    *self = (tokenizer){duanci_connection_hold(owner), indexing | (count ? DUANCI_INDEX_PINYIN : 0)};
    *out = (Fts5Tokenizer *)self;
    return SQLITE_OK;
}

static int create_text(void *owner, const char **arguments, int count, Fts5Tokenizer **out) {
    return create(owner, 0, arguments, count, out);
}

static int create_pairs(void *owner, const char **arguments, int count, Fts5Tokenizer **out) {
    return create(owner, DUANCI_INDEX_PAIRS, arguments, count, out);
}

static void destroy(Fts5Tokenizer *self) {
    duanci_connection_release(((tokenizer *)self)->owner);
    sqlite3_free(self);
}

typedef struct receiver {
    void *context;
    token_callback callback;
    int code;
    /* For a query: how many of its terms to pass on. */
    uint32_t terms;
} receiver;

static int32_t pass_on(void *pointer, const duanci_term *term) {
    receiver *to = pointer;
    int flags = term->is_alternative ? FTS5_TOKEN_COLOCATED : 0;
    return to->code = to->callback(to->context, flags, term->text, (int)term->length, (int)term->start, (int)term->end);
}

/* A row has all the alternatives, so a query needs none. */
static int32_t pass_on_first(void *pointer, const duanci_term *term) {
    receiver *to = pointer;
    return !term->is_alternative && term->position < to->terms ? pass_on(to, term) : 0;
}

/* The last term of a query's phrase, and whether the one before it is a pair that ends so. */
typedef struct ending {
    uint32_t count;
    int is_in_pair;
    char last[240];
    uint32_t last_length;
} ending;

static int32_t note_ending(void *pointer, const duanci_term *term) {
    ending *end = pointer;
    if (term->is_alternative) return 0;
    uint32_t half = term->length;
    end->is_in_pair = (unsigned char)term->text[0] >= 0xE0 && end->last_length > half && !memcmp(end->last + end->last_length - half, term->text, half);
    memcpy(end->last, term->text, end->last_length = term->length);
    end->count++;
    return 0;
}

/* A phrase that duanci_search did not write. In revision 2 its last pair says all, since a row's run may go on. */
static int pass_on_query(const tokenizer *self, receiver *to, const char *text, size_t length) {
    ending end = {0};
    uint32_t indexing = self->indexing & DUANCI_INDEX_PAIRS;
    duanci_status status = duanci_terms(text, length, indexing, note_ending, &end);
    to->terms = end.count - (indexing && end.is_in_pair);
    if (status == DUANCI_OK) status = duanci_terms(text, length, indexing, pass_on_first, to);
    return status == DUANCI_OK ? to->code : duanci_sql_code_of(status);
}

static int has_pinyin(const char *terms, int length) {
    for (int at = 0; at < length; at++) {
        if ((at == 0 || terms[at - 1] == ' ') && (terms[at] == '\'' || terms[at] == '-')) return 1;
    }
    return 0;
}

static int pass_on_tag(const tokenizer *self, receiver *to, const char *text, int length) {
    int number = length > 0 ? text[0] - '0' : -1;
    if (number < 0 || number >= TAG_COUNT) return SQLITE_OK;
    int code = number == 0 ? duanci_connection_keep_tag(self->owner, text + 1, length - 1, self->indexing) : SQLITE_OK;
    return code == SQLITE_OK && self->owner->slot_in_hand >> number & 1 ? to->callback(to->context, 0, TAG_MARK, 1, 0, 0) : code;
}

/* What follows TERM_MARK. A phrase that this table cannot have gets no terms, which saves looking for them. */
static int pass_on_finished(const tokenizer *self, receiver *to, const char *text, int length) {
    if (text[0] == *TAG_MARK) return pass_on_tag(self, to, text + 1, length - 1);
    int start = text[0] == *PAIRS_MARK;
    if (start != !!(self->indexing & DUANCI_INDEX_PAIRS)) return SQLITE_OK;
    if (!(self->indexing & DUANCI_INDEX_PINYIN) && has_pinyin(text + start, length - start)) return SQLITE_OK;
    for (int end; start < length && to->code == SQLITE_OK; start = end + 1) {
        const char *space = memchr(text + start, ' ', (size_t)(length - start));
        end = space ? (int)(space - text) : length;
        if (end > start) to->code = to->callback(to->context, 0, text + start, end - start, start, end);
    }
    return to->code;
}

static int tokenize(Fts5Tokenizer *pointer, void *context, int flags, const char *text, int length, token_callback callback) {
    const tokenizer *self = (const tokenizer *)pointer;
    receiver to = {context, callback, SQLITE_OK, 0};
    if (duanci_is_marked_query(flags, text, length)) return pass_on_finished(self, &to, text + TERM_MARK_LENGTH, length - TERM_MARK_LENGTH);
    if (flags & FTS5_TOKENIZE_QUERY) return pass_on_query(self, &to, text, text ? (size_t)length : 0);
    duanci_status status = duanci_terms(text, text ? (size_t)length : 0, self->indexing, pass_on, &to);
    return status == DUANCI_OK ? to.code : duanci_sql_code_of(status);
}

connection *duanci_connection_of(fts5_api *api) {
    void *owner = NULL;
    fts5_tokenizer found;
    return api->xFindTokenizer(api, "duanci_pairs", &owner, &found) == SQLITE_OK && found.xCreate == create_pairs ? owner : NULL;
}

int duanci_register_text_tokenizers(connection *self, fts5_api *api) {
    fts5_tokenizer methods[] = {{create_text, destroy, tokenize}, {create_pairs, destroy, tokenize}};
    int code = SQLITE_OK;
    for (int pairs = 0; pairs < 2 && code == SQLITE_OK; pairs++) {
        code = api->xCreateTokenizer(api, pairs ? "duanci_pairs" : "duanci_text", self, &methods[pairs], duanci_connection_release);
        if (code == SQLITE_OK) duanci_connection_hold(self);
    }
    return code;
}
