"""The comparisons of Huang, Harper and Wang (2007)."""

from collections.abc import Iterator

from .runner import Runner, Trained, table

CHINESE = ("pd98", "ud-gsdsimp")
SMALL = "ud-gsdsimp"
MORPHOLOGY = "affixes,affix-tags"
PAPER_HMM = "94.01 / 95.21 / 75.15"

HMMS = [
    ("Baseline: suffixes, lambda 1", "93.12 / 94.65 / 69.08", "1", "suffix"),
    ("Seen characters, lambda 1", "93.43 / 94.71 / 73.41", "1", "seen-characters"),
    ("Seen characters, lambda 0", "93.65 / 94.88 / 74.23", "0", "seen-characters"),
    ("Seen characters, lambda 0.5", PAPER_HMM, "0.5", "seen-characters"),
    ("Suffixes, lambda 0.5", "", "0.5", "suffix"),
    ("Characters, lambda 0.5", "", "0.5", "characters"),
]
UPDATES = [
    ("ngrams", "collins", "94.38 / 95.56 / 75.85"),
    ("ngrams", "once", "94.50 / 95.67 / 76.13"),
    ("ngrams", "regularized", "94.54 / 95.70 / 76.48"),
    (f"ngrams,{MORPHOLOGY}", "collins", "94.44 / 95.55 / 77.05"),
    (f"ngrams,{MORPHOLOGY}", "once", "94.68 / 95.68 / 78.91"),
    (f"ngrams,{MORPHOLOGY}", "regularized", "94.64 / 95.71 / 77.84"),
]
GROUPS = [
    ("ngrams", "94.50 / 95.67 / 76.13"),
    ("affixes", ""),
    ("affix-tags", ""),
    (f"ngrams,{MORPHOLOGY}", "94.68 / 95.68 / 78.91"),
    ("dependencies", "94.93 / 96.01 / 77.87"),
    ("ngrams,dependencies", "95.00 / 96.11 / 77.49"),
    (f"{MORPHOLOGY},dependencies", "94.98 / 96.01 / 78.79"),
]


def hmm(runner: Runner, corpus: str, *flags: str) -> Trained:
    return runner.train(corpus, "tag", "hmm", *flags)


def reranker(runner: Runner, corpus: str, *flags: str) -> Trained:
    dev = runner.corpus(corpus, "dev")
    return runner.train(corpus, "tag", "rerank", "--dev", dev, *flags)


def accuracy(runner: Runner, model: Trained, corpus: str, nbest: int = 0) -> str:
    """On the test file: the model's, or with `nbest` the oracle's."""
    flags = ("--nbest", str(nbest)) if nbest else ()
    scores = runner.score(model, runner.corpus(corpus, "test"), *flags)
    name = "oracle_accuracy" if nbest else "tag_accuracy"
    shares = (scores[words + name] for words in ("", "known_", "unknown_"))
    return " / ".join(f"{share:.2f}" for share in shares)


def hmms(runner: Runner) -> str:
    corpora = (*CHINESE, "ud-ewt")
    rows = []
    for name, paper, weight, unknown in HMMS:
        flags = ("--lambda", weight, "--unknown", unknown)
        scores = (accuracy(runner, hmm(runner, c, *flags), c) for c in corpora)
        rows.append([name, paper, *scores])
    return table(["HMM", "Paper", *corpora], rows)


def oracles(runner: Runner) -> str:
    rows = [
        [
            str(size),
            paper,
            *(accuracy(runner, hmm(runner, c), c, size) for c in CHINESE),
        ]
        for size, paper in ((1, "93.19"), (50, "97.19"), (100, "97.35"))
    ]
    return table(["Best of", "Paper (all)", *CHINESE], rows)


def updates(runner: Runner) -> str:
    base = accuracy(runner, hmm(runner, SMALL), SMALL)
    rows = [["none", "", PAPER_HMM, base, "", "", ""]]
    for features, update, paper in UPDATES:
        model = reranker(runner, SMALL, "--features", features, "--update", update)
        facts = runner.facts(model)
        tuned = facts.get("penalty") or facts["smoothing"]
        run = [tuned, facts["rounds"], facts["chosen features"]]
        rows.append([features, update, paper, accuracy(runner, model, SMALL), *run])
    header = ["Features", "Update", "Paper", SMALL, "Epsilon or beta", "Rounds"]
    return table([*header, "Features chosen"], rows)


def groups(runner: Runner) -> str:
    rows = [["none", PAPER_HMM, accuracy(runner, hmm(runner, SMALL), SMALL)]]
    for features, paper in GROUPS:
        model = reranker(runner, SMALL, "--features", features, "--update", "once")
        rows.append([features, paper, accuracy(runner, model, SMALL)])
    everything = accuracy(runner, reranker(runner, SMALL), SMALL)
    rows.append(["all four", "95.11 / 96.12 / 79.32", everything])
    return table(["Features", "Paper", SMALL], rows)


def defaults(runner: Runner) -> str:
    rows = []
    for corpus in CHINESE:
        for name, train in (("hmm", hmm), ("rerank", reranker)):
            model = train(runner, corpus)
            memory = f"{model.peak_megabytes:.0f}"
            rows.append([corpus, name, accuracy(runner, model, corpus), memory])
    return table(["Corpus", "Method", "Accuracy", "Memory to train, MB"], rows)


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    for make in (hmms, oracles, updates, groups, defaults):
        yield make.__name__, make(runner)
