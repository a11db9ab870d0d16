-- An app's statements as they were written for release 2, on a copy of a database that it made.
-- A plan may get better, but must keep each row that holds the query.
INSERT INTO expect SELECT count(*), 0 FROM answers WHERE found NOT NULL AND EXISTS (
  SELECT rowid FROM notes(expression) WHERE instr(body, query)
  EXCEPT SELECT rowid FROM notes(duanci_search(query, form)));

INSERT INTO notes(rowid, body) VALUES (1001, '蓝鲸、猫和服务员'), (1002, '蓝鲸穿着一件和服');
INSERT INTO expect SELECT group_concat(rowid), '1002,1001' FROM (
  SELECT rowid FROM notes WHERE notes MATCH duanci_search('蓝鲸 和服') ORDER BY duanci_rank(notes, 2.0));
INSERT INTO expect SELECT (SELECT snippet(notes, 0, '[', ']', '…', 20) FROM notes(duanci_search('藍鯨', 'prefix')) WHERE rowid = 1002),
  '[蓝鲸]穿着一件和服';
INSERT INTO expect SELECT count(*), 2 FROM notes(duanci_search(
  '蓝鲸', 'any', 'model pku-1998.duanci dictionary dictionary.duanci stopwords none'));
INSERT INTO expect SELECT count(*), (SELECT 2 * (sql LIKE '%pinyin%') FROM sqlite_master WHERE name = 'notes')
  FROM notes(duanci_search('lanjing'));
DELETE FROM notes WHERE rowid > 1000;

INSERT INTO expect SELECT count(*), 1 FROM words(duanci_query('云朵裤', 'all', 'dictionary dictionary.input'));
INSERT INTO words(words, rank) VALUES ('integrity-check', 1);
INSERT INTO expect SELECT duanci_fingerprint('dictionary dictionary.input'), '6fe15f93acdfdd1b';
