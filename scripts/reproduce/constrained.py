"""Zhao and Marcus (2012), the tagger: constraints alone, then searches under them."""

from collections.abc import Iterator
from pathlib import Path

from .claims import better, bootstrap, fact, verdicts
from .runner import SEEDS, Row, Runner, Trained, table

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
    runner: Runner,
    corpus: str,
    templates: str,
    beam: int,
    lookahead: bool = False,
    seed: int = 1,
) -> Trained:
    """The paper's tagger, with its five epochs."""
    flags: list[str | Path] = ["--constraints", templates, "--beam", str(beam)]
    flags += ["--epochs", "5", "--folds", "5", "--dev", runner.corpus(corpus, "dev")]
    flags += ["--lookahead"] if lookahead else []
    return runner.train(corpus, "tag", "constrained", *flags, seed=seed)


def defaults(runner: Runner) -> str:
    def row(corpus: str) -> Row:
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


def speed(runner: Runner, model: Trained, corpus: str) -> float:
    scores = runner.score(model, runner.corpus(corpus, "test"), "--time")
    return scores["tag_words_per_second"]


def searches(runner: Runner) -> str:
    def column(corpus: str) -> list[str]:
        models = [published(runner, corpus, *search[:3]) for search in SEARCHES]
        models.append(runner.train(corpus, "tag", "constrained"))
        test, slowest = runner.corpus(corpus, "test"), speed(runner, models[0], corpus)
        return [
            f"{runner.score(model, test)['tag_accuracy']:.2f}, {speed(runner, model, corpus) / slowest:.1f}x"
            for model in models
        ]

    names = [
        f"{'Raw' if templates == 'none' else 'Constrained'}, beam {beam}"
        + (", lookahead" if lookahead else "")
        for templates, beam, lookahead, _ in SEARCHES
    ]
    paper = [search[3] for search in SEARCHES]
    rows = zip([*names, "Compact (the default)"], *map(column, CORPORA), [*paper, ""])
    return table(["Tagger", *CORPORA, "Paper"], rows)


def claims(runner: Runner) -> str:
    """On the English corpus, as in the paper."""
    corpus = "ud-ewt"
    test = runner.corpus(corpus, "test")

    def seeds(templates: str, beam: int, lookahead: bool = False) -> list[Trained]:
        return [published(runner, corpus, templates, beam, lookahead, s) for s in SEEDS]

    def claim(text: str, paper: float, models: list[Trained], rivals: list[Trained]) -> Row:
        gain = bootstrap(runner, models, rivals, test, "tag_accuracy")
        return better(text, corpus, paper, gain)

    facts = runner.facts(published(runner, corpus, "all", 1))
    precision, recall = (float(facts[f"constraint {x}"]) for x in ("precision", "recall"))
    raw, wide, greedy = seeds("none", 5), seeds("all", 5), seeds("all", 1)
    quicker = speed(runner, wide[0], corpus) / speed(runner, raw[0], corpus)
    precise = "Constraints are over 99% precise, and fix most words"
    shares, holds = f"{precision:.1f} / {recall:.1f}", precision > 99 and recall > 50
    fast = "They speed a beam of 5 up tenfold"
    rows = [
        fact(precise, corpus, TEMPLATES["all"], shares, holds),
        fact(fast, corpus, "10x", f"{quicker:.1f}x", quicker >= 5),
        claim("They raise its accuracy", 0.04, wide, raw),
        claim("They raise that of a beam of 1", 0.34, greedy, seeds("none", 1)),
        claim("Lookahead helps a beam of 1", 0.23, seeds("all", 1, True), greedy),
    ]
    return verdicts(rows)


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    for make in (claims, defaults, constraints, searches):
        yield make.__name__, make(runner)
