"""What `install` hands down to new processes: a place on `sys.path`, and its files' names in the environment."""

from __future__ import annotations

import os
import sys

from .._model import Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._arguments import StrPath

MODEL, USERDICTS = "DUANCI_JIEBA_MODEL", "DUANCI_JIEBA_USERDICTS"
FOLDER = os.path.join(os.path.dirname(__file__), "_path")


def inherited_model() -> str | None:
    return os.environ.get(MODEL) or None


def inherited_userdicts() -> list[str]:
    return [path for path in os.environ.get(USERDICTS, "").split(os.pathsep) if path]


def hand_down(model: Model | StrPath | None, userdicts: list[StrPath]) -> None:
    if FOLDER not in sys.path:
        sys.path.insert(0, FOLDER)
    if model is not None:
        os.environ[MODEL] = _saved(model) if isinstance(model, Model) else os.path.abspath(model)
    if userdicts:
        os.environ[USERDICTS] = os.pathsep.join([*inherited_userdicts(), *map(os.path.abspath, userdicts)])


def _saved(model: Model) -> str:
    """A file that lasts as long as this process."""
    import atexit
    import tempfile

    descriptor, path = tempfile.mkstemp(".duanci")
    os.close(descriptor)
    owner = os.getpid()

    @atexit.register
    def remove() -> None:
        if os.getpid() == owner and os.path.exists(path):
            os.remove(path)

    model.save(path)
    return path
