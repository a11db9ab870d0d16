/* The arguments of tokenizers and functions, and the files that they name. */
#include "extension.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#ifdef _WIN32
#include <windows.h>
#endif

SQLITE_EXTENSION_INIT3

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

int duanci_split_arguments(const char *text, const char ***words, int *count, char **message) {
    size_t length = strlen(text), most_words = length / 2 + 1;
    *count = 0;
    if (!(*words = sqlite3_malloc64(most_words * sizeof **words + length + 1))) return SQLITE_NOMEM;
    char *free_space = (char *)(*words + most_words);
    while (free_space && *(text += strspn(text, " "))) {
        (*words)[(*count)++] = free_space;
        free_space = read_word(&text, free_space);
    }
    if (free_space) return SQLITE_OK;
    *message = sqlite3_mprintf("duanci: a quoted argument must end with a quote, and then a space or nothing");
    return SQLITE_ERROR;
}

static int refuse(const char *path, const char *cause, char **message) {
    *message = sqlite3_mprintf("duanci: %s: %s", path, cause);
    return SQLITE_ERROR;
}

/* A schema may name any path, and reading a pipe or a device might never end. */
static int check_regular(const char *path, char **message) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) ? refuse(path, "not a regular file", message) : SQLITE_OK;
}

int duanci_files_open_model(files *self, const char *path, char **message) {
    duanci_error *error = NULL;
    return duanci_sql_report(duanci_model_open(path, DUANCI_OPEN_COPY, &self->model, &error), &error, message);
}

/* Takes the dictionary, even if it fails. */
static int keep_dictionary(files *self, duanci_dictionary *own) {
    duanci_dictionary **all = sqlite3_realloc64(self->dictionaries, (self->dictionary_count + 1) * sizeof *all);
    if (!all) {
        duanci_dictionary_free(own);
        return SQLITE_NOMEM;
    }
    self->dictionaries = all;
    all[self->dictionary_count++] = own;
    const char *warning;
    for (size_t i = 0; (warning = duanci_dictionary_warning(own, i)); i++) sqlite3_log(SQLITE_WARNING, "duanci: %s", warning);
    return SQLITE_OK;
}

int duanci_files_open_dictionary(files *self, const char *path, uint32_t reading, char **message) {
    duanci_dictionary *own = NULL;
    duanci_error *error = NULL;
    int code = check_regular(path, message);
    if (code == SQLITE_OK) code = duanci_sql_report(duanci_dictionary_open(path, DUANCI_OPEN_COPY | reading, &own, &error), &error, message);
    return code == SQLITE_OK ? keep_dictionary(self, own) : code;
}

int duanci_files_add_dictionary(files *self, const char *name, const char *bytes, size_t length, char **message) {
    duanci_dictionary *own = NULL;
    duanci_error *error = NULL;
    int code = duanci_sql_code_of(duanci_dictionary_from_bytes(bytes, length, DUANCI_OPEN_VERIFY, &own, &error));
    if (code != SQLITE_OK) refuse(name, duanci_error_message(error), message);
    duanci_error_free(error);
    return code == SQLITE_OK ? keep_dictionary(self, own) : code;
}

void duanci_files_free(files *self) {
    for (size_t i = 0; i < self->dictionary_count; i++) duanci_dictionary_free(self->dictionaries[i]);
    sqlite3_free(self->dictionaries);
    duanci_model_free(self->model);
}

static FILE *open_for_reading(const char *path) {
#ifdef _WIN32
    wchar_t wide[4096];
    errno = ENOENT;
    return MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, 4096) ? _wfopen(wide, L"rb") : NULL;
#else
    return fopen(path, "rb");
#endif
}

int duanci_sql_read_file(const char *path, char **bytes, size_t *length, char **message) {
    *bytes = NULL;
    int code = check_regular(path, message);
    if (code != SQLITE_OK) return code;
    FILE *file = open_for_reading(path);
    long size = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    if (size < 0 || fseek(file, 0, SEEK_SET) != 0) {
        code = refuse(path, strerror(errno), message);
    } else if (!(*bytes = sqlite3_malloc64((size_t)size + 1))) {
        code = SQLITE_NOMEM;
    } else if ((*length = fread(*bytes, 1, (size_t)size, file)) != (size_t)size) {
        code = refuse(path, "could not be read to its end", message);
    }
    if (file) fclose(file);
    return code;
}
