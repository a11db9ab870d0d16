"""The text that the built-in segmenter learns from: three files of split words."""

import itertools
import math
import random
import re
from collections.abc import Iterator
from pathlib import Path

from . import cut_teacher
from .standard import Standard, Tagged
from .word_lists import HAN_WORD

# One line in so many is held aside, to tune on.
HELD_ASIDE = 100
# One line in so many is copied, to carry listed words.
CARRIERS = 3
COMMONEST = 20_000


def modern_lines(directory: Path, data: Path, standard: Standard) -> list[str]:
    """The raw text as the teacher cuts it. A tab stands where it had white space."""
    (directory / "cut").mkdir(exist_ok=True)
    lines: list[str] = []
    for raw in sorted(data.glob("modern/*.txt.xz")):
        cut = directory / "cut" / raw.stem
        cut_teacher.cut_file(raw, cut)
        lines += standard.of_teacher(cut.read_text(encoding="utf-8")).split("\n")[:-1]
    return lines


def taught_words(listed: dict[str, int]) -> dict[str, int]:
    """Each word as the teacher cuts it inside quotation marks."""
    words = [word for word in listed if HAN_WORD.fullmatch(word)]
    cuts = cut_teacher.cut([f"“{word}”" for word in words])
    pairs = zip(words, cuts, strict=True)
    return {" ".join(cut[1:-1]): listed[w] for w, cut in pairs if cut[0] + cut[-1] == "“”"}


def carrying(lines: list[str], words: dict[str, int]) -> Iterator[str]:
    """The lines with half of their longer words replaced by listed ones."""
    chance = random.Random(1)
    weights = (math.sqrt(min(frequency, COMMONEST)) for frequency in words.values())
    listed, totals = list(words), list(itertools.accumulate(weights))
    batches = (chance.choices(listed, cum_weights=totals, k=4096) for _ in itertools.count())
    drawn = itertools.chain.from_iterable(batches)
    longer_word = re.compile(rf"(?<!\S){HAN_WORD.pattern}(?!\S)")
    for line in lines:
        yield longer_word.sub(lambda m: next(drawn) if chance.random() < 0.5 else m[0], line)


def write_split(path: Path, lines: Iterator[str] | list[str]) -> None:
    """White space ends the model's context, as a line's end does."""
    with path.open("w", encoding="utf-8") as file:
        file.writelines(line.replace("\t", "\n") + "\n" for line in lines)


def write(directory: Path, modern: list[str], listed: dict[str, int], news: list[Tagged]) -> None:
    kept = [line for number, line in enumerate(modern) if number % HELD_ASIDE != 1]
    write_split(directory / "modern-dev.txt", modern[1::HELD_ASIDE])
    write_split(directory / "modern.txt", kept)
    write_split(directory / "listed.txt", carrying(kept[::CARRIERS], taught_words(listed)))
    write_split(directory / "news.txt", [" ".join(w for w, _ in line) for line in news])
