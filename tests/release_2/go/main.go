// A Go host as it was written for release 2. It runs among that release's fixtures.
package main

import (
	"fmt"
	"log"

	"duanci.example/duanci"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	const text = "这条云朵裤配星砂水杯正好"
	model := duanci.WithModel(must(duanci.OpenModel("pku-1998.duanci")))
	words := duanci.WithDictionaries(must(duanci.OpenDictionary("dictionary.duanci")))
	for _, token := range must(must(duanci.NewTagger(model, words)).Tag(text)) {
		fmt.Printf("%s/%s\n", token.Text, token.Tag)
	}
	for _, term := range must(duanci.Terms("車站", duanci.WithPinyin)) {
		fmt.Println(term.Position, term.Text)
	}
	plan := must(must(duanci.NewSearcher(duanci.WordLists{}, model, words)).Plan("云朵裤", duanci.FormPhrase))
	fmt.Println(len(plan.Clauses), "clause")
	settings := duanci.KeywordSettings{Method: duanci.TFIDF, Rarities: must(duanci.OpenRarities("rarities.txt"))}
	fmt.Println(must(must(duanci.NewExtractor(settings, model, words)).Keywords(text+"，云朵裤", 1))[0].Text)
}
