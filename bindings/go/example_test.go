package duanci_test

import (
	"errors"
	"fmt"
	"log"

	"duanci.example/duanci"
)

func ExampleSegmenter_All() {
	segmenter, err := duanci.NewSegmenter(duanci.DropSpace(), duanci.DropPunctuation())
	if err != nil {
		log.Fatal(err)
	}
	defer segmenter.Close()
	for token, err := range segmenter.All("我们喜欢 Go！") {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(token.Text, token.Start, token.End, token.Kind)
	}
	// Output:
	// 我们 0 6 word
	// 喜欢 6 12 word
	// Go 13 15 latin
}

func ExampleSegmenter_Append() {
	segmenter, err := duanci.NewSegmenter(duanci.WithMode(duanci.Fine))
	if err != nil {
		log.Fatal(err)
	}
	defer segmenter.Close()
	var tokens []duanci.Token
	for _, line := range []string{"清华大学", "我们喜欢北京"} {
		if tokens, err = segmenter.Append(tokens[:0], line); err != nil {
			log.Fatal(err)
		}
		fmt.Println(len(tokens), tokens[0].Text)
	}
	// Output:
	// 2 清华
	// 3 我们
}

func ExampleTagger() {
	dictionary, err := duanci.DictionaryFromBytes([]byte("断词库 nz +force\n"))
	if err != nil {
		log.Fatal(err)
	}
	defer dictionary.Close()
	tagger, err := duanci.NewTagger(duanci.WithDictionaries(dictionary))
	if err != nil {
		log.Fatal(err)
	}
	defer tagger.Close()
	tokens, err := tagger.Tag("我们喜欢断词库")
	if err != nil {
		log.Fatal(err)
	}
	for _, token := range tokens {
		fmt.Println(token.Text, token.Tag)
	}
	// Output:
	// 我们 r
	// 喜欢 v
	// 断词库 nz
}

func ExampleOpenModel() {
	_, err := duanci.OpenModel("missing.duanci")
	fmt.Println(errors.Is(err, duanci.ErrIO))
	// Output: true
}
