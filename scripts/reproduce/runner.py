"""Training and scoring through the command, and laying the results out as Markdown."""

import hashlib
import json
import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

Scores = dict[str, float]
Row = list[str | float]

SMALL = "ud-gsdsimp"
SEEDS = (1, 2, 3)
UNTAGGED = re.compile(r"^\d+(\t[^\t]*){3}\t_\t", re.MULTILINE)
# The papers know nothing of the later text rules.
RULES = ("--text-rules", "1")


@dataclass(frozen=True)
class Trained:
    path: Path
    seconds: float
    """Processor time, summed over threads."""
    peak_megabytes: float

    @property
    def megabytes(self) -> float:
        return self.path.stat().st_size / 1e6


@dataclass(frozen=True)
class Runner:
    command: Path
    data: Path
    work: Path
    """Models and scores are kept here, so that a run that was stopped can go on."""

    def corpus(self, name: str, part: str) -> Path:
        """The `train`, `dev` or `test` file of a corpus."""
        suffix = "conllu" if name.startswith("ud-") else "txt"
        return self.data / name / f"{part}.{suffix}"

    def folds(self, name: str, count: int) -> list[tuple[Path, Path]]:
        """For each stretch of a training file of columns: the rest, and the stretch."""
        source = self.corpus(name, "train")
        sentences = source.read_text(encoding="utf-8").strip().split("\n\n")
        # A few have a word without a tag, and so could not be scored.
        sentences = [text for text in sentences if not UNTAGGED.search(text)]
        folder = self.work / name
        folder.mkdir(exist_ok=True)

        def write(part: str, fold: int, chosen: list[str]) -> Path:
            path = folder / f"{part}-{fold + 1}-of-{count}{source.suffix}"
            if not path.exists():
                save(path, "\n\n".join(chosen) + "\n\n")
            return path

        def split(fold: int) -> tuple[Path, Path]:
            start, end = (at * len(sentences) // count for at in (fold, fold + 1))
            rest = write("rest", fold, sentences[:start] + sentences[end:])
            return rest, write("held", fold, sentences[start:end])

        return [split(fold) for fold in range(count)]

    def run(self, *arguments: str | Path) -> str:
        done = subprocess.run([self.command, *arguments], check=True, stdout=subprocess.PIPE, text=True)
        return done.stdout

    def remember(self, arguments: Sequence[str | Path], make: Callable[[], str]) -> str:
        path = self.work / f"result-{digest(arguments)}.txt"
        if not path.exists():
            save(path, make())
        return path.read_text(encoding="utf-8")

    def train(
        self,
        corpus: str | Path,
        task: str,
        method: str,
        *flags: str | Path,
        seed: int = 1,
    ) -> Trained:
        """Trains on a named corpus's `train` file, or on the file given."""
        source = corpus if isinstance(corpus, Path) else self.corpus(corpus, "train")
        arguments = ["--task", task, "--method", method, "--seed", str(seed)]
        given = [*arguments, *flags, source]
        name = f"{source.parent.name}-{task}-{method}-{digest(given)}.duanci"
        path = self.work / name
        usage = path.with_suffix(".json")
        if not (path.exists() and usage.exists()):
            print("training", *given, file=sys.stderr)
            line = [self.command, "train", "-q", "--out", path, *RULES, *given]
            save(usage, json.dumps(spend(line)))
        return Trained(path, *json.loads(usage.read_text()))

    def seeds(self, corpus: str | Path, task: str, method: str, *flags: str | Path) -> list[Trained]:
        return [self.train(corpus, task, method, *flags, seed=seed) for seed in SEEDS]

    def pack(self, segmenter: Trained, tagger: Trained) -> Trained:
        path = self.work / f"{segmenter.path.stem}+{tagger.path.stem}.duanci"
        if not path.exists():
            parts = ("--segmenter", segmenter.path, "--tagger", tagger.path)
            self.run("pack", *parts, "--out", path)
        peak = max(segmenter.peak_megabytes, tagger.peak_megabytes)
        return Trained(path, segmenter.seconds + tagger.seconds, peak)

    def score(self, model: Trained, gold: Path, *flags: str | Path) -> Scores:
        line = ("eval", "--json", "--model", model.path, *flags, gold)
        scores: Scores = json.loads(self.remember(line, lambda: self.run(*line)))
        return scores

    def mean(self, models: Sequence[Trained], gold: Path, figure: str) -> float:
        return sum(self.score(model, gold)[figure] for model in models) / len(models)

    def facts(self, model: Trained) -> dict[str, str]:
        """What training recorded in the model."""
        lines = self.run("info", model.path).splitlines()
        pairs = (line.strip().partition(": ") for line in lines)
        return {name: value for name, _, value in pairs}


def digest(arguments: Iterable[str | Path]) -> str:
    """Names a command line, wherever the corpora and the models lie."""

    def brief(part: str | Path) -> str:
        if isinstance(part, str):
            return part
        return part.name if part.suffix == ".duanci" else "/".join(part.parts[-2:])

    return hashlib.sha256(" ".join(map(brief, arguments)).encode()).hexdigest()[:12]


def save(path: Path, text: str) -> None:
    """Writes a file whole or not at all."""
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def spend(line: Sequence[str | Path]) -> tuple[float, float]:
    """Runs a command, and gives its processor seconds and its peak megabytes."""
    words = list(map(str, line))
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    process = os.posix_spawn(words[0], words, os.environ, file_actions=silence)
    _, status, used = os.wait4(process, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(words)}")
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1e3


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> str:
    def line(cells: Iterable[str | float]) -> str:
        shown = (f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells)
        return f"| {' | '.join(shown)} |\n"

    return line(header) + line("---" for _ in header) + "".join(map(line, rows))
