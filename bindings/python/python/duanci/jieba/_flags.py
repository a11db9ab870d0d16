"""Between our tags and jieba's flags, where they are spelled differently."""

BOUND_MORPHEMES = ("Ag", "Bg", "Dg", "Mg", "Ng", "Rg", "Tg", "Vg", "Yg")
FLAGS = {"w": "x", "nx": "eng", **{tag: tag.lower() for tag in BOUND_MORPHEMES}}
AUXILIARIES = {"的": "uj", "了": "ul", "着": "uz", "著": "uz", "过": "ug", "過": "ug", "地": "uv", "得": "ud"}
TAGS = {flag: tag for tag, flag in FLAGS.items()}


def flag_of(word: str, tag: str) -> str:
    return AUXILIARIES.get(word, tag) if tag == "u" else FLAGS.get(tag, tag)
