"""The comparisons of Kruengkrai et al. (2009)."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from .claims import better, bootstrap, over_folds, verdicts
from .maxent import AT_ONCE, DATA, by_fold
from .runner import SEEDS, SMALL, Row, Runner, Trained, table

PUBLISHED = ("--no-shared-positions", "--no-rare-words")
BASELINE = ("--policy", "baseline", *PUBLISHED)
ERROR_DRIVEN = ("--policy", "error-driven", *PUBLISHED)
THRESHOLDS = ("1", "2", "3", "4", "5")


def hybrid(runner: Runner, corpus: str | Path, seed: int, threshold: str, *flags: str) -> Trained:
    settings = ("--epochs", "5", "--cutoff", threshold, *flags)
    return runner.train(corpus, "joint", "hybrid", *settings, seed=seed)


def seeds(runner: Runner, threshold: str, *flags: str) -> list[Trained]:
    return [hybrid(runner, SMALL, seed, threshold, *flags) for seed in SEEDS]


def on_dev(runner: Runner, threshold: str, *flags: str) -> float:
    model = hybrid(runner, SMALL, 1, threshold, *flags)
    return runner.score(model, runner.corpus(SMALL, "dev"))["joint_f1"]


def tuned(runner: Runner, *flags: str) -> str:
    return max(THRESHOLDS, key=lambda threshold: on_dev(runner, threshold, *flags))


def thresholds(runner: Runner) -> str:
    policies = {"Baseline": BASELINE, "Error-driven": ERROR_DRIVEN}
    rows: list[Row] = [
        [name, *(on_dev(runner, threshold, *flags) for threshold in THRESHOLDS)]
        for name, flags in policies.items()
    ]
    return table(["r", *THRESHOLDS], rows)


def policies(runner: Runner) -> str:
    variants = [
        ("Baseline, as published", tuned(runner, *BASELINE), BASELINE),
        ("Error-driven, as published", tuned(runner, *ERROR_DRIVEN), ERROR_DRIVEN),
        ("Baseline, with our features (default)", "3", ()),
    ]
    shown = ("f1", "joint_f1", "known_recall", "unknown_recall")
    rows: list[Row] = []
    for name, threshold, flags in variants:
        models, test = seeds(runner, threshold, *flags), runner.corpus(SMALL, "test")
        figures = (runner.mean(models, test, figure) for figure in shown)
        unknown = runner.facts(models[0])["artificial unknown words"]
        seconds = mean(model.seconds for model in models)
        rows.append([name, threshold, unknown, *figures, f"{seconds:.0f}"])
    header = ["Policy", "r", "Stand-ins", "Word F1", "Joint F1", "Known recall"]
    return table([*header, "Unknown recall", "Training, s"], rows)


def folded(runner: Runner, corpus: Path, seed: int) -> Trained:
    """The paper cross-validates its baseline policy alone, with r = 3."""
    return hybrid(runner, corpus, seed, "3", *BASELINE)


def folds(runner: Runner) -> str:
    def row(figure: str, name: str) -> Row:
        scores = by_fold(runner, folded, figure)
        return [name, mean(scores), min(scores), max(scores)]

    rows = [row("f1", "Word F1"), row("joint_f1", "Joint F1")]
    return table(["Baseline, as published", "Mean", "Worst fold", "Best fold"], rows)


def claims(runner: Runner) -> str:
    baseline = seeds(runner, tuned(runner, *BASELINE), *BASELINE)
    driven = seeds(runner, tuned(runner, *ERROR_DRIVEN), *ERROR_DRIVEN)
    test = runner.corpus(SMALL, "test")
    gains = {
        "The error-driven policy raises unknown words' recall": "unknown_recall",
        "It raises word F1": "f1",
        "It raises joint F1": "joint_f1",
    }
    rows = [
        better(claim, SMALL, None, bootstrap(runner, driven, baseline, test, figure))
        for claim, figure in gains.items()
    ]
    others = [threshold for threshold in THRESHOLDS if threshold != "3"]
    rival = max(others, key=lambda threshold: on_dev(runner, threshold, *BASELINE))
    pair = [seeds(runner, threshold, *BASELINE) for threshold in ("3", rival)]
    gain = bootstrap(runner, pair[0], pair[1], test, "joint_f1")
    rows.append(better(f"r = 3 is best (against r = {rival})", SMALL, None, gain))
    ours, theirs = (by_fold(runner, system, "f1") for system in (folded, AT_ONCE))
    claim = "It cuts better than Ng and Low's joint tagger"
    return verdicts([*rows, better(claim, DATA, None, over_folds(ours, theirs))])


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    for make in (thresholds, policies, folds, claims):
        yield make.__name__, make(runner)
