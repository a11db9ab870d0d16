/* The SQL function duanci_search. */
#include "expression.h"

#include <stdlib.h>
#include <string.h>

SQLITE_EXTENSION_INIT3

static const char HEX[] = "0123456789abcdef";

typedef struct plan_terms {
    const duanci_query_term *terms;
    size_t count;
    const char *bytes;
} plan_terms;

/* The terms that are written: hints need positions, and the ranker looks for the typed text itself. */
static plan_terms terms_of(duanci_plan *plan, int has_positions) {
    plan_terms own = {NULL, 0, NULL};
    duanci_plan_terms(plan, &own.terms, &own.count, &own.bytes);
    uint32_t left_out = DUANCI_QUERY_TYPED | (has_positions ? 0 : DUANCI_QUERY_HINT);
    while (own.count > 0 && own.terms[own.count - 1].flags & left_out) own.count--;
    return own;
}

int duanci_expression_phrases(duanci_plan *plan, int has_positions, written_phrase **out, int *count) {
    plan_terms own = terms_of(plan, has_positions);
    *count = 0;
    if (!(*out = sqlite3_malloc64((own.count + 1) * sizeof **out))) return SQLITE_NOMEM;
    for (size_t i = 0; i < own.count; i++) {
        const duanci_query_term *term = &own.terms[i];
        if (i == 0 || !has_positions || term[-1].phrase != term->phrase) {
            (*out)[(*count)++] = (written_phrase){term->phrase, 0, (term->flags & DUANCI_QUERY_HINT) != 0};
        }
        (*out)[*count - 1].terms++;
    }
    if (own.count == 0 || (*out)[*count - 1].is_hint) (*out)[(*count)++] = (written_phrase){0, 0, 0};
    return SQLITE_OK;
}

/* Hints are joined by AND to an empty phrase, so they neither find a row nor mark its text. Gives the number of phrases. */
static int append_plan(sqlite3_str *query, duanci_plan *plan, const tag *asked, const char *opening) {
    plan_terms own = terms_of(plan, asked->has_positions);
    int phrases = 0;
    for (size_t i = 0; i < own.count; i++) {
        const duanci_query_term *term = &own.terms[i];
        int is_hint = term->flags & DUANCI_QUERY_HINT, is_last = i + 1 == own.count;
        if (i == 0 || term[-1].clause != term->clause) {
            sqlite3_str_appendall(query, i == 0 ? "(" : asked->form == DUANCI_FORM_ANY ? " OR (" : " AND (");
        } else if (term[-1].phrase != term->phrase) {
            sqlite3_str_appendall(query, is_hint ? " AND " : " OR ");
        } else {
            sqlite3_str_appendall(query, asked->has_positions ? " " : "\" AND ");
        }
        if (i == 0 || !asked->has_positions || term[-1].phrase != term->phrase) {
            sqlite3_str_appendall(query, opening);
            phrases++;
        }
        /* No term has a quotation mark or a space. */
        sqlite3_str_append(query, own.bytes + term->offset, (int)term->length);
        if (is_last || term[1].phrase != term->phrase) sqlite3_str_appendall(query, term->flags & DUANCI_QUERY_PREFIX ? "\" *" : "\"");
        if (is_last || term[1].clause != term->clause) sqlite3_str_appendall(query, is_hint ? " AND \"\")" : ")");
        phrases += is_last && is_hint;
    }
    if (own.count > 0) return phrases;
    /* An empty expression is a syntax error. */
    sqlite3_str_appendall(query, "\"\"");
    return 1;
}

static void append_tags(sqlite3_str *query, const tag *asked, const char *text, size_t length) {
    sqlite3_str_appendf(query, "\"" TERM_MARK TAG_MARK "0%x %x %x %x %x %llx ", asked->form, asked->flags, asked->has_positions,
                        asked->phrase_counts[0], asked->phrase_counts[1], (sqlite3_uint64)asked->settings_id);
    for (size_t i = 0; i < length; i++) {
        const char digits[] = {HEX[(unsigned char)text[i] >> 4], HEX[text[i] & 15]};
        sqlite3_str_append(query, digits, 2);
    }
    for (int i = 1; i < TAG_COUNT; i++) sqlite3_str_appendf(query, "\" OR \"" TERM_MARK TAG_MARK "%d", i);
    sqlite3_str_appendall(query, "\"");
}

int duanci_tag_parse(const char *text, tag *out) {
    enum { MOST_PHRASES = 1 << 20 };
    unsigned long long numbers[6];
    for (int i = 0; i < 6; i++) {
        char *end;
        numbers[i] = strtoull(text, &end, 16);
        if (*end != ' ' || (i < 5 && numbers[i] > MOST_PHRASES)) return 0;
        text = end + 1;
    }
    out->form = (uint32_t)numbers[0];
    out->flags = (uint32_t)numbers[1];
    out->has_positions = numbers[2] != 0;
    out->phrase_counts[0] = (int)numbers[3];
    out->phrase_counts[1] = (int)numbers[4];
    out->settings_id = numbers[5];
    size_t digits = strspn(text, HEX);
    if ((out->length = digits / 2) > sizeof out->text) return 0;
    for (size_t i = 0; i < out->length; i++) out->text[i] = (char)((strchr(HEX, text[2 * i]) - HEX) << 4 | (strchr(HEX, text[2 * i + 1]) - HEX));
    return !text[digits];
}

static void answer(sqlite3_context *context, const settings *self, int form, sqlite3_value *value) {
    static const char *const openings[] = {"\"" TERM_MARK, "\"" TERM_MARK PAIRS_MARK};
    const char *text = (const char *)sqlite3_value_text(value);
    size_t length = text ? (size_t)sqlite3_value_bytes(value) : 0, terms = 0;
    tag asked = {.form = (uint32_t)form, .flags = self->flags | DUANCI_PLAN_CHARACTER_HINTS, .has_positions = self->has_positions, .settings_id = self->id};
    sqlite3_str *query = sqlite3_str_new(sqlite3_context_db_handle(context));
    for (int pairs = 0; pairs < 2; pairs++) {
        duanci_plan *plan;
        int code = duanci_sql_code_of(duanci_plan_new(self->searcher, text, length, asked.form, asked.flags | (pairs ? DUANCI_INDEX_PAIRS : 0), &plan));
        if (code != SQLITE_OK) {
            sqlite3_free(sqlite3_str_finish(query));
            duanci_sql_fail(context, code, sqlite3_mprintf("duanci: %s", duanci_searcher_message(self->searcher)));
            return;
        }
        sqlite3_str_appendall(query, pairs ? ") OR (" : "((");
        asked.phrase_counts[pairs] = append_plan(query, plan, &asked, openings[pairs]);
        terms += terms_of(plan, 0).count;
        duanci_plan_free(plan);
    }
    sqlite3_str_appendall(query, ")) NOT (");
    append_tags(query, &asked, text, length);
    sqlite3_str_appendall(query, ")");
    if (terms == 0) {
        sqlite3_str_reset(query);
        sqlite3_str_appendall(query, "\"\"");
    }
    int code = sqlite3_str_errcode(query);
    sqlite3_result_text(context, sqlite3_str_finish(query), -1, sqlite3_free);
    if (code != SQLITE_OK) duanci_sql_fail(context, code, NULL);
}

/* duanci_search(text [, form [, arguments]]). If the arguments are a constant, SQLite keeps their settings for the
 * statement's next row. */
static void search_function(sqlite3_context *context, int count, sqlite3_value **values) {
    int form = duanci_sql_form_of(context, count, values);
    if (form < 0) return;
    settings *own = count > 2 ? sqlite3_get_auxdata(context, 2) : NULL;
    if (own) {
        answer(context, own, form, values[0]);
        return;
    }
    char *message = NULL;
    int code = duanci_settings_for(sqlite3_user_data(context), count > 2 ? (const char *)sqlite3_value_text(values[2]) : NULL, &own, &message);
    if (code != SQLITE_OK) {
        duanci_sql_fail(context, code, message);
        return;
    }
    answer(context, own, form, values[0]);
    if (count > 2) sqlite3_set_auxdata(context, 2, own, duanci_settings_release);
    else duanci_settings_release(own);
}

int duanci_register_search(connection *self) {
    int code = SQLITE_OK;
    for (int count = 1; count <= 3 && code == SQLITE_OK; count++) {
        code = sqlite3_create_function_v2(self->db, "duanci_search", count, count < 3 ? PURE : OPENS_FILES, duanci_connection_hold(self),
                                          search_function, NULL, NULL, duanci_connection_release);
    }
    return code;
}
