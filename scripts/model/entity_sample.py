"""The sentences that the teacher of entities reads, and what it finds in them."""

import functools
import json
import lzma
import random
import re
import subprocess
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from .entity_teacher import EntityTeacher, Span
from .standard import Tagged

# The characters taken from each file whose name starts so. Other text has few names, and shows what is none.
SHARES = {"news-crud": 4_500_000, "wiki": 2_000_000, "trad-drcd": 2_000_000, "news": 400_000, "": 60_000}
LONGEST = 160
SENTENCE = re.compile(r"[^。！？]+[。！？]*[”」）]?")


class Sentence(NamedTuple):
    words: list[str]
    spans: list[Span]


def sentences_of(lines: Iterable[str]) -> list[str]:
    return [found for line in lines for found in SENTENCE.findall(line) if len(found) <= LONGEST]


def sampled(raw: Path) -> list[str]:
    share = next(share for name, share in SHARES.items() if raw.name.startswith(name))
    lines = [" ".join(line.split()) for line in lzma.decompress(raw.read_bytes()).decode().split("\n")]
    count = min(len(lines), len(lines) * share // sum(map(len, lines)))
    return list(dict.fromkeys(sentences_of(random.Random(1).sample(lines, count))))


def words_of(command: Path, model: Path, texts: list[str]) -> list[list[str]]:
    """Each text's tokens, with its spaces among them."""
    flags = ["segment", "--encoding", "utf-8", "--model", str(model)]
    text = "".join(text + "\n" for text in texts).encode()
    output = subprocess.run([command, *flags], input=text, stdout=subprocess.PIPE, check=True).stdout.decode()
    return [with_spaces(text, line.split()) for text, line in zip(texts, output.split("\n"), strict=False)]


def with_spaces(text: str, words: list[str]) -> list[str]:
    tokens, at = [], 0
    for word in words:
        start = text.index(word, at)
        tokens += [text[at:start], word] if start > at else [word]
        at = start + len(word)
    return tokens


def taught(
    directory: Path, out: Path, data: Path, command: Path, model: Path, news: list[Tagged]
) -> dict[str, list[Sentence]]:
    """The sentences of each source. Labelling is slow, so its results stay in `out`."""
    teacher = functools.cache(lambda: EntityTeacher(directory))
    texts: dict[str, Callable[[], list[str]]] = {
        "1998": lambda: sentences_of("".join(word for word, _ in line) for line in news)
    }
    for raw in sorted(data.glob("modern/*.txt.xz"), reverse=True):
        texts[raw.name.removesuffix(".txt.xz")] = functools.partial(sampled, raw)
    found = {}
    for name, read in texts.items():
        path = out / f"{name}.json"
        if not path.exists():
            words = [own for own in words_of(command, model, read()) if own]
            rows = list(zip(words, teacher().spans(words), strict=True))
            path.write_text(json.dumps(rows, ensure_ascii=False), encoding="utf-8")
        rows = json.loads(path.read_text(encoding="utf-8"))
        found[name] = [Sentence(words, [(a, b, kind) for a, b, kind in spans]) for words, spans in rows]
    return found
