package duancisqlite_test

import (
	"database/sql"
	"fmt"
	"log"

	duancisqlite "duanci.example/duanci/sqlite"
)

func Example() {
	if err := duancisqlite.Register(); err != nil {
		log.Fatal(err)
	}
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	// Each connection to :memory: has a database of its own.
	db.SetMaxOpenConns(1)

	_, err = db.Exec(`
		CREATE VIRTUAL TABLE notes USING fts5(body, tokenize='duanci_pairs pinyin');
		INSERT INTO notes VALUES ('我们在火车站见面'), ('汽车到站了')`)
	if err != nil {
		log.Fatal(err)
	}
	for _, typed := range []string{"车站", "qiche"} {
		var best string
		err := db.QueryRow(`
			SELECT duanci_highlight(notes, 0, '[', ']') FROM notes
			WHERE notes MATCH duanci_search(?) ORDER BY duanci_top(notes, 1) LIMIT 1`, typed).Scan(&best)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(best)
	}
	// Output:
	// 我们在火[车站]见面
	// [汽车]到站了
}
