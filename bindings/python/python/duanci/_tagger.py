"""Tagging words with their parts of speech."""

from __future__ import annotations

from . import _native
from ._arguments import strings, thread_count
from ._handle import Tokenizing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any, Literal

    import pyarrow

    from ._arguments import StrPath
    from ._dictionary import Dictionaries
    from ._model import Model


class Tagger(Tokenizing):
    """Cuts text into words and tags them."""

    __module__ = "duanci"

    def __init__(
        self,
        model: Model | StrPath | None = None,
        *,
        dictionaries: Dictionaries = (),
        mode: Literal["default", "fine"] = "default",
        drop_space: bool = False,
        drop_punctuation: bool = False,
        consistent: bool = False,
        universal_tags: bool = False,
        join_names: bool = False,
    ) -> None:
        """Takes a `Segmenter`'s arguments, and two more.

        `universal_tags` gives Universal POS tags. `join_names` joins a surname and the
        given name after it, where the model has parted them.
        """
        super().__init__(
            model,
            dictionaries,
            mode=mode,
            drop_space=drop_space,
            drop_punctuation=drop_punctuation,
            consistent=consistent,
            universal_tags=universal_tags,
            join_names=join_names,
        )

    def _open(
        self, model: _native.Model, dictionaries: list[_native.Dictionary], options: dict[str, Any]
    ) -> None:
        self._engine = _native.Engine(model, dictionaries, tagging=True, **options)

    def tag(self, text: str) -> list[tuple[str, str]]:
        """Each word of `text` with its tag."""
        return self._engine.cut(text)

    def tag_batch(
        self, texts: Iterable[str], *, threads: int | None = None, keep_missing: bool = False
    ) -> list[list[tuple[str, str]]]:
        """`tag` of each text, with the options of `Segmenter.cut_batch`."""
        return self._batch(texts, threads, keep_missing)

    def tag_arrow(self, texts: object, *, threads: int | None = None) -> pyarrow.ChunkedArray:
        """Like `Segmenter.cut_arrow`, to a column of `list<struct<word, tag>>`."""
        from ._arrow import cut_column

        return cut_column(self._engine, texts, thread_count(threads))

    def tag_words(self, words: Iterable[str]) -> list[str]:
        """The tag of each word of a sentence that is already split."""
        return self._engine.tag_words(strings(words, "words"))

    def chunk_words(self, words: Iterable[str], tags: Iterable[str]) -> list[str]:
        """The IOB2 label of each tagged word, from a model that has a chunker."""
        return self._engine.chunk_words(strings(words, "words"), strings(tags, "tags"))

    @property
    def tags(self) -> list[str]:
        """The model's tags, and then those that only the dictionaries have."""
        return self._engine.tags or []


_builtin: Tagger | None = None


def tag(text: str) -> list[tuple[str, str]]:
    """Each word of `text` with its tag, by the built-in model."""
    global _builtin
    _builtin = _builtin or Tagger()
    return _builtin.tag(text)
