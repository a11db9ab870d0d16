"""Training and scoring through the command, and laying the results out as Markdown."""

import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

Scores = dict[str, float]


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
    """Models are kept here, and are not trained twice."""

    def corpus(self, name: str, part: str) -> Path:
        """The `train`, `dev` or `test` file of a corpus."""
        suffix = "conllu" if name.startswith("ud-") else "txt"
        return self.data / name / f"{part}.{suffix}"

    def run(self, *arguments: str | Path) -> str:
        done = subprocess.run(
            [self.command, *arguments], check=True, stdout=subprocess.PIPE, text=True
        )
        return done.stdout

    def train(
        self, corpus: str | Path, task: str, method: str, *flags: str | Path
    ) -> Trained:
        """Trains on a named corpus's `train` file, or on the file given."""
        source = corpus if isinstance(corpus, Path) else self.corpus(corpus, "train")
        arguments = ["--task", task, "--method", method, *map(str, flags), str(source)]
        digest = hashlib.sha256(" ".join(arguments).encode()).hexdigest()[:8]
        path = self.work / f"{source.parent.name}-{task}-{method}-{digest}.duanci"
        usage = path.with_suffix(".json")
        if not (path.exists() and usage.exists()):
            print("training", *arguments, file=sys.stderr)
            line = [str(self.command), "train", "-q", "--out", str(path), *arguments]
            _, status, used = os.wait4(os.posix_spawn(line[0], line, os.environ), 0)
            if status != 0:
                sys.exit("training failed")
            spent = [used.ru_utime + used.ru_stime, used.ru_maxrss / 1e3]
            usage.write_text(json.dumps(spent))
        return Trained(path, *json.loads(usage.read_text()))

    def pack(self, segmenter: Trained, tagger: Trained) -> Trained:
        path = self.work / f"{segmenter.path.stem}+{tagger.path.stem}.duanci"
        parts = ("--segmenter", segmenter.path, "--tagger", tagger.path)
        self.run("pack", *parts, "--out", path)
        peak = max(segmenter.peak_megabytes, tagger.peak_megabytes)
        return Trained(path, segmenter.seconds + tagger.seconds, peak)

    def score(self, model: Trained, gold: Path, *flags: str | Path) -> Scores:
        output = self.run("eval", "--json", "--model", model.path, *flags, gold)
        scores: Scores = json.loads(output)
        return scores

    def facts(self, model: Trained) -> dict[str, str]:
        """What training recorded in the model."""
        lines = self.run("info", model.path).splitlines()
        pairs = (line.strip().partition(": ") for line in lines)
        return {name: value for name, _, value in pairs}


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> str:
    def line(cells: Iterable[str | float]) -> str:
        shown = (f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells)
        return f"| {' | '.join(shown)} |\n"

    return line(header) + line("---" for _ in header) + "".join(map(line, rows))
