"""Checks that several calls make of their arguments."""

from __future__ import annotations

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import TypeAlias, TypeVar

    T = TypeVar("T")
    StrPath: TypeAlias = str | os.PathLike[str]


def several(items: Iterable[T], name: str) -> Iterable[T]:
    """Refuses a lone string, which would be read as its characters."""
    if isinstance(items, (str, bytes, os.PathLike)):
        raise TypeError(f"{name} takes several, such as a list, not one {type(items).__name__}")
    return items


def many(items: Iterable[T], name: str) -> list[T]:
    return list(several(items, name))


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
