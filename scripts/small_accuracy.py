"""Measure the small model on the corpora, and fail if a figure is out of its bounds.

Usage: python3 -m scripts.small_accuracy COMMAND DATA [MODEL]
"""

import sys
from pathlib import Path

from .accuracy import Command, findability, retrieval, segmentation, shown, whole_spans

SMALL = Path(__file__).parents[1] / "models/small.duanci"
# The floor and the ceiling of each figure that has them.
BOUNDS = {
    "Word F1, mean of the four": (87.8, 100),
    "Torn words in 1,000, mean of the four": (0, 5.9),
    "Names whole": (92, 100),
}


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    command = Command(sys.argv[1], ("--model", sys.argv[3] if sys.argv[3:] else str(SMALL)))
    values = {}
    print("| Measure | Small |\n|---|---|")
    for measure in (segmentation, whole_spans, findability, retrieval):
        for figure in measure(command, Path(sys.argv[2])):
            print(f"| {figure.name} | {shown(figure)} |")
            values[figure.name] = figure.value
    if missed := [name for name, (floor, ceiling) in BOUNDS.items() if not floor <= values[name] <= ceiling]:
        sys.exit(f"out of bounds: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
