-- Lists from tables and files, which a connection keeps until they change.
CREATE VIRTUAL TABLE notes USING fts5(body, tokenize='duanci_pairs');
INSERT INTO notes VALUES ('马铃薯炖牛肉'), ('洋芋片'), ('管理时间');
CREATE TABLE same(id INTEGER PRIMARY KEY, word, other);
CREATE TABLE "stop words"(word);
CREATE TABLE words(id INTEGER PRIMARY KEY, word, frequency, tag);
CREATE TEMP TABLE asked(arguments);
INSERT INTO asked VALUES ('synonyms_table main.same stopwords_table ''stop words'' dictionary_table words');

INSERT INTO expect SELECT group_concat(notes.rowid), NULL FROM asked, notes(duanci_search('土豆', 'all', arguments));
INSERT INTO same(word, other) VALUES ('土豆', '马铃薯');
INSERT INTO expect SELECT group_concat(notes.rowid), '1' FROM asked, notes(duanci_search('土豆', 'all', arguments));
BEGIN;
INSERT INTO same(word) VALUES ('土豆 => 洋芋');
INSERT INTO expect SELECT group_concat(notes.rowid), '1,2' FROM asked, notes(duanci_search('土豆', 'all', arguments));
ROLLBACK;
INSERT INTO expect SELECT group_concat(notes.rowid), '1' FROM asked, notes(duanci_search('土豆', 'all', arguments));
INSERT INTO "stop words" VALUES ('好吃');
INSERT INTO expect SELECT group_concat(notes.rowid), '1' FROM asked, notes(duanci_search('好吃 土豆', 'all', arguments));
INSERT INTO expect SELECT group_concat(notes.rowid), '3' FROM asked, notes(duanci_search('时间管理', 'all', arguments));
INSERT INTO words(word, frequency, tag) VALUES ('时间管理', 100, 'n');
INSERT INTO expect SELECT group_concat(notes.rowid), NULL FROM asked, notes(duanci_search('时间管理', 'all', arguments));

-- The second list has the size of the first, and perhaps its time.
SELECT 1 WHERE writefile('same.txt', '土豆, 牛肉') = 0;
INSERT INTO expect SELECT group_concat(rowid), '1' FROM notes(duanci_search('土豆', 'all', 'synonyms same.txt'));
SELECT 1 WHERE writefile('same.txt', '土豆, 洋芋') = 0;
INSERT INTO expect SELECT group_concat(rowid), '2' FROM notes(duanci_search('土豆', 'all', 'synonyms same.txt'));
