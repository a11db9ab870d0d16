"""Training, adapting and scoring models."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native
from ._arguments import is_missing, many, row_name
from ._dictionary import natives_of
from ._model import Model, as_model

if TYPE_CHECKING:
    from ._arguments import StrPath
    from ._dictionary import Dictionaries

Flag: TypeAlias = str | int | float | bool | os.PathLike[str]
Sentence: TypeAlias = Sequence[str] | Sequence[tuple[str, str]]


class Corpus:
    """Sentences that are split into words, and perhaps tagged."""

    __module__ = "duanci"
    __slots__ = ("_native",)

    def __init__(self, sentences: Iterable[Sentence]) -> None:
        """Takes lists of words or of (word, tag), as `cut` and `tag` give them."""
        given = many(sentences, "sentences")
        for row in (row for row, sentence in enumerate(given) if is_missing(sentence)):
            raise TypeError(f"{row_name(sentences, row)} of sentences is missing")
        blocks = map(_conllu, given)
        self._native = _native.Corpus.parse("".join(blocks))

    @classmethod
    def open(
        cls,
        *paths: StrPath,
        encoding: str | None = None,
        column: Literal["xpos", "upos"] = "xpos",
    ) -> Corpus:
        """Reads files of split words, `word/tag`, `word_tag`, CoNLL-U or columns.

        The format and the encoding are detected. `column` picks CoNLL-U's tags.
        """
        self = cls.__new__(cls)
        self._native = _native.Corpus.open(list(paths), encoding, column)
        return self

    def __len__(self) -> int:
        return len(self._native)

    def __repr__(self) -> str:
        return f"<duanci.Corpus of {len(self)} sentences>"


def _conllu(sentence: Sentence) -> str:
    """The one format in which no word can be taken for a word and its tag."""
    lines: list[str] = []
    for item in many(sentence, "each sentence"):
        word, tag = (item, "_") if isinstance(item, str) else item
        if tag.split() != [tag]:
            raise ValueError(f"the tag of {word!r} is empty or has white space")
        if word := " ".join(word.split()):
            lines.append(f"{len(lines) + 1}\t{word}\t_\t_\t{tag}\t_\t_\t_\t_\tSpaceAfter=No\n")
    return "".join(lines) + "\n"


def _as_corpus(corpus: Corpus | StrPath) -> _native.Corpus:
    return (corpus if isinstance(corpus, Corpus) else Corpus.open(corpus))._native


def _spell(flags: dict[str, Flag]) -> list[str]:
    named = (("--" + name.replace("_", "-"), value) for name, value in flags.items())
    return [name if value is True else f"{name}={value}" for name, value in named if value is not False]


def train(
    corpus: Corpus | StrPath,
    *,
    task: Literal["segment", "tag", "joint", "chunk"] = "segment",
    method: str | None = None,
    start_from: Model | StrPath | None = None,
    dev: Corpus | StrPath | None = None,
    lexicons: Iterable[StrPath] = (),
    lexicon_cutoff: int = 5,
    seed: int = 1,
    verbose: bool = False,
    **flags: Flag,
) -> Model:
    """Trains the model that `duanci train` would, byte for byte.

    Other keywords are the method's own flags, such as `epochs=10`, which
    `duanci train --method NAME --help` lists.
    """
    usual = {"segment": "ngram", "tag": "constrained", "joint": "hybrid"}.get(task, "svm")
    model = _native.train(
        _as_corpus(corpus),
        task=task,
        method=method or usual,
        flags=_spell(flags),
        dev=None if dev is None else _as_corpus(dev),
        base=None if start_from is None else as_model(start_from)._native,
        lexicons=many(lexicons, "lexicons"),
        lexicon_cutoff=lexicon_cutoff,
        seed=seed,
        verbose=verbose,
    )
    return Model._wrap(model)


def adapt(
    corpus: Corpus | StrPath,
    model: Model | StrPath | None = None,
    *,
    dev: Corpus | StrPath | None = None,
    seed: int = 1,
    verbose: bool = False,
    **flags: Flag,
) -> Model:
    """Teaches an `ngram` model, by default the built-in one, the cuts of a small corpus.

    The new model keeps the old one's tagger and entities.
    """
    return train(
        corpus,
        task="segment",
        method="ngram",
        start_from=as_model(model),
        dev=dev,
        lexicons=(),
        lexicon_cutoff=0,
        seed=seed,
        verbose=verbose,
        **flags,
    )


def score(
    gold: Corpus | StrPath,
    model: Model | StrPath | None = None,
    *,
    dictionaries: Dictionaries = (),
) -> dict[str, float]:
    """The figures of `duanci eval --json`, such as `f1` and `tag_accuracy`, in percent."""
    return dict(_native.score(as_model(model)._native, natives_of(dictionaries), _as_corpus(gold)))
