"""User dictionaries."""

from __future__ import annotations

import os

from . import _native
from ._arguments import many, warn_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence
    from typing import TypeAlias

    from ._arguments import StrPath

    Dictionaries: TypeAlias = "Dictionary | StrPath | Iterable[Dictionary | StrPath]"


class Dictionary:
    """The user's own words, which match across width, case and traditional forms."""

    __module__ = "duanci"
    __slots__ = ("_native",)

    def __init__(
        self,
        words: Iterable[str] | Mapping[str, str | None] = (),
        *,
        force: bool = False,
        forbid: Iterable[str] = (),
        split: Iterable[Sequence[str]] = (),
    ) -> None:
        """Takes words, or a mapping from each word to its tag.

        With `force`, they win wherever they occur. A word in `forbid` is never a token.
        Each item of `split` is the pieces that some text is cut into.
        """
        builder = _native.DictionaryBuilder(force)
        if hasattr(words, "items"):
            entries = words.items()
        else:
            entries = ((word, None) for word in many(words, "words"))
        for word, tag in entries:
            builder.add([word], tag, False)
        for pieces in split:
            builder.add(many(pieces, "each item of split"), None, False)
        for word in many(forbid, "forbid"):
            builder.add([word], None, True)
        self._native = builder.build()

    @classmethod
    def open(
        cls,
        path: StrPath,
        *,
        encoding: str | None = None,
        force: bool = False,
        lenient: bool = False,
        ignore_counts: bool = False,
        mmap: bool = False,
    ) -> Dictionary:
        """Reads a text dictionary, such as one of jieba's, or a compiled one.

        A text file's shape is detected, and so is its encoding unless `encoding` names it.
        `lenient` goes on past a damaged line, with a warning. `ignore_counts` makes a word
        with a count of 0 a plain word. `mmap` is for a compiled file, as in `Model.open`.
        """
        if encoding is None and not force:
            native = _native.Dictionary.open(path, mmap, lenient, ignore_counts)
        else:
            builder = _native.DictionaryBuilder(force, lenient, ignore_counts)
            builder.add_file(path, encoding)
            native = builder.build()
        warn_of(native.warnings)
        return cls._wrap(native)

    @classmethod
    def from_bytes(cls, data: bytes) -> Dictionary:
        """Reads the bytes of a text dictionary or a compiled one."""
        return cls._wrap(_native.Dictionary.from_bytes(data))

    def to_bytes(self) -> bytes:
        """The compiled form."""
        return self._native.to_bytes()

    def save(self, path: StrPath) -> None:
        """Writes the compiled form, which opens at once."""
        self._native.save(path)

    @property
    def fingerprint(self) -> int:
        """A hash of the entries, whatever their order was."""
        return self._native.fingerprint

    @classmethod
    def _wrap(cls, native: _native.Dictionary) -> Dictionary:
        self = cls.__new__(cls)
        self._native = native
        return self

    def __getstate__(self) -> bytes:
        return self.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._native = _native.Dictionary.from_bytes(state)

    def __len__(self) -> int:
        return len(self._native)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dictionary) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return self.fingerprint

    def __repr__(self) -> str:
        return f"<duanci.Dictionary of {len(self)} words>"


def as_dictionaries(given: Dictionaries) -> tuple[Dictionary, ...]:
    items = [given] if isinstance(given, (Dictionary, str, os.PathLike)) else given
    return tuple(item if isinstance(item, Dictionary) else Dictionary.open(item) for item in items)


def natives_of(given: Dictionaries) -> list[_native.Dictionary]:
    return [dictionary._native for dictionary in as_dictionaries(given)]
