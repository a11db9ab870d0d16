/* The extension's entry points. With SQLITE_CORE it calls the SQLite that it is linked with, and is not loadable. */
#include "extension.h"

SQLITE_EXTENSION_INIT1

#ifdef SQLITE_CORE
#include <duanci_sqlite.h>
#endif

#ifndef _WIN32
#define EXPORTED __attribute__((visibility("default")))
#elif defined(SQLITE_CORE)
#define EXPORTED
#else
#define EXPORTED __declspec(dllexport)
#endif

/* SQLite derives this name from the letters of the file's. */
EXPORTED int sqlite3_duancisqlite_init(sqlite3 *db, char **message, const sqlite3_api_routines *routines) {
    SQLITE_EXTENSION_INIT2(routines)
    char *cause = NULL;
    int code = db ? duanci_register_all(db, &cause) : SQLITE_MISUSE;
    if (message) {
        *message = cause;
    } else if (cause) {
        sqlite3_log(code, "%s", cause);
        sqlite3_free(cause);
    }
    return code;
}

#ifdef SQLITE_CORE
EXPORTED int duanci_sqlite_register(sqlite3 *db) { return sqlite3_duancisqlite_init(db, NULL, NULL); }
#endif
