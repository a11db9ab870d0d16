"""The text and the word list that the built-in tagger learns from."""

import json
import random
import re
import subprocess
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

from .cut_teacher import folds
from .segmenter_text import SENTENCE_END
from .sources import jieba_lexicon
from .standard import Tagged, with_whole_names
from .tag_teacher import Teacher
from .word_lists import HAN, HAN_WORD

# A word that People's Daily lacks is shown this often, if the modern text has it that often.
SHOWINGS = 3
LONGEST_SENTENCE = 40
# Rarer words of the lists are left to the tagger's guess.
LEAST_LISTED = 4
LATIN = re.compile(f"[^{HAN}]*[A-Za-zＡ-Ｚａ-ｚ][^{HAN}]*")
HAS_HAN = re.compile(f"[{HAN}]")
# LAC's tags that Peking University's set lacks. Its `xc` is particles, interjections and sounds.
STANDARD_TAGS = {"nw": "nz", "xc": "o"}


def showing_sentences(modern: list[str], known: set[str]) -> list[list[str]]:
    """Sentences that between them show each new word a few times."""
    counts = Counter(word for line in modern for word in line.split())
    owed = {w: SHOWINGS for w, n in counts.items() if n >= SHOWINGS and w not in known and HAS_HAN.search(w)}
    chosen = []
    for line in random.Random(1).sample(modern, len(modern)):
        for words in map(str.split, SENTENCE_END.split(line)):
            if len(words) <= LONGEST_SENTENCE and not owed.keys().isdisjoint(words):
                chosen.append(words)
                for word in owed.keys() & words:
                    owed[word] -= 1
                    if not owed[word]:
                        del owed[word]
    return chosen


def remembered(path: Path, work: Callable[[], list[list[str]]]) -> list[list[str]]:
    if not path.exists():
        path.write_text(json.dumps(work()))
    result: list[list[str]] = json.loads(path.read_text())
    return result


def tags_of_1998(command: Path, sentences: list[list[str]]) -> list[list[str]]:
    """What the model of People's Daily alone says."""
    model = Path(__file__).parents[2] / "models" / "pku-1998.duanci"
    text = "".join(" ".join(words) + "\n" for words in sentences).encode()
    flags = ["tag", "--words", "--format", "jsonl", "--encoding", "utf-8", "--model", str(model)]
    output = subprocess.run([command, *flags], input=text, stdout=subprocess.PIPE, check=True).stdout
    return [[token["tag"] for token in json.loads(line)] for line in output.splitlines()]


class Labeller:
    """Words of People's Daily keep its standard's tags, and new words get the teacher's."""

    def __init__(self, directory: Path, news: list[Tagged]) -> None:
        self.known = {word.translate(folds()) for line in news for word, _ in line}
        rows = (line.split() for line in jieba_lexicon(directory).splitlines())
        self.idioms = {word for word, _, tag in rows if tag == "i" and len(word) == 4}

    def tag(self, word: str, old: str, taught: str) -> str:
        if LATIN.fullmatch(word):
            return "nx"
        # LAC has other rules for numerals, and no tags for idioms.
        if word in self.known or not HAS_HAN.search(word) or word[0].isdigit() or taught in ("w", "u"):
            return old
        if word in self.idioms and old in ("i", "l"):
            return "i"
        return old if taught == "xc" and old in ("e", "y") else STANDARD_TAGS.get(taught, taught)


def write(
    directory: Path, command: Path, modern: list[str], listed: dict[str, int], news: list[Tagged]
) -> list[str]:
    """Writes the corpus and the word list, and returns the words that are people's names."""
    labeller, teacher = Labeller(directory, news), Teacher(directory)
    sentences = remembered(directory / "shown.json", lambda: showing_sentences(modern, labeller.known))
    seen = labeller.known.union(*sentences)
    unseen = [w for w, n in listed.items() if n >= LEAST_LISTED and w not in seen and HAN_WORD.fullmatch(w)]
    texts = sentences + [[word] for word in unseen]
    taught = remembered(directory / "taught.json", lambda: teacher.tag(texts))
    rows = zip(texts, tags_of_1998(command, texts), taught, strict=True)
    # A word that starts with a combining mark is read as a part of the one before it.
    whole = (row for row in rows if len(row[0]) == len(row[1]))
    tagged = [[(w, labeller.tag(w, old, new)) for w, old, new in zip(*row, strict=True)] for row in whole]
    shown = len(tagged) - len(unseen)
    corpus = [[(w, "nx" if LATIN.fullmatch(w) else t) for w, t in line] for line in news] + tagged[:shown]
    lines = (" ".join(f"{word}/{tag}" for word, tag in line) + "\n" for line in corpus)
    (directory / "tagged.txt").write_text("".join(lines), encoding="utf-8")
    entries = (f"{word}\t{listed[word]}\t{tag}\n" for [(word, tag)] in tagged[shown:])
    (directory / "tagged-words.txt").write_text("".join(entries), encoding="utf-8")

    votes: defaultdict[str, int] = defaultdict(int)
    for word, tag in (pair for line in [*map(with_whole_names, news), *tagged] for pair in line):
        votes[word] += 1 if tag == "nr" else -1
    return sorted(word for word, lead in votes.items() if lead > 0 and HAN_WORD.fullmatch(word))
