"""The words that a program adds one by one, kept as the library's immutable dictionaries."""

from __future__ import annotations

import os
from _thread import RLock

from .. import _native
from .._dictionary import COMPILED, Dictionary
from .._segmenter import Segmenter

# Guards every tokenizer's words. A `fork` waits for it, so that no child has half a change.
LOCK = RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release)

FEWEST_RECENT = 64


class Words:
    """Entries, of which a later one replaces an earlier one. Use it under `LOCK`.

    Nothing is compiled until it is needed. A program that cuts after each word that it
    adds recompiles only its recent words, and all of them now and then.
    """

    def __init__(self, frozen: list[Dictionary] | None = None) -> None:
        # Compiled dictionaries cannot be added to, so they lie under the rest.
        self._frozen = frozen or []
        self._all = _native.DictionaryBuilder(lenient=True)
        self._older: list[Dictionary] | None = []
        self._tags: dict[str, str] = {}
        self._filed: _native.Engine | None = None
        self._forget_recent()

    def add(self, pieces: list[str], tag: str | None, forbid: bool) -> None:
        word = "".join(pieces)
        tag = tag or self._earlier_tag(word)
        self._all.add(pieces, tag, forbid)
        self._recent.add(pieces, tag, forbid)
        self._recent_count += 1
        if tag:
            self._tags[word] = tag

    def add_file(self, content: bytes) -> list[str]:
        """Gives the file's warnings."""
        if content.startswith(COMPILED):
            Words.__init__(self, [*self.dictionaries(), Dictionary.from_bytes(content)])
            return []
        warnings = self._all.add_text(content, None)
        self._older, self._filed, self._tags = None, None, {}
        return warnings

    def _earlier_tag(self, word: str) -> str | None:
        """From what was added since the last file, or else from all that came before."""
        if self._filed is None:
            self._filed = Segmenter(dictionaries=self.dictionaries())._engine
        return self._tags.get(word) or self._filed.look_up(word)[2]

    def dictionaries(self) -> list[Dictionary]:
        # This many recent words make both kinds of compiling cost about the same.
        older = self._older
        if older is None or self._recent_count > FEWEST_RECENT + sum(map(len, older)) ** 0.5:
            older = self._older = [Dictionary._wrap(self._all.build())]
            self._forget_recent()
        recent = [Dictionary._wrap(self._recent.build())] if self._recent_count else []
        return [*self._frozen, *older, *recent]

    def _forget_recent(self) -> None:
        self._recent, self._recent_count = _native.DictionaryBuilder(), 0
