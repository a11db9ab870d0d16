/* The query of an FTS5 cursor as a plan, and the hits in its current row. */
#ifndef DUANCI_SQLITE_QUERY_H
#define DUANCI_SQLITE_QUERY_H

#include "connection.h"

/* A phrase of the expression that has terms. */
typedef struct live_phrase {
    /* Its number for FTS5, and in the plan. */
    int index;
    uint32_t number;
    /* FTS5 reports no hits of a hint. */
    int is_hint;
} live_phrase;

typedef struct query {
    settings *settings;
    duanci_plan *plan;
    /* Whether the table's positions are those of the search layer's terms, and whether its phrases are whole. */
    int has_our_terms, has_positions;
    live_phrase *phrases;
    int phrase_count;
    /* Never NULL. */
    duanci_occurrence *hits;
    size_t hit_count, hit_room;
} query;

/* `self` starts as zeros, and is to be closed even after a failure. */
int duanci_query_open(query *self, const Fts5ExtensionApi *api, Fts5Context *row);
void duanci_query_close(query *self);
/* Replaces the hits by the row's in one column, or with -1 in all. */
int duanci_query_read_hits(query *self, const Fts5ExtensionApi *api, Fts5Context *row, int column);
int duanci_query_add_hit(query *self, duanci_occurrence hit);
/* The text is NULL if the table keeps none, or its content table has lost the row. */
int duanci_column_text(const Fts5ExtensionApi *api, Fts5Context *row, int column, duanci_column *out);
/* The row's number of positions, or 0 if the table cannot tell. */
int duanci_row_length(const Fts5ExtensionApi *api, Fts5Context *row, uint64_t *out);

#endif
