"""jieba's cutter of unknown words. Here the one model cuts those too."""

from collections.abc import Iterator

from . import dt, strdecode

__all__ = ["add_force_split", "cut", "strdecode"]


def cut(sentence: str | bytes) -> Iterator[str]:
    return dt.cut(sentence)


def add_force_split(word: str) -> None:
    dt.del_word(word)
