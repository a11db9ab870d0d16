"""Time the command on a tenth of a gigabyte and on a whole one, and print a Markdown table.

Usage: large.py COMMAND DATA
"""

import lzma
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

JOBS = ("segment --threads 1", "segment --threads 2", "tag --threads 1", "discover")
SIZES = (10**8, 10**9)


def write_repeated(sources: list[Path], size: int, path: Path) -> None:
    """Writes whole lines of the sources, in turn and again, up to `size` bytes."""
    with path.open("wb") as out:
        while True:
            for source in sources:
                with lzma.open(source) as lines:
                    while chunk := b"".join(lines.readlines(1 << 16)):
                        if out.tell() + len(chunk) > size:
                            return
                        out.write(chunk)


def measured(line: list[str]) -> tuple[float, float]:
    """The seconds and the peak resident MB of a command."""
    start = time.perf_counter()
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(line)} failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sources = sorted(Path(sys.argv[2], "modern").glob("*.xz"))
    if not sources:
        sys.exit(f"{sys.argv[2]} has no modern/*.xz")
    cells: dict[str, list[str]] = {job: [] for job in JOBS}
    with tempfile.TemporaryDirectory() as directory:
        text = Path(directory, "text.txt")
        for size in SIZES:
            write_repeated(sources, size, text)
            for job in JOBS:
                seconds, megabytes = min(measured([sys.argv[1], *job.split(), str(text)]) for _ in range(2))
                cells[job] += [f"{seconds:.1f}", f"{megabytes:.0f}"]
    print("| The command | 100 MB: seconds | Peak MB | 1 GB: seconds | Peak MB |\n" + "|---" * 5 + "|")
    for job, own in cells.items():
        print(f"| `{job}` | {' | '.join(own)} |")


if __name__ == "__main__":
    main()
