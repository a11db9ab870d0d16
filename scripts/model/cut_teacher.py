"""Cutting raw text with wapic, the slower model that teaches ours."""

import functools
import lzma
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

TRADITIONAL = Path(__file__).parents[2] / "crates/core/unicode/traditional.txt"
BATCH = 20_000


@functools.cache
def teacher() -> Any:
    return import_module("wapic").Segmenter()


@functools.cache
def folds() -> dict[int, str]:
    lines = TRADITIONAL.read_text(encoding="utf-8").splitlines()
    return {ord(line[0]): line[1] for line in lines if not line.startswith("#")}


def cut(texts: Sequence[str]) -> list[list[str]]:
    """The teacher's words for each text. It knows simplified characters only."""
    words: list[list[str]] = []
    for start in range(0, len(texts), BATCH):
        batch = [text.translate(folds()) for text in texts[start : start + BATCH]]
        words += teacher().segment_batch(batch)
    return words


def with_spaces(line: str, words: list[str]) -> str:
    """The words parted by spaces, or by a tab where the line had white space."""
    pieces = []
    at = 0
    for word in words:
        start = at
        while line[at].isspace():
            at += 1
        pieces += ["\t" if at > start else " ", word]
        at += len(word)
    return "".join(pieces[1:])


def cut_file(raw: Path, out: Path) -> None:
    """Writes the teacher's cut of a compressed file, unless that is done already."""
    if out.exists():
        return
    text = lzma.decompress(raw.read_bytes()).decode()
    lines = [" ".join(line.split()) for line in text.split("\n") if line.strip()]
    rows = (with_spaces(*pair) + "\n" for pair in zip(lines, cut(lines), strict=True))
    unfinished = out.with_suffix(".part")
    unfinished.write_text("".join(rows), encoding="utf-8")
    unfinished.rename(out)
