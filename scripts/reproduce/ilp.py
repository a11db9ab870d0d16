"""Zhao and Marcus (2012), the segmenter.

The last two tables need a command that was built with the cargo feature `ilp`.
"""

from collections.abc import Iterator

from .claims import better, bootstrap, fact, level, verdicts
from .runner import SMALL, Row, Runner, Scores, Trained, table

RAW = ("--constraints", "none")
BMES = ("--constraints", "bmes")
NO_COUNTS = "--no-word-counts"
VITERBI = ("--decoder", "viterbi")


def seeds(runner: Runner, *flags: str) -> list[Trained]:
    return runner.seeds(SMALL, "segment", "ilp", *flags)


def surveyed(runner: Runner, *flags: str) -> Trained:
    """A model that recorded what its constraints do on the dev file."""
    dev = runner.corpus(SMALL, "dev")
    return runner.train(SMALL, "segment", "ilp", "--dev", dev, *flags)


def constraints(runner: Runner) -> str:
    shown = ("constraints", "dev constraint precision", "dev constraint recall")
    rows: list[Row] = []
    for labels, flags, paper in [("IB", (), "99.6 / 68.6"), ("BMES", BMES, "98.9 / 56.6")]:
        facts = runner.facts(surveyed(runner, *flags))
        rows.append([labels, *(facts[name] for name in shown), paper])
    return table(["Labels", "Constraints", "Precision", "Recall", "Paper"], rows)


def decoders(runner: Runner) -> str:
    variants = [
        ("Viterbi", "none", "off", VITERBI, "96.8"),
        ("ILP", "none", "off", (*RAW, NO_COUNTS), "97.4"),
        ("ILP", "IB", "off", (NO_COUNTS,), "97.4"),
        ("ILP", "none", "on", RAW, "97.5"),
        ("ILP", "IB", "on", (), ""),
        ("ILP", "BMES", "on", BMES, ""),
    ]
    test, shown = runner.corpus(SMALL, "test"), ("f1", "known_recall", "unknown_recall")
    rows: list[Row] = []
    for decoder, labels, counts, flags, paper in variants:
        figures = (runner.mean(seeds(runner, *flags), test, name) for name in shown)
        rows.append([decoder, labels, counts, *figures, paper])
    header = ["Decoder", "Constraints", "Word counts", "F1"]
    return table([*header, "Known recall", "Unknown recall", "Paper's F1"], rows)


def by_highs(runner: Runner, *flags: str) -> Scores:
    model, dev = surveyed(runner, *flags), runner.corpus(SMALL, "dev")
    return runner.score(model, dev, "--time", "--solver", "highs")


def solvers(runner: Runner) -> str:
    rows: list[Row] = []
    for name, flags in (("Raw", RAW), ("Constrained", ())):
        model, highs = surveyed(runner, *flags), by_highs(runner, *flags)
        variables = runner.facts(model)["dev variables a sentence"]
        lattice = runner.score(model, runner.corpus(SMALL, "dev"))["f1"]
        speed = f"{1000 * highs['segment_mb_per_second']:.0f}"
        rows.append([name, variables, lattice, highs["f1"], speed])
    header = ["Input", "Variables a sentence", "F1, lattice", "F1, HiGHS"]
    return table([*header, "HiGHS, kB/s"], rows)


def claims(runner: Runner) -> str:
    test = runner.corpus(SMALL, "test")
    plain, pruned = seeds(runner, *RAW, NO_COUNTS), seeds(runner, NO_COUNTS)
    words = bootstrap(runner, plain, seeds(runner, *VITERBI), test, "f1")
    counts = bootstrap(runner, seeds(runner, *RAW), plain, test, "f1")
    pruning = bootstrap(runner, pruned, plain, test, "f1")
    ib, bmes = (
        float(runner.facts(surveyed(runner, *flags))["dev constraint precision"]) for flags in ((), BMES)
    )
    slow, fast = (by_highs(runner, *f)["segment_mb_per_second"] for f in (RAW, ()))
    precise = "IB constraints are more precise than BMES"
    quicker = "Constraints speed the solver up a hundredfold"
    rows = [
        better("The program beats a character tagger", SMALL, 0.6, words),
        better("Word counts add to it", SMALL, 0.1, counts),
        level("Constraints leave F1 as it is", SMALL, 0.0, pruning),
        fact(precise, SMALL, "+0.70", f"{ib - bmes:+.2f}", ib > bmes),
        fact(quicker, SMALL, "107x", f"{fast / slow:.0f}x", fast >= 50 * slow),
    ]
    return verdicts(rows)


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    for make in (constraints, decoders, solvers, claims):
        yield make.__name__, make(runner)
