"""Zhao and Marcus (2012), the tagger: constraints alone, then searches under them."""

from collections.abc import Iterator
from pathlib import Path

from .runner import Runner, Trained, table

CORPORA = ("ud-ewt", "pd98")

# The paper's precision and recall, on the Penn Treebank.
TEMPLATES = {"bigram": "99.3 / 84.1", "trigram": "99.6 / 60.8", "all": "99.2 / 85.7"}

# Templates, beam and lookahead, then the paper's accuracy and relative speed.
SEARCHES = (
    ("none", 5, False, "97.16, 1x"),
    ("none", 1, False, "96.46, 3x"),
    ("all", 5, False, "97.20, 10x"),
    ("all", 1, False, "96.80, 14x"),
    ("all", 5, True, "97.20, 8x"),
    ("all", 1, True, "97.03, 11x"),
)


def published(
    runner: Runner, corpus: str, templates: str, beam: int, lookahead: bool = False
) -> Trained:
    """The paper's tagger, with its five epochs."""
    flags: list[str | Path] = ["--constraints", templates, "--beam", str(beam)]
    flags += ["--epochs", "5", "--folds", "5", "--dev", runner.corpus(corpus, "dev")]
    flags += ["--lookahead"] if lookahead else []
    return runner.train(corpus, "tag", "constrained", *flags)


def defaults(runner: Runner) -> str:
    def row(corpus: str) -> list[str | float]:
        model = runner.train(corpus, "tag", "constrained")
        scores = runner.score(model, runner.corpus(corpus, "test"))
        shares = (scores[f"{of}tag_accuracy"] for of in ("", "known_", "unknown_"))
        decided = runner.facts(model)["training words with one candidate"]
        return [corpus, *shares, decided, model.megabytes, f"{model.seconds:.0f}"]

    header = ["Corpus", "Accuracy", "Known", "Unknown", "One candidate"]
    return table([*header, "MB", "Training, CPU s"], map(row, CORPORA))


def constraints(runner: Runner) -> str:
    def cell(corpus: str, templates: str) -> str:
        facts = runner.facts(published(runner, corpus, templates, 1))
        shares = f"{facts['constraint precision']} / {facts['constraint recall']}"
        return f"{shares} ({int(facts['constraints']):,})"

    rows = (
        [templates, *(cell(corpus, templates) for corpus in CORPORA), paper]
        for templates, paper in TEMPLATES.items()
    )
    return table(["Templates", *CORPORA, "Paper"], rows)


def searches(runner: Runner) -> str:
    def column(corpus: str) -> list[str]:
        models = [published(runner, corpus, *search[:3]) for search in SEARCHES]
        models.append(runner.train(corpus, "tag", "constrained"))
        test = runner.corpus(corpus, "test")
        # Taking turns spreads a busy spell of the machine over all the models.
        rounds = [[runner.score(m, test, "--time") for m in models] for _ in range(3)]
        speeds = [max(s["tag_words_per_second"] for s in own) for own in zip(*rounds)]
        return [
            f"{score['tag_accuracy']:.2f}, {speed / speeds[0]:.1f}x"
            for score, speed in zip(rounds[0], speeds)
        ]

    names = [
        f"{'Raw' if templates == 'none' else 'Constrained'}, beam {beam}"
        + (", lookahead" if lookahead else "")
        for templates, beam, lookahead, _ in SEARCHES
    ]
    paper = [search[3] for search in SEARCHES]
    rows = zip([*names, "Compact (the default)"], *map(column, CORPORA), [*paper, ""])
    return table(["Tagger", *CORPORA, "Paper"], rows)


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    yield "defaults", defaults(runner)
    yield "constraints", constraints(runner)
    yield "searches", searches(runner)
