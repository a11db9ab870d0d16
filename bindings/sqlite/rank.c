/* The auxiliary functions duanci_rank and duanci_top, which hand a row's hits and text to the search layer's ranker. */
#include "query.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

/* A hint with more hits than this, or in more than half of a table that is not tiny, says too little to be worth its memory. */
enum { MOST_HINT_HITS = 1 << 20, TINY_TABLE = 100 };

typedef struct hint_hit {
    sqlite3_int64 rowid;
    uint32_t column, position;
} hint_hit;

/* A phrase's rows are counted, and a hint's hits kept, in their order. */
typedef struct tally {
    sqlite3_int64 rows, most_rows;
    int is_hint;
    hint_hit *hits;
    size_t count, room;
} tally;

typedef struct ranking {
    query query;
    duanci_ranker *ranker;
    sqlite3_int64 rows;
    double mean_length, threshold;
    /* One for each of the query's phrases. */
    tally *tallies;
    int has_hints, column_count;
    duanci_column *columns;
    /* The arguments of the last call. Calls that differ in them share no best scores, so none is pruned. */
    double *weights;
    sqlite3_int64 k;
    int has_rivals;
    /* The last row with one hit that was hopeless at any length, and its bound. So is one with that hit further on. */
    duanci_occurrence hopeless_hit;
    double hopeless_bound;
    /* A statement may ask twice for one row, which must count once. */
    int has_last;
    sqlite3_int64 last_rowid;
    double last_score;
    /* For counting rows. */
    const Fts5ExtensionApi *api;
    Fts5Context *row;
    int code;
} ranking;

static void ranking_free(void *pointer) {
    ranking *self = pointer;
    for (int i = 0; self->tallies && i < self->query.phrase_count; i++) sqlite3_free(self->tallies[i].hits);
    sqlite3_free(self->tallies);
    sqlite3_free(self->columns);
    sqlite3_free(self->weights);
    duanci_ranker_free(self->ranker);
    duanci_query_close(&self->query);
    sqlite3_free(self);
}

static void *zeros(size_t size) {
    void *block = sqlite3_malloc64(size + 1);
    return block ? memset(block, 0, size) : NULL;
}

static int tally_row(const Fts5ExtensionApi *api, Fts5Context *row, void *pointer) {
    tally *own = pointer;
    own->rows++;
    if (!own->is_hint) return SQLITE_OK;
    Fts5PhraseIter hits;
    int column, position, code = api->xPhraseFirst(row, 0, &hits, &column, &position);
    for (; code == SQLITE_OK && column >= 0; api->xPhraseNext(row, &hits, &column, &position)) {
        if (own->count == MOST_HINT_HITS || own->rows > own->most_rows) {
            own->count = 0;
            return SQLITE_DONE;
        }
        if (own->count == own->room) {
            hint_hit *more = sqlite3_realloc64(own->hits, (own->room = 2 * own->count + 16) * sizeof *more);
            if (!more) return SQLITE_NOMEM;
            own->hits = more;
        }
        own->hits[own->count++] = (hint_hit){api->xRowid(row), (uint32_t)column, (uint32_t)position};
    }
    return code;
}

/* Without positions a phrase is several of FTS5's, and is as rare as the rarest. */
static uint64_t count_rows(void *pointer, uint32_t number) {
    ranking *self = pointer;
    sqlite3_int64 least = -1;
    for (int i = 0; i < self->query.phrase_count && self->code == SQLITE_OK; i++) {
        const live_phrase *phrase = &self->query.phrases[i];
        if (phrase->number != number) continue;
        tally *own = &self->tallies[i];
        self->has_hints |= own->is_hint = phrase->is_hint;
        own->most_rows = self->rows / 2 > TINY_TABLE ? self->rows / 2 : TINY_TABLE;
        self->code = self->api->xQueryPhrase(self->row, phrase->index, own, tally_row);
        if (least < 0 || own->rows < least) least = own->rows;
    }
    return least < 0 ? 0 : (uint64_t)least;
}

static int prepare(ranking *self, const Fts5ExtensionApi *api, Fts5Context *row) {
    sqlite3_int64 positions = 0;
    int code = duanci_query_open(&self->query, api, row);
    if (code == SQLITE_OK) code = api->xRowCount(row, &self->rows);
    if (code == SQLITE_OK) code = api->xColumnTotalSize(row, -1, &positions);
    if (code != SQLITE_OK) return code;
    self->mean_length = self->rows ? (double)positions / (double)self->rows : 0;
    self->column_count = api->xColumnCount(row);
    self->tallies = zeros((size_t)self->query.phrase_count * sizeof *self->tallies);
    self->columns = zeros((size_t)self->column_count * sizeof *self->columns);
    self->weights = zeros((size_t)self->column_count * sizeof *self->weights);
    if (!self->tallies || !self->columns || !self->weights) return SQLITE_NOMEM;
    self->api = api;
    self->row = row;
    size_t k = self->k < self->rows ? (size_t)self->k : 0;
    duanci_status status = duanci_ranker_new(self->query.plan, (uint64_t)self->rows, self->mean_length, count_rows, self, k, &self->ranker, NULL);
    return self->code == SQLITE_OK ? duanci_sql_code_of(status) : self->code;
}

static int take_arguments(ranking *self, int is_first, sqlite3_int64 k, int count, sqlite3_value **weights) {
    int differs = k != self->k;
    for (int i = 0; i < self->column_count; i++) {
        double weight = i < count ? sqlite3_value_double(weights[i]) : 1;
        differs |= weight != self->weights[i];
        self->weights[i] = weight;
    }
    if (!differs && !is_first) return SQLITE_OK;
    self->has_rivals |= !is_first;
    self->has_last = 0;
    self->threshold = self->hopeless_bound = 0;
    return duanci_sql_code_of(duanci_ranker_set_weights(self->ranker, self->weights, (size_t)self->column_count));
}

static int add_hints(ranking *self, sqlite3_int64 rowid) {
    int code = SQLITE_OK;
    for (int i = 0; i < self->query.phrase_count; i++) {
        const tally *own = &self->tallies[i];
        size_t low = 0, high = own->count;
        while (low < high) {
            size_t middle = (low + high) / 2;
            if (own->hits[middle].rowid < rowid) low = middle + 1;
            else high = middle;
        }
        for (; low < own->count && own->hits[low].rowid == rowid && code == SQLITE_OK; low++) {
            code = duanci_query_add_hit(&self->query, (duanci_occurrence){self->query.phrases[i].number, own->hits[low].column, own->hits[low].position});
        }
    }
    return code;
}

/* Reads the columns that have hits, or without positions all of them, and scores the row. */
static int score_text(ranking *self, const Fts5ExtensionApi *api, Fts5Context *row, uint64_t length, double *score) {
    const query *own = &self->query;
    int code = SQLITE_OK;
    for (int column = 0; column < self->column_count && code == SQLITE_OK; column++) {
        int is_needed = !own->has_positions;
        for (size_t i = 0; i < own->hit_count && !is_needed; i++) is_needed = own->hits[i].column == (uint32_t)column;
        self->columns[column] = (duanci_column){NULL, 0};
        if (is_needed && own->has_our_terms) code = duanci_column_text(api, row, column, &self->columns[column]);
    }
    if (code != SQLITE_OK) return code;
    duanci_status status = duanci_ranker_score(self->ranker, own->settings->searcher, self->columns, (size_t)self->column_count,
                                               own->has_positions ? own->hits : NULL, own->hit_count, length, score);
    if (!self->has_rivals) self->threshold = duanci_ranker_threshold(self->ranker);
    return duanci_sql_code_of(status);
}

/* Whether to stop at the bound, which is left in `score`. */
static int is_hopeless(ranking *self, uint64_t length, double *score, int *code) {
    if (*code != SQLITE_OK || self->threshold == 0) return *code != SQLITE_OK;
    *code = duanci_sql_code_of(duanci_ranker_bound(self->ranker, self->query.hits, self->query.hit_count, length, score));
    return *code != SQLITE_OK || *score < self->threshold;
}

/* Each step reads more of the row: its hits, its length, and then its text. */
static int score_row(ranking *self, const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_int64 rowid, double *score) {
    if (!self->query.has_positions) return score_text(self, api, row, 0, score);
    int code = duanci_query_read_hits(&self->query, api, row, -1);
    if (code == SQLITE_OK && self->has_hints) code = add_hints(self, rowid);
    const duanci_occurrence *only = self->query.hit_count == 1 ? self->query.hits : NULL, *known = &self->hopeless_hit;
    if (only && self->hopeless_bound > 0 && only->position >= known->position && only->phrase == known->phrase && only->column == known->column) {
        *score = self->hopeless_bound;
        return code;
    }
    if (is_hopeless(self, 0, score, &code)) {
        if (only) self->hopeless_hit = *only, self->hopeless_bound = *score;
        return code;
    }
    uint64_t length;
    code = duanci_row_length(api, row, &length);
    if (length == 0) length = (uint64_t)self->mean_length;
    return is_hopeless(self, length, score, &code) ? code : score_text(self, api, row, length, score);
}

/* With a `k` of 0, every row is scored in full. */
static int rank(const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_int64 k, int count, sqlite3_value **weights, double *score) {
    ranking *self = api->xGetAuxdata(row, 0);
    int is_first = !self, code = SQLITE_OK;
    if (is_first) {
        if (api->xPhraseCount(row) == 0) return SQLITE_OK;
        if (!(self = zeros(sizeof *self))) return SQLITE_NOMEM;
        self->k = k;
        if ((code = prepare(self, api, row)) != SQLITE_OK) ranking_free(self);
        else code = api->xSetAuxdata(row, self, ranking_free);
    }
    if (code == SQLITE_OK) code = take_arguments(self, is_first, k, count, weights);
    if (code != SQLITE_OK) return code;
    sqlite3_int64 rowid = api->xRowid(row);
    if (!self->has_last || rowid != self->last_rowid) code = score_row(self, api, row, rowid, &self->last_score);
    self->has_last = code == SQLITE_OK;
    self->last_rowid = rowid;
    *score = self->last_score;
    return code;
}

static void answer(const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_context *context, sqlite3_int64 k, int count, sqlite3_value **weights) {
    double score = 0;
    int code = rank(api, row, k, count, weights, &score);
    /* As with bm25, a better row is lower. */
    if (code == SQLITE_OK) sqlite3_result_double(context, -score);
    else duanci_sql_fail(context, code, NULL);
}

/* duanci_rank(table [, the weight of each column]) */
static void rank_function(const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_context *context, int count, sqlite3_value **values) {
    answer(api, row, context, 0, count, values);
}

/* duanci_top(table, k [, the weight of each column]). As for LIMIT, a negative k is none. */
static void top_function(const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_context *context, int count, sqlite3_value **values) {
    if (count < 1 || sqlite3_value_numeric_type(values[0]) > SQLITE_FLOAT) {
        sqlite3_result_error(context, "duanci: duanci_top takes the table, the number of rows that are wanted, and any weights", -1);
        return;
    }
    sqlite3_int64 k = sqlite3_value_int64(values[0]);
    answer(api, row, context, k > 0 ? k : 0, count - 1, values + 1);
}

int duanci_register_ranks(connection *self, fts5_api *api) {
    int code = duanci_register_auxiliary(self, api, "duanci_rank", rank_function);
    return code == SQLITE_OK ? duanci_register_auxiliary(self, api, "duanci_top", top_function) : code;
}
