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
	words, _ := segmenter.Words("我来到北京清华大学")
	fmt.Println(words)
}
