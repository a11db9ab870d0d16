-- duanci_rank and duanci_top, in each kind of table.
CREATE TABLE source(id INTEGER PRIMARY KEY, title, body);
INSERT INTO source VALUES (1, '', '管理员说今天没有时间'), (2, '', '今天学习了时间管理法，打算从下周开始每天记录'), (3, '', '要学会管理时间'),
  (4, '', '中华人民'), (5, '', '海外的华人有很多很多'), (6, '华人', '别的'), (7, '', '速冻水饺'), (8, '', '先用sudo装好依赖，再重启服务'),
  (9, '', 'WiFi和wife'), (10, '', '今天的wi信号'), (11, NULL, NULL);
CREATE VIRTUAL TABLE notes USING fts5(title, body, tokenize='duanci_pairs pinyin', content=source, content_rowid=id);
CREATE VIRTUAL TABLE older USING fts5(title, body, tokenize='duanci_text pinyin');
CREATE VIRTUAL TABLE bare USING fts5(title, body, tokenize='duanci_pairs', content='');
CREATE VIRTUAL TABLE unsized USING fts5(title, body, tokenize='duanci_pairs pinyin', columnsize=0);
CREATE VIRTUAL TABLE neither USING fts5(title, body, tokenize='duanci_pairs', content='', columnsize=0);
CREATE VIRTUAL TABLE prefixed USING fts5(title, body, tokenize='duanci_pairs pinyin', prefix='1 2');
CREATE VIRTUAL TABLE lean USING fts5(title, body, tokenize='duanci_pairs', detail=none);
CREATE VIRTUAL TABLE columns USING fts5(title, body, tokenize='duanci_text', detail=column);
INSERT INTO notes(notes) VALUES ('rebuild');
INSERT INTO older(rowid, title, body) SELECT * FROM source;
INSERT INTO bare(rowid, title, body) SELECT * FROM source;
INSERT INTO unsized(rowid, title, body) SELECT * FROM source;
INSERT INTO neither(rowid, title, body) SELECT * FROM source;
INSERT INTO prefixed(rowid, title, body) SELECT * FROM source;
INSERT INTO lean(rowid, title, body) SELECT * FROM source;
INSERT INTO columns(rowid, title, body) SELECT * FROM source;

-- The typed text, adjacent words, and scattered ones. Letters come before pinyin.
INSERT INTO expect SELECT group_concat(rowid), '2,3,1' FROM (SELECT rowid FROM notes(duanci_search('时间管理')) ORDER BY duanci_top(notes, 10));
INSERT INTO expect SELECT group_concat(rowid), '2,3,1' FROM (SELECT rowid FROM older(duanci_search('时间管理')) ORDER BY duanci_rank(older));
INSERT INTO expect SELECT group_concat(rowid), '2,3,1' FROM (SELECT rowid FROM bare(duanci_search('时间管理')) ORDER BY duanci_rank(bare));
INSERT INTO expect SELECT group_concat(rowid), '2,3,1' FROM (SELECT rowid FROM neither(duanci_search('时间管理')) ORDER BY duanci_rank(neither));
INSERT INTO expect SELECT group_concat(rowid), '2,3,1' FROM (SELECT rowid FROM lean(duanci_search('时间管理')) ORDER BY duanci_rank(lean));
INSERT INTO expect SELECT group_concat(rowid), '2,3,1' FROM (SELECT rowid FROM notes(duanci_search('时间管理'), 'duanci_top(3)') ORDER BY rank);
INSERT INTO expect SELECT group_concat(rowid), '8,7' FROM (SELECT rowid FROM notes(duanci_search('sudo 天气', 'any')) ORDER BY duanci_rank(notes));
INSERT INTO expect SELECT group_concat(rowid), '8,7' FROM (SELECT rowid FROM notes(duanci_search('sudo')) ORDER BY duanci_rank(notes));
INSERT INTO expect SELECT group_concat(rowid), '8' FROM notes(duanci_search('sudo', 'all', 'pinyin off'));
INSERT INTO expect SELECT group_concat(rowid), '7' FROM notes(duanci_search('shudong', 'all', 'duanci_pairs pinyin fuzzy'));

-- A real word comes before an accident, with positions or without, and columns have weights.
INSERT INTO expect SELECT group_concat(rowid), '6,5,4' FROM (SELECT rowid FROM notes(duanci_search('华人')) ORDER BY duanci_rank(notes));
INSERT INTO expect SELECT group_concat(rowid), '5,6,4' FROM (SELECT rowid FROM notes(duanci_search('华人')) ORDER BY duanci_top(notes, 3, 0.1));
INSERT INTO expect SELECT group_concat(rowid), '6,5,4' FROM (SELECT rowid FROM notes('华人') ORDER BY duanci_rank(notes));
INSERT INTO expect SELECT group_concat(rowid), '6,5,4' FROM (SELECT rowid FROM lean(duanci_search('华人', 'all', 'detail none')) ORDER BY duanci_rank(lean));
INSERT INTO expect SELECT group_concat(rowid), '6,5,4' FROM (SELECT rowid FROM columns(duanci_search('华人', 'all', 'detail column')) ORDER BY duanci_rank(columns));

-- A table's options change no score.
CREATE TABLE queries(text, form);
INSERT INTO queries VALUES ('w', 'prefix'), ('wi', 'prefix'), ('时间管理', 'all'), ('时', 'all'), ('s', 'prefix'), ('今天的时间', 'any');
CREATE TABLE scores AS SELECT text, notes.rowid AS id, duanci_rank(notes) AS score FROM queries CROSS JOIN notes(duanci_search(text, form));
INSERT INTO expect SELECT count(*) > 15 AND max(score) < 0, 1 FROM scores;
INSERT INTO expect SELECT count(*), 0 FROM (SELECT * FROM scores EXCEPT SELECT text, prefixed.rowid, duanci_rank(prefixed) FROM queries CROSS JOIN prefixed(duanci_search(text, form)));
INSERT INTO expect SELECT count(*), 0 FROM (SELECT * FROM scores EXCEPT SELECT text, unsized.rowid, duanci_rank(unsized) FROM queries CROSS JOIN unsized(duanci_search(text, form)));

-- The query is known among other phrases, beside another query of its shape, and after a second loading.
.load libduanci_sqlite
INSERT INTO expect SELECT group_concat(rowid), '2,1' FROM (SELECT rowid FROM notes('今天 AND body:(' || duanci_search('时间管理') || ')') ORDER BY duanci_top(notes, 2));
INSERT INTO expect SELECT group_concat(marked), '要学会[管理]时间' FROM (SELECT duanci_highlight(notes, 1, '[', ']') AS marked FROM notes(duanci_search('管理'))
  WHERE +rowid NOT IN (SELECT rowid FROM notes(duanci_search('今天'))) LIMIT -1);

-- The dictionaries of the query weigh its hits.
CREATE TABLE words(word);
INSERT INTO words VALUES ('华人有很多 +force'), ('中华 +force'), ('华人民 +force');
INSERT INTO expect SELECT (SELECT duanci_rank(notes) FROM notes(duanci_search('华人', 'all', 'dictionary_table words')) WHERE rowid = 5) >
  (SELECT duanci_rank(notes) FROM notes(duanci_search('华人')) WHERE rowid = 5), 1;

-- A row that the content table has lost still has a rank.
DELETE FROM source WHERE id = 2;
INSERT INTO expect SELECT group_concat(rowid), '2,3,1' FROM (SELECT rowid FROM notes(duanci_search('时间管理')) ORDER BY duanci_rank(notes));

-- duanci_top gives the first k of duanci_rank, on rows and queries that a generator draws from a few words.
CREATE TABLE drawn AS WITH RECURSIVE steps(number, state) AS (SELECT 0, 1 UNION ALL SELECT number + 1, state * 48271 % 2147483647 FROM steps LIMIT 1600)
  SELECT number, state, json_extract('["时间","管理","员","的","华人","中","民","，"," shi ","事件","Pro"," "]', '$[' || (state / 7 % 12) || ']') AS word FROM steps;
CREATE VIRTUAL TABLE many USING fts5(title, body, tokenize='duanci_pairs pinyin');
INSERT INTO many SELECT max(word), group_concat(word, '') FROM drawn GROUP BY state % 150;
DELETE FROM queries;
INSERT INTO queries SELECT group_concat(word, ''), json_extract('["all","any","phrase","prefix"]', '$[' || (state % 4) || ']') FROM drawn WHERE number < 50 GROUP BY state % 29;
CREATE TABLE firsts AS SELECT
  (SELECT group_concat(rowid) FROM (SELECT rowid FROM many(duanci_search(text, form)) ORDER BY duanci_rank(many, 2), rowid DESC LIMIT 3)) AS ranked,
  (SELECT group_concat(rowid) FROM (SELECT rowid, duanci_top(many, 3, 2) FROM many(duanci_search(text, form)) ORDER BY duanci_top(many, 3, 2), rowid DESC LIMIT 3)) AS pruned
  FROM queries;
INSERT INTO expect SELECT count(ranked) > 15, 1 FROM firsts;
INSERT INTO expect SELECT count(*), 0 FROM firsts WHERE ranked IS NOT pruned;
INSERT INTO expect SELECT count(*) > 20, 1 FROM (SELECT duanci_top(many, 3) != duanci_rank(many) AS was_pruned FROM many(duanci_search('华人')) LIMIT -1) WHERE was_pruned;
