// Package duancisqlite links duanci's SQLite extension into a program that uses github.com/mattn/go-sqlite3.
//
// Build with the tag sqlite_fts5, which gives that driver FTS5.
package duancisqlite

/*
// Declared here, since the driver's sqlite3.h is in another module.
typedef struct sqlite3 sqlite3;
int sqlite3_duancisqlite_init(sqlite3 *db, char **message, const void *routines);
int sqlite3_auto_extension(void (*entry_point)(void));
int sqlite3_compileoption_used(const char *name);

static int has_fts5(void) { return sqlite3_compileoption_used("ENABLE_FTS5"); }
static int register_everywhere(void) { return sqlite3_auto_extension((void (*)(void))sqlite3_duancisqlite_init); }
*/
import "C"

import (
	"errors"
	"fmt"

	"github.com/mattn/go-sqlite3"
)

// Register gives the tokenizers and the functions to each connection that the driver opens from now on.
// Calling it again does nothing.
func Register() error {
	// Without this check, every later connection would fail to open.
	if C.has_fts5() == 0 {
		return errors.New("duanci needs FTS5: build with -tags sqlite_fts5")
	}
	if code := C.register_everywhere(); code != 0 {
		return fmt.Errorf("registering duanci: %w", sqlite3.ErrNo(code))
	}
	return nil
}
