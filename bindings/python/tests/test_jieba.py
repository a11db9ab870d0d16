"""Our jieba beside the real one. The words may differ, so the texts are ones that both cut alike."""

import inspect
import io
import pickle
import subprocess
import sys

import jieba as real
import jieba.analyse
import jieba.posseg
import pytest
from duanci import jieba as ours

TEXTS = [
    "",
    "我们 去  北京\r\n\t上海，天津！\n\n",
    "中国\ud800\udfff人民\u3000",
    "我们去北京".encode(),
    "我们去北京".encode("gbk"),
]
STORY = "北京的图书馆有很多图书。学生喜欢图书馆，学生在图书馆学习 Python，学习历史。"


def shape(value):
    if inspect.isgenerator(value):
        return "generator", shape(list(value))
    if isinstance(value, list):
        return sorted({str(shape(item)) for item in value})
    return tuple(map(shape, value)) if isinstance(value, tuple) else type(value).__name__


@pytest.mark.parametrize("text", TEXTS, ids=ascii)
@pytest.mark.parametrize(
    "call",
    [
        lambda jieba, text: jieba.cut(text),
        lambda jieba, text: jieba.lcut(text, HMM=False),
        lambda jieba, text: jieba.lcut(text, True),
        lambda jieba, text: jieba.cut_for_search(text),
        lambda jieba, text: jieba.tokenize(jieba.strdecode(text), mode="search"),
        lambda jieba, text: [(*p, str(p), repr(p)) for p in jieba.posseg.cut(text)],
    ],
)
def test_spaces_bytes_and_surrogates(call, text):
    assert shape(call(ours, text)) == shape(call(real, text))
    assert list(call(ours, text)) == list(call(real, text))


def test_search_puts_parts_before_the_whole():
    assert ours.lcut_for_search("科学院") == real.lcut_for_search("科学院") == ["科学", "学院", "科学院"]
    assert {"研究", "研究生", "生命"} <= set(ours.lcut("研究生命", cut_all=True))


@pytest.mark.parametrize(
    "name",
    ["cut", "cut_for_search", "tokenize", "add_word", "del_word", "suggest_freq", "load_userdict"]
    + ["initialize", "set_dictionary", "get_FREQ", "enable_parallel", "setLogLevel", "Tokenizer"]
    + ["posseg.cut", "posseg.pair", "analyse.extract_tags", "analyse.textrank", "analyse.TFIDF"]
    + ["analyse.set_stop_words", "analyse.set_idf_path"],
)
def test_arguments_are_jieba_s(name):
    def parameters(module):
        for part in name.split("."):
            module = getattr(module, part)
        return [(p.name, p.default) for p in inspect.signature(module).parameters.values()]

    assert parameters(ours) == parameters(real)


@pytest.mark.parametrize("method", ["extract_tags", "textrank"])
@pytest.mark.parametrize("tags", [{}, {"allowPOS": ("n", "eng", "nrfg")}, {"allowPOS": ["none"]}])
@pytest.mark.parametrize("weights", [False, True])
@pytest.mark.parametrize("flags", [False, True])
def test_keywords_have_jieba_s_shapes(method, tags, weights, flags):
    mine, theirs = (
        getattr(module.analyse, method)(STORY, 3, withWeight=weights, withFlag=flags, **tags)
        for module in (ours, real)
    )
    assert (shape(mine), len(mine)) == (shape(theirs), len(theirs))


@pytest.mark.parametrize("module", [ours, real])
def test_stop_words_and_idf_files(module, tmp_path):
    (tmp_path / "stop.txt").write_text("图书馆\n", "utf-8")
    (tmp_path / "idf.txt").write_text("历史 99\n学生 1\n北京 2\n", "utf-8")
    tfidf = module.analyse.TFIDF()
    assert tfidf.extract_tags(STORY, 1) == ["图书馆"]
    tfidf.set_stop_words(str(tmp_path / "stop.txt"))
    assert "图书馆" not in tfidf.extract_tags(STORY, None)
    tfidf.set_idf_path(str(tmp_path / "idf.txt"))
    assert tfidf.extract_tags(STORY, 1) == ["历史"]


@pytest.mark.parametrize("module", [ours, real])
def test_words_can_be_added_removed_and_split(module):
    tokenizer = module.Tokenizer()
    tokenizer.load_userdict(io.StringIO("北京图书 100000 book\n"))
    tokenizer.add_word("北京图书", 200000)
    assert [*module.posseg.POSTokenizer(tokenizer).lcut("北京图书")[0]] == ["北京图书", "book"]
    assert tokenizer.FREQ["北京图书"] == 200000
    tokenizer.del_word("图书馆")
    assert "图书馆" not in tokenizer.lcut("去图书馆", HMM=False)
    assert isinstance(tokenizer.suggest_freq(("明", "天"), True), int)
    assert tokenizer.lcut("明天", HMM=False) == ["明", "天"]
    assert tokenizer.suggest_freq("很多图书", True) > 0
    assert tokenizer.lcut("有很多图书") == ["有", "很多图书"]
    assert module.lcut("明天") == ["明天"]


def test_a_tokenizer_pickles_with_its_words():
    tokenizer = ours.Tokenizer()
    for number in range(300):
        word = f"图书{chr(0x5000 + number)}馆"
        tokenizer.add_word(word, tag="own")
        assert tokenizer.lcut(word) == [word]
    copy = pickle.loads(pickle.dumps(ours.posseg.POSTokenizer(tokenizer)))
    copy.add_word("图书倀馆")
    assert [pair.flag for pair in copy.cut(f"图书倀馆{word}")] == ["own", "own"]


def test_install_makes_import_jieba_ours():
    program = """
import duanci
duanci.jieba.install()
import jieba.posseg as pseg
from jieba.analyse import extract_tags
from jieba import lcut
print(pseg.__name__, extract_tags.__module__, lcut.__self__ is duanci.jieba.dt)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["duanci.jieba.posseg", "duanci.jieba.analyse", "True"]
