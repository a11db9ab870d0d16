package duancibleve_test

import (
	"fmt"
	"log"

	"duanci.example/duanci"
	duancibleve "duanci.example/duanci/bleve"
	"github.com/blevesearch/bleve/v2"
)

func Example() {
	mapping := bleve.NewIndexMapping()
	mapping.DefaultAnalyzer = duancibleve.PairsWithPinyin
	index, err := bleve.NewMemOnly(mapping)
	if err != nil {
		log.Fatal(err)
	}
	for id, body := range map[string]string{"meeting": "我们在火车站见面", "bus": "汽车到站了"} {
		if err := index.Index(id, map[string]string{"body": body}); err != nil {
			log.Fatal(err)
		}
	}
	for _, typed := range []string{"车站", "qiche"} {
		query, err := duancibleve.NewQuery("body", typed, duanci.FormAll)
		if err != nil {
			log.Fatal(err)
		}
		result, err := index.Search(bleve.NewSearchRequest(query))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(typed, result.Total, result.Hits[0].ID)
	}
	// Output:
	// 车站 1 meeting
	// qiche 1 bus
}
