/* Text to index terms, under the arguments of a `tokenize` option. */
#ifndef DUANCI_SQLITE_ANALYZER_H
#define DUANCI_SQLITE_ANALYZER_H

#include <duanci.h>
#include <sqlite3ext.h>

/* Starts a query string that is one term already. U+241F, the symbol for a unit separator. */
#define TERM_MARK "\xe2\x90\x9f"

typedef struct analyzer {
    /* Cuts the units that are indexed. */
    duanci_segmenter *units;
    /* Cuts the whole words that those units are part of. */
    duanci_segmenter *words;
} analyzer;

/* These two return an SQLite code. On failure `*message` may be set, and is for sqlite3_free. */
int analyzer_new(const char *const *arguments, int count, analyzer **out, char **message);
/* Takes the arguments as one string, quoted as in a `tokenize` option. */
int analyzer_parse(const char *text, analyzer **out, char **message);
void analyzer_free(void *self);

/* The tokens that are terms, in a copy for sqlite3_free: a callback of FTS5 may tokenize again. */
int analyzer_cut(duanci_segmenter *segmenter, const char *text, int length, duanci_token **tokens, size_t *count);

/* Adds duanci_query and duanci_fingerprint. */
int register_functions(sqlite3 *db);

#endif
