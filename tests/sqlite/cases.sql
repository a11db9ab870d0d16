-- The search cases, in tables with the terms of revision 2. Each one's rows are numbered from 100 times its own number.
CREATE VIRTUAL TABLE plain USING fts5(body, tokenize='duanci_pairs');
CREATE VIRTUAL TABLE spoken USING fts5(body, tokenize='duanci_pairs pinyin');
CREATE TABLE cases AS
  SELECT 100 * key AS first, value AS own, json_extract(value, '$.query') AS query, json_extract(value, '$.pinyin') AS pinyin,
    json_extract(value, '$.synonyms') AS synonyms
  FROM json_each('[' || replace(trim(readfile('search.jsonl') || readfile('queries.jsonl'), char(10)), char(10), ',') || ']');
INSERT INTO plain(rowid, body) SELECT first + key, value FROM cases, json_each(own, '$.rows');
INSERT INTO spoken(rowid, body) SELECT rowid, body FROM plain;
SELECT 1 FROM cases WHERE synonyms NOT NULL AND writefile(first || '.txt', synonyms) = 0;

CREATE TABLE found(first, place, number, score, marked);
INSERT INTO found SELECT first, 'plain', plain.rowid - first, duanci_top(plain, 1), duanci_highlight(plain, 0, '[', ']')
  FROM cases CROSS JOIN plain(duanci_search(query, 'all', 'synonyms ' || iif(synonyms IS NULL, 'none', first || '.txt')))
  WHERE plain.rowid BETWEEN first AND first + 99;
INSERT INTO found SELECT first, 'spoken', spoken.rowid - first, duanci_top(spoken, 1), duanci_highlight(spoken, 0, '[', ']')
  FROM cases CROSS JOIN spoken(duanci_search(query, 'all', 'synonyms ' || iif(synonyms IS NULL, 'none', first || '.txt')))
  WHERE spoken.rowid BETWEEN first AND first + 99;

CREATE TEMP VIEW runs AS SELECT * FROM cases, (SELECT 'plain' AS place UNION SELECT 'spoken') WHERE place = 'spoken' OR pinyin IS NULL;
CREATE TEMP VIEW failures AS
  SELECT place, own FROM runs, (SELECT '$.finds' AS list, 1 AS wanted UNION SELECT '$.omits', 0), json_each(own, list)
  WHERE wanted != (value IN (SELECT number FROM found WHERE first = runs.first AND place = runs.place))
  UNION SELECT place, own FROM runs
  WHERE json_extract(own, '$.first') != (SELECT number FROM found WHERE first = runs.first AND place = runs.place ORDER BY score, number DESC)
     OR json_extract(own, '$.marked') != (SELECT marked FROM found WHERE first = runs.first AND place = runs.place);
SELECT * FROM failures;
INSERT INTO expect SELECT count(*) > 60, 1 FROM cases;
INSERT INTO expect SELECT count(*), 0 FROM failures;
INSERT INTO plain(plain, rank) VALUES ('integrity-check', 1);
INSERT INTO spoken(spoken, rank) VALUES ('integrity-check', 1);
