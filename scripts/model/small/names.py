"""Finding which words of the text are Chinese people's names, by asking the teacher of tags."""

from collections import Counter
from pathlib import Path

from ..standard import Tagged
from ..tag_teacher import Teacher
from ..word_lists import HAN_WORD

# Only words that begin as the commonest of jieba's names do are asked about.
INITIALS = 250
SHOWINGS = 3
# The words on each side that the teacher sees.
CONTEXT = 2


def of_people(sources: Path, lines: list[str], counts: Counter[str], lexicon: Tagged) -> list[str]:
    """The words that recur, and that the teacher takes for a name in most of their first few places."""
    starts = Counter(word[0] for word, tag in lexicon if tag in ("nr", "nrfg") and len(word) == 3)
    initials = {initial for initial, _ in starts.most_common(INITIALS)}
    short = (word for word in counts if len(word) <= 3 and word[0] in initials and HAN_WORD.fullmatch(word))
    owed = {word: SHOWINGS for word in short if counts[word] > 1}
    windows, places = [], []
    for words in map(str.split, lines):
        for word in sorted(owed.keys() & words):
            at = words.index(word)
            windows.append(words[max(at - CONTEXT, 0) : at + CONTEXT + 1])
            places.append(min(at, CONTEXT))
            owed[word] -= 1
            if not owed[word]:
                del owed[word]
    votes: Counter[str] = Counter()
    for window, at, tags in zip(windows, places, Teacher(sources).tag(windows), strict=True):
        votes[window[at]] += 1 if tags[at] == "nr" else -1
    return sorted(word for word, lead in votes.items() if lead > 0)
