"""People, places, organisations, dates and amounts."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native
from ._arguments import batched, row_name, several
from ._dictionary import natives_of
from ._handle import Handle
from ._model import Model, as_model

if TYPE_CHECKING:
    from ._arguments import StrPath
    from ._dictionary import Dictionaries

    Marks: TypeAlias = Iterable["tuple[int, int, str] | Entity"]
    Marked: TypeAlias = StrPath | Iterable[tuple[str, Marks] | Mapping[str, Any]]


class Entity(NamedTuple):
    """`start` and `end` count characters."""

    text: str
    type: str
    start: int
    end: int


class Recognizer(Handle):
    """Finds entities. Calling it is `entities`."""

    __module__ = "duanci"

    def __init__(self, model: Model | StrPath | None = None, *, dictionaries: Dictionaries = ()) -> None:
        """A user word that is tagged `nr`, `ns` or `nt`, or with a type's name, is an entity."""
        super().__init__(model, dictionaries)

    def _open(
        self, model: _native.Model, dictionaries: list[_native.Dictionary], options: dict[str, Any]
    ) -> None:
        self._recognizer = _native.Recognizer(model, dictionaries)

    def entities(self, text: str) -> list[Entity]:
        """The entities of `text`, in order. None overlaps another."""
        return [Entity(*found) for found in self._recognizer.entities(text)]

    __call__ = entities

    def entities_batch(self, texts: Iterable[str], *, keep_missing: bool = False) -> list[list[Entity]]:
        """`entities` of each text. With `keep_missing`, a missing text gives `None`."""
        return batched(lambda present: list(map(self.entities, present)), texts, keep_missing)

    def score(self, gold: Marked) -> dict[str, Any]:
        """The figures of `duanci eval-entities --json`. `gold` is as in `train_entities`."""
        names = ("marked", "found", "precision", "recall", "f1")
        rows = {row[0]: dict(zip(names, row[1:], strict=True)) for row in self._recognizer.score(_read(gold))}
        return {**rows.pop(None), "types": rows}

    @property
    def types(self) -> list[str]:
        """The eight standard types, and then any that the model has learned besides."""
        return self._recognizer.types


@cache
def _builtin() -> Recognizer:
    return Recognizer()


def entities(text: str) -> list[Entity]:
    """The entities of `text` by the built-in model."""
    return _builtin().entities(text)


def train_entities(
    marked: Marked,
    model: Model | StrPath | None = None,
    *,
    dictionaries: Dictionaries = (),
    afresh: bool = False,
    epochs: int = 10,
    seed: int = 1,
    verbose: bool = False,
) -> Model:
    """Trains the model that `duanci train-entities` would.

    `marked` is a file, or pairs of a text and its (start, end, type) marks, or mappings
    with `text` and `spans`. The new model keeps the types that the text never marks,
    unless it starts `afresh`.
    """
    settings = (afresh, epochs, seed, verbose)
    native = _native.train_entities(
        as_model(model)._native, natives_of(dictionaries), _read(marked), *settings
    )
    return Model._wrap(native)


def _read(marked: Marked) -> _native.MarkedText:
    if isinstance(marked, (str, os.PathLike)):
        return _native.MarkedText.open(marked)
    native = _native.MarkedText()
    for number, row in enumerate(several(marked, "the marked text")):
        try:
            text, marks = (row["text"], row["spans"]) if isinstance(row, Mapping) else row
            native.add(text, [(m.start, m.end, m.type) if isinstance(m, Entity) else tuple(m) for m in marks])
        except (TypeError, ValueError, KeyError, OverflowError) as error:
            raise ValueError(f"{row_name(marked, number)} is not a text with its marks: {error}") from error
    return native
