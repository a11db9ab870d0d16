"""Measure the FTS5 tokenizers beside SQLite's own, and print Markdown tables.

Usage: fts5.py EXTENSION DATA [quality|speed]
"""

import lzma
import random
import re
import sqlite3
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

ROWS = 200_000
QUERIES = 300
HAN_RUN = re.compile("[\u4e00-\u9fff]+")


class Setup(NamedTuple):
    name: str
    tokenizer: str
    query: str
    order: str = "bm25(t)"
    prepare: Callable[[str], str] = str


def as_phrases(text: str) -> str:
    return " ".join(f'"{word}"' for word in text.split())


def as_spaced_phrases(text: str) -> str:
    return " ".join(f'"{" ".join(word)}"' for word in text.split())


SETUPS = [
    Setup("Single characters, by `unicode61`", "unicode61", "as_spaced_phrases(?)", prepare=" ".join),
    Setup("`duanci_text`, by `bm25`", "duanci_text", "duanci_search(?)"),
    Setup("`duanci_text`, by `duanci_rank`", "duanci_text", "duanci_search(?)", "duanci_rank(t)"),
    Setup("`duanci_text pinyin`", "duanci_text pinyin", "duanci_search(?)"),
    Setup("`duanci`", "duanci", "duanci_query(?)"),
    Setup("`trigram`", "trigram", "as_phrases(?)"),
]


def indexed(extension: str, tokenizer: str, rows: Iterable[str]) -> sqlite3.Connection:
    db = sqlite3.connect(":memory:")
    db.enable_load_extension(True)
    db.load_extension(extension)
    for function in (as_phrases, as_spaced_phrases):
        db.create_function(function.__name__, 1, function, deterministic=True)
    db.execute(f"CREATE VIRTUAL TABLE t USING fts5(body, tokenize='{tokenizer}')")
    db.executemany("INSERT INTO t VALUES (?)", zip(rows))
    db.execute("INSERT INTO t(t) VALUES ('optimize')")
    return db


def read_lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8-sig").removesuffix("\n").split("\n")


def milliseconds(db: sqlite3.Connection, sql: str, text: str) -> float:
    start = time.perf_counter()
    db.execute(sql, (text,)).fetchall()
    return 1e3 * (time.perf_counter() - start)


def drawn_queries(extension: str, rows: list[str]) -> tuple[list[list[str]], list[tuple[int, str]]]:
    """Queries of one and of two of a row's words, and runs of one to four of its characters."""
    chance, db = random.Random(1), indexed(extension, "duanci_text", [])
    words: list[list[str]] = []
    runs = []
    while len(words) < QUERIES:
        number = chance.randrange(len(rows))
        plan = db.execute("SELECT duanci_search(?)", (rows[number][:200],)).fetchone()[0]
        own = [
            w for w in re.findall('␟([^"]+)', plan.replace(" ", "")) if len(w) > 1 and HAN_RUN.fullmatch(w)
        ]
        if len(own) > 1:
            words.append(chance.sample(own, 2))
            run = chance.choice(HAN_RUN.findall(rows[number]))
            start = chance.randrange(len(run))
            runs.append((number + 1, run[start : start + chance.randint(1, 4)]))
    return [[pair[0] for pair in words], [" ".join(pair) for pair in words]], runs


def sorted_times(tables: list[sqlite3.Connection], texts: list[str]) -> list[list[float]]:
    """For each setup, the best of three for each top-10 query. They take turns, to meet the same machine."""
    times: list[list[float]] = [[] for _ in SETUPS]
    for text in texts:
        for setup, db, own in zip(SETUPS, tables, times, strict=True):
            top = f"SELECT rowid FROM t WHERE t MATCH {setup.query} ORDER BY {setup.order} LIMIT 10"
            own.append(min(milliseconds(db, top, text) for _ in range(3)))
    return [sorted(own) for own in times]


def speed(extension: str, data: Path) -> None:
    rows = lzma.decompress((data / "modern/news-crud.txt.xz").read_bytes()).decode().split("\n")[:ROWS]
    size = sum(len(row.encode()) for row in rows)
    queries, runs = drawn_queries(extension, rows)
    tables, rates = [], []
    for setup in SETUPS:
        prepared, start = list(map(setup.prepare, rows)), time.perf_counter()
        tables.append(indexed(extension, setup.tokenizer, prepared))
        rates.append(size / 1e6 / (time.perf_counter() - start))
    times = [sorted_times(tables, texts) for texts in queries]
    print("| | Indexing, MB/s | Index / text | One word, ms | Two words, ms | Runs missed |")
    print("|---" * 6 + "|")
    for setup, db, rate, *own_times in zip(SETUPS, tables, rates, *times, strict=True):
        stored = db.execute("SELECT sum(length(block)) FROM t_data").fetchone()[0]
        cells = [f"{rate:.1f}", f"{stored / size:.2f}"]
        cells += [f"{own[len(own) // 2]:.2f} / {own[len(own) * 99 // 100]:.1f}" for own in own_times]
        finds = f"SELECT 1 FROM t WHERE t MATCH {setup.query} AND rowid = ?"
        cells.append(f"{100 * fmean(not db.execute(finds, (run, row)).fetchone() for row, run in runs):.0f}%")
        print(f"| {setup.name} | {' | '.join(cells)} |")


def real_words_first(extension: str, data: Path, order: str) -> float:
    gold = [line.split() for line in read_lines(data / "sighan2005/msr_test_gold.utf8")]
    real, across = defaultdict(set), defaultdict(set)
    for number, words in enumerate(gold, 1):
        for word, following in zip(words, words[1:] + [""], strict=False):
            real[word].add(number)
            across[word[-1] + following[:1]].add(number)
    db, shares = indexed(extension, "duanci_text", map("".join, gold)), []
    for word in filter(HAN_RUN.fullmatch, [word for word in real if len(word) == 2]):
        accidents = [row for row in across[word] if all(word not in other for other in gold[row - 1])]
        if accidents:
            score = dict(db.execute(f"SELECT rowid, {order} FROM t(duanci_search(?, 'phrase'))", (word,)))
            shares.append(fmean(score[row] < score[accident] for row in real[word] for accident in accidents))
    return 100 * fmean(shares)


def reciprocal_rank(extension: str, data: Path, order: str) -> float:
    db = indexed(extension, "duanci_text", read_lines(data / "retrieval/documents.txt"))
    ranks = []
    for answer, question in (line.split("\t") for line in read_lines(data / "retrieval/queries.tsv")):
        sql = f"SELECT rowid FROM t(duanci_search(?, 'any')) ORDER BY {order} LIMIT 10"
        top = [row for (row,) in db.execute(sql, (question,))]
        ranks.append(1 / (1 + top.index(int(answer))) if int(answer) in top else 0)
    return 100 * fmean(ranks)


def quality(extension: str, data: Path) -> None:
    print("| Order | Real words first | MRR@10 |\n|---|---|---|")
    for order in ("bm25(t)", "duanci_rank(t)"):
        figures = [
            f"{measure(extension, data, order):.2f}" for measure in (real_words_first, reciprocal_rank)
        ]
        print(f"| `{order[:-3]}` | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    for table in (quality, speed):
        if sys.argv[3:] in ([], [table.__name__]):
            table(sys.argv[1], Path(sys.argv[2]))
            print()
