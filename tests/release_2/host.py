"""A Python host as it was written for release 2. The Python package's tests run it."""

import pickle
from pathlib import Path

import duanci
from duanci import jieba, search, sqlite

HERE = Path(__file__).parent
FIXTURES = HERE.parent / "fixtures/v2-release"
TEXT = "这条云朵裤配星砂水杯正好"

model = duanci.Model.open(HERE.parents[1] / "models/pku-1998.duanci", mmap=True)
words = duanci.Dictionary.open(FIXTURES / "dictionary.duanci")
rarities = duanci.Rarities.open(FIXTURES / "rarities.txt")
tagger = pickle.loads(pickle.dumps(duanci.Tagger(model, dictionaries=[words])))
plan = search.Searcher(model, dictionaries=[words], stop_words=[], synonyms=[]).plan("云朵裤", form="phrase")
extractor = duanci.Extractor(model, dictionaries=[words], method="tfidf", rarities=rarities, window=5)
printed = [
    *map("/".join, tagger.tag(TEXT)),
    *(f"{term.position} {term.text}" for term in search.terms("車站", pinyin=True)),
    f"{len(plan.clauses)} clause",
    extractor.keywords(TEXT + "，云朵裤", top=1)[0].text,
]
assert printed == (HERE / "expected.txt").read_text(encoding="utf-8").splitlines(), printed

segmenter = duanci.Segmenter(model, dictionaries=[words], mode="default", drop_space=True, consistent=False)
token = segmenter.tokenize("云朵裤")[0]
assert (token.text, token.start, token.end, token.kind, token.position) == ("云朵裤", 0, 3, "word", 0)
assert segmenter.cut_batch([TEXT], threads=2) == [segmenter.cut(TEXT)]
assert tagger.tag_batch([TEXT]) == [tagger.tag(TEXT)] and tagger.tag_words(["云朵裤"]) == ["nz"]
assert "nz" in tagger.tags and tagger.model.fingerprint == model.fingerprint
assert duanci.Dictionary.from_bytes(words.to_bytes()).fingerprint == words.fingerprint
assert len(duanci.Dictionary({"甲乙": "n"}, force=True, forbid=["丙丁"], split=[["戊", "己"]])) == 3
assert len(rarities) == 265 and len(duanci.Rarities([TEXT], model)) > 3
assert duanci.normalize("車站ＯＫ") == "车站ok" and duanci.discover([TEXT]) == []

# The built-in model may cut otherwise in a later release.
for pieces in (
    duanci.cut(TEXT),
    [word for word, _ in duanci.tag(TEXT)],
    [token.text for token in duanci.tokenize(TEXT)],
    jieba.lcut(TEXT, cut_all=False, HMM=True),
    [pair.word for pair in jieba.posseg.cut(TEXT)],
):
    assert "".join(pieces) == TEXT
assert duanci.keywords(TEXT, top=1)[0].text in TEXT and jieba.analyse.extract_tags(TEXT, topK=1)[0] in TEXT

corpus = duanci.Corpus([["我们", "明天去", "图书馆"]] * 3)
trained = duanci.train(corpus, task="segment", method="perceptron", seed=1, epochs=20)
assert duanci.score(corpus, trained)["f1"] == 100
assert duanci.Segmenter(duanci.adapt(corpus)).cut("我们明天去图书馆") == ["我们", "明天去", "图书馆"]

database = sqlite.connect(f"{(FIXTURES / 'pinyin.db').as_uri()}?immutable=1", uri=True)
assert (3,) in database.execute("SELECT rowid FROM notes(duanci_search(?))", ["niuroumian"]).fetchall()
