"""pandas and scikit-learn."""

import pickle

import duanci
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.feature_extraction.text import TfidfVectorizer

FRAME = pd.DataFrame({"text": ["我们去北京", None, "买云朵裤"]}, index=[7, 8, 9])
PLACES = [("他服下", "以后"), ("这颗", "很贵"), ("没有", "怎么办"), ("炼成", "很难"), ("把", "给我")]
TAKES_SEVERAL = {
    "cut_batch": duanci.Segmenter().cut_batch,
    "tag_batch": duanci.Tagger().tag_batch,
    "tag_words": duanci.Tagger().tag_words,
    "entities_batch": duanci.Recognizer().entities_batch,
    "discover": duanci.discover,
    "Dictionary": duanci.Dictionary,
    "forbid": lambda words: duanci.Dictionary(forbid=words),
    "Rarities": lambda texts: len(duanci.Rarities(texts)),
    "stop_words": lambda words: duanci.Extractor(stop_words=words).keywords("图书馆在北京"),
    "load_userdict": lambda words: duanci.jieba.Tokenizer().load_userdict(words),
}


@pytest.mark.parametrize("call", TAKES_SEVERAL.values(), ids=TAKES_SEVERAL)
def test_a_series_is_a_list_a_frame_is_refused_and_a_missing_row_is_named(call):
    present = FRAME.text.dropna()
    assert call(present) == call(present.set_axis(["a", "b"])) == call(list(present))
    with pytest.raises(TypeError, match="one column"):
        call(FRAME)
    for kind in (object, "string"):
        with pytest.raises(TypeError, match=r"row 1 \(labelled 8\) .* missing"):
            call(FRAME.text.astype(kind))


def test_missing_texts_can_stay_missing():
    words = duanci.Segmenter().cut_batch(FRAME.text, keep_missing=True)
    assert list(FRAME.assign(words=words).words.isna()) == [False, True, False]
    with pytest.raises(TypeError, match="row 1 of texts is int"):
        duanci.Segmenter().cut_batch(["北京", 3], keep_missing=True)
    with pytest.raises(TypeError, match="one column"):
        duanci.Segmenter().cut_arrow(FRAME)


def test_a_dictionary_can_be_listed_and_tested(tmp_path):
    (tmp_path / "words.csv").write_text("云朵裤,3,nz\n圖書館,5,n\n图书馆,5,ns\n天去,0,v\n", "gbk")
    opened = duanci.Dictionary.open(tmp_path / "words.csv", encoding="gbk")
    made = duanci.Dictionary(pd.Series({"云朵裤": "nz", "图书馆": "ns"}), forbid=["天去"])
    for words in (opened, made, pickle.loads(pickle.dumps(opened))):
        assert (list(words), dict(words.items())["图书馆"]) == (["云朵裤", "图书馆"], "ns")
        assert [word in words for word in ("雲朵褲", "云朵", "天去", "", None)] == [True] + [False] * 4
    compiled = duanci.Dictionary.from_bytes(made.to_bytes())
    assert "云朵裤" in compiled
    with pytest.raises(TypeError, match="compiled"):
        list(compiled)


def test_discovered_words_serve_as_a_dictionary():
    texts = pd.Series([f"{before}补天丹{after}。" for before, after in PLACES * 2])
    words = duanci.discover(texts, min_count=10)
    assert list(duanci.Dictionary(words)) == ["补天丹"]
    assert "补天丹" in duanci.Segmenter(dictionaries=words).cut("他服下补天丹以后")
    assert duanci.discover(texts, min_count=11) == duanci.discover(texts, min_cohesion=1.1) == []


def test_the_scikit_learn_recipe_keeps_words_of_one_character():
    tokenizer = duanci.Segmenter(drop_space=True, drop_punctuation=True)
    vectorizer = clone(TfidfVectorizer(tokenizer=tokenizer, token_pattern=None))
    vectorizer = pickle.loads(pickle.dumps(vectorizer.fit(["不能用，不会再买，不是正品"])))
    assert {"不", "买", "正品"} <= set(vectorizer.vocabulary_) and "，" not in vectorizer.vocabulary_
