/* What a connection keeps for search: the settings of its queries, and the last queries that its tables read. */
#ifndef DUANCI_SQLITE_CONNECTION_H
#define DUANCI_SQLITE_CONNECTION_H

#include "extension.h"

/* A model, a dictionary or a list, in a file or a table. */
typedef struct source {
    enum { MODEL, DICTIONARY, STOP_WORDS, SYNONYMS } kind;
    int is_table;
    const char *name;
    /* A cheap sign that it is unchanged, or 0 for none, and a hash of its content. */
    uint64_t stamp, hash;
} source;

/* What the arguments of duanci_search say. It has as many holders as `holders`. */
typedef struct settings {
    int holders;
    uint64_t id;
    duanci_searcher *searcher;
    /* For duanci_plan_new. */
    uint32_t flags;
    /* A table without positions takes no phrases. */
    int has_positions;
    const char **words;
    int source_count;
    source sources[];
} settings;

/* FTS5 shows an auxiliary function no more of a query than the number of terms in each phrase. So an expression ends
 * with TAG_COUNT phrases that match nothing. The first holds the query, which the table's tokenizer keeps in a slot,
 * and it gives each of them a term or none, as the bits of that slot's number. */
enum { TAG_COUNT = 3, SLOT_COUNT = 1 << TAG_COUNT, KEPT_SETTINGS = 8 };
/* What follows TERM_MARK in a phrase of revision 2, and in a tag. No term of revision 1 starts so. */
#define PAIRS_MARK ":"
#define TAG_MARK ";"

typedef struct slot {
    char *tag;
    /* The table's DUANCI_INDEX_ flags. */
    uint32_t indexing;
} slot;

typedef struct connection {
    int holders;
    sqlite3 *db;
    /* Those of no arguments, and the others that were last used, latest first. */
    settings *plain, *kept[KEPT_SETTINGS];
    slot slots[SLOT_COUNT];
    int newest_slot, slot_in_hand;
} connection;

connection *duanci_connection_new(sqlite3 *db);
connection *duanci_connection_hold(connection *self);
void duanci_connection_release(void *self);
/* The one that an earlier loading gave the connection's tables, or NULL. */
connection *duanci_connection_of(fts5_api *api);
/* Keeps the first tag of an expression, in the slot in hand. */
int duanci_connection_keep_tag(connection *self, const char *tag, int length, uint32_t indexing);

/* The settings that some arguments name, read again if a file or a table has changed. The caller releases them. */
int duanci_settings_for(connection *self, const char *arguments, settings **out, char **message);
/* Those with this id if the connection still has them, and otherwise the plain ones. */
int duanci_settings_with_id(connection *self, uint64_t id, settings **out);
void duanci_settings_release(void *self);

uint64_t duanci_sql_hash(uint64_t hash, const void *bytes, size_t length);
uint64_t duanci_source_stamp(sqlite3 *db, const source *self);
/* `*bytes` is for sqlite3_free, even after a failure. */
int duanci_source_read(sqlite3 *db, const source *self, char **bytes, size_t *length, char **message);

int duanci_register_text_tokenizers(connection *self, fts5_api *api);
int duanci_register_search(connection *self);
int duanci_register_ranks(connection *self, fts5_api *api);
int duanci_register_marks(connection *self, fts5_api *api);
int duanci_register_auxiliary(connection *self, fts5_api *api, const char *name, fts5_extension_function body);

#endif
