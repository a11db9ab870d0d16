/* The auxiliary functions that show a hit: duanci_highlight, duanci_snippet and duanci_offsets. */
#include "query.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

/* One call, and what it has found. */
typedef struct showing {
    const Fts5ExtensionApi *api;
    Fts5Context *row;
    sqlite3_context *context;
    query *query;
    duanci_column text;
    duanci_excerpt excerpt;
} showing;

static void query_free(void *self) {
    duanci_query_close(self);
    sqlite3_free(self);
}

static int open_query(showing *self) {
    if ((self->query = self->api->xGetAuxdata(self->row, 0))) return SQLITE_OK;
    if (!(self->query = sqlite3_malloc(sizeof *self->query))) return SQLITE_NOMEM;
    memset(self->query, 0, sizeof *self->query);
    int code = duanci_query_open(self->query, self->api, self->row);
    if (code == SQLITE_OK) return self->api->xSetAuxdata(self->row, self->query, query_free);
    query_free(self->query);
    return code;
}

static int mark_column(showing *self, int column, uint32_t size, uint32_t unit) {
    query *own = self->query;
    int code = own->has_positions ? duanci_query_read_hits(own, self->api, self->row, column) : SQLITE_OK;
    if (code == SQLITE_OK) code = duanci_column_text(self->api, self->row, column, &self->text);
    if (code != SQLITE_OK) return code;
    const duanci_occurrence *hits = own->has_positions ? own->hits : NULL;
    return duanci_sql_code_of(duanci_plan_mark(own->plan, self->text.text, self->text.length, hits, own->hit_count, size, unit, &self->excerpt));
}

/* The first column whose snippet shows the most of the query. */
static int mark_best_column(showing *self, uint32_t size) {
    int count = self->api->xColumnCount(self->row), best = 0, code = SQLITE_OK;
    size_t most = 0;
    for (int column = 0; column < count && code == SQLITE_OK; column++) {
        code = mark_column(self, column, size, 0);
        if (code == SQLITE_OK && self->excerpt.words > most) {
            most = self->excerpt.words;
            best = column;
        }
    }
    return code == SQLITE_OK && best != count - 1 ? mark_column(self, best, size, 0) : code;
}

/* Says whether there is a text to show. If not, the function has failed or gives NULL. A `size` of 0 is the whole. */
static int mark(showing *self, sqlite3_value *column_value, uint32_t size, uint32_t unit) {
    sqlite3_int64 column = sqlite3_value_int64(column_value);
    if (sqlite3_value_numeric_type(column_value) > SQLITE_FLOAT || column >= self->api->xColumnCount(self->row) || (column < 0 && !size)) {
        duanci_sql_fail(self->context, SQLITE_ERROR, sqlite3_mprintf("duanci: the table has no column with the number %Q", sqlite3_value_text(column_value)));
        return 0;
    }
    int code = open_query(self);
    if (code == SQLITE_OK && !self->query->has_our_terms) {
        sqlite3_result_error(self->context, "duanci: only a table with duanci_pairs or duanci_text can be marked; use highlight or snippet", -1);
        return 0;
    }
    if (code == SQLITE_OK) code = column < 0 ? mark_best_column(self, size) : mark_column(self, (int)column, size, unit);
    if (code != SQLITE_OK) duanci_sql_fail(self->context, code, NULL);
    return code == SQLITE_OK && self->text.text;
}

static const char *string(sqlite3_value *value) { return (const char *)sqlite3_value_text(value); }

/* The flags that a last, optional argument names after so many others, or -1. */
static int escaping(int count, sqlite3_value **values, int others) {
    const char *name = count == others ? "text" : count == others + 1 ? string(values[others]) : NULL;
    return name && duanci_sql_is(name, "html") ? DUANCI_MARK_HTML : name && duanci_sql_is(name, "text") ? 0 : -1;
}

static void render(showing *self, sqlite3_value **values, const char *ellipsis, int flags) {
    const char *out;
    size_t length;
    duanci_plan *plan = self->query->plan;
    duanci_status status = duanci_plan_render(plan, self->text.text, self->text.length, string(values[1]), string(values[2]), ellipsis, (uint32_t)flags, &out, &length);
    if (status == DUANCI_OK) sqlite3_result_text64(self->context, out ? out : "", length, SQLITE_TRANSIENT, SQLITE_UTF8);
    else duanci_sql_fail(self->context, duanci_sql_code_of(status), sqlite3_mprintf("duanci: %s", duanci_plan_message(plan)));
}

static void highlight_function(const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_context *context, int count, sqlite3_value **values) {
    showing self = {.api = api, .row = row, .context = context};
    int flags = escaping(count, values, 3);
    if (flags < 0) sqlite3_result_error(context, "duanci: the call is duanci_highlight(table, column, open, close [, 'html' or 'text'])", -1);
    else if (mark(&self, values[0], 0, 0)) render(&self, values, NULL, flags);
}

static void snippet_function(const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_context *context, int count, sqlite3_value **values) {
    showing self = {.api = api, .row = row, .context = context};
    int flags = escaping(count, values, 5);
    sqlite3_int64 size = flags < 0 ? 0 : sqlite3_value_int64(values[4]);
    if (size < 1) sqlite3_result_error(context, "duanci: the call is duanci_snippet(table, column, open, close, ellipsis, a size above 0 [, 'html' or 'text'])", -1);
    else if (mark(&self, values[0], size < INT32_MAX ? (uint32_t)size : INT32_MAX, 0)) render(&self, values, string(values[3]), flags);
}

static void offsets_function(const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_context *context, int count, sqlite3_value **values) {
    showing self = {.api = api, .row = row, .context = context};
    const char *name = count == 1 ? "bytes" : count == 2 ? string(values[1]) : NULL;
    uint32_t unit = name && duanci_sql_is(name, "utf16") ? DUANCI_MARK_UTF16 : name && duanci_sql_is(name, "chars") ? DUANCI_MARK_CHARS : 0;
    if (!name || (!unit && !duanci_sql_is(name, "bytes"))) {
        sqlite3_result_error(context, "duanci: the call is duanci_offsets(table, column [, 'bytes', 'utf16' or 'chars'])", -1);
        return;
    }
    if (!mark(&self, values[0], 0, unit)) return;
    sqlite3_str *json = sqlite3_str_new(sqlite3_context_db_handle(context));
    sqlite3_str_appendall(json, "[");
    for (size_t i = 0; i < self.excerpt.mark_count; i++) {
        sqlite3_str_appendf(json, "%s[%u,%u]", i ? "," : "", self.excerpt.marks[i].start, self.excerpt.marks[i].end);
    }
    sqlite3_str_appendall(json, "]");
    int code = sqlite3_str_errcode(json);
    sqlite3_result_text(context, sqlite3_str_finish(json), -1, sqlite3_free);
    if (code != SQLITE_OK) duanci_sql_fail(context, code, NULL);
}

int duanci_register_marks(connection *self, fts5_api *api) {
    int code = duanci_register_auxiliary(self, api, "duanci_highlight", highlight_function);
    if (code == SQLITE_OK) code = duanci_register_auxiliary(self, api, "duanci_snippet", snippet_function);
    return code == SQLITE_OK ? duanci_register_auxiliary(self, api, "duanci_offsets", offsets_function) : code;
}
