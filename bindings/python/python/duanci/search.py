"""Search that never misses, for any engine: an index of characters, queried by words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _native
from ._arguments import many
from ._handle import Handle

if TYPE_CHECKING:
    from ._arguments import StrPath
    from ._dictionary import Dictionaries
    from ._model import Model

__all__ = ["Phrase", "Plan", "Searcher", "Term", "terms"]


class Term(NamedTuple):
    """What to index, the characters to highlight, and a position that terms may share."""

    text: str
    start: int
    end: int
    position: int


class Phrase(NamedTuple):
    """Terms at consecutive positions. If `is_prefix`, the last may be unfinished."""

    terms: list[str]
    is_prefix: bool


class Plan(NamedTuple):
    """A row meets a clause if it has one of its phrases, and must meet all clauses or any.

    Hints match no row by themselves, but should raise the rank of one that has them.
    """

    clauses: list[list[Phrase]]
    needs_all: bool
    hints: list[Phrase]


def terms(text: str, *, pinyin: bool = False) -> list[Term]:
    """The terms of an index, which depend on no model and no dictionary."""
    return [Term(*term) for term in _native.search_terms(text, pinyin)]


class Searcher(Handle):
    """Turns what a user typed into phrases of `terms`."""

    def __init__(
        self,
        model: Model | StrPath | None = None,
        *,
        dictionaries: Dictionaries = (),
        stop_words: Iterable[str] | None = None,
        synonyms: Iterable[Sequence[str]] = (),
    ) -> None:
        """`stop_words` replace the built-in ones. The words of a group of `synonyms` find each other."""
        super().__init__(
            model,
            dictionaries,
            stop_words=None if stop_words is None else many(stop_words, "stop_words"),
            synonyms=[many(group, "each group of synonyms") for group in synonyms],
        )

    def _open(
        self, model: _native.Model, dictionaries: list[_native.Dictionary], options: dict[str, Any]
    ) -> None:
        stop_words = options["stop_words"]
        listed = None if stop_words is None else _lines([word] for word in stop_words)
        self._searcher = _native.Searcher(model, dictionaries, listed, _lines(options["synonyms"]))

    def plan(self, text: str, form: Literal["all", "any", "phrase", "prefix"] = "all") -> Plan:
        """What to look for. None of `text` is syntax."""
        clauses, needs_all, hints = self._searcher.plan(text, form)
        phrases = [[Phrase(*phrase) for phrase in clause] for clause in clauses]
        return Plan(phrases, needs_all, [Phrase(*hint) for hint in hints])


def _lines(groups: Iterable[Sequence[str]]) -> str:
    """The library's list file. The commas at a line's ends keep its words from being syntax."""
    plain = str.maketrans(dict.fromkeys(",，、\t\r\n=", " "))
    return "".join(f",{','.join(word.translate(plain) for word in group)},\n" for group in groups)
