"""The libraries that import jieba themselves, each in a process of its own, where the real one is installed too."""

import re
import subprocess
import sys
import types

import jieba.analyse
import jieba.finalseg
import jieba.posseg
import pytest
from duanci import jieba as ours


def printed(folder, program):
    (folder / "program.py").write_text(program, "utf-8")
    line = [sys.executable, "-X", "utf8", "program.py"]
    return subprocess.check_output(line, cwd=folder, encoding="utf-8", timeout=300).split()


def test_sphinx_indexes_our_words(tmp_path):
    (tmp_path / "conf.py").write_text("language = 'zh_CN'\n")
    (tmp_path / "index.rst").write_text("标题\n====\n\n我们在图书馆买云朵裤。\n", "utf-8")
    program = """
import duanci, json
duanci.jieba.install()
duanci.jieba.add_word("云朵裤")
from sphinx.cmd.build import main
assert main(["-q", ".", "out"]) == 0
print(*json.loads(open("out/searchindex.js").read().partition("(")[2][:-1])["terms"])
"""
    assert {"图书馆", "图书", "云朵裤"} <= set(printed(tmp_path, program))


@pytest.mark.parametrize("writer", ["", "import duanci; duanci.jieba.install()"], ids=["jieba", "ours"])
def test_whoosh_searches_an_index_that_either_wrote(tmp_path, writer):
    writing = """
from jieba.analyse import ChineseAnalyzer
from whoosh import fields, index
with index.create_in(".", fields.Schema(body=fields.TEXT(stored=True, analyzer=ChineseAnalyzer()))).writer() as out:
    out.add_document(body="我们在图书馆 Walked")
    out.add_document(body="今天下雨")
"""
    reading = """
import duanci; duanci.jieba.install()
from whoosh import index
with index.open_dir(".").searcher() as searcher:
    print(searcher.schema["body"].analyzer[0].__call__.__globals__["jieba"].__name__)
    print(*(len(searcher.find("body", query)) for query in ["图书馆", "图书", "walk", "下雨", "北京"]))
    print(searcher.find("body", "下雨")[0].highlights("body").count("下雨</b>"))
"""
    printed(tmp_path, writer + writing)
    assert printed(tmp_path, reading) == ["duanci.jieba", "1", "1", "1", "1", "0", "1"]


def test_workers_cut_as_the_parent_does(tmp_path):
    (tmp_path / "words.txt").write_text("馆看 +force\n", "utf-8")
    (tmp_path / "library.py").write_text(
        "def cut(text):\n    import jieba.posseg\n    return '|'.join([jieba.__name__, *jieba.cut(text)])\n"
    )
    program = """
import multiprocessing, duanci, joblib, library
if __name__ == "__main__":
    text = "我们明天去图书馆看书"
    duanci.jieba.install(duanci.adapt(duanci.Corpus([["我们", "明天去", "学校"]] * 3)), ["words.txt"])
    print(library.cut(text), *joblib.Parallel(2)([joblib.delayed(library.cut)(text)]))
    for start in ("spawn", "forkserver", "fork"):
        with multiprocessing.get_context(start).Pool(1) as pool:
            print(pool.apply(library.cut, [text]))
"""
    cuts = printed(tmp_path, program)
    assert cuts == [cuts[0]] * 5 and re.fullmatch(r"duanci\.jieba\|我们\|明天去\|.*\|馆看\|书", cuts[0])


def test_each_public_name_is_offered_or_explained(root):
    page, lacking = (root / "docs/jieba.md").read_text("utf-8"), set()
    for path in [
        "",
        "dt",
        "finalseg",
        "posseg",
        "posseg.dt",
        "analyse",
        "analyse.default_tfidf",
        "analyse.default_textrank",
    ]:
        theirs, mine = jieba, ours
        for part in filter(None, path.split(".")):
            theirs, mine = getattr(theirs, part), getattr(mine, part)
        for name in dir(theirs):
            value = getattr(theirs, name)
            home = getattr(value, "__module__", None) or "jieba"
            is_imported = isinstance(value, types.ModuleType) or (
                callable(value) and not home.startswith("jieba")
            )
            if not (name.startswith("_") or is_imported or home == "__future__" or hasattr(mine, name)):
                lacking.add(name)
    assert {name for name in lacking if f"`{name}`" not in page} == set()


def test_the_graph_of_words_is_jieba_s():
    graph, route = ours.get_DAG("去北京"), {}
    ours.calc("去北京", graph, route)
    assert graph == jieba.get_DAG("去北京") and [route[start][1] for start in (0, 1)] == [0, 2]
