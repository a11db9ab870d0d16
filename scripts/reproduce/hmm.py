"""The comparisons of Huang, Harper and Wang (2007)."""

from collections.abc import Iterator, Sequence

from .claims import better, bootstrap, verdicts
from .runner import SEEDS, SMALL, Row, Runner, Trained, table

CHINESE = ("pd98", SMALL)
MORPHOLOGY = "affixes,affix-tags"
SURFACE = f"ngrams,{MORPHOLOGY}"
EVERYTHING = f"{SURFACE},dependencies"
PAPER_HMM = "94.01 / 95.21 / 75.15"
LAMBDAS = [f"{tenths / 10:g}" for tenths in range(11)]

HMMS = [
    ("Baseline: suffixes, lambda 1", "93.12 / 94.65 / 69.08", "1", "suffix"),
    ("Seen characters, lambda 1", "93.43 / 94.71 / 73.41", "1", "seen-characters"),
    ("Seen characters, lambda 0", "93.65 / 94.88 / 74.23", "0", "seen-characters"),
    ("Seen characters, lambda 0.5", PAPER_HMM, "0.5", "seen-characters"),
    ("Suffixes, lambda 0.5", "", "0.5", "suffix"),
    ("Characters, lambda 0.5", "", "0.5", "characters"),
]
RERANKERS = [
    ("ngrams", "collins", "94.38 / 95.56 / 75.85"),
    ("ngrams", "once", "94.50 / 95.67 / 76.13"),
    ("ngrams", "regularized", "94.54 / 95.70 / 76.48"),
    (SURFACE, "collins", "94.44 / 95.55 / 77.05"),
    (SURFACE, "once", "94.68 / 95.68 / 78.91"),
    (SURFACE, "regularized", "94.64 / 95.71 / 77.84"),
    ("dependencies", "once", "94.93 / 96.01 / 77.87"),
    ("ngrams,dependencies", "once", "95.00 / 96.11 / 77.49"),
    (f"{MORPHOLOGY},dependencies", "once", "94.98 / 96.01 / 78.79"),
    (EVERYTHING, "once", "95.11 / 96.12 / 79.32"),
]


def hmm(runner: Runner, corpus: str, weight: str = "0.5", unknown: str = "characters") -> Trained:
    return runner.train(corpus, "tag", "hmm", "--lambda", weight, "--unknown", unknown)


def reranker(runner: Runner, features: str, update: str, seed: int = 1) -> Trained:
    flags = ("--features", features, "--update", update)
    dev = runner.corpus(SMALL, "dev")
    return runner.train(SMALL, "tag", "rerank", "--dev", dev, *flags, seed=seed)


def accuracy(runner: Runner, model: Trained, corpus: str, nbest: int = 0) -> str:
    """On the test file: the model's, or with `nbest` the oracle's."""
    flags = ("--nbest", str(nbest)) if nbest else ()
    scores = runner.score(model, runner.corpus(corpus, "test"), *flags)
    name = "oracle_accuracy" if nbest else "tag_accuracy"
    shares = (scores[words + name] for words in ("", "known_", "unknown_"))
    return " / ".join(f"{share:.2f}" for share in shares)


def on_dev(runner: Runner, corpus: str, weight: str) -> float:
    model = hmm(runner, corpus, weight, "seen-characters")
    return runner.score(model, runner.corpus(corpus, "dev"))["tag_accuracy"]


def lambdas(runner: Runner) -> str:
    rows: list[Row] = [
        [corpus, *(on_dev(runner, corpus, weight) for weight in LAMBDAS)] for corpus in CHINESE
    ]
    return table(["Lambda", *LAMBDAS], rows)


def hmms(runner: Runner) -> str:
    corpora = (*CHINESE, "ud-ewt")
    rows = [
        [name, paper, *(accuracy(runner, hmm(runner, c, *flags), c) for c in corpora)]
        for name, paper, *flags in HMMS
    ]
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


def rerankers(runner: Runner) -> str:
    base = accuracy(runner, hmm(runner, SMALL), SMALL)
    rows = [["none", "", PAPER_HMM, base, "", "", ""]]
    for features, update, paper in RERANKERS:
        model = reranker(runner, features, update)
        facts = runner.facts(model)
        tuned = facts.get("penalty") or facts["smoothing"]
        run = [tuned, facts["rounds"], facts["chosen features"]]
        rows.append([features, update, paper, accuracy(runner, model, SMALL), *run])
    header = ["Features", "Update", "Paper", SMALL, "Epsilon or beta", "Rounds"]
    return table([*header, "Features chosen"], rows)


def claims(runner: Runner) -> str:
    def claim(text: str, corpus: str, paper: float, models: Sequence[Trained], rival: Trained) -> Row:
        test = runner.corpus(corpus, "test")
        gain = bootstrap(runner, models, [rival], test, "tag_accuracy")
        return better(text, corpus, paper, gain)

    rows = []
    for corpus in CHINESE:
        tuned = max(LAMBDAS, key=lambda weight: on_dev(runner, corpus, weight))
        forward, backward, mixed = (
            hmm(runner, corpus, weight, "seen-characters") for weight in ("1", "0", tuned)
        )
        suffixes = hmm(runner, corpus, "1", "suffix")
        rows += [
            claim("Characters beat suffixes", corpus, 0.31, [forward], suffixes),
            claim("The next tag beats the previous", corpus, 0.22, [backward], forward),
            claim("Both tags beat the previous", corpus, 0.58, [mixed], forward),
        ]
    rows = [row for pair in zip(rows[:3], rows[3:], strict=True) for row in pair]

    base, surface = hmm(runner, SMALL), reranker(runner, SURFACE, "once")
    collins, once, regularized = (
        reranker(runner, "ngrams", update) for update in ("collins", "once", "regularized")
    )
    # Only the parser's training is random.
    parsed, full = (
        [reranker(runner, features, "once", seed) for seed in SEEDS]
        for features in ("dependencies", EVERYTHING)
    )
    rows += [
        claim("Reranking by n-grams beats the HMM", SMALL, 0.37, [collins], base),
        claim("Updating once beats Collins's update", SMALL, 0.12, [once], collins),
        claim("Regularizing beats it too", SMALL, 0.16, [regularized], collins),
        claim("Affixes add to n-grams", SMALL, 0.18, [surface], once),
        claim("Dependencies alone beat the HMM", SMALL, 0.92, parsed, base),
        claim("Dependencies add to the rest", SMALL, 0.43, full, surface),
    ]
    return verdicts(rows)


def tables(runner: Runner) -> Iterator[tuple[str, str]]:
    for make in (lambdas, hmms, oracles, rerankers, claims):
        yield make.__name__, make(runner)
