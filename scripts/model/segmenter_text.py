"""The text that the built-in segmenter learns from: four files of split words."""

import itertools
import math
import random
import re
from collections import Counter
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
SURNAMES = 200
NOUNS = {"n", "Ng"}
FUNCTION_WORDS = {"r", "m", "q", "p", "d", "u", "c", "y", "f", "t", "ns", "j", "nr"}
SENTENCE_END = re.compile(r"(?<=[。！？!?]) |\t")


def modern_lines(directory: Path, data: Path, standard: Standard) -> list[str]:
    """The raw text as the teacher cuts it. A tab stands where it had white space."""
    (directory / "cut").mkdir(exist_ok=True)
    lines: list[str] = []
    for raw in sorted(data.glob("modern/*.txt.xz")):
        cut = directory / "cut" / raw.stem
        cut_teacher.cut_file(raw, cut)
        lines += standard.of_teacher(cut.read_text(encoding="utf-8")).split("\n")[:-1]
    return lines


def taught_words(listed: dict[str, int], news: list[Tagged]) -> dict[str, int]:
    """Each word as the teacher cuts it inside quotation marks, with its frequency.

    A short word stays whole unless the teacher parts it into what is more likely a phrase.
    """
    tags = Counter(pair for line in news for pair in line)
    usual_tag = {word: tag for (word, tag), _ in reversed(tags.most_common())}
    words = [word for word in listed if HAN_WORD.fullmatch(word)]
    taught = {}
    for word, cut in zip(words, cut_teacher.cut([f"“{word}”" for word in words]), strict=True):
        if cut[0] + cut[-1] == "“”":
            parts = cut[1:-1]
            is_compound = len(word) <= 3 and usual_tag.get(parts[-1]) in NOUNS
            is_compound &= all(usual_tag.get(part) not in FUNCTION_WORDS for part in parts)
            taught[word if is_compound else " ".join(parts)] = listed[word]
    return taught


def renamed(lines: list[str], names: list[str]) -> Iterator[str]:
    """Lines that hold a Chinese name, with made-up names instead, so that their shape is learned."""
    chance = random.Random(2)
    initials = Counter(name[0] for name in names if len(name) == 3)
    surnames = {surname for surname, _ in initials.most_common(SURNAMES)}
    drawn = [name for name in names if len(name) <= 3 and name[0] in surnames]
    known = set(drawn)
    for words in map(str.split, itertools.chain.from_iterable(map(SENTENCE_END.split, lines))):
        if not known.isdisjoint(words):
            yield " ".join(
                chance.choice(drawn)[0] + chance.choice(drawn)[1:] if w in known else w for w in words
            )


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


def write(
    directory: Path, modern: list[str], listed: dict[str, int], news: list[Tagged], names: list[str]
) -> None:
    kept = [line for number, line in enumerate(modern) if number % HELD_ASIDE != 1]
    old = [" ".join(word for word, _ in line) for line in news]
    write_split(directory / "modern-dev.txt", modern[1::HELD_ASIDE])
    write_split(directory / "modern.txt", kept)
    write_split(directory / "listed.txt", carrying(kept[::CARRIERS], taught_words(listed, news)))
    made_up = list(renamed(kept + old + old, names))
    write_split(directory / "renamed.txt", made_up)
    new_names = {word for line in made_up for word in line.split()} - listed.keys()
    new_names.difference_update(word for line in kept + old for word in line.split())
    write_split(directory / "news.txt", old)
    (directory / "names.txt").write_text(
        "".join(f"{name}\tnr\n" for name in sorted(new_names.union(names))), encoding="utf-8"
    )
