"""Judging a paper's claims. docs/methods/README.md states the rules."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .runner import Row, Runner, Trained, table

FOLDS = 10
# Student's t for a two-sided 95% interval over that many folds.
T_95 = 2.262
# Two systems are level if they differ by less than this many points.
LEVEL = 0.3


@dataclass(frozen=True)
class Gain:
    """A difference in points, with its 95% interval."""

    points: float
    low: float
    high: float
    every_run_gains: bool
    every_run_loses: bool

    def __str__(self) -> str:
        return f"{self.points:+.2f} ({self.low:+.2f} to {self.high:+.2f})"


def bootstrap(
    runner: Runner,
    models: Sequence[Trained],
    rivals: Sequence[Trained],
    gold: Path,
    figure: str,
) -> Gain:
    """The median of the seeds' paired tests. A lone rival stands for all its seeds."""
    runs = []
    for number, model in enumerate(models):
        rival = rivals[number % len(rivals)]
        scores = runner.score(model, gold, "--against", rival.path)
        runs.append([scores[f"{figure}_{part}"] for part in ("gain", "low", "high")])
    runs.sort()
    points, low, high = runs[len(runs) // 2]
    return Gain(points, low, high, runs[0][0] > 0, runs[-1][0] < 0)


def over_folds(scores: Sequence[float], rivals: Sequence[float]) -> Gain:
    """The paired t-test of a cross-validation."""
    gains = [score - rival for score, rival in zip(scores, rivals, strict=True)]
    mean, error = statistics.mean(gains), statistics.stdev(gains) / FOLDS**0.5
    return Gain(mean, mean - T_95 * error, mean + T_95 * error, mean > 0, mean < 0)


def better(claim: str, data: str, paper: float | None, gain: Gain) -> Row:
    """A claim that one system beats another, by `paper` points if the paper says."""
    if gain.low > 0 and gain.every_run_gains:
        verdict = "Held"
    elif (gain.high < 0 and gain.every_run_loses) or (paper and gain.high < paper):
        verdict = "Not held"
    else:
        verdict = "Undecided"
    return [claim, data, f"{paper:+.2f}" if paper else "", str(gain), verdict]


def level(claim: str, data: str, paper: float, gain: Gain) -> Row:
    """A claim that two systems do not differ."""
    if -LEVEL < gain.low and gain.high < LEVEL:
        verdict = "Held"
    elif (gain.low > 0 and gain.every_run_gains) or (gain.high < 0 and gain.every_run_loses):
        verdict = "Not held"
    else:
        verdict = "Undecided"
    return [claim, data, f"{paper:+.2f}", str(gain), verdict]


def fact(claim: str, data: str, paper: str, ours: str, holds: bool) -> Row:
    """A claim about a count or a speed, which needs no test."""
    return [claim, data, paper, ours, "Held" if holds else "Not held"]


def verdicts(rows: Iterable[Row]) -> str:
    return table(["The paper's claim", "Our data", "Paper", "Ours", "Verdict"], rows)
