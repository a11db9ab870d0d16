CREATE VIRTUAL TABLE words USING fts5(body, tokenize='duanci');
INSERT INTO words VALUES ('我来到北京清华大学');
SELECT highlight(words, 0, '[', ']') FROM words WHERE words MATCH duanci_query('清華'); -- gives 我来到北京[清华]大学
SELECT duanci_fingerprint('dictionary 词典.txt') = duanci_fingerprint('dictionary words.txt'); -- gives 1
CREATE VIRTUAL TABLE notes USING fts5(body, tokenize='duanci_text pinyin');
INSERT INTO notes VALUES ('我们在火车站见面');
SELECT highlight(notes, 0, '[', ']') FROM notes(duanci_search('chezhan')) ORDER BY duanci_rank(notes); -- gives 我们在火[车站]见面
