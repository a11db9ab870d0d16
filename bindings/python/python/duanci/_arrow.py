"""Columns of text to columns of tokens."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from . import _native
from ._arguments import refuse_table

try:
    import pyarrow as pa
except ImportError as error:
    raise ImportError("duanci's Arrow calls need the pyarrow package") from error

# The bytes of text that a thread takes at a time, and so that make a chunk of the result.
SMALLEST_PIECE, LARGEST_PIECE = 1 << 16, 1 << 22
PIECES = 32


def cut_column(engine: _native.Engine, texts: object, threads: int) -> pa.ChunkedArray:
    column = _as_column(texts)
    size = min(max(column.nbytes // PIECES, SMALLEST_PIECE), LARGEST_PIECE)
    pieces = [piece for chunk in column.chunks for piece in _pieces(chunk, size)]
    tags = None if engine.tags is None else pa.array(engine.tags, pa.string())
    cut = partial(_cut_piece, engine, tags)
    if threads == 1 or len(pieces) < 2:
        chunks = list(map(cut, pieces))
    else:
        with ThreadPoolExecutor(threads) as executor:
            chunks = list(executor.map(cut, pieces))
    tagged = pa.struct([("word", pa.string()), ("tag", pa.string())])
    return pa.chunked_array(chunks, pa.list_(pa.string() if tags is None else tagged))


def _as_column(texts: object) -> pa.ChunkedArray:
    if isinstance(texts, (str, bytes)):
        raise TypeError(f"texts must be a column of strings, not one {type(texts).__name__}")
    refuse_table(texts, "texts")
    if not isinstance(texts, (pa.Array, pa.ChunkedArray)):
        # pandas offers a stream too, but only this way reads its NaN as null.
        is_stream = hasattr(texts, "__arrow_c_stream__") and not hasattr(texts, "iloc")
        texts = pa.chunked_array(texts) if is_stream else pa.array(texts, from_pandas=True)
    column = texts if isinstance(texts, pa.ChunkedArray) else pa.chunked_array([texts])
    values = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if str(values) not in ("string", "large_string", "string_view", "null"):
        raise TypeError(f"texts must be a column of strings, not of {column.type}")
    return column


def _pieces(chunk: pa.Array, size: int) -> Iterator[pa.Array]:
    """Runs of rows that end at the first row to reach `size` bytes."""
    if len(chunk) == 0:
        return
    if chunk.type != pa.string():
        chunk = chunk.cast(pa.large_string())
    offsets, start = _offsets(chunk), 0
    while start < len(chunk):
        end = min(bisect_left(offsets, offsets[start] + size, start), len(chunk))
        yield chunk.slice(start, end - start)
        start = end


def _offsets(texts: pa.Array) -> memoryview:
    width = 4 if texts.type == pa.string() else 8
    offsets = memoryview(texts.buffers()[1].slice(width * texts.offset, width * (len(texts) + 1)))
    return offsets.cast("i") if width == 4 else offsets.cast("q")


def _cut_piece(engine: _native.Engine, tags: pa.Array | None, texts: pa.Array) -> pa.Array:
    nulls = texts.is_null() if texts.null_count else None
    if nulls is not None:
        # A null may cover bytes, which must give no tokens.
        texts = texts.fill_null("")
    offsets = _offsets(texts)
    data = bytes(memoryview(texts.buffers()[2] or b"")[offsets[0] : offsets[-1]])
    buffers = engine.cut_column(bytes(offsets), offsets.itemsize == 8, data)
    rows, ends, text, numbers = (pa.foreign_buffer(*buffer.place, buffer) for buffer in buffers)

    count = ends.size // 4 - 1
    tokens = pa.Array.from_buffers(pa.string(), count, [None, ends, text])
    if tags is not None:
        names = tags.take(pa.Array.from_buffers(pa.uint16(), count, [None, numbers]))
        tokens = pa.StructArray.from_arrays([tokens, names], ["word", "tag"])
    starts = pa.Array.from_buffers(pa.int32(), len(texts) + 1, [None, rows])
    return pa.ListArray.from_arrays(starts, tokens, mask=nulls)
