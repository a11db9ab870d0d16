#include "analyzer.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

typedef struct settings {
    duanci_options options;
    duanci_model *model;
    duanci_dictionary **dictionaries;
} settings;

static int is(const char *text, const char *word) { return sqlite3_stricmp(text, word) == 0; }

static int report(duanci_status status, duanci_error **error, char **message) {
    if (status == DUANCI_OK) return SQLITE_OK;
    *message = sqlite3_mprintf("duanci: %s", duanci_error_message(*error));
    duanci_error_free(*error);
    return SQLITE_ERROR;
}

static int apply(settings *self, const char *name, const char *value, char **message) {
    duanci_error *error = NULL;
    if (is(name, "model") && !self->model) {
        return report(duanci_model_open(value, 0, &self->model, &error), &error, message);
    } else if (is(name, "dictionary")) {
        duanci_dictionary **slot = &self->dictionaries[self->options.dictionary_count++];
        return report(duanci_dictionary_open(value, 0, slot, &error), &error, message);
    } else if (is(name, "mode") && (is(value, "fine") || is(value, "default"))) {
        self->options.mode = is(value, "fine") ? DUANCI_MODE_FINE : DUANCI_MODE_DEFAULT;
    } else if (is(name, "punctuation") && (is(value, "drop") || is(value, "keep"))) {
        self->options.flags = DUANCI_DROP_SPACE | (is(value, "drop") ? DUANCI_DROP_PUNCTUATION : 0);
    } else {
        *message = sqlite3_mprintf("duanci: cannot use %s %Q; the arguments are model PATH (once), dictionary PATH, "
                                   "mode fine|default and punctuation drop|keep",
                                   name, value);
        return SQLITE_ERROR;
    }
    return SQLITE_OK;
}

static int open_segmenters(analyzer *self, settings *given, char **message) {
    duanci_error *error = NULL;
    duanci_status status = given->model ? DUANCI_OK : duanci_model_builtin(&given->model, &error);
    given->options.dictionaries = (const duanci_dictionary *const *)given->dictionaries;
    if (status == DUANCI_OK) status = duanci_segmenter_new(given->model, &given->options, &self->units, &error);
    given->options.mode = DUANCI_MODE_DEFAULT;
    if (status == DUANCI_OK) status = duanci_segmenter_new(given->model, &given->options, &self->words, &error);
    return report(status, &error, message);
}

int analyzer_new(const char *const *arguments, int count, analyzer **out, char **message) {
    *out = NULL;
    if (count % 2) {
        *message = sqlite3_mprintf("duanci: %Q has no value", arguments[count - 1]);
        return SQLITE_ERROR;
    }
    analyzer *self = sqlite3_malloc(sizeof *self);
    if (!self) return SQLITE_NOMEM;
    self->units = self->words = NULL;

    settings given = {DUANCI_OPTIONS_INIT, NULL, sqlite3_malloc64((count / 2 + 1) * sizeof(duanci_dictionary *))};
    given.options.mode = DUANCI_MODE_FINE;
    given.options.flags = DUANCI_DROP_SPACE | DUANCI_DROP_PUNCTUATION;
    int code = given.dictionaries ? SQLITE_OK : SQLITE_NOMEM;
    for (int i = 0; i < count && code == SQLITE_OK; i += 2) code = apply(&given, arguments[i], arguments[i + 1], message);
    if (code == SQLITE_OK) code = open_segmenters(self, &given, message);

    for (size_t i = 0; i < given.options.dictionary_count; i++) duanci_dictionary_free(given.dictionaries[i]);
    sqlite3_free(given.dictionaries);
    duanci_model_free(given.model);
    if (code == SQLITE_OK) *out = self;
    else analyzer_free(self);
    return code;
}

/* Copies the bare or quoted word at `*text` to `word`, and moves past it. Returns the copy's end, or NULL. */
static char *read_word(const char **text, char *word) {
    const char *at = *text;
    if (*at == '\'') {
        for (at++; *at != '\'' || *++at == '\''; at++) {
            if (!*at) return NULL;
            *word++ = *at;
        }
    } else {
        while (*at && *at != ' ') *word++ = *at++;
    }
    *word++ = '\0';
    *text = at;
    return *at && *at != ' ' ? NULL : word;
}

int analyzer_parse(const char *text, analyzer **out, char **message) {
    *out = NULL;
    size_t length = strlen(text), most_words = length / 2 + 1;
    const char **words = sqlite3_malloc64(most_words * sizeof *words + length + 1);
    if (!words) return SQLITE_NOMEM;
    char *free_space = (char *)(words + most_words);
    int count = 0, code = SQLITE_ERROR;
    while (free_space && *(text += strspn(text, " "))) {
        words[count++] = free_space;
        free_space = read_word(&text, free_space);
    }
    if (free_space) {
        int is_named = count > 0 && is(words[0], "duanci");
        code = analyzer_new(words + is_named, count - is_named, out, message);
    } else {
        *message = sqlite3_mprintf("duanci: a quoted argument must end with a quote, and then a space or nothing");
    }
    sqlite3_free(words);
    return code;
}

void analyzer_free(void *pointer) {
    analyzer *self = pointer;
    duanci_segmenter_free(self->units);
    duanci_segmenter_free(self->words);
    sqlite3_free(self);
}

int analyzer_cut(duanci_segmenter *segmenter, const char *text, int length, duanci_token **tokens, size_t *count) {
    const duanci_token *found;
    size_t found_count;
    *tokens = NULL;
    *count = 0;
    duanci_status status = duanci_segment(segmenter, text, text ? (size_t)length : 0, &found, &found_count);
    if (status != DUANCI_OK) return status == DUANCI_ERROR_TOO_LARGE ? SQLITE_TOOBIG : SQLITE_ERROR;
    if (found_count && !(*tokens = sqlite3_malloc64(found_count * sizeof *found))) return SQLITE_NOMEM;
    for (size_t i = 0; i < found_count; i++) {
        if (found[i].kind != DUANCI_KIND_INVALID) (*tokens)[(*count)++] = found[i];
    }
    return SQLITE_OK;
}
