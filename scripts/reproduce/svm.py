"""The comparisons of Wu, Yang and Lee (2010)."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from .claims import better, bootstrap, fact, verdicts
from .runner import SMALL, Row, Runner, Trained, save, table

CHUNKS = "conll2000"
COSTS = ("0.025", "0.05", "0.1", "0.25", "0.5", "1.25")
# Each task's corpus and figure.
TASKS = {"segment": (SMALL, "f1"), "chunk": (CHUNKS, "chunk_f1")}


def on_dev(runner: Runner, task: str, cost: str) -> float:
    """CoNLL-2000 has no dev file, so the last quarter of its training file stands in."""
    corpus, figure = TASKS[task]
    if task == "chunk":
        train, dev = runner.folds(corpus, 4)[-1]
    else:
        train, dev = (runner.corpus(corpus, part) for part in ("train", "dev"))
    return runner.score(runner.train(train, task, "svm", "--cost", cost), dev)[figure]


def tuned(runner: Runner, task: str) -> tuple[str, str]:
    return "--cost", max(COSTS, key=lambda cost: on_dev(runner, task, cost))


def costs(runner: Runner) -> str:
    rows: list[Row] = [[task, *(on_dev(runner, task, cost) for cost in COSTS)] for task in TASKS]
    return table(["Cost", *COSTS], rows)


def svm_seeds(runner: Runner, task: str, *flags: str | Path) -> list[Trained]:
    return runner.seeds(TASKS[task][0], task, "svm", *tuned(runner, task), *flags)


def chunker_seeds(runner: Runner) -> dict[str, list[Trained]]:
    return {
        "SVM": svm_seeds(runner, "chunk"),
        "CRF": runner.seeds(CHUNKS, "chunk", "crf"),
        "SVM-HMM": runner.seeds(CHUNKS, "chunk", "crf", "--loss", "hinge"),
    }


def chunkers(runner: Runner) -> str:
    test, models = runner.corpus(CHUNKS, "test"), chunker_seeds(runner)
    flags = (*tuned(runner, "chunk"), "--second-pass")
    models["SVM, second pass"] = [runner.train(CHUNKS, "chunk", "svm", *flags)]
    paper = {"SVM": "94.51 / 94.95", "CRF": "93.67 / 93.93", "SVM-HMM": "93.90 / 94.20"}
    rows: list[Row] = [
        [
            name,
            runner.mean(seeds, test, "chunk_f1"),
            runner.mean(seeds, test, "noun_phrase_f1"),
            paper.get(name, ""),
            f"{mean(model.seconds for model in seeds):.0f}",
        ]
        for name, seeds in models.items()
    ]
    return table(["Chunker", "F1", "Noun phrases", "Paper", "Training, s"], rows)


def variant_f1(runner: Runner, task: str, **settings: str) -> float:
    """The SVM's test score. A setting that is the default reuses the default model."""
    (corpus, figure), cost = TASKS[task], tuned(runner, task)
    usual = runner.facts(runner.train(corpus, task, "svm", *cost))
    changed = [(f"--{k}", value) for k, value in settings.items() if usual[k] != value]
    flags = [part for pair in changed for part in pair]
    model = runner.train(corpus, task, "svm", *cost, *flags)
    return runner.score(model, runner.corpus(corpus, "test"))[figure]


def orders(runner: Runner) -> str:
    def row(order: str) -> Row:
        ways = [(task, way) for task in TASKS for way in ("forward", "backward")]
        found = (variant_f1(runner, t, order=order, direction=w) for t, w in ways)
        return [order, *found]

    header = ["Segmenting, forward", "backward", "Chunking, forward", "backward"]
    return table(["Order", *header], map(row, ("0", "1", "2", "greedy")))


def schemes(runner: Runner) -> str:
    names = ("iob1", "iob2", "ioe1", "ioe2", "bmes", "six", "b-bies", "e-bies")

    def row(name: str) -> Row:
        return [name, *(variant_f1(runner, task, scheme=name) for task in TASKS)]

    return table(["Scheme", "Segmenting", "Chunking"], map(row, names))


def raw_test_text(runner: Runner) -> tuple[str, Path]:
    """The flag that counts accessor variety in the test text too, as the paper does."""
    sentences = []
    for block in runner.corpus(SMALL, "test").read_text(encoding="utf-8").split("\n\n"):
        rows = (line.split("\t") for line in block.splitlines())
        sentences.append("".join(row[1] for row in rows if row[0].isdigit()))
    path = runner.work / SMALL / "raw-test.txt"
    path.parent.mkdir(exist_ok=True)
    save(path, "\n".join(sentences))
    return "--raw-text", path


def additions(runner: Runner) -> str:
    cost, raw = tuned(runner, "segment"), raw_test_text(runner)
    full: list[str | Path] = [*raw, "--second-pass", "--scheme", "e-bies"]
    variants: list[tuple[str, list[str | Path], list[str]]] = [
        ("Neither", [*cost], []),
        ("Accessor variety", [*cost, "--accessor-variety"], []),
        ("Accessor variety, with the raw test text", [*cost, *raw], []),
        ("Second pass", [*cost, "--second-pass"], []),
        ("The paper's full system", [*full, "--cost", "1.25"], ["--consistent"]),
    ]

    def row(name: str, flags: list[str | Path], after: list[str]) -> Row:
        model = runner.train(SMALL, "segment", "svm", *flags)
        found = runner.score(model, runner.corpus(SMALL, "test"), *after)
        return [name, found["f1"], found["unknown_recall"], f"{model.seconds:.0f}"]

    header = ["SVM segmenter", "F1", "Unknown recall", "Training, s"]
    return table(header, (row(*variant) for variant in variants))


def claims(runner: Runner) -> str:
    def claim(
        text: str,
        task: str,
        paper: float | None,
        models: list[Trained],
        rivals: list[Trained],
    ) -> Row:
        corpus, figure = TASKS[task]
        gain = bootstrap(runner, models, rivals, runner.corpus(corpus, "test"), figure)
        return better(text, corpus, paper, gain)

    def segmenter(*flags: str | Path) -> list[Trained]:
        return svm_seeds(runner, "segment", *flags)

    svm, crf, hinge = chunker_seeds(runner).values()
    reached = runner.mean(svm, runner.corpus(CHUNKS, "test"), "chunk_f1")
    quicker = sum(m.seconds for m in crf) / sum(m.seconds for m in svm)
    raw = raw_test_text(runner)
    field = runner.seeds(SMALL, "segment", "crf", *raw)
    ends, begins = (segmenter("--scheme", name) for name in ("e-bies", "b-bies"))
    first = segmenter("--order", "1")
    rows = [
        fact("The SVM's chunk F1", CHUNKS, "94.51", f"{reached:.2f}", reached >= 94.51),
        claim("It chunks better than a CRF", "chunk", 0.84, svm, crf),
        claim("It chunks better than SVM-HMM", "chunk", 0.61, svm, hinge),
        fact("It trains faster than a CRF", CHUNKS, "6x", f"{quicker:.1f}x", quicker > 1),
        claim("It cuts better than a CRF", "segment", 0.1, segmenter(*raw), field),
        claim("Order 0 cuts better than order 1", "segment", None, segmenter(), first),
        claim("E-BIES cuts better than B-BIES", "segment", 0.03, ends, begins),
    ]
    return verdicts(rows)


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    for make in (costs, orders, schemes, additions, claims, chunkers):
        yield make.__name__, make(runner)
