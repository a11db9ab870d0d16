/*
 * duanci's SQLite extension, for a program that links it statically.
 *
 * Link `pkg-config duanci-sqlite-static`, or CMake's duanci::sqlite_static, and one SQLite of 3.31 or
 * later with FTS5: the system's, or an amalgamation. That SQLite need not be able to load extensions.
 */
#ifndef DUANCI_SQLITE_H
#define DUANCI_SQLITE_H

/* An amalgamation's header, if the program has included that, need not be on the include path. */
#ifndef SQLITE_VERSION
#include <sqlite3.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Gives a connection the tokenizers and the functions. Call it on each connection, before that uses a
 * table of duanci's. It returns an SQLite code, and the cause of a failure goes to SQLite's log.
 */
int duanci_sqlite_register(sqlite3 *db);

/*
 * The same as an entry point, which serves every connection that is opened afterwards:
 *
 *     sqlite3_auto_extension((void (*)(void))sqlite3_duancisqlite_init);
 */
int sqlite3_duancisqlite_init(sqlite3 *db, char **message, const sqlite3_api_routines *routines);

#ifdef __cplusplus
}
#endif

#endif
