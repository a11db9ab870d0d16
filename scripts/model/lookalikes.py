"""Print crates/core/unicode/lookalikes.txt, which is frozen, as it was derived from Unicode 15.0.

Usage: python3 -m scripts.model.lookalikes DIRECTORY

DIRECTORY holds the Unicode Character Database, as Debian's unicode-data installs it.
"""

import re
import sys
from pathlib import Path

HEADER = """\
# Each line is a radical or a compatibility ideograph, then the character that it shows.
# Derived by scripts/model/lookalikes.py from the Unicode Character Database 15.0.
"""


def lookalikes(database: Path) -> dict[int, int]:
    equivalents = (database / "EquivalentUnifiedIdeograph.txt").read_text("utf-8")
    if not equivalents.startswith("# EquivalentUnifiedIdeograph-15.0.0"):
        sys.exit(f"{database} is not version 15.0")
    shown: dict[int, int] = {}
    for row in re.finditer(r"^(2[EF]\w\w)(?:\.\.(\w+))? *; (\w+)", equivalents, re.MULTILINE):
        codes = range(int(row[1], 16), int(row[2] or row[1], 16) + 1)
        shown |= dict.fromkeys(codes, int(row[3], 16))
    for line in (database / "UnicodeData.txt").read_text("utf-8").splitlines():
        code, name, _, _, _, decomposition = line.split(";")[:6]
        if name.startswith("CJK COMPATIBILITY IDEOGRAPH") and decomposition:
            shown[int(code, 16)] = int(decomposition, 16)
    return shown


if __name__ == "__main__":
    pairs = sorted(lookalikes(Path(sys.argv[1])).items())
    print(HEADER + "".join(f"{chr(a)}{chr(b)}\n" for a, b in pairs), end="")
