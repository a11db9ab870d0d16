import json
import multiprocessing
import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import duanci
import pyarrow as pa
import pytest

TEXT = "我们明天去图书馆看书"
ODD = duanci.Dictionary({"馆看": "odd"}, force=True)


def test_the_examples_of_the_docs_run(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for page in ("README.md", "docs/hosts/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
        blocks, names = [block for block in blocks if "spark" not in block], {}
        assert blocks
        for block in blocks:
            # A comment that is a list states the result of its line.
            exec(re.sub(r"(?m)^(\S.*?)  +# (\[.*\])$", r"assert \1 == \2, \1", block), names)  # noqa: S102


@pytest.mark.parametrize("mode", ["default", "fine", "search"])
def test_tokens_are_the_command_s(lines, command, mode):
    output = command("segment", "--mode", mode, "--format", "jsonl", text="\n".join(lines))
    expected = [[token["text"] for token in json.loads(row)] for row in output.rstrip().split("\n")]
    segmenter = duanci.Segmenter(mode=mode)
    assert [segmenter.cut(line) for line in lines] == expected
    assert segmenter.cut_batch(lines * 20, threads=3) == expected * 20
    assert segmenter.cut_arrow(lines * 20, threads=3).to_pylist() == expected * 20


def test_offsets_count_characters(lines):
    for text in [*lines, "a\ud800中😀文\udfff\ud800", "", "好" * 5000]:
        assert "".join(duanci.cut(text)) == text
        for token in duanci.Segmenter(mode="search").tokenize(text):
            assert text[token.start : token.end] == token.text


def test_arrow_keeps_nulls_slices_and_tags():
    for kind in (pa.string(), pa.large_string(), pa.string_view()):
        column = pa.array(["略过", None, "", TEXT], kind)[1:]
        assert duanci.Segmenter().cut_arrow(column).to_pylist() == [None, [], duanci.cut(TEXT)]
    tagged = duanci.Tagger().tag_arrow([TEXT]).to_pylist()[0]
    assert [(item["word"], item["tag"]) for item in tagged] == duanci.tag(TEXT)


def test_objects_pickle_with_their_files(root, tmp_path):
    (tmp_path / "words.txt").write_text("馆看 3 odd +force\n", "utf-16")
    model = root / "tests/fixtures/v1/joint-hybrid.duanci"
    tagger = duanci.Tagger(model, dictionaries=tmp_path / "words.txt")
    (tmp_path / "words.txt").unlink()
    copy = pickle.loads(pickle.dumps(tagger))
    assert ("馆看", "odd") in copy.tag(TEXT)
    assert copy.fingerprint == tagger.fingerprint
    assert len(pickle.dumps(duanci.Segmenter())) < 1000
    assert pickle.loads(pickle.dumps(duanci.tokenize(TEXT))) == duanci.tokenize(TEXT)


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_threads_and_processes_share_a_segmenter(lines, start):
    segmenter, texts = duanci.Segmenter(dictionaries=ODD), [*lines, TEXT * 999] * 3
    expected = segmenter.cut_batch(texts)
    with ThreadPoolExecutor(4) as threads:
        busy = threads.map(segmenter, texts)
        with multiprocessing.get_context(start).Pool(2) as processes:
            assert processes.map_async(segmenter, texts).get(120) == expected
        assert list(busy) == expected


def test_errors_are_ordinary_exceptions(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        duanci.Segmenter(tmp_path / "absent")
    with pytest.raises(ValueError, match="there are default, fine, search"):
        duanci.Segmenter(mode="quick")
    with pytest.raises(ValueError):
        duanci.Model.from_bytes(b"no model")
    with pytest.raises(TypeError):
        duanci.cut(b"bytes")
    with pytest.raises(TypeError, match="several"):
        duanci.Dictionary("一个词")
    (tmp_path / "words.txt").write_text("甲乙\t3\n丙丁\t4\n戊己\t5?\n", "utf-8")
    with pytest.raises(ValueError, match="line 3"):
        duanci.Dictionary.open(tmp_path / "words.txt")
    with pytest.warns(UserWarning, match="line 3"):
        duanci.Dictionary.open(tmp_path / "words.txt", lenient=True)


def test_training_gives_the_command_s_model(root, command, tmp_path):
    corpus = root / "tests/fixtures/corpus.txt"
    flags = ["--task", "segment", "--method", "perceptron", "--epochs", "3"]
    command("train", *flags, "--out", tmp_path / "model", corpus)
    model = duanci.train(corpus, method="perceptron", epochs=3)
    assert model.to_bytes() == (tmp_path / "model").read_bytes()
    assert duanci.score(corpus, model)["f1"] > 95


def test_adapting_mends_a_cut_and_keeps_the_tagger():
    words = ["我们", "明天去", "图书馆", "看书"]
    assert duanci.cut(TEXT) != words
    model = duanci.adapt(duanci.Corpus([words] * 3))
    assert [word for word, _ in duanci.Tagger(model).tag(TEXT)] == words


def test_keywords_have_spans_and_take_rarities():
    text = "😀神经网络的训练很慢，所以我们压缩了神經網絡。"
    best = duanci.keywords(text)[0]
    assert [text[start:end] for start, end in best.spans] == ["神经网络", "神經網絡"]
    rarities = duanci.Rarities(["神经的网络的训练"] * 9 + ["压缩"])
    extractor = pickle.loads(pickle.dumps(duanci.Extractor(method="tfidf", rarities=rarities)))
    assert extractor.keywords("神经、神经、压缩", 1)[0].text == "压缩"


def test_discovered_words_make_a_dictionary():
    places = [("他服下", "以后"), ("这颗", "很贵"), ("没有", "怎么办"), ("炼成", "很难"), ("把", "给我")]
    words = duanci.discover(f"{before}补天丹{after}。" for before, after in places * 2)
    assert words[0][:2] == ("补天丹", 10)


def test_a_plan_is_made_of_the_index_s_terms():
    terms = duanci.search.terms("😀車站", pinyin=True)
    assert duanci.search.Term("车", 1, 2, 1) in terms
    searcher = duanci.search.Searcher(stop_words=["北京"], synonyms=[["车站", "站台"]])
    plan = pickle.loads(pickle.dumps(searcher)).plan("北京车站")
    assert [[phrase.terms for phrase in clause] for clause in plan.clauses] == [[["车", "站"], ["站", "台"]]]


def test_a_query_ranks_and_marks_rows():
    query = duanci.search.Searcher().query("时间管理")
    ranker = query.ranker(100, 10, lambda phrase: 5, weights=[1, 0])
    typed, scattered, half = map(ranker.score, ["学习了时间管理法", "管理员说今天没有时间", "没有时间"])
    assert typed > scattered >= 1 > half and ranker.score("", "时间管理") < 1
    assert query.typed.terms[0] == "时间" and query.tiers[0][0] == ("typed", 1)
    assert query.marks("😀\ud800時間管理") == [(2, 6)]
    assert query.highlight("<时间管理>", "[", "]", html=True) == "&lt;[时间管理]&gt;"
    assert re.fullmatch("…好+<b>时间管理</b>好+…", query.snippet("时间管理".center(200, "好")))
    fuzzy = [duanci.search.Searcher().query("zongguo", pinyin=True, fuzzy=on) for on in (False, True)]
    assert [query.marks("中国") for query in fuzzy] == [[], [(0, 2)]]


def test_a_word_outweighs_an_accident():
    word, accident = duanci.search.Searcher().weigh("我们喜欢北京", [(2, 2), (3, 2)])
    index = {"rows": 100, "mean_length": 6, "matching": 3, "length": 6}
    assert duanci.search.score(weight=word, **index) > duanci.search.score(weight=accident, **index) > 0


def test_lists_are_swapped_while_queries_run():
    searcher = duanci.search.Searcher()
    with ThreadPoolExecutor(3) as threads:
        counts = threads.map(lambda _: len(searcher.plan("车站").clauses[0]), range(300))
        for groups in [[], [["车站", "站台"]]] * 10:
            searcher.set_synonyms(groups)
        assert set(counts) <= {1, 2}
    searcher.set_stop_words(["北京"])
    assert list(map(len, pickle.loads(pickle.dumps(searcher)).plan("北京车站").clauses)) == [2]


@pytest.mark.parametrize(("tokenizer", "function"), [("_text", "search"), ("", "query")])
def test_sqlite_has_both_tokenizers(tokenizer, function):
    db = duanci.sqlite.connect(":memory:")
    db.execute(f"CREATE VIRTUAL TABLE notes USING fts5(body, tokenize='duanci{tokenizer}')")
    db.execute("INSERT INTO notes VALUES ('他在图书馆'), ('今天下雨')")
    found = db.execute(f"SELECT rowid FROM notes WHERE notes MATCH duanci_{function}('图书馆')")
    assert found.fetchall() == [(1,)]
