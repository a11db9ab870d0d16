"""Times the installed package beside rjieba: python.py FILE..., a text a line."""

import math
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import duanci
import pyarrow
import rjieba
from duanci import jieba

ROUNDS = 9
START = """
import time
start = time.perf_counter()
import duanci
duanci.cut("我们明天去图书馆")
print(time.perf_counter() - start)
"""


def best_seconds(jobs: dict[str, Callable[[], object]]) -> dict[str, float]:
    """The jobs take turns, so that a busy moment does not fall on one alone."""
    best = dict.fromkeys(jobs, math.inf)
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            start = time.perf_counter()
            result = job()
            best[name] = min(best[name], time.perf_counter() - start)
            del result
    return best


def by_line(cut: Callable[[str], object], lines: list[str]) -> None:
    for line in lines:
        cut(line)


def add_words() -> None:
    tokenizer = jieba.Tokenizer()
    for number in range(100_000):
        tokenizer.add_word(chr(0x4E00 + number % 5000) + chr(0x4E00 + number // 5000) + "词")
    tokenizer.lcut("我们明天去图书馆")


def main() -> None:
    everything: list[str] = []
    cutters = {"rjieba.cut": rjieba.cut, "duanci.cut": duanci.cut, "duanci.jieba.lcut": jieba.lcut}
    for path in map(Path, sys.argv[1:]):
        lines = path.read_text(encoding="utf-8").splitlines()
        everything += lines
        seconds = best_seconds({n: partial(by_line, cut, lines) for n, cut in cutters.items()})
        for name, taken in seconds.items():
            speed, ratio = path.stat().st_size / taken / 1e6, seconds["rjieba.cut"] / taken
            print(f"{path.stem}, {name}: {speed:.0f} MB/s, {ratio:.2f} times rjieba")

    everything *= 4
    segmenter, megabytes = duanci.Segmenter(), sum(len(t.encode()) for t in everything) / 1e6
    batches = {
        "cut_batch": partial(segmenter.cut_batch, everything),
        "cut_arrow": partial(segmenter.cut_arrow, pyarrow.array(everything)),
    }
    for name, batch in batches.items():
        one, two = best_seconds({str(n): partial(batch, threads=n) for n in (1, 2)}).values()
        print(f"{name}: {megabytes / one:.0f} MB/s, and {one / two:.2f} times that on two threads")

    starts = [float(subprocess.check_output([sys.executable, "-c", START])) for _ in range(ROUNDS)]
    print(f"import and first cut: {1000 * sorted(starts)[ROUNDS // 2]:.1f} ms")
    print(f"100,000 add_word calls and a cut: {best_seconds({'': add_words})['']:.2f} s")


if __name__ == "__main__":
    main()
