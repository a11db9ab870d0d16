"""Bringing the teacher's cuts and People's Daily's into the built-in model's standard.

That is Peking University's, except that a person's name is one word.
"""

import re
from collections import Counter
from collections.abc import Iterable

from .word_lists import HAN, MIXED_WORD

Tagged = list[tuple[str, str]]

ALPHANUMERIC = "0-9A-Za-z０-９Ａ-Ｚａ-ｚÀ-ÖØ-öø-ž"
START = r"(?<!\S)"
END = r"(?!\S)"
NUMERAL = "〇○零一二三四五六七八九十"
HOUR = r"(?:[01]?\d|2[0-4])"

# Each pattern matches words that the teacher parts and the standard joins.
JOINED = [
    rf"(?<=[{ALPHANUMERIC}]) (?=[{ALPHANUMERIC}])",
    r"(?<=\d) [.．] (?=\d)",
    r"(?<=\d) , (?=\d{3}(?!\d))",
    r"(?<=\d) [%％‰]",
    r"…(?: …)+|—(?: —)+",
    rf"[{NUMERAL}](?: ?[〇○] ?[{NUMERAL}]?)+",
    rf"{START}(?:\d{{4}} 年|\d\d? (?:月份?|日)){END}",
    rf"{START}{HOUR} (?:时|点钟?)(?: \d\d? 分(?: \d\d? 秒)?)?{END}",
    rf"{START}第 \d+{END}",
    rf"(?<=\d) (?:万 ?亿|[万亿千]|[千百]万){END}",
]
CLOCK = re.compile(r"(?<=\d[时点分])(?=\d)")
# The teacher's words that begin with the end of a date or a numeral.
STRADDLING = re.compile(
    r"(?<=\d{4}) (年)(?=[底初末中]\s)|(?<=\d) (月)(?=[底初末]\s)"
    r"|(?<=\d) (万亿|[万亿])(?=(?:元|人|吨|美元)\s)"
)
LETTER_BESIDE_HAN = re.compile(
    rf"{START}(?:[A-Z]{{1,2}} (?=([{HAN}]{{1,2}}){END}))|{START}[{HAN}]{{1,2}} (?=([A-Z]{{1,2}}){END})"
)
DOTTED = re.compile(rf"{START}[{HAN}]+(?: [·•] [{HAN}]+)+")


def without_spaces(match: re.Match[str]) -> str:
    return CLOCK.sub(" ", match[0].replace(" ", ""))


class Standard:
    def __init__(self, listed: Iterable[str], peoples_daily: list[Tagged]) -> None:
        self.mixed_words = {word for word in listed if MIXED_WORD.fullmatch(word)}
        names = {w for line in peoples_daily for w, t in line if t == "nr" and "·" in w}
        counts = Counter("".join(sorted(names)))
        self.name_characters = {c for c, count in counts.items() if count > 1}

    def of_teacher(self, text: str) -> str:
        """Mends lines of words parted by spaces."""
        for pattern in JOINED:
            text = re.sub(pattern, without_spaces, text)
        text = STRADDLING.sub(lambda match: match[0].strip() + " ", text)
        text = LETTER_BESIDE_HAN.sub(self.join_mixed_word, text)
        return DOTTED.sub(self.join_foreign_name, text)

    def join_mixed_word(self, match: re.Match[str]) -> str:
        first = match[0].strip()
        return first if first + (match[1] or match[2]) in self.mixed_words else match[0]

    def join_foreign_name(self, match: re.Match[str]) -> str:
        name = without_spaces(match)
        usual = sum(character in self.name_characters for character in name)
        return name if usual >= 0.75 * len(name) else match[0]


def with_whole_names(line: Tagged) -> Tagged:
    """Joins each surname and the given name after it."""
    joined: Tagged = []
    is_open = False
    for word, tag in line:
        if is_open and tag == "nr" and len(word) <= 2:
            joined[-1] = (joined[-1][0] + word, tag)
            is_open = False
        else:
            joined.append((word, tag))
            is_open = tag == "nr" and (len(word) == 1 or word in COMPOUND_SURNAMES)
    return joined


COMPOUND_SURNAMES = frozenset(
    re.findall("..", "欧阳司马上官诸葛东方皇甫尉迟公孙慕容长孙宇文司徒夏侯令狐端木呼延")
)
