"""The comparisons of Ng and Low (2004), by cross-validation as in the paper."""

from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean

from .claims import FOLDS, better, level, over_folds, verdicts
from .runner import SEEDS, SMALL, Row, Runner, Scores, Trained, table

System = Callable[[Runner, Path, int], Trained]
"""Trains on a file with a seed."""

DATA = f"{SMALL}, {FOLDS} folds"


def maxent(task: str, *flags: str) -> System:
    return lambda runner, corpus, seed: runner.train(corpus, task, "maxent", *flags, seed=seed)


def pipeline(tagger: System) -> System:
    return lambda runner, corpus, seed: runner.pack(
        SEGMENTER(runner, corpus, seed), tagger(runner, corpus, seed)
    )


PLAIN = maxent("segment", "--no-word-context", "--no-types")
PUBLISHED = maxent("segment", "--word-weight", "1")
SEGMENTER = maxent("segment")
BY_WORDS = pipeline(maxent("tag", "--unit", "word"))
BY_CHARACTERS = pipeline(maxent("tag"))
AT_ONCE = maxent("joint")


def cross_validate(runner: Runner, system: System, *flags: str) -> list[Scores]:
    """The scores of each fold. The folds take the seeds in turn."""
    return [
        runner.score(system(runner, rest, SEEDS[fold % len(SEEDS)]), held, *flags)
        for fold, (rest, held) in enumerate(runner.folds(SMALL, FOLDS))
    ]


def by_fold(runner: Runner, system: System, figure: str, *flags: str) -> list[float]:
    return [scores[figure] for scores in cross_validate(runner, system, *flags)]


def tuning(runner: Runner) -> str:
    def on_dev(*flags: str) -> float:
        model = runner.train(SMALL, "segment", "maxent", *flags)
        return runner.score(model, runner.corpus(SMALL, "dev"))["f1"]

    weights = ("0.1", "0.25", "0.5", "1")
    rows: list[Row] = [
        [cutoff, *(on_dev("--cutoff", cutoff, "--word-weight", w) for w in weights)] for cutoff in ("1", "2")
    ]
    return table(["Cutoff", *(f"Word weight {weight}" for weight in weights)], rows)


def features(runner: Runner) -> str:
    variants = {
        "Characters alone": PLAIN,
        "All features, word context at full weight": PUBLISHED,
        "All features (default)": SEGMENTER,
    }
    rows: list[Row] = [
        [
            name,
            mean(by_fold(runner, system, "f1")),
            mean(by_fold(runner, system, "f1", "--consistent")),
            mean(by_fold(runner, system, "unknown_recall")),
        ]
        for name, system in variants.items()
    ]
    return table(["Features", "F1", "F1, consistent", "Unknown recall"], rows)


def architectures(runner: Runner) -> str:
    systems = [
        ("One at a time, by words", BY_WORDS, "84.1"),
        ("One at a time, by characters", BY_CHARACTERS, "91.7"),
        ("All at once", AT_ONCE, "91.9"),
    ]
    figures = ("character_tag_accuracy", "f1", "joint_f1")
    rows: list[Row] = [
        [name, paper, *(mean(by_fold(runner, system, figure)) for figure in figures)]
        for name, system, paper in systems
    ]
    return table(["Architecture", "Paper", "By character", "Word F1", "Joint F1"], rows)


def claims(runner: Runner) -> str:
    plain, published, tuned, joint = (
        by_fold(runner, system, "f1") for system in (PLAIN, PUBLISHED, SEGMENTER, AT_ONCE)
    )
    consistent = by_fold(runner, SEGMENTER, "f1", "--consistent")
    words, characters, at_once = (
        by_fold(runner, system, "character_tag_accuracy") for system in (BY_WORDS, BY_CHARACTERS, AT_ONCE)
    )
    gains = [
        ("Word context, punctuation and types raise F1", 0.4, published, plain),
        ("The same, with word context scaled down", 0.4, tuned, plain),
        ("The consistency step raises F1", 0.3, consistent, tuned),
        ("Tagging by characters beats tagging by words", 7.6, characters, words),
        ("All at once tags better than one at a time", 0.2, at_once, characters),
    ]
    rows = [better(claim, DATA, paper, over_folds(scores, rivals)) for claim, paper, scores, rivals in gains]
    rows.append(level("It cuts no better", DATA, 0.1, over_folds(joint, tuned)))
    return verdicts(rows)


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    for make in (tuning, features, architectures, claims):
        yield make.__name__, make(runner)
