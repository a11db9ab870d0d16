//! Searches two notes for each argument: `cargo run -p duanci-rusqlite --example notes -- 车站 qiche`.

use rusqlite::{Connection, Result};

fn main() -> Result<()> {
    let db = Connection::open_in_memory()?;
    duanci_rusqlite::register(&db)?;
    db.execute_batch(
        "CREATE VIRTUAL TABLE notes USING fts5(body, tokenize='duanci_pairs pinyin');
         INSERT INTO notes VALUES ('我们在火车站见面'), ('汽车到站了');",
    )?;
    let mut search = db.prepare(
        "SELECT duanci_highlight(notes, 0, '[', ']') FROM notes
         WHERE notes MATCH duanci_search(?) ORDER BY duanci_top(notes, 10) LIMIT 10",
    )?;
    for typed in std::env::args().skip(1) {
        for note in search.query_map([typed], |row| row.get::<_, String>(0))? {
            println!("{}", note?);
        }
    }
    Ok(())
}
