#include "query.h"

#include <string.h>

#include "expression.h"

SQLITE_EXTENSION_INIT3

/* The phrases of a cursor's expression, while they are traced to their plans. */
typedef struct tracing {
    query *self;
    connection *owner;
    /* Each one's number of terms, or TRACED. */
    int *sizes, count;
    uint32_t next_number;
} tracing;

enum { TRACED = -1 };

static int has_pairs(const slot *own) { return !!(own->indexing & DUANCI_INDEX_PAIRS); }

/* Whether a slot's tags are at `at`, after as many phrases as its tag says, with no terms for the other revision. */
static int has_shape(const tracing *trace, int at, int slot_number, const tag *asked, int pairs) {
    int first = at - asked->phrase_counts[0] - asked->phrase_counts[1], middle = first + asked->phrase_counts[0];
    for (int bit = 0; bit < TAG_COUNT; bit++) {
        if (trace->sizes[at + bit] != (slot_number >> bit & 1)) return 0;
    }
    int has_terms = 0;
    for (int i = first; i < at; i++) {
        if (trace->sizes[i] == TRACED || (trace->sizes[i] != 0 && (i >= middle) != pairs)) return 0;
        has_terms |= trace->sizes[i];
    }
    return has_terms;
}

static uint32_t count_phrases(duanci_plan *plan) {
    const duanci_query_term *terms;
    const char *bytes;
    size_t count;
    duanci_plan_terms(plan, &terms, &count, &bytes);
    while (count > 0 && terms[count - 1].flags & DUANCI_QUERY_TYPED) count--;
    return count ? terms[count - 1].phrase + 1 : 0;
}

/* Plans the tag's query again, and takes the phrases before `at` for its own if they fit. The first plan is the
 * query's, and any other only adds its phrases. */
static int adopt(tracing *trace, int at, const tag *asked, int pairs) {
    query *self = trace->self;
    settings *own = NULL;
    duanci_plan *plan = NULL;
    written_phrase *written = NULL;
    int count = 0, first = at - asked->phrase_counts[1] - (pairs ? 0 : asked->phrase_counts[0]);
    int code = duanci_settings_with_id(trace->owner, asked->settings_id, &own);
    if (code != SQLITE_OK) return code;
    uint32_t flags = (asked->flags & ~DUANCI_INDEX_PAIRS) | (pairs ? DUANCI_INDEX_PAIRS : 0);
    duanci_status status = duanci_plan_new(own->searcher, asked->text, asked->length, asked->form, flags, &plan);
    if (status == DUANCI_ERROR_MEMORY) code = SQLITE_NOMEM;
    if (plan) code = duanci_expression_phrases(plan, asked->has_positions, &written, &count);
    int fits = plan && code == SQLITE_OK && count == asked->phrase_counts[pairs];
    for (int i = 0; fits && i < count; i++) fits = trace->sizes[first + i] == 0 || trace->sizes[first + i] == written[i].terms;
    if (fits) {
        for (int i = 0; i < count; i++) {
            live_phrase live = {first + i, trace->next_number + written[i].number, written[i].is_hint};
            if (trace->sizes[first + i] > 0) self->phrases[self->phrase_count++] = live;
        }
        for (int i = at - asked->phrase_counts[0] - asked->phrase_counts[1]; i < at + TAG_COUNT; i++) trace->sizes[i] = TRACED;
        trace->next_number += count_phrases(plan);
        self->has_positions &= asked->has_positions;
    }
    if (fits && !self->plan) {
        self->plan = plan;
        self->settings = own;
    } else {
        if (fits) code = duanci_sql_code_of(duanci_plan_extend(self->plan, plan, 0));
        duanci_plan_free(plan);
        duanci_settings_release(own);
    }
    sqlite3_free(written);
    return code;
}

/* The shape of a short query can recur within that of a long one, so the longest is taken first. */
static int trace_plans(tracing *trace) {
    int code = SQLITE_OK;
    for (unsigned unfit = 0; code == SQLITE_OK;) {
        int most = 0, best = 0, best_at = 0;
        tag asked;
        for (int age = 0; age < SLOT_COUNT; age++) {
            int number = (trace->owner->newest_slot + SLOT_COUNT - age) % SLOT_COUNT;
            const slot *own = &trace->owner->slots[number];
            if (unfit >> number & 1 || !own->tag || !duanci_tag_parse(own->tag, &asked)) continue;
            int length = asked.phrase_counts[0] + asked.phrase_counts[1];
            for (int at = trace->count - TAG_COUNT; at >= length && length > most; at--) {
                if (has_shape(trace, at, number, &asked, has_pairs(own))) most = length, best = number, best_at = at;
            }
        }
        if (most == 0) break;
        duanci_tag_parse(trace->owner->slots[best].tag, &asked);
        code = adopt(trace, best_at, &asked, has_pairs(&trace->owner->slots[best]));
        if (trace->sizes[best_at] != TRACED) unfit |= 1u << best;
        /* As a rule the expression is one query and no more. */
        else if (most + TAG_COUNT == trace->count) break;
    }
    return code;
}

static int note_term(void *pointer, int flags, const char *term, int length, int start, int end) {
    (void)start, (void)end;
    if (!(flags & FTS5_TOKEN_COLOCATED)) sqlite3_str_appendf(pointer, "%.*s ", length, term);
    return SQLITE_OK;
}

/* With no plan to go by, the terms of a sample tell the table's revision. */
static int open_empty_plan(tracing *trace, const Fts5ExtensionApi *api, Fts5Context *row) {
    static const char sample[] = "a1中国";
    query *self = trace->self;
    sqlite3_str *noted = sqlite3_str_new(NULL);
    int code = api->xTokenize(row, sample, sizeof sample - 1, noted, note_term);
    if (code == SQLITE_OK) code = sqlite3_str_errcode(noted);
    char *terms = sqlite3_str_finish(noted);
    int pairs = terms && !strcmp(terms, "a 1 中国 国 ");
    self->has_our_terms = pairs || (terms && !strcmp(terms, "a 1 中 国 "));
    sqlite3_free(terms);
    if (code == SQLITE_OK) code = duanci_settings_with_id(trace->owner, 0, &self->settings);
    if (code != SQLITE_OK) return code;
    return duanci_sql_code_of(duanci_plan_new(self->settings->searcher, NULL, 0, DUANCI_FORM_ALL, pairs ? DUANCI_INDEX_PAIRS : 0, &self->plan));
}

int duanci_query_open(query *self, const Fts5ExtensionApi *api, Fts5Context *row) {
    tracing trace = {self, api->xUserData(row), NULL, api->xPhraseCount(row), 0};
    self->has_our_terms = self->has_positions = 1;
    trace.sizes = sqlite3_malloc64((size_t)(trace.count + 1) * sizeof *trace.sizes);
    self->phrases = sqlite3_malloc64((size_t)(trace.count + 1) * sizeof *self->phrases);
    self->hits = sqlite3_malloc64((self->hit_room = 16) * sizeof *self->hits);
    int code = trace.sizes && self->phrases && self->hits ? SQLITE_OK : SQLITE_NOMEM;
    for (int i = 0; i < trace.count && code == SQLITE_OK; i++) trace.sizes[i] = api->xPhraseSize(row, i);
    if (code == SQLITE_OK) code = trace_plans(&trace);
    if (code == SQLITE_OK && !self->plan) code = open_empty_plan(&trace, api, row);
    for (int i = 0; i < trace.count && code == SQLITE_OK; i++) {
        if (trace.sizes[i] <= 0) continue;
        self->phrases[self->phrase_count++] = (live_phrase){i, trace.next_number++, 0};
        code = duanci_sql_code_of(duanci_plan_extend(self->plan, NULL, (uint32_t)trace.sizes[i]));
    }
    sqlite3_free(trace.sizes);
    return code;
}

void duanci_query_close(query *self) {
    duanci_plan_free(self->plan);
    duanci_settings_release(self->settings);
    sqlite3_free(self->phrases);
    sqlite3_free(self->hits);
}

int duanci_query_add_hit(query *self, duanci_occurrence hit) {
    if (self->hit_count == self->hit_room) {
        duanci_occurrence *hits = sqlite3_realloc64(self->hits, 2 * self->hit_room * sizeof *hits);
        if (!hits) return SQLITE_NOMEM;
        self->hits = hits;
        self->hit_room *= 2;
    }
    self->hits[self->hit_count++] = hit;
    return SQLITE_OK;
}

/* FTS5 calls the database malformed when it needs a row that the content table has lost. */
static int forgiving_lost_row(int code) { return code == SQLITE_CORRUPT_VTAB ? SQLITE_OK : code; }

int duanci_query_read_hits(query *self, const Fts5ExtensionApi *api, Fts5Context *row, int wanted) {
    int code = SQLITE_OK;
    self->hit_count = 0;
    for (const live_phrase *own = self->phrases; own < self->phrases + self->phrase_count && code == SQLITE_OK; own++) {
        if (own->is_hint) continue;
        Fts5PhraseIter hits;
        int column = -1, position;
        code = api->xPhraseFirst(row, own->index, &hits, &column, &position);
        for (; code == SQLITE_OK && column >= 0; api->xPhraseNext(row, &hits, &column, &position)) {
            if (wanted < 0 || column == wanted) code = duanci_query_add_hit(self, (duanci_occurrence){own->number, (uint32_t)column, (uint32_t)position});
        }
    }
    return forgiving_lost_row(code);
}

int duanci_column_text(const Fts5ExtensionApi *api, Fts5Context *row, int column, duanci_column *out) {
    const char *text = NULL;
    int length = 0, code = api->xColumnText(row, column, &text, &length);
    *out = code == SQLITE_OK && text ? (duanci_column){text, (size_t)length} : (duanci_column){NULL, 0};
    return forgiving_lost_row(code);
}

int duanci_row_length(const Fts5ExtensionApi *api, Fts5Context *row, uint64_t *out) {
    int length = 0, code = api->xColumnSize(row, -1, &length);
    *out = code == SQLITE_OK && length > 0 ? (uint64_t)length : 0;
    return forgiving_lost_row(code);
}
