"""jieba's interface: `from duanci import jieba` in place of `import jieba`."""

from __future__ import annotations

import sys

from .._arguments import many
from . import _workers
from ._tokenizer import DEFAULT_DICT_NAME, Tokenizer, strdecode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .._arguments import StrPath
    from .._model import Model
    from . import analyse, finalseg, posseg

# The release of jieba whose interface this is.
__version__ = "0.42.1"
__all__ = [
    "DEFAULT_DICT",
    "DEFAULT_DICT_NAME",
    "Tokenizer",
    "add_word",
    "analyse",
    "calc",
    "cut",
    "cut_for_search",
    "del_word",
    "disable_parallel",
    "dt",
    "enable_paddle",
    "enable_parallel",
    "finalseg",
    "get_DAG",
    "get_FREQ",
    "get_dict_file",
    "initialize",
    "install",
    "lcut",
    "lcut_for_search",
    "load_userdict",
    "posseg",
    "setLogLevel",
    "set_dictionary",
    "set_model",
    "strdecode",
    "suggest_freq",
    "tokenize",
    "user_word_tag_tab",
]

DEFAULT_DICT = None
pool = None

dt = Tokenizer()
add_word = dt.add_word
calc = dt.calc
cut = dt.cut
cut_for_search = dt.cut_for_search
del_word = dt.del_word
get_DAG = dt.get_DAG
get_dict_file = dt.get_dict_file
get_FREQ = dt.get_FREQ
initialize = dt.initialize
lcut = dt.lcut
lcut_for_search = dt.lcut_for_search
load_userdict = dt.load_userdict
set_dictionary = dt.set_dictionary
set_model = dt.set_model
suggest_freq = dt.suggest_freq
tokenize = dt.tokenize
user_word_tag_tab = dt.user_word_tag_tab


def install(model: Model | StrPath | None = None, userdicts: Iterable[StrPath] = ()) -> None:
    """Makes `import jieba` give this module, here and in the workers that are started afterwards.

    Those get `model` and the files of `userdicts` too. Words that are added by other calls
    reach a forked worker, but as with jieba not a spawned one.
    """
    from . import analyse, finalseg, posseg

    ours, paths = sys.modules[__name__], many(userdicts, "userdicts")
    _set_up(model, paths)
    _workers.hand_down(model, paths)
    if sys.modules.get("jieba", ours) is not ours:
        import warnings

        warnings.warn("jieba was imported earlier, and what imported it keeps it", stacklevel=2)
        for name in [name for name in sys.modules if name.startswith("jieba.")]:
            del sys.modules[name]
    sys.modules.update({"jieba": ours, "jieba.finalseg": finalseg, "jieba.posseg": posseg})
    sys.modules.update({f"jieba.analyse{part}": analyse for part in ("", ".tfidf", ".textrank")})


def _set_up(model: Model | StrPath | None, userdicts: Iterable[StrPath]) -> None:
    if model is not None:
        set_model(model)
    for path in userdicts:
        load_userdict(path)


_set_up(_workers.inherited_model(), _workers.inherited_userdicts())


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
        if name in ("analyse", "finalseg", "posseg"):
            from importlib import import_module

            return import_module(f"{__name__}.{name}")
        if name in ("default_logger", "log_console"):
            import logging

            return logging.getLogger("jieba") if name == "default_logger" else logging.NullHandler()
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
