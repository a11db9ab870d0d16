"""jieba's analyzer for Whoosh. An index names this module, by our name or jieba's, so its imports are absolute."""

from collections.abc import Callable, Collection, Iterator
from typing import Any

from whoosh import analysis
from whoosh.lang import porter

from duanci import jieba

__all__ = ["STOP_WORDS", "ChineseAnalyzer", "ChineseTokenizer"]

STOP_WORDS = analysis.STOP_WORDS | set("的了和")


class ChineseTokenizer(analysis.Tokenizer):  # type: ignore[misc]
    """The words of search mode, each at the position of its first character. Lone marks and letters are left out."""

    def __call__(self, text: str, **options: Any) -> Iterator[Any]:
        token = analysis.Token()
        for word, start, end in jieba.tokenize(text, mode="search"):
            if len(word) > 1 or "\u3400" <= word <= "\u9fff" or word >= "\U00020000":
                token.text = token.original = word
                token.pos, token.startchar, token.endchar = start, start, end
                yield token


def ChineseAnalyzer(
    stoplist: Collection[str] | None = STOP_WORDS,
    minsize: int = 1,
    stemfn: Callable[[str], str] = porter.stem,
    cachesize: int = 50000,
) -> Any:
    """Cuts, lowers the case, drops stop words and stems English."""
    return analysis.CompositeAnalyzer(
        ChineseTokenizer(),
        analysis.LowercaseFilter(),
        analysis.StopFilter(stoplist, minsize),
        analysis.StemFilter(stemfn, cachesize=cachesize),
    )
