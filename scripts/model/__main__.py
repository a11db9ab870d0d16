"""Writes the text that the built-in model learns from: python -m scripts.model DIRECTORY DATA COMMAND."""

import sys
from pathlib import Path

from . import segmenter_text, sources, standard, tagger_text, word_lists


def main(directory: Path, data: Path, command: Path) -> None:
    if not any(data.glob("modern/*.txt.xz")):
        sys.exit(f"{data}/modern holds no raw text; models/README.md lists what it needs")
    directory.mkdir(parents=True, exist_ok=True)
    listed = word_lists.listed_words(directory, data)
    news = sources.peoples_daily(directory, sources.TRAIN_BLOCKS)
    modern = segmenter_text.modern_lines(directory, data, standard.Standard(listed, news))
    names = tagger_text.write(directory, command, modern, listed, news)
    segmenter_text.write(directory, modern, listed, [standard.with_whole_names(line) for line in news], names)
    held_aside = map(standard.with_whole_names, sources.peoples_daily(directory, sources.DEV_BLOCKS))
    segmenter_text.write_split(
        directory / "news-dev.txt", [" ".join(w for w, _ in line) for line in held_aside]
    )


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
