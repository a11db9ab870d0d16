"""All methods side by side, on pd98."""

from collections.abc import Iterator

from .runner import Runner, table

METHODS = (
    ("segment", "perceptron"),
    ("segment", "ilp"),
    ("segment", "maxent"),
    ("segment", "svm"),
    ("segment", "crf"),
    ("joint", "hybrid"),
    ("tag", "constrained"),
    ("tag", "hmm"),
    ("tag", "rerank"),
)


def row(runner: Runner, task: str, method: str) -> list[str | float]:
    tuning = ("--dev", runner.corpus("pd98", "dev")) if method == "rerank" else ()
    model = runner.train("pd98", task, method, *tuning)
    scores = runner.score(model, runner.corpus("pd98", "test"), "--time")
    if task == "tag":
        speed = f"{scores['tag_words_per_second'] / 1e6:.2f} million words/s"
        pku: str | float = ""
    else:
        speed = f"{scores['segment_mb_per_second']:.1f} MB/s"
        pku = runner.score(model, runner.data / "sighan2005/pku_test_gold.utf8")["f1"]
    return [
        f"`{method}`",
        scores.get("f1", ""),
        pku,
        scores.get("tag_accuracy", ""),
        speed,
        f"{model.megabytes:.1f}",
        f"{model.seconds:.0f}",
    ]


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    header = ("Method", "Word F1", "On PKU", "Tags", "Speed", "MB", "Training, s")
    yield "methods", table(header, [row(runner, *method) for method in METHODS])
