-- duanci_highlight, duanci_snippet and duanci_offsets.
CREATE VIRTUAL TABLE notes USING fts5(title, body, tokenize='duanci_pairs pinyin');
CREATE VIRTUAL TABLE older USING fts5(title, body, tokenize='duanci_text');
CREATE VIRTUAL TABLE lean USING fts5(title, body, tokenize='duanci_pairs', detail=none);
INSERT INTO notes VALUES ('车站', '😀汽车到站，<b>火車站</b>见'), (NULL, '苹果很好吃。今天下雨了，我们只在家里吃苹果和香蕉，然后睡觉。');
INSERT INTO older SELECT * FROM notes;
INSERT INTO lean SELECT * FROM notes;

INSERT INTO expect VALUES
  ((SELECT duanci_highlight(notes, 1, '[', ']') FROM notes(duanci_search('车站'))), '😀汽车到站，<b>火[車站]</b>见'),
  ((SELECT duanci_highlight(older, 1, '[', ']') FROM older(duanci_search('车站'))), '😀汽车到站，<b>火[車站]</b>见'),
  ((SELECT duanci_highlight(lean, 1, '[', ']') FROM lean(duanci_search('火车站', 'all', 'detail none'))), '😀汽车到站，<b>[火車站]</b>见'),
  ((SELECT duanci_highlight(notes, 1, '[', ']') FROM notes(duanci_search('汽'))), '😀[汽]车到站，<b>火車站</b>见'),
  ((SELECT duanci_highlight(notes, 1, '[', ']') FROM notes(duanci_search('qiche daoz'))), '😀[汽车到站]，<b>火車站</b>见'),
  ((SELECT duanci_highlight(notes, 1, '[', ']') FROM notes('火车站')), '😀汽车到站，<b>[火車站]</b>见'),
  ((SELECT duanci_highlight(notes, 1, '[', ']') FROM notes('title:' || duanci_search('车站'))), '😀汽车到站，<b>火車站</b>见'),
  ((SELECT duanci_highlight(notes, 1, '[', ']') FROM notes(duanci_search('汽') || ' AND ' || duanci_search('火'))), '😀[汽]车到站，<b>[火]車站</b>见'),
  ((SELECT duanci_highlight(notes, 1, '<i>', '</i>', 'html') FROM notes(duanci_search('车站'))), '😀汽车到站，&lt;b&gt;火<i>車站</i>&lt;/b&gt;见'),
  ((SELECT duanci_highlight(notes, 0, '[', ']') FROM notes WHERE rowid = 1), '车站'),
  ((SELECT duanci_highlight(notes, 0, '[', ']') FROM notes(duanci_search('苹果'))), NULL),
  ((SELECT duanci_snippet(notes, -1, '[', ']', '…', 7) FROM notes(duanci_search('苹果 香蕉'))), '…吃[苹果]和[香蕉]，…'),
  ((SELECT duanci_snippet(notes, 1, '[', ']', '…', 2) FROM notes(duanci_search('今天下雨', 'phrase'))), '…[今天下雨]…'),
  ((SELECT duanci_offsets(notes, 1) FROM notes(duanci_search('车'))), '[[7,10],[25,28]]'),
  ((SELECT duanci_offsets(notes, 1, 'utf16') FROM notes(duanci_search('车'))), '[[3,4],[11,12]]'),
  ((SELECT duanci_offsets(notes, 0, 'chars') FROM notes(duanci_search('汽车'))), '[]');
