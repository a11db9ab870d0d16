"""The comparisons of Kruengkrai et al. (2009) and of Zhao and Marcus (2012).

The last table needs a command that was built with the cargo feature `ilp`.
"""

from collections.abc import Iterator

from .runner import Runner, Trained, table

SMALL = "ud-gsdsimp"
Row = list[str | float]


def small_ilp(runner: Runner, *flags: str) -> Trained:
    dev = runner.corpus(SMALL, "dev")
    return runner.train(SMALL, "segment", "ilp", "--dev", dev, *flags)


def hybrid(runner: Runner) -> str:
    rows: list[Row] = []
    for name in ("pd98", SMALL):
        model = runner.train(name, "joint", "hybrid")
        scores = runner.score(model, runner.corpus(name, "test"))
        rows.append([name, scores["f1"], scores["joint_f1"]])
    return table(["Corpus", "Segmentation F1", "Joint F1"], rows)


def policies(runner: Runner) -> str:
    published = ("--no-shared-positions", "--no-rare-words")
    error_driven = ("--policy", "error-driven")
    variants = {
        "Baseline, as published": published,
        "Error-driven, as published": (*published, *error_driven),
        "Baseline, shared positions": ("--no-rare-words",),
        "Baseline, default": (),
        "Error-driven, default": error_driven,
    }
    rows: list[Row] = []
    for name, flags in variants.items():
        model = runner.train(SMALL, "joint", "hybrid", "--epochs", "5", *flags)
        scores = runner.score(model, runner.corpus(SMALL, "test"))
        shown = ("f1", "joint_f1", "known_recall", "unknown_recall")
        unknown = runner.facts(model)["artificial unknown words"]
        figures = (scores[figure] for figure in shown)
        rows.append([name, unknown, *figures, f"{model.seconds:.0f}"])
    header = ["Policy", "Artificial unknown words", "Segmentation F1", "Joint F1"]
    return table([*header, "Known recall", "Unknown recall", "Training CPU s"], rows)


def ilp(runner: Runner) -> str:
    large = runner.train("pd98", "segment", "ilp")
    tests = [
        (SMALL, SMALL, small_ilp(runner), runner.corpus(SMALL, "test")),
        ("pd98", "pd98", large, runner.corpus("pd98", "test")),
        ("pd98", "PKU", large, runner.data / "sighan2005" / "pku_test_gold.utf8"),
    ]
    rows: list[Row] = [
        [trained_on, tested_on, runner.score(model, gold)["f1"]]
        for trained_on, tested_on, model, gold in tests
    ]
    return table(["Trained on", "Tested on", "F1"], rows)


def constraints(runner: Runner) -> str:
    shown = ("constraints", "dev constraint precision", "dev constraint recall")
    variants = [
        ("IB", (), "99.6 / 68.6"),
        ("BMES", ("--constraints", "bmes"), "98.9 / 56.6"),
    ]
    rows: list[Row] = []
    for labels, flags, paper in variants:
        facts = runner.facts(small_ilp(runner, *flags))
        rows.append([labels, *(facts[name] for name in shown), paper])
    return table(["Labels", "Constraints", "Precision", "Recall", "Paper"], rows)


def decoders(runner: Runner) -> str:
    raw, no_counts = ("--constraints", "none"), "--no-word-counts"
    variants = [
        ("Viterbi", "none", "off", ("--decoder", "viterbi"), "96.8"),
        ("ILP", "none", "off", (*raw, no_counts), "97.4"),
        ("ILP", "IB", "off", (no_counts,), "97.4"),
        ("ILP", "none", "on", raw, ""),
        ("ILP", "IB", "on", (), "97.5"),
        ("ILP", "BMES", "on", ("--constraints", "bmes"), ""),
    ]
    rows: list[Row] = []
    for decoder, labels, counts, flags, paper in variants:
        scores = runner.score(small_ilp(runner, *flags), runner.corpus(SMALL, "test"))
        figures = (scores[name] for name in ("f1", "known_recall", "unknown_recall"))
        rows.append([decoder, labels, counts, *figures, paper])
    header = ["Decoder", "Constraints", "Word counts", "F1"]
    return table([*header, "Known recall", "Unknown recall", "Paper's F1"], rows)


def solvers(runner: Runner) -> str:
    rows: list[Row] = []
    for name, flags in (("Raw", ("--constraints", "none")), ("Constrained", ())):
        model = small_ilp(runner, *flags)
        variables = runner.facts(model)["dev variables a sentence"]
        for solver in ("HiGHS", "Lattice"):
            choice = ("--time", "--solver", solver.lower())
            scores = runner.score(model, runner.corpus(SMALL, "dev"), *choice)
            speed = f"{1000 * scores['segment_mb_per_second']:,.0f}"
            rows.append([name, solver, variables, scores["f1"], speed])
    return table(["Input", "Solver", "Variables a sentence", "F1", "kB/s"], rows)


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    for make in (hybrid, policies, ilp, constraints, decoders, solvers):
        yield make.__name__, make(runner)
