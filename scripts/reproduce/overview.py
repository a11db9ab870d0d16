"""All methods side by side, on pd98."""

from collections.abc import Iterator

from .runner import Runner, table

METHODS = (
    ("segment", "ngram"),
    ("segment", "perceptron"),
    ("segment", "ilp"),
    ("segment", "maxent"),
    ("segment", "svm"),
    ("segment", "crf"),
    ("joint", "hybrid"),
    ("tag", "ngram"),
    ("tag", "constrained"),
    ("tag", "hmm"),
    ("tag", "rerank"),
)


def row(runner: Runner, task: str, method: str) -> list[str | float]:
    tuning = ("--dev", runner.corpus("pd98", "dev")) if method == "rerank" else ()
    model = runner.train("pd98", task, method, *tuning)
    scores = runner.score(model, runner.corpus("pd98", "test"))
    pku = "" if task == "tag" else runner.score(model, runner.data / "sighan2005/pku_test_gold.utf8")["f1"]
    return [
        f"`{method}`",
        task,
        scores.get("f1", ""),
        pku,
        scores.get("tag_accuracy", ""),
        f"{model.megabytes:.1f}",
        f"{model.seconds:.0f}",
    ]


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    header = ("Method", "Task", "Word F1", "On PKU", "Tags", "MB", "Training, s")
    yield "methods", table(header, [row(runner, *method) for method in METHODS])
