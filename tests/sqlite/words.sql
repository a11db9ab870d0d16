-- tokenize='duanci' and its functions.
CREATE VIRTUAL TABLE docs USING fts5(body, tokenize='duanci', prefix=1);
CREATE VIRTUAL TABLE terms USING fts5vocab(docs, instance);
INSERT INTO docs(rowid, body) VALUES
  (1, '我来到北京清华大学'),
  (2, '中华人民共和国成立了'),
  (3, '臺灣的ＩＰｈｏｎｅ１２很貴'),
  (4, '他说："我用C#写程序" AND NOT'),
  (5, '大学在北京，历史很长'),
  (6, CAST(x'e58c97ff00e99fb3e4b990e4' AS TEXT)),
  (7, ''),
  (8, NULL),
  (9, printf('%.*c', 70000, 'Z'));

CREATE TEMP TABLE cases(query, rows);
INSERT INTO cases VALUES
  -- Terms, in their normal forms.
  ('北京', '1,5'), ('大学', '1,5'), ('人民', '2'), ('台湾', '3'), ('清華', '1'), ('iphone', '3'), ('IPHONE12', '3'),
  ('音乐', '6'), ('上海', NULL),
  -- Phrases that start or end inside a long word are found, and those that skip part of one are not.
  ('"北京清华"', '1'), ('"清华大学"', '1'), ('"共和国成立"', '2'), ('"人民共和国"', '2'),
  ('"北京 大学"', NULL), ('"中华 成立"', NULL), ('"大学 清华"', NULL), ('NEAR(北京 大学, 1)', '1,5'),
  ('清*', '1'), ('iph*', '3'), ('臺*', '3'), ('"北京 清" *', '1'), ('zzz*', '9'),
  -- A user's text.
  (duanci_query('北京的大学'), NULL), (duanci_query('北京历史'), '5'), (duanci_query('清华大学 北京'), '1'),
  (duanci_query('人民 音乐', 'any'), '2,6'),
  (duanci_query('北京清华', 'phrase'), '1'), (duanci_query('大学 北京', 'phrase'), NULL),
  (duanci_query('臺灣 iPh', 'prefix'), '3'), (duanci_query('臺灣 iPh'), NULL),
  (duanci_query('C#'), '4'), (duanci_query('"程序'), '4'), (duanci_query('AND NOT'), '4'),
  (duanci_query('北京 OR 人民'), NULL), (duanci_query('body:北京'), NULL), (duanci_query('(^北京* -'), '1,5'),
  (duanci_query(''), NULL), (duanci_query(NULL), NULL), (duanci_query('"*', 'prefix'), NULL), (duanci_query(12), '3'),
  (duanci_query(x'ff00e99fb3e4b990'), '6'), (duanci_query(replace(printf('%.*c', 300, 'x'), 'x', '北京 ')), '1,5');
-- Prints each case that fails, and then stops.
CREATE TEMP VIEW failures AS
  SELECT * FROM (SELECT *, (SELECT group_concat(rowid) FROM docs WHERE docs MATCH query) AS found FROM cases)
  WHERE found IS NOT rows;
SELECT * FROM failures;
INSERT INTO expect SELECT count(*), 0 FROM failures;

-- A document's own text always finds it.
INSERT INTO expect SELECT (SELECT group_concat(rowid) FROM docs(duanci_query(own.c0, 'phrase'))), CAST(own.id AS TEXT)
  FROM docs_content AS own WHERE length(own.c0) > 0;

-- One term a position.
INSERT INTO expect SELECT group_concat(term, ' '), '我 来到 北京 清华 大学'
  FROM (SELECT term FROM terms WHERE doc = 1 ORDER BY offset);
INSERT INTO expect SELECT count(*), count(DISTINCT doc || ' ' || offset) FROM terms;

INSERT INTO expect VALUES ((SELECT highlight(docs, 0, '[', ']') FROM docs('"共和国成立"')), '中华人民[共和国成立]了');
INSERT INTO expect VALUES ((SELECT highlight(docs, 0, '[', ']') FROM docs('台湾 iphone')), '[臺灣]的[ＩＰｈｏｎｅ]１２很貴');
INSERT INTO expect VALUES ((SELECT snippet(docs, 0, '[', ']', '…', 3) FROM docs('清华')), '…北京[清华]大学');

DELETE FROM docs WHERE rowid IN (1, 6, 9);
UPDATE docs SET body = '上海' WHERE rowid = 2;
INSERT INTO expect SELECT group_concat(rowid), '5' FROM docs('北京 OR 人民 OR 音乐');
INSERT INTO expect SELECT count(*), 0 FROM terms WHERE doc IN (1, 6, 9);
INSERT INTO docs(docs, rank) VALUES ('integrity-check', 1);
INSERT INTO docs(docs) VALUES ('rebuild');
INSERT INTO docs(docs, rank) VALUES ('integrity-check', 1);

-- With no positions stored, highlight() tokenizes while it is being given tokens.
CREATE VIRTUAL TABLE lean USING fts5(body, tokenize='duanci', detail=none);
INSERT INTO lean VALUES ('我来到北京清华大学');
INSERT INTO expect VALUES ((SELECT highlight(lean, 0, '[', ']') FROM lean('北京')), '我来到[北京]清华大学');
INSERT INTO expect SELECT count(*), 1 FROM lean(duanci_query('清华大学', 'all', 'detail none'));

CREATE VIRTUAL TABLE custom USING fts5(body,
  tokenize="duanci model 'hybrid.duanci' dictionary 'words.txt' dictionary 'it''s a list.txt' mode default");
CREATE VIRTUAL TABLE custom_terms USING fts5vocab(custom, row);
INSERT INTO custom VALUES ('我们喜欢北京');
INSERT INTO expect SELECT count(*), 1 FROM custom_terms WHERE term = '欢北';
INSERT INTO expect SELECT count(*), 1
  FROM custom(duanci_query('喜欢北京', 'all', 'model ''hybrid.duanci'' dictionary ''it''''s a list.txt'' mode default'));
INSERT INTO custom(custom, rank) VALUES ('integrity-check', 1);

CREATE VIRTUAL TABLE code USING fts5(body, tokenize='duanci punctuation keep');
INSERT INTO code(rowid, body) VALUES (1, '我用C#'), (2, '我用C'), (3, '说"好"');
INSERT INTO expect SELECT group_concat(rowid), '1' FROM code(duanci_query('c#', 'phrase', 'punctuation keep'));
INSERT INTO expect SELECT group_concat(rowid), '3' FROM code(duanci_query('"', 'all', 'punctuation keep'));

INSERT INTO expect VALUES (length(duanci_fingerprint()), 16), (duanci_fingerprint(), duanci_fingerprint('duanci mode fine'));
INSERT INTO expect SELECT count(DISTINCT duanci_fingerprint(column1)), 5
  FROM (VALUES (''), ('mode default'), ('punctuation keep'), ('dictionary words.txt'), ('model hybrid.duanci'));
