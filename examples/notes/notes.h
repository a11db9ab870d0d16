/* A store of notes with Chinese search: the part that an app keeps. Functions return an SQLite code. */
#ifndef NOTES_H
#define NOTES_H

#include <sqlite3.h>

/* What a hit's title and snippet have around the text that matched. */
#define MATCH_START "\x02"
#define MATCH_END "\x03"

typedef struct notes {
    /* After a failure, sqlite3_errmsg of this gives the cause. */
    sqlite3 *db;
    sqlite3_stmt *save, *search;
} notes;

/* The strings last until it returns. */
typedef void (*hit_callback)(const char *title, const char *snippet);

/* Creates the file if there is none. Call notes_close even if it fails. */
int notes_open(notes *self, const char *path);
void notes_close(notes *self);

/* Adds a note, or replaces the one of that title. */
int notes_save(notes *self, const char *title, const char *body, sqlite3_uint64 length);

/* Gives the best ten notes for what has been typed so far, in characters or in pinyin. */
int notes_search(notes *self, const char *typed, hit_callback on_hit);

#endif
