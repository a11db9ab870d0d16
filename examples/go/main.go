// This prints the words of a sentence.
package main

import (
	"fmt"
	"log"

	"duanci.example/duanci"
)

func main() {
	segmenter, err := duanci.NewSegmenter() // safe for many goroutines
	if err != nil {
		log.Fatal(err)
	}
	defer segmenter.Close()
	words, err := segmenter.Words("我来到北京清华大学")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(words)
}
