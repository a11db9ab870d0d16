"""jieba's `Tokenizer`."""

from __future__ import annotations

import math
import os

from .._arguments import is_missing, many, row_name, warn_of
from .._model import Model, as_model
from .._native import Form
from .._segmenter import Segmenter
from .._tagger import Tagger
from ._words import LOCK, Words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import IO, Any

    from .._arguments import StrPath

# Counts are given for a text of so many words, which is about the size of jieba's.
TOTAL = 60_000_000
# An empty file beside this one, for the libraries that load jieba's own lexicon by its path.
DEFAULT_DICT_NAME = "dict.txt"


def strdecode(sentence: str | bytes) -> str:
    """Reads bytes as UTF-8, or failing that as GBK."""
    if isinstance(sentence, str):
        return sentence
    try:
        return sentence.decode("utf-8")
    except UnicodeDecodeError:
        return sentence.decode("gbk", "ignore")


class Counts:
    """Stands in for the dict `FREQ`, in which words can be looked up but not listed."""

    def __init__(self, tokenizer: Tokenizer) -> None:
        self.get = tokenizer.get_FREQ

    def __contains__(self, word: str) -> bool:
        return self.get(word) is not None

    def __getitem__(self, word: str) -> int:
        if (count := self.get(word)) is None:
            raise KeyError(word)
        return count


class Tokenizer:
    """A model, by default the built-in one, with words of its own. `HMM` and `use_paddle` change nothing."""

    __module__ = "duanci.jieba"

    initialized = True
    total = TOTAL
    lock = LOCK
    # Nothing is cached, so setting these does nothing.
    tmp_dir: StrPath | None = None
    cache_file: StrPath | None = None
    _model: Model | None = None

    def __init__(self, dictionary: StrPath | None = None) -> None:
        self.dictionary: str | None = None
        self.user_word_tag_tab: dict[str, str] = {}
        self._counts: dict[str, int] = {}
        self._take(Words())
        self.initialize(dictionary)

    def _take(self, words: Words) -> None:
        self._words = words
        self._segmenter: Segmenter | None = None
        self._tagger: Tagger | None = None

    @property
    def segmenter(self) -> Segmenter:
        """A `duanci.Segmenter` with the words added so far."""
        if (segmenter := self._segmenter) is None:
            with LOCK:
                segmenter = self._segmenter = Segmenter(self._model, dictionaries=self._words.dictionaries())
        return segmenter

    @property
    def tagger(self) -> Tagger:
        """A `duanci.Tagger` with the words added so far."""
        if (tagger := self._tagger) is None:
            with LOCK:
                tagger = self._tagger = Tagger(self._model, dictionaries=self.segmenter.dictionaries)
        return tagger

    def set_model(self, model: Model | StrPath | None) -> None:
        """Cuts and tags by another model, such as an adapted one, with the words added so far."""
        opened = as_model(model)
        # A model that cannot cut should fail here.
        Segmenter(opened)
        with LOCK:
            self._model, self._segmenter, self._tagger = opened, None, None

    def lcut(
        self,
        sentence: str | bytes,
        cut_all: bool = False,
        HMM: bool = True,
        use_paddle: bool = False,
    ) -> list[str]:
        form = Form.Full if cut_all else Form.Words
        return self.segmenter._engine.cut_like_jieba(strdecode(sentence), form)

    def cut(
        self,
        sentence: str | bytes,
        cut_all: bool = False,
        HMM: bool = True,
        use_paddle: bool = False,
    ) -> Iterator[str]:
        yield from self.lcut(sentence, cut_all)

    def lcut_for_search(self, sentence: str | bytes, HMM: bool = True) -> list[str]:
        return self.segmenter._engine.cut_like_jieba(strdecode(sentence), Form.Search)

    def cut_for_search(self, sentence: str | bytes, HMM: bool = True) -> Iterator[str]:
        yield from self.lcut_for_search(sentence)

    def tokenize(
        self, unicode_sentence: str, mode: str = "default", HMM: bool = True
    ) -> Iterator[tuple[str, int, int]]:
        if not isinstance(unicode_sentence, str):
            raise ValueError("tokenize gives offsets in characters, so it takes a str")  # noqa: TRY004
        form = Form.Words if mode == "default" else Form.Search
        yield from self.segmenter._engine.tokenize_like_jieba(unicode_sentence, form)

    def get_DAG(self, sentence: str) -> dict[int, list[int]]:
        """For each character, the last character of each known word that starts there, itself first."""
        ends = {start: [start] for start in range(len(sentence))}
        for word, start, end in self.segmenter._engine.tokenize_like_jieba(sentence, Form.Full):
            if len(word) > 1 and word.isalnum():
                ends[start].append(end - 1)
        return ends

    def calc(self, sentence: str, DAG: dict[int, list[int]], route: dict[int, tuple[float, int]]) -> None:
        """Fills `route` with the likeliest way on from each character by counts alone, which `cut` does not follow."""
        route[len(sentence)] = (0, 0)
        for start in reversed(range(len(sentence))):
            counts = ((self.get_FREQ(sentence[start : end + 1]) or 1, end) for end in DAG[start])
            route[start] = max((math.log(count / TOTAL) + route[end + 1][0], end) for count, end in counts)

    def get_dict_file(self) -> IO[bytes]:
        """The file of `set_dictionary`, or else an empty one."""
        return open(self.dictionary or os.path.join(os.path.dirname(__file__), DEFAULT_DICT_NAME), "rb")

    def add_word(self, word: str | bytes, freq: int | str | None = None, tag: str | None = None) -> None:
        """Adds a word, or with a `freq` of 0 forbids it. Other counts do not change the cuts."""
        word, count = strdecode(word).strip(), None if freq is None else int(freq)
        if word:
            with LOCK:
                self._add([word], tag, forbid=count == 0)
                self._counts.pop(word, None)
                if count is not None:
                    self._counts[word] = count
                if tag:
                    self.user_word_tag_tab[word] = tag

    def _add(self, pieces: list[str], tag: str | None, forbid: bool) -> None:
        with LOCK:
            self._words.add(pieces, tag, forbid)
            self._segmenter = self._tagger = None

    def del_word(self, word: str | bytes) -> None:
        self.add_word(word, 0)

    def suggest_freq(self, segment: str | bytes | Iterable[str | bytes], tune: bool = False) -> int:
        """With `tune`, keeps a word whole, or cuts a tuple's pieces apart."""
        if isinstance(segment, (str, bytes)):
            word = strdecode(segment)
            count = max(self.get_FREQ(word) or 0, self._chance_count(self.lcut(word)) + 1)
            if tune:
                self.add_word(word, count)
            return count
        pieces = [strdecode(piece) for piece in segment]
        if tune:
            self._add(pieces, None, forbid=False)
        return min(self.get_FREQ("".join(pieces)) or 0, self._chance_count(pieces))

    def _chance_count(self, words: list[str]) -> int:
        """How often the words would follow one another if each were drawn alone."""
        count = float(TOTAL)
        for word in words:
            count *= (self.get_FREQ(word) or 1) / TOTAL
        return int(count)

    @property
    def FREQ(self) -> Counts:
        return Counts(self)

    def get_FREQ(self, k: str, d: int | None = None) -> int | None:
        """The count given to `add_word`, or else the model's, or `d` for an unknown word."""
        if k in self._counts:
            return self._counts[k]
        share, is_user_word, _ = self.segmenter._engine.look_up(k)
        if is_user_word is False:
            return 0
        return max(1, round((share or 0) * TOTAL)) if share or is_user_word else d

    def load_userdict(self, f: StrPath | IO[Any] | Iterable[str | bytes]) -> None:
        """Adds the words of a path, an open file, some lines or `discover`. A bad line gives a warning."""
        if isinstance(f, (str, os.PathLike)):
            with open(f, "rb") as file:
                content = file.read()
        elif hasattr(f, "read"):
            content = _as_bytes(f.read())
        else:
            lines = [getattr(line, "text", line) for line in many(f, "load_userdict")]
            for row in (row for row, line in enumerate(lines) if is_missing(line)):
                raise TypeError(f"{row_name(f, row)} of the words is missing")
            content = b"\n".join(_as_bytes(line).rstrip(b"\r\n") for line in lines)
        with LOCK:
            warnings = self._words.add_file(content)
            self._segmenter = self._tagger = None
        warn_of(warnings)

    def set_dictionary(self, dictionary_path: StrPath) -> None:
        """Lays a file's words over the model, in place of all that were added."""
        other = Tokenizer()
        other.load_userdict(dictionary_path)
        with LOCK:
            self._take(other._words)
            self._counts.clear()
            self.dictionary = os.path.abspath(dictionary_path)

    def initialize(self, dictionary: StrPath | None = None) -> None:
        """There is nothing to load, unless it names a new dictionary."""
        if dictionary and os.path.abspath(dictionary) != self.dictionary:
            self.set_dictionary(dictionary)

    def check_initialized(self) -> None:
        """Does nothing."""

    def __getstate__(self) -> dict[str, Any]:
        with LOCK:
            dictionaries = list(self.segmenter.dictionaries)
            return {**vars(self), "_words": dictionaries, "_segmenter": None, "_tagger": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _words=Words(state["_words"]))

    def __repr__(self) -> str:
        return f"<Tokenizer dictionary={self.dictionary!r}>"


def _as_bytes(text: str | bytes) -> bytes:
    return text.encode() if isinstance(text, str) else text
