"""Writes the text that the small model learns from: python -m scripts.model.small SOURCES DATA OUT.

SOURCES keeps the packages and the teacher's cuts, which the built-in model shares. People's Daily is never opened.
"""

import sys
from collections import Counter
from pathlib import Path

from ..segmenter_text import CARRIERS, HELD_ASIDE, carrying, renamed, taught_words, write_split
from . import free_sources, names

# Names are rarer in this text than in a newspaper, so their lines are shown more than once.
RENAMINGS = 2


def write_lines(path: Path, lines: list[str]) -> None:
    path.write_text("".join(line + "\n" for line in lines), encoding="utf-8")


def main(sources: Path, data: Path, out: Path) -> None:
    for directory in (sources / "cut", out):
        directory.mkdir(parents=True, exist_ok=True)
    listed, lexicon = free_sources.listed_words(sources, data), free_sources.tagged_lexicon(sources)
    modern = free_sources.modern_lines(sources, data, listed, lexicon)
    kept = [line for number, line in enumerate(modern) if number % HELD_ASIDE != 1]
    write_split(out / "dev.txt", modern[1::HELD_ASIDE])
    write_split(out / "modern.txt", kept)
    carriers = list(carrying(kept[::CARRIERS], taught_words(listed, [lexicon])))
    write_split(out / "listed.txt", carriers)

    counts: Counter[str] = Counter()
    for line in kept:
        counts.update(line.split())
    people = names.of_people(sources, kept, counts, lexicon)
    made_up = list(renamed(kept * RENAMINGS, people))
    write_split(out / "renamed.txt", made_up)
    new_names = {word for line in made_up for word in line.split()} - listed.keys() - counts.keys()
    write_lines(out / "names.txt", [f"{name}\tnr" for name in sorted(new_names.union(people))])

    for line in carriers:
        counts.update(line.split())
    write_lines(out / "words.txt", sorted(counts, key=lambda word: (-counts[word], len(word), word)))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
