"""Writes the text of the built-in model's last steps: its entities, its tags for names, and its years.

Usage: python -m scripts.model.names_text SOURCES OUT DATA COMMAND MODEL

SOURCES is the directory of `python -m scripts.model`, and MODEL is what was trained on that text.
"""

import itertools
import json
import random
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from . import sources
from .cut_teacher import folds
from .entity_names import Names
from .entity_sample import Sentence, taught
from .entity_standard import Mender
from .entity_teacher import TYPES
from .standard import Tagged, with_whole_names

TAGS = {kind: tag for tag, kind in TYPES.items()}
YEARS = range(1800, 2100)
YEAR = re.compile(r"\d{4}年")
# The words on either side of a year that are shown with it.
AROUND = 2


def tags_of(command: Path, model: Path, sentences: list[Sentence]) -> Iterator[list[str]]:
    text = "".join("".join(words) + "\n" for words, _ in sentences).encode()
    flags = ["tag", "--encoding", "utf-8", "--model", str(model)]
    output = subprocess.run([command, *flags], input=text, stdout=subprocess.PIPE, check=True).stdout.decode()
    for (words, _), line in zip(sentences, output.split("\n"), strict=False):
        tags = iter(pair.rpartition("/")[2] for pair in line.split(" "))
        yield [next(tags, "w") if word.strip() else "w" for word in words]


def gold_tags(
    news: list[Tagged], sentences: list[Sentence], guessed: Iterator[list[str]]
) -> Iterator[list[str]]:
    """People's Daily's own tag for each word that it cuts as we do."""
    pairs = list(itertools.chain.from_iterable(map(with_whole_names, news)))
    text, at = "".join(word for word, _ in pairs), 0
    gold = dict(zip(itertools.accumulate((len(word) for word, _ in pairs), initial=0), pairs, strict=False))
    for (words, _), tags in zip(sentences, guessed, strict=True):
        at = text.index("".join(words), at)
        starts = itertools.accumulate(map(len, words), initial=at)
        found = (gold.get(start, ("", "")) for start in starts)
        yield [
            own if same == word else tag for word, tag, (same, own) in zip(words, tags, found, strict=False)
        ]


def marked_lines(
    names: Names, sentences: list[Sentence], tags: Iterator[list[str]], is_gold: bool
) -> Iterator[str]:
    for (words, spans), own in zip(sentences, tags, strict=True):
        mended = Mender(names, [word.translate(folds()) for word in words], own, is_gold).mend(spans)
        yield json.dumps({"text": "".join(words), "spans": mended}, ensure_ascii=False) + "\n"


def write_tagged(directory: Path, out: Path, names: Names) -> None:
    """Gives each name its type's tag, unless People's Daily has a more telling one for it than `nz`."""
    tags = {word: TAGS[kind] for word, kind in names.types.items()}

    def tag_of(word: str, old: str) -> str:
        """The teacher of tags takes many rare nouns for names."""
        return tags.get(word, "n" if old in TYPES and names.listed.get(word) == "" else old)

    def retagged(pair: str) -> str:
        word, _, tag = pair.rpartition("/")
        folded = word.translate(folds())
        is_open = tag == "nz" or folded not in names.of_1998 or folded in names.companies
        return f"{word}/{tag_of(folded, tag)}" if is_open else pair

    lines = [
        line.split(" ") for line in (directory / "tagged.txt").read_text(encoding="utf-8").split("\n")[:-1]
    ]
    pairs = {pair: retagged(pair) for pair in set(itertools.chain.from_iterable(lines))}
    text = "".join(" ".join(pairs[pair] for pair in line) + "\n" for line in lines)
    (out / "tagged.txt").write_text(text, encoding="utf-8")
    rows = (
        line.split("\t") for line in (directory / "tagged-words.txt").read_text(encoding="utf-8").splitlines()
    )
    entries = tags | {word: tag_of(word, tag) for word, _, tag in rows}
    text = "".join(f"{word}\t1\t{tag}\n" for word, tag in entries.items())
    (out / "tagged-words.txt").write_text(text, encoding="utf-8")


def years(sentences: list[Sentence]) -> Iterator[str]:
    """Years in Han numerals, where the text has one in digits. The teacher of cuts parts those that hold a 〇."""
    places = [(words, at) for words, _ in sentences for at, word in enumerate(words) if YEAR.fullmatch(word)]
    chance = random.Random(1)
    for year, zero in itertools.product(YEARS, "〇零〇"):
        if "0" in str(year) or zero == "零":
            words, at = chance.choice(places)
            spelled = str(year).translate(str.maketrans("0123456789", f"{zero}一二三四五六七八九"))
            yield (
                " ".join([*words[max(at - AROUND, 0) : at], f"{spelled}年", *words[at + 1 : at + 1 + AROUND]])
                + "\n"
            )


def main(directory: Path, out: Path, data: Path, command: Path, model: Path) -> None:
    (out / "taught").mkdir(parents=True, exist_ok=True)
    news = sources.peoples_daily(directory, sources.TRAIN_BLOCKS)
    modern = taught(directory, out / "taught", data, command, model, news)
    old, new = modern.pop("1998"), list(itertools.chain.from_iterable(modern.values()))
    names = Names(directory, data, old + new, news)
    (out / "years.txt").write_text("".join(years(new)), encoding="utf-8")
    write_tagged(directory, out, names)
    with (out / "entities.jsonl").open("w", encoding="utf-8") as file:
        file.writelines(marked_lines(names, old, gold_tags(news, old, tags_of(command, model, old)), True))
        file.writelines(marked_lines(names, new, tags_of(command, model, new), False))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
