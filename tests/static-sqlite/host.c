/* host register|auto runs the SQL on standard input, as the sqlite3 shell would with the extension loaded. */
#define _POSIX_C_SOURCE 200809L
#include <duanci_sqlite.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int print_row(void *unused, int count, char **values, char **names) {
    (void)unused, (void)names;
    for (int i = 0; i < count; i++) printf("%s%c", values[i] ? values[i] : "", i + 1 < count ? '|' : '\n');
    return 0;
}

static void print_log(void *unused, int code, const char *message) {
    (void)unused, (void)code;
    fprintf(stderr, "log: %s\n", message);
}

/* The text up to the end or a NUL, for free(), or NULL. */
static char *read_all(FILE *file) {
    char *text = NULL;
    size_t room = 0;
    if (getdelim(&text, &room, '\0', file) > 0) return text;
    free(text);
    return NULL;
}

/* The shell's two functions, which the tests' SQL calls. */
static void readfile(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    FILE *file = fopen((const char *)sqlite3_value_text(values[0]), "rb");
    if (!file) return;
    sqlite3_result_text(context, read_all(file), -1, free);
    fclose(file);
}

static void writefile(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    FILE *file = fopen((const char *)sqlite3_value_text(values[0]), "wb");
    if (!file) return;
    sqlite3_result_int(context, fprintf(file, "%s", (const char *)sqlite3_value_text(values[1])));
    fclose(file);
}

int main(int count, char **arguments) {
    if (count != 2) return 2;
    int is_automatic = strcmp(arguments[1], "auto") == 0;
    char *sql = read_all(stdin);
    sqlite3 *db = NULL;
    int failed = !sql || sqlite3_config(SQLITE_CONFIG_LOG, print_log, NULL) ||
                 (is_automatic && sqlite3_auto_extension((void (*)(void))sqlite3_duancisqlite_init)) ||
                 sqlite3_open(":memory:", &db) || (!is_automatic && duanci_sqlite_register(db)) ||
                 sqlite3_create_function(db, "readfile", 1, SQLITE_UTF8, NULL, readfile, NULL, NULL) ||
                 sqlite3_create_function(db, "writefile", 2, SQLITE_UTF8, NULL, writefile, NULL, NULL) ||
                 sqlite3_exec(db, sql, print_row, NULL, NULL);
    if (failed) fprintf(stderr, "error: %s\n", sqlite3_errmsg(db));
    free(sql);
    return sqlite3_close(db) || failed;
}
