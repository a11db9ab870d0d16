"""jieba's keywords. `duanci.keywords` finds phrases too, and does better."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar

from ..._extract import Extractor, Method, Rarities
from .. import dt, posseg
from .._flags import TAGS, flag_of
from .._tokenizer import strdecode

if TYPE_CHECKING:
    from ..._arguments import StrPath
    from .analyzer import ChineseAnalyzer as ChineseAnalyzer

__all__ = [
    "TFIDF",
    "KeywordExtractor",
    "TextRank",
    "default_textrank",
    "default_tfidf",
    "extract_tags",
    "set_idf_path",
    "set_stop_words",
    "textrank",
    "tfidf",
]


class KeywordExtractor:
    """What both methods share. Programs change its attributes, so each call looks at them."""

    # The stop words that each new one starts with, besides the library's own.
    STOP_WORDS: ClassVar[set[str]] = set()

    def __init__(self) -> None:
        self.tokenizer = dt
        self.postokenizer = posseg.dt
        self.stop_words = set(self.STOP_WORDS)
        self._last: tuple[list[object], Extractor | None] = ([], None)

    def set_stop_words(self, stop_words_path: StrPath) -> None:
        """Adds the words of a file, one a line."""
        with open(stop_words_path, "rb") as file:
            lines = strdecode(file.read()).removeprefix("\ufeff").splitlines()
        self.stop_words.update(line.strip() for line in lines)

    def _extractor(self, method: Method, flags: list[str], **options: Any) -> Extractor | None:
        """There is none if no word can have one of the flags."""
        tagger = (self.postokenizer.tokenizer if flags else self.tokenizer).tagger
        settings, extractor = self._last
        if settings != [self.stop_words, tagger, flags, options]:
            tags = {*flags, *(TAGS.get(flag, flag) for flag in flags)}.intersection(tagger.tags)
            words = set(self.stop_words)
            extractor = None
            if tags or not flags:
                extractor = Extractor(
                    tagger.model,
                    dictionaries=tagger.dictionaries,
                    method=method,
                    stop_words=words,
                    tags=tags,
                    **options,
                )
            self._last = [words, tagger, flags, options], extractor
        return extractor


def _shaped(
    extractor: Extractor | None, sentence: str | bytes, top: int | None, weights: bool, flags: bool
) -> list[Any]:
    found = extractor.keywords(strdecode(sentence), top or None) if extractor else []
    words = [posseg.pair(k.text, flag_of(k.text, k.tag or "")) if flags else k.text for k in found]
    return list(zip(words, (k.weight for k in found), strict=True)) if weights else words


class TFIDF(KeywordExtractor):
    def __init__(self, idf_path: StrPath | None = None) -> None:
        super().__init__()
        self._rarities = Rarities.open(idf_path) if idf_path else None

    def set_idf_path(self, idf_path: StrPath) -> None:
        self._rarities = Rarities.open(idf_path)

    def extract_tags(
        self,
        sentence: str | bytes,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Iterable[str] | None = (),
        withFlag: bool = False,
    ) -> list[Any]:
        """Words, or with `withFlag` and `allowPOS` pairs; with `withWeight`, each in a tuple."""
        flags = [] if allowPOS is None else list(allowPOS)
        extractor = self._extractor("tfidf", flags, rarities=self._rarities)
        return _shaped(extractor, sentence, topK, withWeight, withFlag and bool(flags))


class TextRank(KeywordExtractor):
    def __init__(self) -> None:
        super().__init__()
        self.span = 5

    def textrank(
        self,
        sentence: str | bytes,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Iterable[str] = ("ns", "n", "vn", "v"),
        withFlag: bool = False,
    ) -> list[Any]:
        """Words, or with `withFlag` pairs; with `withWeight`, each in a tuple."""
        flags = list(allowPOS)
        extractor = self._extractor("textrank", flags, window=self.span) if flags else None
        return _shaped(extractor, sentence, topK, withWeight, withFlag)

    extract_tags = textrank


default_tfidf = TFIDF()
default_textrank = TextRank()
extract_tags = tfidf = default_tfidf.extract_tags
set_idf_path = default_tfidf.set_idf_path
textrank = default_textrank.textrank


def set_stop_words(stop_words_path: StrPath) -> None:
    for method in (default_tfidf, default_textrank):
        method.set_stop_words(stop_words_path)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Whoosh is imported only when it is wanted."""
        if name == "ChineseAnalyzer":
            from importlib.util import find_spec

            if find_spec("whoosh"):
                from .analyzer import ChineseAnalyzer

                return ChineseAnalyzer
        hint = "; it needs the whoosh package" if name == "ChineseAnalyzer" else ""
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}{hint}")
