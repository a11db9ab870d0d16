import json
import sys

import duanci
import pytest


@pytest.mark.slow
def test_workers_give_the_command_s_tokens(lines, command, tmp_path, monkeypatch):
    from pyspark.sql import SparkSession

    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    words, texts = tmp_path / "words.txt", [*lines, "去图书馆看书"]
    words.write_text("馆看 3 odd +force\n", "utf-8")
    output = command("tag", "--user-dict", words, "--format", "jsonl", text="\n".join(texts))
    tagged = [[(t["text"], t["tag"]) for t in json.loads(row)] for row in output.rstrip().split("\n")]
    assert ("馆看", "odd") in tagged[-1]
    tokenizer, tagger = duanci.jieba.Tokenizer(), duanci.Tagger(dictionaries=words)
    tokenizer.load_userdict(words)
    words.unlink()

    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    with builder.getOrCreate() as spark:
        table = spark.createDataFrame([(text,) for text in [None, *texts]], "text string")
        null, *rows = table.select(*(duanci.spark.tokens("text", c) for c in (tokenizer, tagger))).collect()
    assert tuple(null) == (None, None)
    assert [row[0] for row in rows] == [[word for word, _ in row] for row in tagged]
    assert [list(map(tuple, row[1])) for row in rows] == tagged
