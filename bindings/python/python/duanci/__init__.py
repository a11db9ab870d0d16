"""Fast Chinese word segmentation and part-of-speech tagging.

>>> duanci.cut("我们明天去图书馆")
['我们', '明天', '去', '图书馆']

Every object is immutable, may be shared by threads, survives `fork`, and pickles.
`duanci.jieba` has jieba's interface, `duanci.sqlite` full-text search, `duanci.search`
its terms and query plans for other engines, and `duanci.spark` a column of tokens.
"""

from __future__ import annotations

from . import _native
from ._dictionary import Dictionary
from ._model import Model
from ._native import Token, cut, normalize
from ._segmenter import Segmenter, tokenize
from ._tagger import Tagger, tag

# Importing `typing` would take longer than all the rest of the start-up.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import jieba, search, spark, sqlite
    from ._entities import Entity, Recognizer, entities, train_entities
    from ._extract import Extractor, Keyword, NewWord, Rarities, discover, keywords
    from ._training import Corpus, adapt, score, train

__version__ = _native.VERSION
__all__ = [
    "Corpus",
    "Dictionary",
    "Entity",
    "Extractor",
    "Keyword",
    "Model",
    "NewWord",
    "Rarities",
    "Recognizer",
    "Segmenter",
    "Tagger",
    "Token",
    "adapt",
    "cut",
    "discover",
    "entities",
    "jieba",
    "keywords",
    "normalize",
    "score",
    "search",
    "spark",
    "sqlite",
    "tag",
    "tokenize",
    "train",
    "train_entities",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imports the rest of the package when it is first used."""
        from importlib import import_module

        if name in ("jieba", "search", "spark", "sqlite"):
            return import_module(f"{__name__}.{name}")
        if name in __all__:
            for part in ("_extract", "_entities", "_training"):
                module = import_module(f"{__name__}.{part}")
                if hasattr(module, name):
                    return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
