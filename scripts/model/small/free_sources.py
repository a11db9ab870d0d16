"""The text and the word lists whose terms are neither share-alike nor for research only."""

import itertools
import sys
from collections import Counter
from pathlib import Path

from .. import cut_teacher
from ..sources import CUTWORD, fetch, jieba_lexicon, read_member
from ..standard import Standard, Tagged
from ..word_lists import HAN_WORD, MIXED_WORD, counted_lines

CARD = Path(__file__).parents[3] / "models/sources.md"
# A character that is in fewer of jieba's foreign names than this is not typical of them.
LEAST_FOREIGN_NAMES = 5


def text_names() -> list[str]:
    """The files that the model card's last column gives the small model, so that the two cannot differ."""
    rows = (line.strip("| ").split(" | ") for line in CARD.read_text(encoding="utf-8").splitlines())
    return sorted(row[0].strip("`") for row in rows if row[0].startswith("`") and row[-1] == "yes")


def listed_words(sources: Path, data: Path) -> dict[str, int]:
    """Each word of jieba, cutword and THUOCL, with the highest frequency that one of them gives it."""
    cutword = read_member(fetch(CUTWORD, sources), "cutword/dict.txt").decode()
    fields = "\n".join(path.read_text("utf-8-sig") for path in sorted(data.glob("thuocl/THUOCL_*.txt")))
    # THUOCL's counts are of documents in far larger collections.
    scaled = ((word, min(count // 100, 100)) for word, count in counted_lines(fields))
    entries = itertools.chain(counted_lines(jieba_lexicon(sources)), counted_lines(cutword), scaled)
    usable = (entry for entry in entries if HAN_WORD.fullmatch(entry[0]) or MIXED_WORD.fullmatch(entry[0]))
    return dict(sorted((word.translate(cut_teacher.folds()), max(count, 1)) for word, count in usable))


def tagged_lexicon(sources: Path) -> Tagged:
    """jieba's words, which stand in for a tagged corpus. Its kinds of particle become one, as in ours."""
    rows = map(str.split, jieba_lexicon(sources).splitlines())
    return [(word, "Ng" if tag == "ng" else "u" if tag[0] == "u" else tag) for word, _, tag in rows]


def modern_lines(sources: Path, data: Path, listed: dict[str, int], lexicon: Tagged) -> list[str]:
    """The raw text as the teacher cuts it. A tab stands where it had white space."""
    standard = Standard(listed, [])
    foreign = Counter("".join(word for word, tag in lexicon if tag == "nrt"))
    standard.name_characters = {"·", *(c for c, count in foreign.items() if count >= LEAST_FOREIGN_NAMES)}
    lines: list[str] = []
    for name in text_names():
        raw, cut = data / f"modern/{name}.txt.xz", sources / f"cut/{name}.txt"
        if not raw.exists():
            sys.exit(f"{raw} is missing; models/sources.md lists what the small model needs")
        cut_teacher.cut_file(raw, cut)
        lines += standard.of_teacher(cut.read_text(encoding="utf-8")).split("\n")[:-1]
    return lines
