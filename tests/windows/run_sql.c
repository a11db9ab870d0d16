/* run_sql EXTENSION runs the SQL on standard input and prints each value on a line. */
#include <sqlite3.h>
#include <stdio.h>

static int print_row(void *unused, int count, char **values, char **names) {
    (void)unused, (void)names;
    for (int i = 0; i < count; i++) puts(values[i] ? values[i] : "");
    return 0;
}

int main(int count, char **arguments) {
    static char sql[1 << 16];
    sqlite3 *database;
    char *message = NULL;
    if (count != 2 || !fread(sql, 1, sizeof sql - 1, stdin) || sqlite3_open(":memory:", &database)) return 2;
    if (sqlite3_enable_load_extension(database, 1) || sqlite3_load_extension(database, arguments[1], NULL, &message) ||
        sqlite3_exec(database, sql, print_row, NULL, &message)) {
        fprintf(stderr, "%s\n", message ? message : sqlite3_errmsg(database));
        return 1;
    }
    return sqlite3_close(database);
}
