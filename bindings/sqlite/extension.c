/* The extension's entry point. */
#include "extension.h"

SQLITE_EXTENSION_INIT1

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

/* SQLite derives this name from the letters of the file's. */
EXPORTED int sqlite3_duancisqlite_init(sqlite3 *db, char **message, const sqlite3_api_routines *routines) {
    SQLITE_EXTENSION_INIT2(routines)
    return duanci_register_all(db, message);
}
