"""Measure the FTS5 tokenizers beside SQLite's own, and print Markdown tables."""

import argparse
import hashlib
import lzma
import random
import re
import sqlite3
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

ROWS = 200_000
SAMPLE = 10_000
QUERIES = 300
TYPED_WORDS = 20
# A common word is in one row of a thousand.
COMMON = ROWS // 1000
HAN_RUN = re.compile("[\u4e00-\u9fff]+")
LATIN_WORD = re.compile("(?<![A-Za-z0-9])[A-Za-z]{2,}(?![A-Za-z0-9])")


class Setup(NamedTuple):
    tokenizer: str
    order: str = "bm25(t)"
    query: str = "duanci_search(?1, ?2)"
    prepare: Callable[[str], str] = str

    @property
    def name(self) -> str:
        return f"`{self.tokenizer}`, by `{self.order.partition('(')[0]}`"

    @property
    def top(self) -> str:
        return f"SELECT rowid FROM t WHERE t MATCH {self.query} ORDER BY {self.order} LIMIT 10"


def as_phrases(text: str, _form: str) -> str:
    return " ".join(f'"{word}"' for word in text.split())


def as_spaced_phrases(text: str, _form: str) -> str:
    return " ".join(f'"{" ".join(word)}"' for word in text.split())


PAIRS = Setup("duanci_pairs", "duanci_top(t, 10)")
PINYIN = Setup("duanci_pairs pinyin", "duanci_top(t, 10)")
WORDS = Setup("duanci", query="duanci_query(?1, ?2)")
TEXT = Setup("duanci_text")
TEXT_RANKED = Setup("duanci_text", "duanci_rank(t)")
TEXT_PINYIN = Setup("duanci_text pinyin", "duanci_rank(t)")
PEERS = [
    Setup("unicode61", query="as_spaced_phrases(?1, ?2)", prepare=" ".join),
    Setup("trigram", query="as_phrases(?1, ?2)"),
]


def read_lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8-sig").removesuffix("\n").split("\n")


def quantile(values: list[float], share: float) -> float:
    return sorted(values)[int(len(values) * share)]


def print_table(heads: list[str], rows: Iterable[list[str]]) -> None:
    for cells in [heads, ["---"] * len(heads), *rows]:
        print(f"| {' | '.join(cells)} |", flush=True)
    print()


class Bench:
    """The extensions, the rows of news, and the tables that hold them."""

    def __init__(self, extension: str, earlier: str, data: Path, cache: Path) -> None:
        self.extension, self.earlier, self.data, self.cache = extension, earlier, data, cache
        self.tables: dict[str, sqlite3.Connection] = {}

    @cached_property
    def rows(self) -> list[str]:
        return (
            lzma.decompress((self.data / "modern/news-crud.txt.xz").read_bytes()).decode().split("\n")[:ROWS]
        )

    def indexed(self, setup: Setup, rows: Iterable[str]) -> sqlite3.Connection:
        db = sqlite3.connect(":memory:", isolation_level=None)
        db.enable_load_extension(True)
        db.load_extension(self.earlier if "duanci_text" in setup.tokenizer else self.extension)
        for function in (as_phrases, as_spaced_phrases):
            db.create_function(function.__name__, 2, function, deterministic=True)
        db.executescript(f"CREATE VIRTUAL TABLE t USING fts5(body, tokenize='{setup.tokenizer}'); BEGIN")
        db.executemany("INSERT INTO t VALUES (?)", zip(map(setup.prepare, rows)))
        db.executescript("INSERT INTO t(t) VALUES ('optimize')")
        return db

    def table(self, setup: Setup) -> sqlite3.Connection:
        """All the rows, in memory. A copy is kept on disk for as long as a sample gives the same index."""
        if setup.tokenizer not in self.tables:
            db = self.tables[setup.tokenizer] = self.indexed(setup, self.rows[::100])
            blocks = b"".join(block for (block,) in db.execute("SELECT block FROM t_data"))
            path = self.cache / f"{setup.tokenizer}-{hashlib.sha256(blocks).hexdigest()[:16]}.db"
            if not path.exists():
                self.cache.mkdir(parents=True, exist_ok=True)
                for stale in self.cache.glob(f"{setup.tokenizer}-*"):
                    stale.unlink()
                self.indexed(setup, self.rows).execute("VACUUM INTO ?", (f"{path}.new",))
                Path(f"{path}.new").rename(path)
            sqlite3.connect(path).backup(db)
        return self.tables[setup.tokenizer]

    def first_rows(self, setup: Setup, text: str) -> list[str]:
        return [self.rows[row - 1] for (row,) in self.table(setup).execute(setup.top, (text, "all"))]

    def times(self, setups: list[Setup], texts: list[str], form: str, tries: int) -> list[list[float]]:
        """For each setup, the least processor time of each top-10 query. They take turns, to meet the same machine."""

        def milliseconds(setup: Setup, text: str) -> float:
            db, start = self.table(setup), time.process_time()
            db.execute(setup.top, (text, form)).fetchall()
            return 1e3 * (time.process_time() - start)

        own = {
            text: [min(milliseconds(setup, text) for _ in range(tries)) for setup in setups]
            for text in dict.fromkeys(texts)
        }
        return [[own[text][number] for text in texts] for number in range(len(setups))]

    @cached_property
    def drawn(self) -> list[tuple[int, list[str]]]:
        """Some rows, each with its words of two characters or more, as the built-in model cuts them."""
        chance, db = random.Random(1), self.indexed(PAIRS, [])
        drawn: list[tuple[int, list[str]]] = []
        while len(drawn) < QUERIES:
            number = chance.randrange(ROWS)
            plan = db.execute("SELECT duanci_search(?)", (self.rows[number][:200],)).fetchone()[0]
            words = re.findall('\\("␟([^"]+)', plan.replace(" ", ""))
            words = [w for w in words if len(w) > 1 and HAN_RUN.fullmatch(w) and w in self.rows[number]]
            if len(words) > 1:
                drawn.append((number, words))
        return drawn

    @cached_property
    def spelled(self) -> dict[str, list[str]]:
        """A word from each of those rows with its syllables, if each of its characters has one reading."""
        chance = random.Random(2)
        words = [chance.choice(words) for _, words in self.drawn]
        db, sounds = self.indexed(PINYIN, words), defaultdict(list)
        db.execute("CREATE VIRTUAL TABLE terms USING fts5vocab(t, instance)")
        for term, row, at in db.execute("SELECT term, doc, offset FROM terms WHERE term LIKE '''%'"):
            sounds[words[row - 1], at].append(term[1:])
        each = {word: [set(sounds[word, at]) for at in range(len(word))] for word in words}
        return {
            word: [min(one) for one in own] for word, own in each.items() if all(len(one) == 1 for one in own)
        }


def speed_of(bench: Bench, setups: list[Setup]) -> None:
    chance = random.Random(3)
    twos = [chance.sample(words, 2) for _, words in bench.drawn]
    kinds = [[two[0] for two in twos], [" ".join(two) for two in twos]]
    kinds.append([chance.choice(two[1]) for two in twos[:100]])
    times = [bench.times(setups, texts, "all", tries) for texts, tries in zip(kinds, (3, 3, 1), strict=True)]
    print_table(
        ["", "One word, ms", "Two words, ms", "One character, ms"],
        (
            [setup.name, *(f"{quantile(own, 0.5):.2f} / {quantile(own, 0.99):.1f}" for own in own_times)]
            for setup, *own_times in zip(setups, *times, strict=True)
        ),
    )


def speed(bench: Bench) -> None:
    speed_of(bench, [PAIRS, WORDS, TEXT])


def other_speeds(bench: Bench) -> None:
    speed_of(bench, [PINYIN, PAIRS._replace(order="duanci_rank(t)"), TEXT_RANKED, *PEERS])


def keystrokes(bench: Bench) -> None:
    typed = ["".join(syllables) for syllables in list(bench.spelled.values())[:TYPED_WORDS]]
    han = ["".join(words[:2]) for _, words in bench.drawn[:TYPED_WORDS]]
    setups = [PINYIN, TEXT_PINYIN]
    prefixes = ([text[:end] for text in texts for end in range(1, len(text) + 1)] for texts in (typed, han))
    times = [bench.times(setups, texts, "prefix", 1) for texts in prefixes]
    print_table(
        ["Median / p90, ms", "Pinyin", "Han", "Both"],
        (
            [setup.name, *(f"{quantile(own, 0.5):.1f} / {quantile(own, 0.9):.1f}" for own in (a, b, a + b))]
            for setup, a, b in zip(setups, *times, strict=True)
        ),
    )


def sizes(bench: Bench) -> None:
    chance, runs = random.Random(4), []
    for number, _ in bench.drawn:
        run = chance.choice(HAN_RUN.findall(bench.rows[number]))
        start = chance.randrange(len(run))
        runs.append((run[start : start + chance.randint(1, 4)], "all", number + 1))

    def cells(setup: Setup) -> list[str]:
        db, start = bench.table(setup), time.process_time()
        bench.indexed(setup, bench.rows[:SAMPLE])
        rate = len("".join(bench.rows[:SAMPLE]).encode()) / 1e6 / (time.process_time() - start)
        stored = db.execute("SELECT sum(length(block)) FROM t_data").fetchone()[0]
        finds = f"SELECT 1 FROM t WHERE t MATCH {setup.query} AND rowid = ?3"
        missed = fmean(not db.execute(finds, run).fetchone() for run in runs)
        share = stored / len("".join(bench.rows).encode())
        return [f"`{setup.tokenizer}`", f"{rate:.1f}", f"{share:.2f}", f"{missed:.0%}"]

    setups = [PAIRS, PINYIN, WORDS, TEXT, TEXT_PINYIN, *PEERS]
    print_table(["", "Indexing, MB/s", "Index / text", "Runs missed"], map(cells, setups))


def typed_first(bench: Bench) -> None:
    """Of the top-10 places that rows with some text could fill, the share that they do."""
    chance, whole = random.Random(5), "\n".join(bench.rows)
    latin = [LATIN_WORD.findall(row.lower()) for row in bench.rows]
    latin_rows = defaultdict(set)
    for number, words in enumerate(latin):
        for word in words:
            latin_rows[word].add(bench.rows[number])
    joins = ([a + b for a, b in pairwise(words) if a + b in bench.rows[row]] for row, words in bench.drawn)
    adjacent = [chance.choice(own) for own in joins if own]
    latin_words = [chance.choice(words) for words in chance.sample([w for w in latin if w], QUERIES)]
    common = [word for word in bench.spelled if whole.count(word) >= COMMON]

    def filled(setup: Setup, cases: list[tuple[str, Callable[[str], bool], int]]) -> str:
        held = sum(min(most, sum(map(holds, bench.first_rows(setup, query)))) for query, holds, most in cases)
        return f"{held / sum(min(most, 10) for *_, most in cases):.1%}"

    def holding(text: str) -> Callable[[str], bool]:
        return lambda row: text in row

    kinds: list[list[tuple[str, Callable[[str], bool], int]]] = [
        [(text, holding(text), len(re.findall(f"{text}.*", whole))) for text in adjacent],
        [(word, latin_rows[word].__contains__, len(latin_rows[word])) for word in latin_words],
        [(" ".join(bench.spelled[word]), holding(word), 10) for word in common],
    ]
    print_table(
        ["", "Two adjacent words", "A Latin word", "Spaced pinyin"],
        ([setup.name, *(filled(setup, cases) for cases in kinds)] for setup in (PINYIN, TEXT_PINYIN)),
    )


def real_words_first(bench: Bench, setup: Setup) -> float:
    gold = [line.split() for line in read_lines(bench.data / "sighan2005/msr_test_gold.utf8")]
    real, across = defaultdict(set), defaultdict(set)
    for number, words in enumerate(gold, 1):
        for word, following in zip(words, words[1:] + [""], strict=False):
            real[word].add(number)
            across[word[-1] + following[:1]].add(number)
    db, shares = bench.indexed(setup, map("".join, gold)), []
    for word in filter(HAN_RUN.fullmatch, [word for word in real if len(word) == 2]):
        accidents = [row for row in across[word] if all(word not in other for other in gold[row - 1])]
        if accidents:
            sql = f"SELECT rowid, {setup.order} FROM t(duanci_search(?, 'phrase'))"
            score = dict(db.execute(sql, (word,)))
            shares.append(fmean(score[row] < score[accident] for row in real[word] for accident in accidents))
    return 100 * fmean(shares)


def reciprocal_rank(bench: Bench, setup: Setup) -> float:
    db, ranks = bench.indexed(setup, read_lines(bench.data / "retrieval/documents.txt")), []
    for answer, question in (line.split("\t") for line in read_lines(bench.data / "retrieval/queries.tsv")):
        top = [row for (row,) in db.execute(setup.top, (question, "any"))]
        ranks.append(1 / (1 + top.index(int(answer))) if int(answer) in top else 0)
    return 100 * fmean(ranks)


def quality(bench: Bench) -> None:
    def cells(setup: Setup) -> list[str]:
        every_row = setup._replace(order=setup.order.replace("top(t, 10)", "rank(t)"))
        return [
            setup.name,
            f"{real_words_first(bench, every_row):.2f}",
            f"{reciprocal_rank(bench, setup):.2f}",
        ]

    print_table(
        ["", "Real words first", "MRR@10"], map(cells, [PAIRS, PAIRS._replace(order="bm25(t)"), TEXT_RANKED])
    )


def main() -> None:
    parts = {part.__name__: part for part in (speed, other_speeds, keystrokes, sizes, typed_first, quality)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extension")
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=parts, action="append", help="print this table alone")
    parser.add_argument("--earlier", help="an earlier release's extension, for the rows of duanci_text")
    parser.add_argument("--cache", type=Path, default=Path("target/bench-sqlite"), help="keeps the indexes")
    given = parser.parse_args()
    bench = Bench(given.extension, given.earlier or given.extension, given.data, given.cache)
    for name in given.only or parts:
        parts[name](bench)


if __name__ == "__main__":
    main()
