"""Search that never misses, for any engine: an index of characters or their pairs, queried by words."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from threading import Lock
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._arguments import several, strings
from ._dictionary import natives_of
from ._handle import Handle

if TYPE_CHECKING:
    from ._arguments import StrPath
    from ._dictionary import Dictionaries
    from ._model import Model

__all__ = ["Phrase", "Plan", "Query", "Ranker", "Searcher", "Term", "Tier", "score", "terms"]

Form: TypeAlias = Literal["all", "any", "phrase", "prefix"]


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


class Tier(NamedTuple):
    """How near a phrase is to what was typed, and so what a hit of it counts for.

    The names are `typed`, `variant`, `pinyin`, `initials` and `fuzzy`.
    """

    name: str
    share: float


def terms(text: str, *, pinyin: bool = False, pairs: bool = False) -> list[Term]:
    """The terms of an index, which depend on no model and no dictionary. Choose `pairs` for a new one."""
    return [Term(*term) for term in _native.search_terms(text, pairs, pinyin)]


def score(*, rows: int, mean_length: float, matching: int, length: int, weight: float) -> float:
    """BM25 of a phrase that `matching` rows have, in a row of `length` positions where its hits weigh `weight`."""
    return _native.search_score(rows, mean_length, matching, length, weight)


class Query:
    """What `Searcher.query` gives. It has a `Plan`'s fields, and marks and scores rows.

    `tiers` has one for each phrase of each clause. A row that has `typed`, the whole text,
    should rank first.
    """

    def __init__(self, searcher: _native.Searcher, query: _native.Query) -> None:
        self._searcher, self._query = searcher, query
        clauses, self.needs_all, hints, typed = query.parts()
        self.clauses = [[Phrase(*phrase) for phrase in clause] for clause in clauses]
        self.hints = [Phrase(*hint) for hint in hints]
        self.typed = None if typed is None else Phrase(*typed)
        self.tiers = [[Tier(*tier) for tier in clause] for clause in query.tiers()]

    def marks(self, text: str) -> list[tuple[int, int]]:
        """The start and end of each stretch of `text` that holds what was typed."""
        return self._query.marks(text)

    def highlight(self, text: str, open: str = "<b>", close: str = "</b>", *, html: bool = False) -> str:
        """`text` with its marks written in. With `html`, the text itself is escaped."""
        return self._query.render(text, None, (open, close, ""), html)

    def snippet(
        self,
        text: str,
        open: str = "<b>",
        close: str = "</b>",
        ellipsis: str = "…",
        size: int = 20,
        *,
        html: bool = False,
    ) -> str:
        """Like `highlight`, for the stretch of about `size` positions that shows most of the query."""
        return self._query.render(text, size, (open, close, ellipsis), html)

    def ranker(
        self,
        rows: int,
        mean_length: float,
        matching: Callable[[Phrase], int] | None = None,
        weights: Iterable[float] = (),
    ) -> Ranker:
        """For an index of so many rows, of so many positions on average.

        `matching` estimates the rows that have a phrase; without it, all words are as rare.
        `weights` are what a hit counts for in each column.
        """
        phrases = [*(phrase for clause in self.clauses for phrase in clause), *self.hints]
        counts = [matching(phrase) if matching else 1 for phrase in phrases]
        return Ranker(self._searcher, self._query.ranker(rows, mean_length, counts, list(weights)))

    def __repr__(self) -> str:
        return f"<duanci.search.Query {self.clauses}>"


class Ranker:
    """What `Query.ranker` gives."""

    def __init__(self, searcher: _native.Searcher, ranker: _native.Ranker) -> None:
        self._searcher, self._ranker = searcher, ranker

    def score(self, *columns: str) -> float:
        """A row's score from its text alone. Higher is better, and the typed text comes first.

        Under 1, or in the form `any` 0, the row does not truly match.
        """
        return self._ranker.score(self._searcher, columns)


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
            stop_words=_stop_words(stop_words),
            synonyms=_synonyms(synonyms),
        )

    def _open(
        self, model: _native.Model, dictionaries: list[_native.Dictionary], options: dict[str, Any]
    ) -> None:
        self._changing = Lock()
        self._load(model, dictionaries, options)

    def _load(
        self, model: _native.Model, dictionaries: list[_native.Dictionary], options: dict[str, Any]
    ) -> None:
        stop_words = options["stop_words"]
        listed = None if stop_words is None else _lines([word] for word in stop_words)
        self._searcher = _native.Searcher(model, dictionaries, listed, _lines(options["synonyms"]))
        self._options = options

    def set_stop_words(self, stop_words: Iterable[str] | None) -> None:
        """Swaps them, while other threads query. `None` brings back the built-in ones."""
        self._change(stop_words=_stop_words(stop_words))

    def set_synonyms(self, synonyms: Iterable[Sequence[str]]) -> None:
        """Swaps them, while other threads query. Each query sees the old ones or the new."""
        self._change(synonyms=_synonyms(synonyms))

    def _change(self, **lists: object) -> None:
        with self._changing:
            self._load(self._model._native, natives_of(self._dictionaries), self._options | lists)

    def query(
        self, text: str, form: Form = "all", *, pairs: bool = True, pinyin: bool = False, fuzzy: bool = False
    ) -> Query:
        """What to look for in an index of `terms` with these `pairs` and `pinyin`. None of `text` is syntax.

        With `fuzzy`, pinyin also finds what sounds alike.
        """
        searcher = self._searcher
        return Query(searcher, searcher.query(text, form, pairs, pinyin, fuzzy))

    def plan(self, text: str, form: Form = "all") -> Plan:
        """The phrases of `query`, for an index without `pairs`."""
        query = self.query(text, form, pairs=False, pinyin=True)
        return Plan(query.clauses, query.needs_all, query.hints)

    def weigh(self, text: str, hits: Iterable[tuple[int, int]]) -> list[float]:
        """For `score`: up to 1 for each hit, by how well it fits the words of a row's `text`.

        A hit is its first position and its number of terms, in an index without `pairs`.
        A `Ranker` does all this for either kind.
        """
        return self._searcher.weigh(text, [(position, length) for position, length in hits])


def _stop_words(words: Iterable[str] | None) -> list[str] | None:
    return None if words is None else strings(words, "stop_words")


def _synonyms(groups: Iterable[Sequence[str]]) -> list[list[str]]:
    return [strings(group, "a group of synonyms") for group in several(groups, "synonyms")]


def _lines(groups: Iterable[Sequence[str]]) -> str:
    """The library's list file. The commas at a line's ends keep its words from being syntax."""
    plain = str.maketrans(dict.fromkeys(",，、\t\r\n=", " "))
    return "".join(f",{','.join(word.translate(plain) for word in group)},\n" for group in groups)
