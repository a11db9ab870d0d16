"""Models."""

from __future__ import annotations

from . import _native

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._arguments import StrPath


class Model:
    """A model of any method. `Model()` is the built-in one.

    One that was opened or trained pickles as its bytes, so the process that loads it
    needs no file. The built-in one pickles as its fingerprint.
    """

    __module__ = "duanci"
    __slots__ = ("_is_builtin", "_native")

    def __init__(self) -> None:
        self._native, self._is_builtin = _native.Model.builtin(), True

    @classmethod
    def open(cls, path: StrPath, *, mmap: bool = False) -> Model:
        """Reads a model file.

        With `mmap`, it opens at once and processes share its memory, but the file may
        then be replaced only by a rename: rewriting it in place can kill its readers.
        """
        return cls._wrap(_native.Model.open(path, mmap))

    @classmethod
    def from_bytes(cls, data: bytes) -> Model:
        """Copies the bytes of a model file."""
        return cls._wrap(_native.Model.from_bytes(data))

    def to_bytes(self) -> bytes:
        """The bytes of the model's file."""
        return self._native.to_bytes()

    def save(self, path: StrPath) -> None:
        """Writes the model's file, which is replaced atomically."""
        self._native.save(path)

    def verify(self) -> None:
        """Raises ValueError if the checksum is wrong, which opening does not check."""
        self._native.verify()

    @property
    def fingerprint(self) -> int:
        """A hash of the model's content."""
        return self._native.fingerprint

    @classmethod
    def _wrap(cls, native: _native.Model) -> Model:
        self = cls.__new__(cls)
        self._native, self._is_builtin = native, False
        return self

    def __getstate__(self) -> dict[str, int | bytes]:
        if self._is_builtin:
            return {"builtin": self.fingerprint}
        return {"file": self.to_bytes()}

    def __setstate__(self, state: dict[str, int | bytes]) -> None:
        if isinstance(data := state.get("file"), bytes):
            self._native, self._is_builtin = _native.Model.from_bytes(data), False
            return
        Model.__init__(self)
        if state["builtin"] != self.fingerprint:
            import warnings

            warnings.warn(
                "this was pickled with another release's built-in model, so its tokens "
                "may differ; to keep a model, save it and open the file",
                RuntimeWarning,
                stacklevel=2,
            )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return self.fingerprint

    def __repr__(self) -> str:
        return f"<duanci.Model {self.fingerprint:016x}>"


def as_model(model: Model | StrPath | None) -> Model:
    if model is None:
        return Model()
    return model if isinstance(model, Model) else Model.open(model)
