.load libduanci_sqlite
CREATE VIRTUAL TABLE notes USING fts5(body, tokenize='duanci');
INSERT INTO notes VALUES ('我来到北京清华大学');
SELECT highlight(notes, 0, '[', ']') FROM notes WHERE notes MATCH duanci_query('清華');
