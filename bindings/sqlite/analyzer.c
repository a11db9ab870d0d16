#include "analyzer.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

static int note_file(analyzer *self, const char *path, uint64_t fingerprint) {
    named_file *file = &self->files[self->file_count++];
    *file = (named_file){sqlite3_mprintf("%s", path), fingerprint};
    return file->path ? SQLITE_OK : SQLITE_NOMEM;
}

static int apply(analyzer *self, files *named, duanci_options *options, const char *name, const char *value, char **message) {
    if (duanci_sql_is(name, "model") && !named->model) {
        int code = duanci_files_open_model(named, value, message);
        return code == SQLITE_OK ? note_file(self, value, duanci_model_fingerprint(named->model)) : code;
    } else if (duanci_sql_is(name, "dictionary")) {
        int code = duanci_files_open_dictionary(named, value, DUANCI_READ_RELEASE_1, message);
        return code == SQLITE_OK ? note_file(self, value, duanci_dictionary_fingerprint(named->dictionaries[named->dictionary_count - 1])) : code;
    } else if (duanci_sql_is(name, "mode") && (duanci_sql_is(value, "fine") || duanci_sql_is(value, "default"))) {
        options->mode = duanci_sql_is(value, "fine") ? DUANCI_MODE_FINE : DUANCI_MODE_DEFAULT;
    } else if (duanci_sql_is(name, "punctuation") && (duanci_sql_is(value, "drop") || duanci_sql_is(value, "keep"))) {
        options->flags = DUANCI_DROP_SPACE | (duanci_sql_is(value, "drop") ? DUANCI_DROP_PUNCTUATION : 0);
    } else if (duanci_sql_is(name, "detail") && (duanci_sql_is(value, "full") || duanci_sql_is(value, "column") || duanci_sql_is(value, "none"))) {
        self->has_positions = duanci_sql_is(value, "full");
    } else {
        *message = sqlite3_mprintf("duanci: cannot use %s %Q; the arguments are model PATH (once), dictionary PATH, "
                                   "mode fine|default, punctuation drop|keep and detail full|column|none", name, value);
        return SQLITE_ERROR;
    }
    return SQLITE_OK;
}

static int open_segmenters(analyzer *self, files *named, duanci_options options, char **message) {
    duanci_error *error = NULL;
    duanci_status status = named->model ? DUANCI_OK : duanci_open_pinned_model(&named->model, &error);
    options.dictionaries = (const duanci_dictionary *const *)named->dictionaries;
    options.dictionary_count = named->dictionary_count;
    if (status == DUANCI_OK) status = duanci_segmenter_new(named->model, &options, &self->units, &error);
    options.mode = DUANCI_MODE_DEFAULT;
    if (status == DUANCI_OK) status = duanci_segmenter_new(named->model, &options, &self->words, &error);
    return duanci_sql_report(status, &error, message);
}

int duanci_analyzer_new(const char *const *arguments, int count, analyzer **out, char **message) {
    *out = NULL;
    if (count % 2) {
        *message = sqlite3_mprintf("duanci: %Q has no value", arguments[count - 1]);
        return SQLITE_ERROR;
    }
    analyzer *self = sqlite3_malloc64(sizeof *self + (size_t)count / 2 * sizeof *self->files);
    if (!self) return SQLITE_NOMEM;
    memset(self, 0, sizeof *self);
    self->has_positions = 1;

    files named = {0};
    duanci_options options = DUANCI_OPTIONS_INIT;
    options.mode = DUANCI_MODE_FINE;
    options.flags = DUANCI_DROP_SPACE | DUANCI_DROP_PUNCTUATION;
    int code = SQLITE_OK;
    for (int i = 0; i < count && code == SQLITE_OK; i += 2) code = apply(self, &named, &options, arguments[i], arguments[i + 1], message);
    if (code == SQLITE_OK) code = open_segmenters(self, &named, options, message);
    duanci_files_free(&named);
    if (code == SQLITE_OK) *out = self;
    else duanci_analyzer_free(self);
    return code;
}

int duanci_analyzer_parse(const char *text, analyzer **out, char **message) {
    const char **words;
    int count, code = duanci_split_arguments(text, &words, &count, message);
    int is_named = code == SQLITE_OK && count > 0 && duanci_sql_is(words[0], "duanci");
    *out = NULL;
    if (code == SQLITE_OK) code = duanci_analyzer_new(words + is_named, count - is_named, out, message);
    sqlite3_free(words);
    return code;
}

void duanci_analyzer_free(void *pointer) {
    analyzer *self = pointer;
    if (!self) return;
    for (int i = 0; i < self->file_count; i++) sqlite3_free(self->files[i].path);
    duanci_segmenter_free(self->units);
    duanci_segmenter_free(self->words);
    sqlite3_free(self);
}

int duanci_analyzer_cut(duanci_segmenter *segmenter, const char *text, int length, duanci_token **tokens, size_t *count) {
    const duanci_token *found;
    size_t found_count;
    *tokens = NULL;
    *count = 0;
    duanci_status status = duanci_segment(segmenter, text, text ? (size_t)length : 0, &found, &found_count);
    if (status != DUANCI_OK) return duanci_sql_code_of(status);
    if (found_count && !(*tokens = sqlite3_malloc64(found_count * sizeof *found))) return SQLITE_NOMEM;
    for (size_t i = 0; i < found_count; i++) {
        if (found[i].kind != DUANCI_KIND_INVALID) (*tokens)[(*count)++] = found[i];
    }
    return SQLITE_OK;
}
