/* The auxiliary function duanci_rank: BM25 over hits that the search layer has weighed. */
#include "extension.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

/* What a hint counts for beside a word, and what a hit gains where it meets the query's next word. */
static const double HINT_SHARE = 0.5, ADJACENT_GAIN = 1.5;
/* A hint that more rows have than this, or than half of a table that is not tiny, says too little to be worth its memory. */
enum { MOST_HINTED_ROWS = 1 << 20, TINY_TABLE = 100 };

typedef struct hinted_row {
    sqlite3_int64 rowid;
    double weight;
} hinted_row;

typedef struct phrase {
    int length, is_hint;
    sqlite3_int64 matching;
    /* For a hint: the rows that have it, in order. FTS5 does not report its hits in a matched row. */
    hinted_row *rows;
    size_t room;
    double weight_in_row;
} phrase;

typedef struct query {
    sqlite3_int64 rows;
    double mean_length;
    /* The weights of the columns, as the current call has them. */
    int weight_count;
    sqlite3_value **weights;
    duanci_hit *hits;
    int *phrase_of_hit;
    int hit_room, phrase_count;
    phrase *counted;
    phrase phrases[];
} query;

static void query_free(void *pointer) {
    query *self = pointer;
    for (int i = 0; i < self->phrase_count; i++) sqlite3_free(self->phrases[i].rows);
    sqlite3_free(self->hits);
    sqlite3_free(self->phrase_of_hit);
    sqlite3_free(self);
}

static double column_weight(const query *self, int column) {
    return column < self->weight_count ? sqlite3_value_double(self->weights[column]) : 1;
}

static int count_row(const Fts5ExtensionApi *api, Fts5Context *row, void *pointer) {
    query *self = pointer;
    phrase *own = self->counted;
    size_t index = (size_t)own->matching++;
    if (!own->is_hint) return SQLITE_OK;
    if (own->matching > MOST_HINTED_ROWS || (own->matching > TINY_TABLE && own->matching > self->rows / 2)) {
        own->matching = 0;
        return SQLITE_DONE;
    }
    if (index == own->room) {
        hinted_row *rows = sqlite3_realloc64(own->rows, (own->room = 2 * index + 16) * sizeof *rows);
        if (!rows) return SQLITE_NOMEM;
        own->rows = rows;
    }
    own->rows[index] = (hinted_row){api->xRowid(row), 0};
    Fts5PhraseIter hits;
    int column, position, code = api->xPhraseFirst(row, 0, &hits, &column, &position);
    for (; code == SQLITE_OK && column >= 0; api->xPhraseNext(row, &hits, &column, &position)) {
        own->rows[index].weight += column_weight(self, column);
    }
    return code;
}

static int prepare(const Fts5ExtensionApi *api, Fts5Context *row, query *self) {
    sqlite3_int64 positions = 0;
    int code = api->xRowCount(row, &self->rows), in_hints = 0;
    if (code == SQLITE_OK) code = api->xColumnTotalSize(row, -1, &positions);
    self->mean_length = self->rows ? (double)positions / (double)self->rows : 0;
    for (int i = 0; i < self->phrase_count && code == SQLITE_OK; i++) {
        phrase *own = self->counted = &self->phrases[i];
        own->length = api->xPhraseSize(row, i);
        own->is_hint = in_hints ^= own->length == 0;
        if (own->length > 0) code = api->xQueryPhrase(row, i, self, count_row);
    }
    return code;
}

static double hint_weight(const phrase *hint, sqlite3_int64 rowid) {
    size_t low = 0, high = (size_t)hint->matching;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (hint->rows[middle].rowid == rowid) return hint->rows[middle].weight;
        if (hint->rows[middle].rowid < rowid) low = middle + 1;
        else high = middle;
    }
    return 0;
}

static int make_room(query *self, int hits) {
    if (hits <= self->hit_room) return SQLITE_OK;
    sqlite3_free(self->hits);
    sqlite3_free(self->phrase_of_hit);
    self->hits = sqlite3_malloc64((size_t)hits * sizeof *self->hits);
    self->phrase_of_hit = sqlite3_malloc64((size_t)hits * sizeof *self->phrase_of_hit);
    self->hit_room = self->hits && self->phrase_of_hit ? hits : 0;
    return self->hit_room ? SQLITE_OK : SQLITE_NOMEM;
}

static int is_followed(const query *self, int hit, int count) {
    return hit >= 0 && hit + 1 < count && self->phrase_of_hit[hit] < self->phrase_of_hit[hit + 1] &&
           self->hits[hit].position + self->hits[hit].length == self->hits[hit + 1].position;
}

/* Adds the `count` hits of one column to their phrases. A contentless table has no text, so each counts in full. */
static int weigh_column(const Fts5ExtensionApi *api, Fts5Context *row, query *self, int column, int count) {
    const char *text = NULL;
    int length = 0, code = api->xColumnText(row, column, &text, &length);
    duanci_searcher *searcher = api->xUserData(row);
    if (code == SQLITE_OK && text) code = duanci_sql_code_of(duanci_searcher_weigh(searcher, text, (size_t)length, self->hits, (size_t)count));
    for (int hit = 0; hit < count; hit++) {
        double gain = is_followed(self, hit - 1, count) || is_followed(self, hit, count) ? ADJACENT_GAIN : 1;
        self->phrases[self->phrase_of_hit[hit]].weight_in_row += gain * self->hits[hit].weight * column_weight(self, column);
    }
    return code;
}

/* FTS5 lists a row's hits by column, and then by position. */
static int weigh_row(const Fts5ExtensionApi *api, Fts5Context *row, query *self) {
    int total = 0, count = 0, current = 0, code = api->xInstCount(row, &total);
    if (code == SQLITE_OK) code = make_room(self, total);
    for (int hit = 0; hit < total && code == SQLITE_OK; hit++) {
        int number, column, position;
        if ((code = api->xInst(row, hit, &number, &column, &position)) != SQLITE_OK) break;
        if (count > 0 && column != current) {
            code = weigh_column(api, row, self, current, count);
            count = 0;
        }
        current = column;
        self->phrase_of_hit[count] = number;
        self->hits[count++] = (duanci_hit){(uint32_t)position, (uint32_t)self->phrases[number].length, 1};
    }
    return code == SQLITE_OK && count > 0 ? weigh_column(api, row, self, current, count) : code;
}

static int score_row(const Fts5ExtensionApi *api, Fts5Context *row, int count, sqlite3_value **values, double *score) {
    query *self = api->xGetAuxdata(row, 0);
    int is_new = !self, length = 0, code = SQLITE_OK;
    if (is_new) {
        size_t size = sizeof *self + (size_t)api->xPhraseCount(row) * sizeof *self->phrases;
        if (!(self = sqlite3_malloc64(size))) return SQLITE_NOMEM;
        memset(self, 0, size);
        self->phrase_count = api->xPhraseCount(row);
        if ((code = api->xSetAuxdata(row, self, query_free)) != SQLITE_OK) return code;
    }
    self->weight_count = count;
    self->weights = values;
    if (self->phrase_count == 0) return SQLITE_OK;
    if (is_new) code = prepare(api, row, self);
    if (code == SQLITE_OK) code = api->xColumnSize(row, -1, &length);
    if (code == SQLITE_OK) code = weigh_row(api, row, self);
    for (phrase *own = self->phrases; own < self->phrases + self->phrase_count && code == SQLITE_OK; own++) {
        int is_hint = own->is_hint && own->weight_in_row == 0;
        double weight = is_hint ? hint_weight(own, api->xRowid(row)) : own->weight_in_row;
        if (weight > 0) {
            *score += (is_hint ? HINT_SHARE : 1) * duanci_search_score((uint64_t)self->rows, self->mean_length, (uint64_t)own->matching, (uint64_t)length, weight);
        }
        own->weight_in_row = 0;
    }
    return code;
}

/* duanci_rank(table [, the weight of each column]). As with bm25, a better row is lower. */
static void rank_function(const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_context *context, int count, sqlite3_value **values) {
    double score = 0;
    int code = score_row(api, row, count, values, &score);
    if (code == SQLITE_OK) sqlite3_result_double(context, -score);
    else duanci_sql_fail(context, code, NULL);
}

static void free_searcher(void *searcher) { duanci_searcher_free(searcher); }

int duanci_register_rank(fts5_api *api) {
    duanci_model *model = NULL;
    duanci_searcher *searcher = NULL;
    duanci_status status = duanci_model_builtin(&model, NULL);
    if (status == DUANCI_OK) status = duanci_searcher_new(model, NULL, &searcher, NULL);
    duanci_model_free(model);
    int code = status == DUANCI_OK ? api->xCreateFunction(api, "duanci_rank", searcher, rank_function, free_searcher) : duanci_sql_code_of(status);
    if (code != SQLITE_OK) duanci_searcher_free(searcher);
    return code;
}
