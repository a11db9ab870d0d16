"""User dictionaries."""

from __future__ import annotations

import os

from . import _native
from ._arguments import is_missing, refuse_table, row_name, several, strings, warn_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Mapping, Sequence
    from typing import Any, TypeAlias

    from ._arguments import StrPath
    from ._extract import NewWord

    Dictionaries: TypeAlias = "Dictionary | StrPath | Iterable[Dictionary | StrPath | NewWord]"
    # Each word with its tag, or a text dictionary with its encoding, or for a compiled one nothing.
    Source: TypeAlias = list[tuple[str, str | None]] | tuple[bytes, str | None] | None

COMPILED = b"\x89DUANCI\n"


class Dictionary:
    """The user's own words, which match across width, case and traditional forms.

    `in` and iteration take the words that may be tokens. `len` counts forbidden and split
    ones too.
    """

    __module__ = "duanci"
    __slots__ = ("_native", "_source")
    _source: Source

    def __init__(
        self,
        words: Iterable[str | NewWord] | Mapping[str, str | None] = (),
        *,
        force: bool = False,
        forbid: Iterable[str] = (),
        split: Iterable[Sequence[str]] = (),
    ) -> None:
        """Takes words, the result of `discover`, or a mapping from each word to its tag.

        With `force`, they win wherever they occur. A word in `forbid` is never a token.
        Each item of `split` is the pieces that some text is cut into.
        """
        builder = _native.DictionaryBuilder(force)
        self._source = entries = _entries(words)
        for word, tag in entries:
            builder.add([word], tag, False)
        for pieces in several(split, "split"):
            builder.add(strings(pieces, "each item of split"), None, False)
        for word in strings(forbid, "forbid"):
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
        return cls._wrap(native, _text_of(path, encoding))

    @classmethod
    def from_bytes(cls, data: bytes) -> Dictionary:
        """Reads the bytes of a text dictionary or a compiled one."""
        return cls._wrap(
            _native.Dictionary.from_bytes(data), None if data.startswith(COMPILED) else (data, None)
        )

    def to_bytes(self) -> bytes:
        """The compiled form."""
        return self._native.to_bytes()

    def save(self, path: StrPath) -> None:
        """Writes the compiled form, which opens at once."""
        self._native.save(path)

    def items(self) -> list[tuple[str, str | None]]:
        """Each word with its tag. Of the spellings of one word, the last counts."""
        if self._source is None:
            raise TypeError("a compiled dictionary keeps no spellings to list; `in` works, or open its text")
        lines = _native.dictionary_lines(*self._source) if isinstance(self._source, tuple) else self._source
        return list({_native.normalize(line[0]): line for line in lines if line[0] in self}.values())

    @property
    def fingerprint(self) -> int:
        """A hash of the entries, whatever their order was."""
        return self._native.fingerprint

    @classmethod
    def _wrap(cls, native: _native.Dictionary, source: Source = None) -> Dictionary:
        self = cls.__new__(cls)
        self._native, self._source = native, source
        return self

    def __getstate__(self) -> tuple[bytes, Source]:
        return self.to_bytes(), self._source

    def __setstate__(self, state: bytes | tuple[bytes, Source]) -> None:
        compiled, self._source = (state, None) if isinstance(state, bytes) else state
        self._native = _native.Dictionary.from_bytes(compiled)

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and word in self._native

    def __iter__(self) -> Iterator[str]:
        return (word for word, _ in self.items())

    def __len__(self) -> int:
        return len(self._native)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dictionary) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return self.fingerprint

    def __repr__(self) -> str:
        return f"<duanci.Dictionary of {len(self)} words>"


def _entries(words: Any) -> list[tuple[str, str | None]]:
    refuse_table(words, "words")
    pairs = list(words.items()) if hasattr(words, "items") else None
    # A pandas Series is a list of words, unless it leads from words to tags.
    if pairs is None or (hasattr(words, "iloc") and not all(_is_tagged(*pair) for pair in pairs)):
        pairs = [(getattr(word, "text", word), None) for word in several(words, "words")]
    for row, (word, _) in enumerate(pairs):
        if not isinstance(word, str):
            cause = "missing" if is_missing(word) else f"{type(word).__name__}, not str"
            raise TypeError(f"{row_name(words, row)} of words is {cause}")
    return [(word, None if is_missing(tag) else tag) for word, tag in pairs]


def _is_tagged(word: object, tag: object) -> bool:
    if not isinstance(word, str):
        return False
    return is_missing(tag) or (isinstance(tag, str) and (tag.isascii() or not word.isascii()))


def _text_of(path: StrPath, encoding: str | None) -> Source:
    if not os.path.isfile(path):
        return None
    with open(path, "rb") as file:
        start = file.read(len(COMPILED))
        return None if start == COMPILED else (start + file.read(), encoding)


def as_dictionaries(given: Dictionaries) -> tuple[Dictionary, ...]:
    refuse_table(given, "dictionaries")
    items: list[Any] = [given] if isinstance(given, (Dictionary, str, os.PathLike)) else list(given)
    if items and all(hasattr(item, "cohesion") for item in items):
        items = [items]
    return tuple(map(_as_dictionary, items))


def _as_dictionary(item: Any) -> Dictionary:
    if isinstance(item, Dictionary):
        return item
    return Dictionary(item) if isinstance(item, list) else Dictionary.open(item)


def natives_of(given: Dictionaries) -> list[_native.Dictionary]:
    return [dictionary._native for dictionary in as_dictionaries(given)]
