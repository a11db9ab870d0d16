"""What the objects that read text have in common."""

from __future__ import annotations

from . import _native
from ._arguments import batched, thread_count
from ._dictionary import Dictionary, as_dictionaries, natives_of
from ._model import Model, as_model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from ._arguments import StrPath
    from ._dictionary import Dictionaries


class Handle:
    """A model, dictionaries and options, which are all that a pickle needs."""

    def __init__(self, model: Model | StrPath | None, dictionaries: Dictionaries, **options: object) -> None:
        self._model = as_model(model)
        self._dictionaries = as_dictionaries(dictionaries)
        self._options = options
        self._open(self._model._native, natives_of(self._dictionaries), options)

    def _open(
        self, model: _native.Model, dictionaries: list[_native.Dictionary], options: dict[str, Any]
    ) -> None:
        raise NotImplementedError

    @property
    def model(self) -> Model:
        return self._model

    @property
    def dictionaries(self) -> tuple[Dictionary, ...]:
        """The user dictionaries. Where several have a word, the last one's entry counts."""
        return self._dictionaries

    def __getstate__(self) -> dict[str, Any]:
        return {"model": self._model, "dictionaries": self._dictionaries, **self._options}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Handle.__init__(self, **state)

    def __repr__(self) -> str:
        settings = (f"{name}={value!r}" for name, value in self.__getstate__().items() if value)
        return f"{type(self).__name__}({', '.join(settings)})"


class Tokenizing(Handle):
    """What a segmenter and a tagger have in common."""

    _engine: _native.Engine

    def tokenize(self, text: str) -> list[_native.Token]:
        """The tokens of `text`, each with its offsets in characters and its kind."""
        return self._engine.tokenize(text)

    def _batch(self, texts: Iterable[str], threads: int | None, keep_missing: bool) -> list[list[Any]]:
        return batched(
            lambda present: self._engine.cut_batch(present, thread_count(threads)), texts, keep_missing
        )

    def n_best(self, text: str, count: int) -> list[tuple[int, list[_native.Token]]]:
        """Up to `count` of (score, tokens), best first, from a method that makes such lists."""
        return self._engine.n_best(text, count)

    @property
    def fingerprint(self) -> int:
        """Changes when the model, the dictionaries or the options would change the tokens."""
        return self._engine.fingerprint
