"""Time each paper's decoder through the command, on each back end and in release 1.

Usage: methods.py COMMAND RELEASE_1_COMMAND DATA WORK [METHOD]...

Each command trains its own models on GSDSimp, and keeps them in WORK.
"""

import json
import math
import subprocess
import sys
import time
from pathlib import Path

TASKS = {"hmm": "tag", "hybrid": "joint"} | dict.fromkeys(("ilp", "maxent", "svm", "crf"), "segment")
BACKENDS = ("scalar", "portable", "avx2", "avx512")
ROUNDS = 11

Line = list[str | Path]


def run(*line: str | Path) -> bytes:
    return subprocess.run(line, check=True, stdout=subprocess.PIPE).stdout


def trained(command: str, method: str, data: Path, model: Path) -> float:
    """Gives the model's score on the test file."""
    if not model.exists():
        flags = ("--task", TASKS[method], "--method", method, "--out", str(model))
        run(command, "train", "-q", *flags, data / "ud-gsdsimp/train.conllu")
    scores = json.loads(run(command, "eval", "--json", "--model", model, data / "ud-gsdsimp/test.conllu"))
    return float(scores["tag_accuracy" if method == "hmm" else "f1"])


def best_seconds(lines: list[Line]) -> list[float]:
    """The commands take turns. One that fails, as on a back end that is missing, takes for ever."""
    best = [math.inf] * len(lines)
    for _ in range(ROUNDS):
        for number, line in enumerate(lines):
            start = time.perf_counter()
            if subprocess.call(line, stdout=subprocess.DEVNULL) == 0:
                best[number] = min(best[number], time.perf_counter() - start)
    return best


def main() -> None:
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    (new, old), (data, work) = sys.argv[1:3], map(Path, sys.argv[3:5])
    work.mkdir(parents=True, exist_ok=True)
    raw, words = work / "raw.txt", work / "words.txt"
    raw.write_bytes(
        b"".join((data / f"text/{name}.txt").read_bytes() for name in ("news", "wiki", "reviews"))
    )
    words.write_bytes(run(new, "segment", raw))
    columns = ["MB/s", "Release 1", "Its scalar", *BACKENDS, "Times release 1", "Times scalar"]
    print(f"| {' | '.join(columns)} | Score, and release 1's |")
    print("|---" * (len(columns) + 1) + "|")
    for method in sys.argv[5:] or TASKS:
        models = [work / f"{method}.duanci", work / f"{method}-release-1.duanci"]
        scores = [
            trained(command, method, data, model) for command, model in zip((new, old), models, strict=True)
        ]
        job: Line = ["tag", "--words", words] if method == "hmm" else ["segment", raw]
        job += ["--threads", "1", "--model"]
        lines: list[Line] = [[old, *job, models[1], "--backend", name] for name in ("auto", "scalar")]
        lines += [[new, *job, models[0], "--backend", backend] for backend in BACKENDS]
        speeds = [raw.stat().st_size / 1e6 / seconds for seconds in best_seconds(lines)]
        cells = [f"{speed:.1f}" if speed else "" for speed in speeds]
        cells += [f"{(speeds[-1] or speeds[-2] or speeds[-3]) / other:.2f}" for other in speeds[:3:2]]
        print(f"| `{method}` | {' | '.join(cells)} | {scores[0]:.2f}, {scores[1]:.2f} |", flush=True)


if __name__ == "__main__":
    main()
