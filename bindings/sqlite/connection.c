#include "connection.h"

#include <string.h>

SQLITE_EXTENSION_INIT3

connection *duanci_connection_new(sqlite3 *db) {
    connection *self = sqlite3_malloc(sizeof *self);
    if (self) *self = (connection){.holders = 1, .db = db};
    return self;
}

connection *duanci_connection_hold(connection *self) {
    self->holders++;
    return self;
}

void duanci_connection_release(void *pointer) {
    connection *self = pointer;
    if (--self->holders > 0) return;
    duanci_settings_release(self->plain);
    for (int i = 0; i < KEPT_SETTINGS; i++) duanci_settings_release(self->kept[i]);
    for (int i = 0; i < SLOT_COUNT; i++) sqlite3_free(self->slots[i].tag);
    sqlite3_free(self);
}

int duanci_connection_keep_tag(connection *self, const char *tag, int length, uint32_t indexing) {
    for (int i = 0; i < SLOT_COUNT; i++) {
        const slot *own = &self->slots[i];
        if (own->tag && own->indexing == indexing && strlen(own->tag) == (size_t)length && !memcmp(own->tag, tag, (size_t)length)) {
            self->slot_in_hand = i;
            /* It is in use again, so it must not be the next to go. */
            if (i == (self->newest_slot + 1) % SLOT_COUNT) self->newest_slot = i;
            return SQLITE_OK;
        }
    }
    slot *oldest = &self->slots[self->slot_in_hand = self->newest_slot = (self->newest_slot + 1) % SLOT_COUNT];
    sqlite3_free(oldest->tag);
    *oldest = (slot){sqlite3_mprintf("%.*s", length, tag), indexing};
    return oldest->tag ? SQLITE_OK : SQLITE_NOMEM;
}

int duanci_register_auxiliary(connection *self, fts5_api *api, const char *name, fts5_extension_function body) {
    int code = api->xCreateFunction(api, name, self, body, duanci_connection_release);
    if (code == SQLITE_OK) duanci_connection_hold(self);
    return code;
}
