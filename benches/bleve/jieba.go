//go:build !nojieba

package main

import (
	"bytes"

	"github.com/blevesearch/bleve/v2/analysis"
	"github.com/blevesearch/bleve/v2/registry"
	"github.com/yanyiwu/gojieba"
)

// jiebaAnalyzer is gojieba's search mode with its HMM, in lower case.
type jiebaAnalyzer struct{ *gojieba.Jieba }

func (j jiebaAnalyzer) Analyze(text []byte) (stream analysis.TokenStream) {
	for i, word := range j.Tokenize(string(text), gojieba.SearchMode, true) {
		stream = append(stream, &analysis.Token{Term: bytes.ToLower([]byte(word.Str)), Start: word.Start, End: word.End, Position: i + 1})
	}
	return stream
}

func init() {
	analyzer := jiebaAnalyzer{gojieba.NewJieba()}
	check(registry.RegisterAnalyzer("gojieba", func(map[string]any, *registry.Cache) (analysis.Analyzer, error) { return analyzer, nil }))
	setups = append(setups, setup{"gojieba", byWords, ""})
}
