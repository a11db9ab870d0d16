"""Rerun the papers' comparisons, and write the tables into the docs.

Each page has a module here whose `tables` function yields named tables. A table
replaces what lies between `<!-- table NAME -->` and `<!-- end -->` on its page.
"""

import argparse
import importlib
import re
import sys
from pathlib import Path

from .runner import Runner

ROOT = Path(__file__).resolve().parents[2]
PAGES = {
    name: f"docs/methods/{name}.md" for name in ("constrained", "hmm", "hybrid", "ilp", "maxent", "svm")
} | {"overview": "docs/methods/README.md"}


def write_table(page: Path, name: str, table: str) -> None:
    pattern = re.compile(f"(<!-- table {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    text, found = pattern.subn(lambda m: m[1] + table + m[2], page.read_text())
    if found != 1:
        sys.exit(f"{page}: there is no place for the table {name}")
    page.write_text(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", help=f"any of {', '.join(PAGES)}")
    parser.add_argument("--data", type=Path, required=True, help="the corpora")
    parser.add_argument("--command", type=Path, default=ROOT / "target/release/duanci")
    parser.add_argument("--work", type=Path, default=ROOT / "target/reproduce")
    given = parser.parse_args()
    if unknown := set(given.pages) - set(PAGES):
        parser.error(f"unknown pages: {', '.join(sorted(unknown))}")
    given.work.mkdir(parents=True, exist_ok=True)
    runner = Runner(given.command.resolve(), given.data.resolve(), given.work)
    for page in given.pages or PAGES:
        module = importlib.import_module(f".{page}", __package__)
        for name, table in module.tables(runner):
            print(f"{page}: {name}\n\n{table}", flush=True)
            write_table(ROOT / PAGES[page], name, table)


if __name__ == "__main__":
    main()
