/* The arguments of duanci_search, and the searchers that a connection keeps for them. */
#include "connection.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

void duanci_settings_release(void *pointer) {
    settings *self = pointer;
    if (!self || --self->holders > 0) return;
    duanci_searcher_free(self->searcher);
    sqlite3_free(self->words);
    sqlite3_free(self);
}

static int add_source(settings *self, const char *name, const char *value) {
    static const struct {
        const char *name;
        int kind, is_table;
    } known[] = {
        {"model", MODEL, 0},          {"dictionary", DICTIONARY, 0},      {"dictionary_table", DICTIONARY, 1},
        {"stopwords", STOP_WORDS, 0}, {"stopwords_table", STOP_WORDS, 1}, {"synonyms", SYNONYMS, 0},
        {"synonyms_table", SYNONYMS, 1},
    };
    for (int i = 0; i < self->source_count; i++) {
        if (self->sources[i].kind == MODEL && duanci_sql_is(name, "model")) return 0;
    }
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (duanci_sql_is(name, known[i].name)) {
            self->sources[self->source_count++] = (source){known[i].kind, known[i].is_table, value, 0, 0};
            return 1;
        }
    }
    return 0;
}

static int parse(settings *self, int count, char **message) {
    for (int i = 0; i < count; i++) {
        const char *name = self->words[i], *value = i + 1 < count ? self->words[i + 1] : "";
        if (duanci_sql_is(name, "pinyin") && (duanci_sql_is(value, "on") || duanci_sql_is(value, "off") || duanci_sql_is(value, "fuzzy"))) {
            self->flags = duanci_sql_is(value, "off") ? 0 : DUANCI_INDEX_PINYIN | (duanci_sql_is(value, "fuzzy") ? DUANCI_PLAN_FUZZY : 0);
        } else if (duanci_sql_is(name, "pinyin") || duanci_sql_is(name, "duanci_text") || duanci_sql_is(name, "duanci_pairs")) {
            /* The table's own arguments may be passed along, and mean nothing here. */
            continue;
        } else if (duanci_sql_is(name, "detail") && (duanci_sql_is(value, "full") || duanci_sql_is(value, "column") || duanci_sql_is(value, "none"))) {
            self->has_positions = duanci_sql_is(value, "full");
        } else if (i + 1 == count || !add_source(self, name, value)) {
            *message = sqlite3_mprintf("duanci: cannot use %s %Q; the arguments are model PATH (once), dictionary PATH, "
                                       "stopwords PATH|none, synonyms PATH, dictionary_table, stopwords_table or synonyms_table NAME, "
                                       "pinyin on|off|fuzzy and detail full|column|none", name, i + 1 < count ? value : NULL);
            return SQLITE_ERROR;
        }
        i++;
    }
    return SQLITE_OK;
}

/* Reads a source, and notes its stamp first, so that a change in between is seen later. */
static int read_noting(sqlite3 *db, source *own, char **bytes, size_t *length, char **message) {
    own->stamp = duanci_source_stamp(db, own);
    int code = duanci_source_read(db, own, bytes, length, message);
    own->hash = code == SQLITE_OK ? duanci_sql_hash(1, *bytes, *length) : 0;
    return code;
}

static int load(sqlite3 *db, settings *self, source *own, files *named, char **message) {
    char *bytes = NULL;
    size_t length = 0;
    int code = SQLITE_OK;
    /* A file with a stamp needs no hash, and a model is large. */
    if (own->kind >= STOP_WORDS || own->is_table || !(own->stamp = duanci_source_stamp(db, own))) {
        code = read_noting(db, own, &bytes, &length, message);
    }
    if (code == SQLITE_OK && own->kind == MODEL) {
        code = duanci_files_open_model(named, own->name, message);
    } else if (code == SQLITE_OK && own->kind == DICTIONARY) {
        code = own->is_table ? duanci_files_add_dictionary(named, own->name, bytes, length, message)
                             : duanci_files_open_dictionary(named, own->name, 0, message);
    } else if (code == SQLITE_OK) {
        code = duanci_sql_code_of((own->kind == SYNONYMS ? duanci_searcher_set_synonyms : duanci_searcher_set_stop_words)(self->searcher, bytes, length));
        if (code != SQLITE_OK) *message = sqlite3_mprintf("duanci: %s: %s", own->name, duanci_searcher_message(self->searcher));
    }
    sqlite3_free(bytes);
    return code;
}

static int open_searcher(sqlite3 *db, settings *self, char **message) {
    files named = {0};
    int code = SQLITE_OK;
    for (source *own = self->sources; own < self->sources + self->source_count && code == SQLITE_OK; own++) {
        if (own->kind < STOP_WORDS) code = load(db, self, own, &named, message);
    }
    duanci_error *error = NULL;
    duanci_options options = DUANCI_OPTIONS_INIT;
    options.dictionaries = (const duanci_dictionary *const *)named.dictionaries;
    options.dictionary_count = named.dictionary_count;
    if (code == SQLITE_OK && !named.model) code = duanci_sql_report(duanci_model_builtin(&named.model, &error), &error, message);
    if (code == SQLITE_OK) code = duanci_sql_report(duanci_searcher_new(named.model, &options, &self->searcher, &error), &error, message);
    duanci_files_free(&named);
    for (source *own = self->sources; own < self->sources + self->source_count && code == SQLITE_OK; own++) {
        if (own->kind >= STOP_WORDS) code = load(db, self, own, NULL, message);
    }
    return code;
}

static int settings_new(sqlite3 *db, const char *arguments, uint64_t id, settings **out, char **message) {
    const char **words;
    int count, code = duanci_split_arguments(arguments, &words, &count, message);
    settings *self = code == SQLITE_OK ? sqlite3_malloc64(sizeof *self + (size_t)count * sizeof *self->sources) : NULL;
    if (!self) {
        sqlite3_free(words);
        return code == SQLITE_OK ? SQLITE_NOMEM : code;
    }
    *self = (settings){.holders = 1, .id = id, .flags = DUANCI_INDEX_PINYIN, .has_positions = 1, .words = words};
    if ((code = parse(self, count, message)) == SQLITE_OK) code = open_searcher(db, self, message);
    if (code == SQLITE_OK) *out = self;
    else duanci_settings_release(self);
    return code;
}

static int is_current(sqlite3 *db, settings *self) {
    for (source *own = self->sources; own < self->sources + self->source_count; own++) {
        if (own->stamp && own->stamp == duanci_source_stamp(db, own)) continue;
        char *bytes, *message = NULL;
        size_t length;
        uint64_t hash = own->hash;
        int is_same = read_noting(db, own, &bytes, &length, &message) == SQLITE_OK && own->hash == hash;
        sqlite3_free(bytes);
        sqlite3_free(message);
        if (!is_same) return 0;
    }
    return 1;
}

static int plain_settings(connection *self, settings **out, char **message) {
    int code = self->plain ? SQLITE_OK : settings_new(self->db, "", 0, &self->plain, message);
    if ((*out = self->plain)) self->plain->holders++;
    return code;
}

/* Takes out of the list those with this id, or else the last, to make room at its front. */
static settings *take_kept(connection *self, uint64_t id) {
    int at = 0;
    while (at + 1 < KEPT_SETTINGS && self->kept[at] && self->kept[at]->id != id) at++;
    settings *taken = self->kept[at];
    memmove(self->kept + at, self->kept + at + 1, (size_t)(KEPT_SETTINGS - 1 - at) * sizeof *self->kept);
    self->kept[KEPT_SETTINGS - 1] = NULL;
    return taken;
}

int duanci_settings_for(connection *self, const char *arguments, settings **out, char **message) {
    if (!arguments || !*arguments) return plain_settings(self, out, message);
    uint64_t id = duanci_sql_hash(1, arguments, strlen(arguments));
    *out = take_kept(self, id);
    if (!*out || (*out)->id != id || !is_current(self->db, *out)) {
        duanci_settings_release(*out);
        *out = NULL;
        int code = settings_new(self->db, arguments, id, out, message);
        if (code != SQLITE_OK) return code;
    }
    duanci_settings_release(self->kept[KEPT_SETTINGS - 1]);
    memmove(self->kept + 1, self->kept, (KEPT_SETTINGS - 1) * sizeof *self->kept);
    self->kept[0] = *out;
    (*out)->holders++;
    return SQLITE_OK;
}

int duanci_settings_with_id(connection *self, uint64_t id, settings **out) {
    for (int i = 0; i < KEPT_SETTINGS && (*out = self->kept[i]); i++) {
        if ((*out)->id == id) {
            (*out)->holders++;
            return SQLITE_OK;
        }
    }
    char *message = NULL;
    int code = plain_settings(self, out, &message);
    sqlite3_free(message);
    return code;
}
