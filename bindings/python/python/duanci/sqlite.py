"""Chinese full-text search in SQLite: FTS5 tokenizers, and functions to query and rank."""

from __future__ import annotations

import sqlite3
from typing import TYPE_CHECKING, Any, Protocol

from . import _native

if TYPE_CHECKING:
    from ._arguments import StrPath

__all__ = ["connect", "extension_path", "load"]


class Connection(Protocol):
    """A connection of `sqlite3`, or of a package like it, such as APSW."""

    def enable_load_extension(self, enable: bool, /) -> None: ...
    def load_extension(self, path: str, /) -> None: ...


def extension_path() -> str:
    """The extension's file. It is this package's native module, so only Python can load it."""
    if not _native.HAS_SQLITE:
        raise sqlite3.NotSupportedError(
            "duanci was built without SQLite's headers; install them (libsqlite3-dev on "
            "Debian) and build it again"
        )
    return _native.__file__


def load(connection: Connection) -> None:
    """Loads the extension into a connection, and leaves the loading of others off."""
    path = extension_path()
    if not hasattr(connection, "enable_load_extension"):
        raise sqlite3.NotSupportedError(
            "this Python's sqlite3 cannot load an extension into an open connection; "
            "open it with duanci.sqlite.connect instead"
        )
    connection.enable_load_extension(True)
    try:
        connection.load_extension(path)
    finally:
        connection.enable_load_extension(False)


def connect(database: StrPath, **options: Any) -> sqlite3.Connection:
    """`sqlite3.connect` with the extension loaded, even in a Python that lacks `load_extension`."""
    can_load = hasattr(sqlite3.Connection, "enable_load_extension")
    if not can_load:
        _load_into_every_new_connection()
    connection: sqlite3.Connection = sqlite3.connect(database, **options)
    if not can_load:
        return connection
    try:
        load(connection)
    except BaseException:
        connection.close()
        raise
    return connection


def _load_into_every_new_connection() -> None:
    """Asks the SQLite under `sqlite3` itself. Asking again does nothing."""
    import _sqlite3
    import ctypes

    entry_point = ctypes.CDLL(extension_path()).sqlite3_extension_init
    library = ctypes.CDLL(getattr(_sqlite3, "__file__", None))
    if (
        not hasattr(library, "sqlite3_auto_extension")
        or library.sqlite3_compileoption_used(b"OMIT_LOAD_EXTENSION")
        or not library.sqlite3_compileoption_used(b"ENABLE_FTS5")
        or sqlite3.sqlite_version_info < (3, 31)
    ):
        raise sqlite3.NotSupportedError(
            "this Python's SQLite takes no extensions, lacks FTS5 or is older than 3.31; "
            "use duanci.sqlite.load on a connection of the apsw package"
        )
    if library.sqlite3_auto_extension(entry_point) != 0:
        raise MemoryError
