-- duanci_text, duanci_search and duanci_rank.
CREATE VIRTUAL TABLE plain USING fts5(body, tokenize='duanci_text');
CREATE VIRTUAL TABLE spoken USING fts5(body, tokenize='duanci_text pinyin');

-- The search cases. Each one's rows are numbered from 100 times its own number.
CREATE TEMP TABLE cases AS
  SELECT 100 * key AS first, value AS own, json_extract(value, '$.query') AS query, json_extract(value, '$.pinyin') AS pinyin
  FROM json_each('[' || replace(trim(CAST(readfile('search.jsonl') AS TEXT), char(10)), char(10), ',') || ']');
INSERT INTO plain(rowid, body) SELECT first + key, value FROM cases, json_each(own, '$.rows');
INSERT INTO spoken(rowid, body) SELECT rowid, body FROM plain;
CREATE TEMP VIEW failures AS
  SELECT own FROM cases, (SELECT '$.finds' AS list, 1 AS wanted UNION SELECT '$.omits', 0), json_each(own, list)
  WHERE wanted != (first + value IN (SELECT rowid FROM spoken(duanci_search(query))))
     OR (pinyin IS NULL AND wanted != (first + value IN (SELECT rowid FROM plain(duanci_search(query)))));
SELECT * FROM failures;
INSERT INTO expect SELECT count(*) > 30, 1 FROM cases;
INSERT INTO expect SELECT count(*), 0 FROM failures;
INSERT INTO spoken(spoken, rank) VALUES ('integrity-check', 1);

CREATE TABLE source(id INTEGER PRIMARY KEY, body);
INSERT INTO source VALUES (1, '中华人民'), (2, '海外的华人有很多很多'), (3, '汽车到站，火車站见'), (4, '他说"AND" NOT C#'),
  (5, '新鲜的马铃薯'), (6, NULL), (7, CAST(x'ff00e99fb3e4b990' AS TEXT));
CREATE VIRTUAL TABLE notes USING fts5(body, tokenize='duanci_text pinyin', content=source, content_rowid=id);
CREATE VIRTUAL TABLE bare USING fts5(body, tokenize='duanci_text', content='');
CREATE VIRTUAL TABLE lean USING fts5(body, tokenize='duanci_text', detail=none);
INSERT INTO notes(notes) VALUES ('rebuild');
INSERT INTO bare(rowid, body) SELECT * FROM source;
INSERT INTO lean(rowid, body) SELECT * FROM source;

-- A real word comes before an accident, though its row is longer. Without the text, it cannot.
INSERT INTO expect SELECT group_concat(rowid), '2,1' FROM (SELECT rowid FROM notes(duanci_search('华人')) ORDER BY duanci_rank(notes));
INSERT INTO expect SELECT group_concat(rowid), '1,2' FROM (SELECT rowid FROM bare(duanci_search('华人')) ORDER BY duanci_rank(bare));
INSERT INTO expect SELECT group_concat(rowid), '3' FROM lean(duanci_search('火车站', 'all', 'detail none'));

INSERT INTO expect VALUES
  ((SELECT highlight(notes, 0, '[', ']') FROM notes(duanci_search('车站'))), '汽车到站，火[車站]见'),
  ((SELECT highlight(notes, 0, '[', ']') FROM notes(duanci_search('huochez'))), '汽车到站，[火車站]见'),
  ((SELECT highlight(notes, 0, '[', ']') FROM notes(duanci_search('火车在哪里', 'any'))), '汽车到站，[火車]站见'),
  ((SELECT snippet(notes, 0, '[', ']', '…', 6) FROM notes(duanci_search('华人')) WHERE rowid = 2), '海外的[华人]有…');

-- What a user types stays text.
INSERT INTO expect SELECT (SELECT group_concat(rowid) FROM notes(duanci_search(column1))), column2 FROM (VALUES
  ('"AND NOT', '4'), ('c#', '4'), ('华人 OR 汽车', NULL), ('body:华人', NULL), ('(^音乐* -', '7'), ('', NULL), (NULL, NULL));

SELECT 1 WHERE writefile('synonyms.txt', '土豆, 马铃薯') + writefile('stop.txt', '好吃') = 0;
INSERT INTO expect SELECT group_concat(rowid), '5' FROM notes(duanci_search('好吃 土豆', 'all', 'synonyms synonyms.txt stopwords stop.txt'));
INSERT INTO expect SELECT count(*), 0 FROM notes(duanci_search('是 马铃薯', 'all', 'stopwords none'));
