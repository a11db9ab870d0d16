-- Comes before each test. A row that fails its check stops the shell, which prints the line.
.load libduanci_sqlite
CREATE TEMP TABLE expect(actual, expected);
CREATE TEMP TRIGGER compare BEFORE INSERT ON expect WHEN new.actual IS NOT new.expected
BEGIN SELECT RAISE(ABORT, 'not as expected'); END;
