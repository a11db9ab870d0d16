"""Measure the built-in model on the corpora, and fail if a figure is below its floor.

Usage: accuracy.py COMMAND DATA

Each bound lies just beyond the figure that the model has. A commit that loosens one gives its reason.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, repeat
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

HAN_WORD = re.compile("[\u4e00-\u9fff]{2,4}")
GOLD_SETS = {name: f"sighan2005/{name.lower()}_test_gold.utf8" for name in ("PKU", "MSR", "CityU")}
GOLD_SETS["GSDSimp"] = "ud-gsdsimp/test.conllu"
PKU_1998 = Path(__file__).parents[1] / "models/pku-1998.duanci"
FITTING_TAGS = {
    "PROPN": "nr ns nt nz j",
    "NOUN": "n t s f q vn l an b j",
    "VERB": "v vd vn l i",
    "ADJ": "a ad z an b i",
}


class Figure(NamedTuple):
    name: str
    value: float
    floor: float = -math.inf
    ceiling: float = math.inf


class Command(NamedTuple):
    path: str
    model_flags: tuple[str, ...] = ()

    def run(self, *arguments: str | Path, text: str = "") -> str:
        line = [self.path, *map(str, arguments), *self.model_flags]
        done = subprocess.run(line, input=text.encode(), stdout=subprocess.PIPE, check=True)
        return done.stdout.decode()

    def score(self, gold: Path, *flags: str | Path) -> dict[str, float]:
        scores: dict[str, float] = json.loads(self.run("eval", "--json", *flags, gold))
        return scores

    def cut(self, lines: list[str], *flags: str) -> list[list[str]]:
        output = self.run("segment", *flags, text="\n".join(lines) + "\n")
        return [line.split() for line in output.split("\n")[:-1]]


def read_lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8-sig").removesuffix("\n").split("\n")


def gold_words(path: Path) -> list[list[str]]:
    if path.suffix != ".conllu":
        return [line.split() for line in read_lines(path) if line.strip()]
    blocks = path.read_text(encoding="utf-8").strip().split("\n\n")
    return [re.findall(r"^\d+\t([^\t]+)", block, re.MULTILINE) for block in blocks]


def segmentation(command: Command, data: Path) -> Iterator[Figure]:
    floors = {"PKU": 95.05, "MSR": 88.0, "CityU": 90.25, "GSDSimp": 80.75}
    scores = {name: command.score(data / file) for name, file in GOLD_SETS.items()}
    for name, score in scores.items():
        yield Figure(f"Word F1, {name}", score["f1"], floors[name])
    yield Figure("Word F1, mean of the four", fmean(s["f1"] for s in scores.values()), 88.5)
    yield Figure(
        "Torn words in 1,000, mean of the four",
        fmean(s["torn_per_thousand"] for s in scores.values()),
        ceiling=4.1,
    )


def whole_spans(command: Command, data: Path) -> Iterator[Figure]:
    for name, file, types, floor in (
        ("Names", "cluener", ["name"], 92.5),
        ("Goods", "ecommerce", ["HCCX", "HPPX"], 80.0),
    ):
        rows = list(map(json.loads, read_lines(data / f"names/{file}-dev.jsonl")))
        output = command.run("segment", "--format", "jsonl", text="".join(row["text"] + "\n" for row in rows))
        whole = []
        for row, line in zip(rows, output.split("\n"), strict=False):
            text, tokens = row["text"], {(token["start"], token["text"]) for token in json.loads(line)}
            for start, end, kind in row["spans"]:
                if kind in types and end - start <= 3 and HAN_WORD.fullmatch(text[start:end]):
                    whole.append((len(text[:start].encode()), text[start:end]) in tokens)
        yield Figure(f"{name} whole", 100 * fmean(whole), floor)


def tagging(command: Command, data: Path) -> Iterator[Figure]:
    known = {pair.rpartition("/")[0] for line in gold_words(data / "pd98/train.txt") for pair in line}
    blocks = (data / "ud-gsdsimp/test.conllu").read_text(encoding="utf-8").strip().split("\n\n")
    gold = [re.findall(r"^\d+\t([^\t ]+)[^\t]*\t[^\t]*\t(\w+)", block, re.MULTILINE) for block in blocks]
    tagged = command.run("tag", "--words", text="".join(" ".join(w for w, _ in line) + "\n" for line in gold))
    fits = [
        (word, pair.rpartition("/")[2] in FITTING_TAGS[universal].split())
        for (word, universal), pair in zip(chain.from_iterable(gold), tagged.split(), strict=True)
        if universal in FITTING_TAGS and re.fullmatch("[\u4e00-\u9fff]{2,}", word)
    ]
    yield Figure("Content tags, GSDSimp", 100 * fmean(fit for _, fit in fits), 88.7)
    yield Figure("Content tags, its new words", 100 * fmean(fit for w, fit in fits if w not in known), 82.8)
    yield Figure("Tags of gold words, pd98 test", command.score(data / "pd98/test.txt")["tag_accuracy"], 96.1)


def user_words(command: Command, data: Path) -> Iterator[Figure]:
    gold = data / "sighan2005/pku_test_gold.utf8"
    known = data / "sighan2005/pku_training_words.utf8"
    words = {word for line in gold_words(gold) for word in line}
    unknown = words - {line.strip() for line in read_lines(known)}
    with tempfile.TemporaryDirectory() as directory:
        dictionary = Path(directory, "unknown.txt")
        dictionary.write_text("\n".join(sorted(unknown)), encoding="utf-8")
        flags = ("--known-words", known, "--user-dict", dictionary)
        scores, pinned = command.score(gold, *flags), command.score(gold, *flags, "--model", PKU_1998)
    name = "with PKU's unknown words as a dictionary"
    # Most misses are given names, which the built-in model keeps with their surname.
    yield Figure(f"Recall of unknown words, {name}", scores["unknown_recall"], 92.7)
    yield Figure("The same, by `pku-1998.duanci`", pinned["unknown_recall"], 97.6)
    yield Figure(f"Word F1, {name}", scores["f1"], 96.0)


def findability(command: Command, data: Path) -> Iterator[Figure]:
    for name, file, floor, ceiling in (
        ("GSDSimp", "ud-gsdsimp/test.conllu", 99.0, 0.95),
        ("CityU", "sighan2005/cityu_test_gold.utf8", 99.2, 0.94),
        ("MSR", "sighan2005/msr_test_gold.utf8", 99.8, 0.87),
    ):
        gold = gold_words(data / file)
        texts = ["".join(sentence) for sentence in gold]
        indexed = command.cut(texts, "--mode", "search")
        queries = sorted({w for line in gold for w in line if HAN_WORD.fullmatch(w)})
        terms = dict(zip(queries, command.cut(queries), strict=True))
        found = [
            set(terms[word]) <= index
            for sentence, index in zip(gold, map(set, indexed), strict=True)
            for word in sentence
            if word in terms
        ]
        yield Figure(f"Words found, {name}", 100 * sum(found) / len(found), floor)
        density = sum(map(len, indexed)) / sum(map(len, texts))
        yield Figure(f"Index terms a character, {name}", density, ceiling=ceiling)


def retrieval(command: Command, data: Path) -> Iterator[Figure]:
    """BM25 with k1 = 1.2 and b = 0.75, and the query's terms joined by OR."""
    flags = ("--drop-punctuation", "--normalize")
    paragraphs = read_lines(data / "retrieval/documents.txt")
    documents = command.cut(paragraphs, "--mode", "search", *flags)
    pairs = [line.split("\t") for line in read_lines(data / "retrieval/queries.tsv")]
    mean_length = sum(map(len, documents)) / len(documents)
    postings: defaultdict[str, list[tuple[int, float]]] = defaultdict(list)
    for number, terms in enumerate(documents, 1):
        damping = 1.2 * (0.25 + 0.75 * len(terms) / mean_length)
        for term, count in Counter(terms).items():
            postings[term].append((number, 2.2 * count / (count + damping)))

    def reciprocal_rank(query: list[str], answer: int) -> float:
        scores: defaultdict[int, float] = defaultdict(float)
        for term in sorted(set(query)):
            holders = len(postings[term])
            rarity = math.log(1 + (len(documents) - holders + 0.5) / (holders + 0.5))
            for number, weight in postings[term]:
                scores[number] += rarity * weight
        top = sorted(scores, key=lambda number: -scores[number])[:10]
        return 1 / (1 + top.index(answer)) if answer in top else 0

    questions, answers = [q for _, q in pairs], [int(a) for a, _ in pairs]
    for mode, floor in (("search", 0.979), ("default", 0.964)):
        queries = command.cut(questions, "--mode", mode, *flags)
        mean = sum(map(reciprocal_rank, queries, answers)) / len(pairs)
        yield Figure(f"BM25 MRR@10 on CMRC 2018, queries in {mode} mode", mean, floor)


def keywords(command: Command, data: Path) -> Iterator[Figure]:
    papers = list(map(json.loads, read_lines(data / "keywords/csl-dev.jsonl")))
    texts = "".join(" ".join(paper["text"].splitlines()) + "\n" for paper in papers)
    for method, floors in (("phrase", (31.0, 30.5)), ("tfidf", (15.0, 13.9)), ("textrank", (12.5, 12.2))):
        output = command.run("keywords", "--top", "5", "--method", method, text=texts).lower()
        scores = []
        for paper, line in zip(papers, output.split("\n"), strict=False):
            found = set(line.split("\t"))
            if gold := {word for word in map(str.lower, paper["keywords"]) if word in paper["text"].lower()}:
                scores.append(200 * len(found & gold) / (len(found) + len(gold)))
        middle = len(scores) // 2
        yield Figure(f"Keyword F1, `{method}`, first half", fmean(scores[:middle]), floors[0])
        yield Figure(f"Keyword F1, `{method}`, second half", fmean(scores[middle:]), floors[1])


def new_words(command: Command, data: Path) -> Iterator[Figure]:
    # PKU's gold parts names, so each one that is found and joined counts against the list.
    floors = {"the novel": 1.55, "PKU": -0.03, "MSR": 0.01, "CityU": 0.1, "GSDSimp": 0.0}
    for name, file in {"the novel": "novel/gold.txt", **GOLD_SETS}.items():
        text = "".join("".join(words) + "\n" for words in gold_words(data / file))
        with tempfile.TemporaryDirectory() as directory:
            found = Path(directory, "found.txt")
            found.write_text(command.run("discover", "-", text=text), encoding="utf-8")
            gain = command.score(data / file, "--user-dict", found)["f1"] - command.score(data / file)["f1"]
        yield Figure(f"F1 gained by unpruned new words, {name}", gain, floors[name])


def adapting(command: Command, data: Path) -> Iterator[Figure]:
    lines = [line + "\n" for line in read_lines(data / "novel/gold.txt")]
    with tempfile.TemporaryDirectory() as directory:
        first, second, model = (Path(directory, name) for name in ("first.txt", "second.txt", "model"))
        first.write_text("".join(lines[: len(lines) // 2]), encoding="utf-8")
        second.write_text("".join(lines[len(lines) // 2 :]), encoding="utf-8")
        command.run(
            "train", "-q", "--task=segment", "--method=ngram", "--from=builtin", "--out", model, first
        )
        for name, gold, floor in (("its second half", second, 3.4), ("MSR", data / GOLD_SETS["MSR"], -0.1)):
            gain = command.score(gold, "--model", model)["f1"] - command.score(gold)["f1"]
            yield Figure(f"F1 gained by adapting to the novel's first half, {name}", gain, floor)


OF_BOTH_MODELS = (segmentation, whole_spans, tagging)


def shown(figure: Figure) -> str:
    return f"{figure.value:.{2 if figure.value > 2 else 3}f}"


def entities(command: Command, data: Path) -> Iterator[Figure]:
    for name, floor in (("news", 79.5), ("wiki", 66.0)):
        scores = json.loads(command.run("eval-entities", "--json", data / f"entities/{name}.jsonl"))
        yield Figure(f"Entity F1, {name}", scores["f1"], floor)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    command, data = Command(sys.argv[1]), Path(sys.argv[2])
    pinned, missed = Command(command.path, ("--model", str(PKU_1998))), []
    print("| Measure | Built-in | `pku-1998` |\n|---|---|---|")
    of_built_in = (user_words, findability, retrieval, keywords, entities, new_words, adapting)
    for measure in (*OF_BOTH_MODELS, *of_built_in):
        others = map(shown, measure(pinned, data)) if measure in OF_BOTH_MODELS else repeat("")
        for figure, other in zip(measure(command, data), others, strict=False):
            print(f"| {figure.name} | {shown(figure)} | {other} |")
            if not figure.floor <= figure.value <= figure.ceiling:
                missed.append(figure.name)
    if missed:
        sys.exit(f"out of bounds: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
