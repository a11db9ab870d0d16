"""Spark columns of tokens. The workers need duanci and pyarrow, and none of the driver's files."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._segmenter import Segmenter
from ._tagger import Tagger
from .jieba import Tokenizer

if TYPE_CHECKING:
    import pandas
    import pyarrow
    from pyspark.sql import Column

__all__ = ["tokens"]


def tokens(column: Column | str, cutter: Segmenter | Tagger | Tokenizer | None = None) -> Column:
    """A column of the tokens of a column of strings. A null stays null.

    A `Segmenter` gives `array<string>`, and a `Tagger` `array<struct<word, tag>>`. A jieba
    `Tokenizer`, such as `jieba.dt`, stands for a segmenter with the words that it has now.
    The model and the dictionaries travel with the job.
    """
    from pyspark.sql import functions

    handle = cutter.segmenter if isinstance(cutter, Tokenizer) else cutter or Segmenter()
    if not isinstance(handle, (Segmenter, Tagger)):
        raise TypeError(f"cutter must be a Segmenter, Tagger or Tokenizer, not {cutter!r}")
    fingerprint = handle.fingerprint
    item = "struct<word:string,tag:string>" if isinstance(handle, Tagger) else "string"

    def duanci_tokens(texts: pyarrow.Array) -> pyarrow.Array:
        if handle.fingerprint != fingerprint:
            raise RuntimeError(
                "this worker's duanci has another built-in model than the driver's; "
                "install one release on both, or open the model from a file"
            )
        # Spark gives each core a task of its own.
        cut = handle.tag_arrow if isinstance(handle, Tagger) else handle.cut_arrow
        return cut(texts, threads=1).combine_chunks()

    def through_pandas(texts: pandas.Series) -> pandas.Series:
        return duanci_tokens(texts).to_pandas()

    # Spark would read the annotations, whose modules are not imported here.
    duanci_tokens.__annotations__ = through_pandas.__annotations__ = {}
    if hasattr(functions, "arrow_udf"):
        function = functions.arrow_udf(duanci_tokens, f"array<{item}>")
    else:
        function = functions.pandas_udf(through_pandas, f"array<{item}>")
    return function(column).alias("tokens")
