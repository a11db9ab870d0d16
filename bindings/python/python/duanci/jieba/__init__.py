"""jieba's interface: `from duanci import jieba` in place of `import jieba`."""

from __future__ import annotations

import sys

from ._tokenizer import Tokenizer, strdecode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import analyse, posseg

# The release of jieba whose interface this is.
__version__ = "0.42.1"
__all__ = [
    "DEFAULT_DICT",
    "Tokenizer",
    "add_word",
    "analyse",
    "cut",
    "cut_for_search",
    "del_word",
    "disable_parallel",
    "dt",
    "enable_paddle",
    "enable_parallel",
    "get_FREQ",
    "initialize",
    "install",
    "lcut",
    "lcut_for_search",
    "load_userdict",
    "posseg",
    "setLogLevel",
    "set_dictionary",
    "strdecode",
    "suggest_freq",
    "tokenize",
    "user_word_tag_tab",
]

DEFAULT_DICT = None

dt = Tokenizer()
add_word = dt.add_word
cut = dt.cut
cut_for_search = dt.cut_for_search
del_word = dt.del_word
get_FREQ = dt.get_FREQ
initialize = dt.initialize
lcut = dt.lcut
lcut_for_search = dt.lcut_for_search
load_userdict = dt.load_userdict
set_dictionary = dt.set_dictionary
suggest_freq = dt.suggest_freq
tokenize = dt.tokenize
user_word_tag_tab = dt.user_word_tag_tab


def install() -> None:
    """Makes `import jieba` give this module, for libraries that import it themselves."""
    from . import analyse, posseg

    ours = sys.modules[__name__]
    if sys.modules.get("jieba", ours) is not ours:
        import warnings

        warnings.warn("jieba was imported earlier, and what imported it keeps it", stacklevel=2)
    sys.modules.update({"jieba": ours, "jieba.analyse": analyse, "jieba.posseg": posseg})


def setLogLevel(log_level: int | str) -> None:
    """Does nothing, as nothing is logged."""


def enable_paddle() -> None:
    """Does nothing, as there is one model."""


def enable_parallel(processnum: int | None = None) -> None:
    """Does nothing. `Segmenter.cut_batch` uses all cores."""


def disable_parallel() -> None:
    """Does nothing."""


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("analyse", "posseg"):
            from importlib import import_module

            return import_module(f"{__name__}.{name}")
        if name == "default_logger":
            import logging

            return logging.getLogger("jieba")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
