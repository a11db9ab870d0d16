/*
 * A terminal in place of an app's screen.
 *
 *     notes DATABASE FILE...   saves each UTF-8 file as a note, with its name as the title
 *     notes DATABASE           searches at each key, or for each line if the input is no terminal
 */
#define _POSIX_C_SOURCE 200809L

#include "notes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum { CONTROL_C = 3, CONTROL_D = 4, ESCAPE = 27, DELETE = 127 };
/* A file that cannot be read is reported where that happens, and SQLite's failures by main. */
enum { UNREADABLE = -1 };

/* A note's own control characters must not drive the terminal. */
static void print_marked(const char *text) {
    int is_terminal = isatty(STDOUT_FILENO);
    for (; *text; text++) {
        if (*text == *MATCH_START) fputs(is_terminal ? "\033[7m" : "[", stdout);
        else if (*text == *MATCH_END) fputs(is_terminal ? "\033[m" : "]", stdout);
        else putchar((unsigned char)*text < ' ' ? ' ' : *text);
    }
}

static void print_hit(const char *title, const char *snippet) {
    print_marked(title);
    fputs(": ", stdout);
    print_marked(snippet);
    putchar('\n');
}

static int save_file(notes *store, const char *path) {
    char *body = NULL;
    size_t room = 0;
    FILE *file = fopen(path, "rb");
    ssize_t length = file ? getdelim(&body, &room, '\0', file) : -1;
    int code = UNREADABLE;
    if (!file || (length < 0 && !feof(file))) perror(path);
    else if (length > 0 && body[length - 1] == '\0') fprintf(stderr, "%s: not UTF-8 text\n", path);
    else code = notes_save(store, path, length > 0 ? body : "", length > 0 ? (size_t)length : 0);
    if (file) fclose(file);
    free(body);
    return code;
}

static int save_files(notes *store, char **paths) {
    int code = sqlite3_exec(store->db, "BEGIN", NULL, NULL, NULL);
    while (code == SQLITE_OK && *paths) code = save_file(store, *paths++);
    return code == SQLITE_OK ? sqlite3_exec(store->db, "COMMIT", NULL, NULL, NULL) : code;
}

static int search_lines(notes *store) {
    char *line = NULL;
    size_t room = 0;
    int code = SQLITE_OK;
    while (code == SQLITE_OK && getline(&line, &room, stdin) > 0) {
        line[strcspn(line, "\r\n")] = '\0';
        code = notes_search(store, line, print_hit);
    }
    free(line);
    return code;
}

/* Applies one key, which may be several bytes of UTF-8, to the text. It returns 0 at a key that ends the search. */
static int read_key(char *typed, size_t room) {
    size_t length = strlen(typed);
    int key = getchar();
    if (key == EOF || key == '\n' || key == ESCAPE || key == CONTROL_C || key == CONTROL_D) return 0;
    if (key == DELETE || key == '\b') {
        while (length > 0 && (typed[--length] & 0xC0) == 0x80) continue;
    } else if (key >= ' ') {
        char bytes[4] = {(char)key};
        size_t count = 1 + (key >= 0xC0) + (key >= 0xE0) + (key >= 0xF0);
        if (fread(bytes + 1, 1, count - 1, stdin) != count - 1) return 0;
        if (length + count >= room) return 1;
        memcpy(typed + length, bytes, count);
        length += count;
    }
    typed[length] = '\0';
    return 1;
}

static int search_keys(notes *store, const struct termios *usual) {
    struct termios by_key = *usual;
    by_key.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG);
    by_key.c_cc[VMIN] = 1;
    tcsetattr(STDIN_FILENO, TCSANOW, &by_key);
    char typed[256] = "";
    int code;
    do {
        /* The hits go under the first line, and the cursor then returns to it. */
        fputs("\033[H\033[J\n", stdout);
        code = notes_search(store, typed, print_hit);
        printf("\0337\033[H> %s", typed);
        fflush(stdout);
    } while (code == SQLITE_OK && read_key(typed, sizeof typed));
    fputs("\0338", stdout);
    tcsetattr(STDIN_FILENO, TCSAFLUSH, usual);
    return code;
}

int main(int count, char **arguments) {
    if (count < 2) {
        fputs("usage: notes DATABASE [FILE]...\n", stderr);
        return 2;
    }
    notes store;
    struct termios terminal;
    int code = notes_open(&store, arguments[1]);
    if (code == SQLITE_OK) {
        if (count > 2) code = save_files(&store, arguments + 2);
        else code = tcgetattr(STDIN_FILENO, &terminal) == 0 ? search_keys(&store, &terminal) : search_lines(&store);
    }
    if (code > SQLITE_OK) fprintf(stderr, "%s: %s\n", arguments[1], sqlite3_errmsg(store.db));
    notes_close(&store);
    return code != SQLITE_OK;
}
