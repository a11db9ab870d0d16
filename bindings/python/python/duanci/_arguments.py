"""Checks that several calls make of their arguments."""

from __future__ import annotations

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any, TypeAlias, TypeVar

    T = TypeVar("T")
    StrPath: TypeAlias = str | os.PathLike[str]


def several(items: Iterable[T], name: str) -> Iterable[T]:
    """Refuses a lone string, which would be read as its characters, and a table, as its columns' names."""
    if isinstance(items, (str, bytes, os.PathLike)):
        raise TypeError(f"{name} takes several, such as a list, not one {type(items).__name__}")
    refuse_table(items, name)
    return items


def refuse_table(items: object, name: str) -> None:
    if hasattr(type(items), "columns"):
        raise TypeError(f"{name} takes one column, such as frame['text'], not a whole {type(items).__name__}")


def many(items: Iterable[T], name: str) -> list[T]:
    return list(several(items, name))


def is_missing(value: object) -> bool:
    """None, NaN, or one of pandas's own markers."""
    is_nan = isinstance(value, float) and not value <= 0 and not value > 0
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def row_name(items: Any, number: int) -> str:
    """Its position, and in a pandas Series its label if that differs."""
    label = items.index[number] if hasattr(items, "iloc") else number
    return f"row {number}" if str(label) == str(number) else f"row {number} (labelled {label})"


def checked(items: Iterable[object], name: str, advice: str = "", source: object = None) -> Iterator[str]:
    """The items, with an error that names the row of one that is no string."""
    for number, item in enumerate(several(items, name)):
        if not isinstance(item, str):
            cause = f"is missing{advice}" if is_missing(item) else f"is {type(item).__name__}, not str"
            raise TypeError(f"{row_name(items if source is None else source, number)} of {name} {cause}")
        yield item


def strings(items: Iterable[object], name: str) -> list[str]:
    return list(checked(items, name))


def batched(run: Callable[[list[str]], list[T]], texts: Iterable[str], keep_missing: bool) -> list[T]:
    """`run` of the texts. With `keep_missing`, a missing one gives `None`."""
    given = many(texts, "texts")
    if set(map(type, given)) <= {str}:
        return run(given)
    missing = [keep_missing and is_missing(text) for text in given]
    filled = ("" if gap else text for gap, text in zip(missing, given, strict=True))
    results: list[Any] = run(list(checked(filled, "texts", "; keep_missing=True keeps it so", texts)))
    for row in (row for row, gap in enumerate(missing) if gap):
        results[row] = None
    return results


def warn_of(messages: list[str]) -> None:
    for message in messages:
        import warnings

        warnings.warn(message, stacklevel=3)


def thread_count(threads: int | None) -> int:
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    return threads
