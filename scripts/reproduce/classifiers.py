"""The comparisons of Ng and Low (2004), and of Wu, Yang and Lee (2010)."""

from collections.abc import Iterator
from pathlib import Path

from .runner import Runner, Scores, Trained, table

SMALL = "ud-gsdsimp"
CHUNKS = "conll2000"
METHODS = ("maxent", "svm", "crf")
Row = list[str | float]


def score(runner: Runner, model: Trained, corpus: str, *flags: str) -> Scores:
    return runner.score(model, runner.corpus(corpus, "test"), *flags)


def pku(runner: Runner, model: Trained, *flags: str) -> Scores:
    return runner.score(model, runner.data / "sighan2005/pku_test_gold.utf8", *flags)


def segmenters(runner: Runner) -> str:
    def row(method: str) -> Row:
        small = score(runner, runner.train(SMALL, "segment", method), SMALL)
        model = runner.train("pd98", "segment", method)
        return [method, small["f1"], pku(runner, model)["f1"]]

    return table(["Method", "GSDSimp F1", "PKU F1"], map(row, METHODS))


def features(runner: Runner) -> str:
    variants = {
        "Characters alone": ["--no-word-context", "--no-types"],
        "With punctuation and types": ["--no-word-context"],
        "With word context too (default)": [],
        "The same at full weight": ["--word-weight", "1"],
        "Default, with cutoff 2": ["--cutoff", "2"],
    }

    def row(name: str, plain: Scores, consistent: Scores) -> Row:
        speed = plain["segment_mb_per_second"]
        return [name, plain["f1"], consistent["f1"], plain["unknown_recall"], speed]

    passes = ("--time", "--consistent")
    rows = []
    for name, flags in variants.items():
        model = runner.train(SMALL, "segment", "maxent", *flags)
        rows.append(row(name, *(score(runner, model, SMALL, flag) for flag in passes)))
    large = runner.train("pd98", "segment", "maxent")
    rows.append(row("Default, on PKU", *(pku(runner, large, flag) for flag in passes)))
    return table(["Features", "F1", "F1, consistent", "Unknown recall", "MB/s"], rows)


def architectures(runner: Runner) -> str:
    segmenter = runner.train(SMALL, "segment", "maxent")
    by_words = runner.train(SMALL, "tag", "maxent", "--unit", "word")
    by_characters = runner.train(SMALL, "tag", "maxent")
    models = [
        ("One at a time, by words", runner.pack(segmenter, by_words), "84.1"),
        ("One at a time, by characters", runner.pack(segmenter, by_characters), "91.7"),
        ("All at once", runner.train(SMALL, "joint", "maxent"), "91.9"),
    ]

    def row(name: str, model: Trained, paper: str) -> Row:
        found = score(runner, model, SMALL, "--time")
        names = ("character_tag_accuracy", "f1", "joint_f1", "tag_mb_per_second")
        return [name, paper, *(found[name] for name in names), model.seconds]

    header = ["Architecture", "Paper", "By character", "Word F1", "Joint F1", "MB/s"]
    return table([*header, "Training, s"], (row(*entry) for entry in models))


def learners(runner: Runner) -> str:
    tasks = [
        ("Chunking, CoNLL-2000", CHUNKS, "chunk", "chunk_f1", "94.51 / 93.67"),
        ("Segmenting, GSDSimp", SMALL, "segment", "f1", "93.86 / 93.76 (UPUC)"),
        ("Segmenting, pd98", "pd98", "segment", "f1", "96.22 / 96.11 (MSRA)"),
        ("Joint tagging, GSDSimp", SMALL, "joint", "joint_f1", ""),
    ]

    def row(name: str, corpus: str, task: str, figure: str, paper: str) -> Row:
        models = [runner.train(corpus, task, method) for method in ("svm", "crf")]
        scores = [score(runner, model, corpus)[figure] for model in models]
        return [name, *scores, *(model.seconds for model in models), paper]

    header = ["Task", "SVM F1", "CRF F1", "SVM training, s", "CRF training, s"]
    return table([*header, "Paper, SVM / CRF"], (row(*task) for task in tasks))


def svm_f1(runner: Runner, task: str, **settings: str) -> float:
    """The SVM's test score. A setting that is the default reuses the default model."""
    corpus, figure = (CHUNKS, "chunk_f1") if task == "chunk" else (SMALL, "f1")
    usual = runner.facts(runner.train(corpus, task, "svm"))
    changed = [(f"--{k}", value) for k, value in settings.items() if usual[k] != value]
    flags = [part for pair in changed for part in pair]
    return score(runner, runner.train(corpus, task, "svm", *flags), corpus)[figure]


def orders(runner: Runner) -> str:
    def row(order: str) -> Row:
        tasks, ways = ("segment", "chunk"), ("forward", "backward")
        found = (
            svm_f1(runner, t, order=order, direction=w) for t in tasks for w in ways
        )
        return [order, *found]

    header = [
        "Order",
        "Segmenting, forward",
        "backward",
        "Chunking, forward",
        "backward",
    ]
    return table(header, map(row, ("0", "1", "2", "greedy")))


def schemes(runner: Runner) -> str:
    names = ("iob1", "iob2", "ioe1", "ioe2", "bmes", "six", "b-bies", "e-bies")

    def row(name: str) -> Row:
        return [name, *(svm_f1(runner, t, scheme=name) for t in ("segment", "chunk"))]

    return table(["Scheme", "Segmenting", "Chunking"], map(row, names))


def raw_text(runner: Runner, gold: Path) -> Path:
    """The text of a CoNLL-U file without its segmentation."""
    sentences = []
    for block in gold.read_text(encoding="utf-8").split("\n\n"):
        rows = (line.split("\t") for line in block.splitlines())
        sentences.append("".join(row[1] for row in rows if row[0].isdigit()))
    path = runner.work / f"{gold.parent.name}-{gold.stem}-raw.txt"
    path.write_text("\n".join(sentences), encoding="utf-8")
    return path


def additions(runner: Runner) -> str:
    own = raw_text(runner, runner.corpus(SMALL, "test"))
    variants: dict[str, list[str | Path]] = {
        "Neither (default)": [],
        "Accessor variety": ["--accessor-variety"],
        "Accessor variety, with the raw test text": ["--raw-text", own],
        "Second pass": ["--second-pass"],
        "Accessor variety and second pass": ["--accessor-variety", "--second-pass"],
    }

    def row(name: str) -> Row:
        model = runner.train(SMALL, "segment", "svm", *variants[name])
        found = score(runner, model, SMALL, "--time")
        names = ("f1", "unknown_recall", "segment_mb_per_second")
        return [name, *(found[name] for name in names), model.seconds]

    header = ["SVM segmenter", "F1", "Unknown recall", "MB/s", "Training, s"]
    return table(header, map(row, variants))


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    makers = (segmenters, architectures, learners, orders, schemes, additions, features)
    for make in makers:
        yield make.__name__, make(runner)
