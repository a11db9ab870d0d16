/* Text to the words of `tokenize='duanci'`, under that option's arguments. */
#ifndef DUANCI_SQLITE_ANALYZER_H
#define DUANCI_SQLITE_ANALYZER_H

#include "extension.h"

typedef struct named_file {
    char *path;
    uint64_t fingerprint;
} named_file;

typedef struct analyzer {
    /* Cuts the units that are indexed. */
    duanci_segmenter *units;
    /* Cuts the whole words that those units are part of. */
    duanci_segmenter *words;
    /* A table without positions takes no phrases. */
    int has_positions;
    int file_count;
    named_file files[];
} analyzer;

int duanci_analyzer_new(const char *const *arguments, int count, analyzer **out, char **message);
/* Takes the arguments as one string, quoted as in a `tokenize` option. */
int duanci_analyzer_parse(const char *text, analyzer **out, char **message);
void duanci_analyzer_free(void *self);

/* The tokens that are terms, in a copy for sqlite3_free: a callback of FTS5 may tokenize again. */
int duanci_analyzer_cut(duanci_segmenter *segmenter, const char *text, int length, duanci_token **tokens, size_t *count);

/* The database in which a statement is now creating one of our tables, for sqlite3_free, or NULL. */
int duanci_schema_of_new_table(sqlite3 *db, char **schema);
/* Notes the fingerprints of the analyzer's files in a database, or with no `schema` in the first that uses them.
 * With `for_new_table`, a file that another table uses keeps the one that it has. */
int duanci_record_files(sqlite3 *db, const char *schema, const analyzer *self, int for_new_table);
/* Fails if a file is not the one that was noted. FTS5 does not tell a tokenizer its database, so with no `schema` it
 * looks in all. */
int duanci_check_files(sqlite3 *db, const char *schema, const analyzer *self, char **message);

#endif
