"""Keywords and new words."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._arguments import checked, strings
from ._dictionary import natives_of
from ._handle import Handle
from ._model import Model, as_model

if TYPE_CHECKING:
    from ._arguments import StrPath
    from ._dictionary import Dictionaries

Method: TypeAlias = Literal["phrase", "tfidf", "textrank"]


class Keyword(NamedTuple):
    """`text` is its commonest spelling, `tag` that of its last word, and `spans` has each occurrence's start and end."""

    text: str
    weight: float
    tag: str | None
    spans: list[tuple[int, int]]


class NewWord(NamedTuple):
    """`cohesion` runs from 0 to 1, and `variety` counts the neighbours on its poorer side."""

    text: str
    occurrences: int
    cohesion: float
    variety: int
    example: str


class Rarities:
    """The inverse document frequencies of words."""

    __module__ = "duanci"
    __slots__ = ("_native",)

    def __init__(
        self,
        documents: Iterable[str],
        model: Model | StrPath | None = None,
        *,
        dictionaries: Dictionaries = (),
    ) -> None:
        """Counts them. Give the model and the dictionaries that the extractor will have."""
        self._native = _native.Rarities.count(
            as_model(model)._native, natives_of(dictionaries), checked(documents, "documents")
        )

    @classmethod
    def open(cls, path: StrPath) -> Rarities:
        """Reads a file with a word and its rarity on each line, such as jieba's IDF files."""
        self = cls.__new__(cls)
        self._native = _native.Rarities.open(path)
        return self

    def save(self, path: StrPath) -> None:
        """Writes the file that `open` reads."""
        self._native.save(path)

    def get(self, word: str) -> float | None:
        """A word's rarity, if it is listed."""
        return self._native.get(word)

    def __getstate__(self) -> str:
        return self._native.to_text()

    def __setstate__(self, state: str) -> None:
        self._native = _native.Rarities.parse(state)

    def __len__(self) -> int:
        return len(self._native)

    def __repr__(self) -> str:
        return f"<duanci.Rarities of {len(self)} words>"


class Extractor(Handle):
    """Finds the keywords of documents."""

    __module__ = "duanci"

    def __init__(
        self,
        model: Model | StrPath | None = None,
        *,
        dictionaries: Dictionaries = (),
        method: Method = "phrase",
        stop_words: Iterable[str] = (),
        keep_common_words: bool = False,
        tags: Iterable[str] = (),
        rarities: Rarities | None = None,
        window: int = 5,
    ) -> None:
        """`phrase` finds noun phrases, and the other methods single words. An entity counts as one word.

        `stop_words` add to the built-in ones, which `keep_common_words` turns off. `tags`
        are those that a keyword's words may have. `window` is TextRank's, in tokens.
        """
        super().__init__(
            model,
            dictionaries,
            method=method,
            stop_words=strings(stop_words, "stop_words"),
            keep_common_words=keep_common_words,
            tags=strings(tags, "tags"),
            rarities=rarities,
            window=window,
        )

    def _open(
        self, model: _native.Model, dictionaries: list[_native.Dictionary], options: dict[str, Any]
    ) -> None:
        rarities = None if options["rarities"] is None else options["rarities"]._native
        self._extractor = _native.Extractor(model, dictionaries, **options | {"rarities": rarities})

    def keywords(self, text: str, top: int | None = 10) -> list[Keyword]:
        """Up to `top` keywords, best first. `None` asks for all."""
        return [Keyword(*found) for found in self._extractor.extract(text, top)]


@cache
def _builtin(method: Method) -> Extractor:
    return Extractor(method=method)


def keywords(text: str, top: int | None = 10, *, method: Method = "phrase") -> list[Keyword]:
    """Up to `top` keywords of `text` by the built-in model, best first."""
    return _builtin(method).keywords(text, top)


def discover(
    texts: Iterable[str],
    top: int | None = None,
    *,
    model: Model | StrPath | None = None,
    dictionaries: Dictionaries = (),
    min_count: int = 0,
    min_cohesion: float = 0.0,
) -> list[NewWord]:
    """The strings that behave as words in `texts` but that the model cuts apart, best first.

    `min_count` and `min_cohesion` leave out the weaker ones, before `top` counts. The
    result serves as a dictionary.
    """
    if top is not None and top < 0:
        raise OverflowError(f"top must not be negative, and is {top}")
    found = _native.discover(as_model(model)._native, natives_of(dictionaries), checked(texts, "texts"), None)
    words = (NewWord(*word) for word in found)
    return [word for word in words if word.occurrences >= min_count and word.cohesion >= min_cohesion][:top]
