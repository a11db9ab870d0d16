"""jieba's tagger."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from . import dt as _tokenizer
from ._flags import flag_of
from ._tokenizer import Tokenizer, strdecode

__all__ = ["POSTokenizer", "cut", "dt", "initialize", "lcut", "pair"]


class pair:
    """A word and its tag, which unpacks as two strings."""

    def __init__(self, word: str, flag: str) -> None:
        self.word, self.flag = word, flag

    def __iter__(self) -> Iterator[str]:
        yield self.word
        yield self.flag

    def __str__(self) -> str:
        return f"{self.word}/{self.flag}"

    def __repr__(self) -> str:
        return f"pair({self.word!r}, {self.flag!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, pair) and tuple(self) == tuple(other)

    def __lt__(self, other: pair) -> bool:
        return self.word < other.word

    def __hash__(self) -> int:
        return hash(self.word)

    def encode(self, arg: str) -> bytes:
        return str(self).encode(arg)


class POSTokenizer:
    """Tags the words of a `Tokenizer`, whose other calls it passes on."""

    def __init__(self, tokenizer: Tokenizer | None = None) -> None:
        self.tokenizer = tokenizer or Tokenizer()

    def lcut(self, sentence: str | bytes, HMM: bool = True, use_paddle: bool = False) -> list[pair]:
        tagged = self.tokenizer.tagger._engine.tag_like_jieba(strdecode(sentence))
        return [pair(word, flag_of(word, tag)) for word, tag in tagged]

    def cut(self, sentence: str | bytes, HMM: bool = True, use_paddle: bool = False) -> Iterator[pair]:
        yield from self.lcut(sentence)

    def makesure_userdict_loaded(self) -> None:
        """Does nothing, as a word's tag counts once it is added."""

    def __getattr__(self, name: str) -> Any:
        if name in ("cut_for_search", "lcut_for_search", "tokenize"):
            raise NotImplementedError(f"{name} has no tagged form")
        if name.startswith("_") or name == "tokenizer":
            raise AttributeError(name)
        return getattr(self.tokenizer, name)

    def __repr__(self) -> str:
        return f"<POSTokenizer tokenizer={self.tokenizer!r}>"


dt = POSTokenizer(_tokenizer)
cut = dt.cut
initialize = _tokenizer.initialize
lcut = dt.lcut
