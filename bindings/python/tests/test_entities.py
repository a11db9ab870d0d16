import json
import pickle

import duanci
import pytest

MARKED = [
    (f"{before}{drug}{after}", [(len(before), len(before + drug), "DRUG")])
    for before, after in [("医生给他开了", "。"), ("她每天服用", "三次"), ("", "不能多吃")]
    for drug in ["阿司匹林", "布洛芬", "青霉素"]
]


def test_offsets_count_characters():
    text = "😀\ud800王小明在北京花了30元"
    found = duanci.entities(text)
    assert [entity[:2] for entity in found] == [("王小明", "PER"), ("北京", "LOC"), ("30元", "MONEY")]
    assert all(text[entity.start : entity.end] == entity.text for entity in found)


def test_a_recognizer_pickles_with_its_words():
    recognizer = pickle.loads(
        pickle.dumps(duanci.Recognizer(dictionaries=duanci.Dictionary({"云朵裤": "nt"})))
    )
    assert recognizer.entities_batch(["买云朵裤", None], keep_missing=True) == [
        [("云朵裤", "ORG", 1, 4)],
        None,
    ]


def test_training_and_scoring_are_the_command_s(command, tmp_path):
    marked, path = tmp_path / "marked.jsonl", tmp_path / "model"
    marked.write_text("".join(json.dumps({"text": text, "spans": spans}) + "\n" for text, spans in MARKED))
    command("train-entities", "--out", path, marked)
    model = duanci.train_entities(MARKED)
    assert model.to_bytes() == path.read_bytes()
    recognizer = duanci.Recognizer(model)
    assert recognizer.score(marked) == json.loads(command("eval-entities", "--json", "--model", path, marked))
    assert (recognizer.score(MARKED)["f1"], recognizer.types[-1]) == (100, "DRUG")
    with pytest.raises(ValueError, match=r"row 1 .* 2 characters"):
        duanci.train_entities([MARKED[0], ("北京", [(0, 6, "LOC")])])


def test_an_adapted_model_keeps_its_entities():
    model = duanci.adapt(duanci.Corpus([["我们", "明天去", "图书馆"]]))
    assert duanci.Recognizer(model)("他在北京") == [("北京", "LOC", 2, 4)]


def test_jieba_s_keywords_find_organisations():
    found = duanci.jieba.analyse.extract_tags("中国人民银行约谈了腾讯，要求它降低费率。", allowPOS=("nt",))
    assert sorted(found) == ["中国人民银行", "腾讯"]
