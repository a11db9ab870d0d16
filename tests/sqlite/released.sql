-- A copy of a database that a release wrote. `answers` has what each query found then.
-- Recent versions of highlight() join the marks that touch.
CREATE TEMP VIEW failures AS SELECT * FROM answers WHERE replace(found, '][', '') IS NOT (
  SELECT replace(group_concat(marked), '][', '') FROM (SELECT rowid || highlight(notes, 0, '[', ']') AS marked FROM notes(expression) LIMIT -1));
INSERT INTO expect SELECT count(found) > 100, 1 FROM answers;
INSERT INTO expect SELECT count(*), 0 FROM failures;
INSERT INTO notes(notes, rank) VALUES ('integrity-check', 1);
UPDATE notes SET body = '改过的' || body WHERE rowid % 3 = 0;
DELETE FROM notes WHERE rowid % 3 = 1;
INSERT INTO notes(notes, rank) VALUES ('integrity-check', 1);
