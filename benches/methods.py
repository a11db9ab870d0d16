"""Time each paper's decoder through the C API, a line a call, on each back end and in release 2.

Usage: methods.py BUILD RELEASE_2_BUILD DATA MODELS [ROW]...

A build is a folder with `libduanci.so`, and release 2's has `duanci` too. Both libraries read the same
files in MODELS, and release 2 trains those that are missing. It fails if any tokens or tags differ.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
TEXTS = ("news", "wiki", "reviews")
# In the order of their numbers in the C API, which start at 1.
BACKENDS = ("scalar", "portable", "avx2", "avx512")
ROUNDS = 3

# Each model's corpus and flags. Fewer epochs than `hybrid`'s default still give tables of a real size.
RECIPES = {
    "hmm": ("pd98/train.txt", "--task", "tag"),
    "constrained": ("pd98/train.txt", "--task", "tag"),
    "hybrid": ("pd98/train.txt", "--task", "joint", "--epochs", "2"),
} | dict.fromkeys(("ilp", "maxent", "svm", "crf"), ("ud-gsdsimp/train.conllu", "--task", "segment"))


class Row(NamedTuple):
    method: str
    # `segment` and `tag` read raw text, and `words` tags words that are already cut.
    job: str


ROWS = {
    "hmm": Row("hmm", "tag"),
    "hmm-words": Row("hmm", "words"),
    "constrained": Row("constrained", "tag"),
    "hybrid": Row("hybrid", "segment"),
    "hybrid-tags": Row("hybrid", "tag"),
} | {method: Row(method, "segment") for method in ("ilp", "maxent", "svm", "crf")}


def run(*line: str | Path) -> bytes:
    return subprocess.run(line, check=True, stdout=subprocess.PIPE).stdout


def model_for(row: Row, command: Path, data: Path, models: Path, scratch: Path) -> Path:
    """A tagger that reads raw text is packed with release 2's built-in segmenter."""
    model, (corpus, *flags) = models / f"{row.method}.duanci", RECIPES[row.method]
    if not model.exists():
        run(command, "train", "-q", "--method", row.method, *flags, "--out", model, data / corpus)
    if row.job != "tag" or "tag" not in flags:
        return model
    run(command, "pack", "--segmenter", "builtin", "--tagger", model, "--out", scratch / model.name)
    return scratch / model.name


def race(timer: Path, row: Row, model: Path, text: Path, libraries: list[Path]) -> list[float]:
    """The seconds of release 2's best back end, and of each of this build's: zero for one that is missing."""
    old, new = libraries
    runners = [(old, 0), *((new, backend) for backend in range(1, len(BACKENDS) + 1))]
    arguments = [str(item) for runner in runners for item in runner]
    results = [
        line.split() for line in run(timer, row.job, model, text, str(ROUNDS), *arguments).splitlines()
    ]
    if len({digest for seconds, digest in results if float(seconds)}) != 1:
        sys.exit(f"{row.method}: the tokens of {text.name} differ between releases or back ends")
    return [float(seconds) for seconds, _ in results]


def main() -> None:
    if len(sys.argv) < 5 or not set(sys.argv[5:]) <= set(ROWS):
        sys.exit(f"{__doc__}\nThe rows are {', '.join(ROWS)}.")
    new, old, data, models = (Path(argument).resolve() for argument in sys.argv[1:5])
    command, libraries = old / "duanci", [build / "libduanci.so" for build in (old, new)]
    raw = [data / f"text/{name}.txt" for name in TEXTS]
    megabytes = sum(text.stat().st_size for text in raw) / 1e6
    models.mkdir(parents=True, exist_ok=True)
    columns = ["MB/s", "Release 2", *BACKENDS, f"Times release 2: {', '.join(TEXTS)}", "AVX2, times scalar"]
    print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        timer, words = scratch / "methods", [scratch / text.name for text in raw]
        flags = ("-O2", "-Wall", "-Wextra", "-Werror", f"-I{ROOT / 'include'}")
        run("cc", *flags, ROOT / "benches/methods.c", "-o", timer, "-ldl")
        for text, cut in zip(raw, words, strict=True):
            cut.write_bytes(run(command, "segment", text))
        for name in sys.argv[5:] or ROWS:
            row = ROWS[name]
            model = model_for(row, command, data, models, scratch)
            times = [
                race(timer, row, model, text, libraries) for text in (words if row.job == "words" else raw)
            ]
            release_2, *backends = map(sum, zip(*times, strict=True))
            cells = [f"{megabytes / seconds:.1f}" if seconds else "" for seconds in (release_2, *backends)]
            widest = max(number for number, seconds in enumerate(backends, 1) if seconds)
            cells.append(", ".join(f"{own[0] / own[widest]:.2f}" for own in times))
            scalar, _, avx2, _ = backends
            cells.append(f"{scalar / avx2:.2f}" if avx2 else "")
            print(f"| `{name}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
