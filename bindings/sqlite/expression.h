/* A query as a MATCH expression, which serves a table of either revision:
 *
 *     ((the plan for revision 1) OR (the plan for revision 2)) NOT (the tags)
 *
 * A table's tokenizer gives no terms for the other revision's phrases, and a phrase with none matches nothing. */
#ifndef DUANCI_SQLITE_EXPRESSION_H
#define DUANCI_SQLITE_EXPRESSION_H

#include "connection.h"

enum { LONGEST_QUERY_BYTES = 2048 };

/* What the first tag says. */
typedef struct tag {
    uint32_t form, flags;
    int has_positions;
    /* How many phrases the expression has for each revision. */
    int phrase_counts[2];
    uint64_t settings_id;
    size_t length;
    char text[LONGEST_QUERY_BYTES];
} tag;

/* One of an expression's phrases. Without positions, each term of a plan's phrase is one. */
typedef struct written_phrase {
    /* Its number in the plan, unless it has no terms. */
    uint32_t number;
    int terms, is_hint;
} written_phrase;

/* Says whether the text is that of a tag. */
int duanci_tag_parse(const char *text, tag *out);
/* Lists the phrases that a plan is written as. `*out` is for sqlite3_free. */
int duanci_expression_phrases(duanci_plan *plan, int has_positions, written_phrase **out, int *count);

#endif
