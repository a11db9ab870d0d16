"""Cutting text into words."""

from __future__ import annotations

from . import _native
from ._arguments import thread_count
from ._handle import Tokenizing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any, Literal

    import pyarrow

    from ._arguments import StrPath
    from ._dictionary import Dictionaries
    from ._model import Model


class Segmenter(Tokenizing):
    """Cuts text into words. Calling it is `cut`, so that it serves as a tokenizer function."""

    __module__ = "duanci"

    def __init__(
        self,
        model: Model | StrPath | None = None,
        *,
        dictionaries: Dictionaries = (),
        mode: Literal["default", "fine", "search"] = "default",
        drop_space: bool = False,
        drop_punctuation: bool = False,
        consistent: bool = False,
    ) -> None:
        """Without a model, the built-in one is used. Paths are opened now.

        The `fine` mode gives the smallest sensible words, and `search` adds overlapping
        ones, for an index. `consistent` joins words that together spell a long word
        found elsewhere in the same text.
        """
        super().__init__(
            model,
            dictionaries,
            mode=mode,
            drop_space=drop_space,
            drop_punctuation=drop_punctuation,
            consistent=consistent,
        )

    def _open(
        self, model: _native.Model, dictionaries: list[_native.Dictionary], options: dict[str, Any]
    ) -> None:
        self._engine = _native.Engine(model, dictionaries, **options)

    def cut(self, text: str) -> list[str]:
        """The words of `text`. With the default options they join to give it back."""
        return self._engine.cut(text)

    __call__ = cut

    def cut_batch(
        self, texts: Iterable[str], *, threads: int | None = None, keep_missing: bool = False
    ) -> list[list[str]]:
        """`cut` of each text, on all cores unless `threads` says otherwise.

        A missing text, such as `None` or NaN, is an error, or with `keep_missing` gives `None`.
        """
        return self._batch(texts, threads, keep_missing)

    def cut_arrow(self, texts: object, *, threads: int | None = None) -> pyarrow.ChunkedArray:
        """Like `cut_batch`, from a column of strings to one of `list<string>`.

        It takes an Arrow array, or whatever pyarrow makes one of, and makes no Python
        object for a token. A null stays null.
        """
        from ._arrow import cut_column

        return cut_column(self._engine, texts, thread_count(threads))


_builtin: Segmenter | None = None


def tokenize(text: str) -> list[_native.Token]:
    """The tokens of `text` by the built-in model, with their offsets in characters."""
    global _builtin
    _builtin = _builtin or Segmenter()
    return _builtin.tokenize(text)
