// Package duancibleve gives Bleve Chinese search that never misses: an index of pairs of characters, queried
// by words.
//
// Importing it registers five analyzers, and a tokenizer of each name. Give a field [Pairs] or
// [PairsWithPinyin], and search it with [NewQuery]. [Words] is for fields that must hold words.
package duancibleve

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2/analysis"
	"github.com/blevesearch/bleve/v2/registry"
)

const (
	// Pairs indexes terms that depend on no model and no dictionary, so it never needs a rebuild. Choose it
	// for a new index.
	Pairs = "duanci_pairs"
	// PairsWithPinyin adds the common readings of each Han character.
	PairsWithPinyin = "duanci_pairs_pinyin"
	// Text indexes the terms of revision 1, which are single characters and slower to search.
	Text = "duanci_text"
	// TextWithPinyin adds their readings.
	TextWithPinyin = "duanci_text_pinyin"
	// Words indexes the smallest words, in their normal form. As the type of a custom tokenizer it takes
	// "model" (a path), "dictionaries" (paths) and "mode" ("fine", "default" or "search"). Changing
	// any of them, or the built-in model, needs a rebuild.
	Words = "duanci_words"
)

var indexings = map[string]duanci.Indexing{
	Pairs:           duanci.Pairs,
	PairsWithPinyin: duanci.Pairs | duanci.WithPinyin,
	Text:            duanci.PlainTerms,
	TextWithPinyin:  duanci.WithPinyin,
}

func init() {
	for name, indexing := range indexings {
		register(name, textTokenizer(indexing).configure)
	}
	register(Words, newWordTokenizer)
}

func register(name string, newTokenizer registry.TokenizerConstructor) {
	newAnalyzer := func(_ map[string]any, cache *registry.Cache) (analysis.Analyzer, error) {
		tokenizer, err := cache.TokenizerNamed(name)
		return &analysis.DefaultAnalyzer{Tokenizer: tokenizer}, err
	}
	for _, err := range []error{registry.RegisterTokenizer(name, newTokenizer), registry.RegisterAnalyzer(name, newAnalyzer)} {
		if err != nil {
			panic(err)
		}
	}
}

// streamOf makes count tokens in a few allocations. A tokenizer has no way to return an error, and
// indexing nothing would lose the row in silence, so a text of 2 GiB or a lack of memory panics.
func streamOf(count int, err error) analysis.TokenStream {
	if err != nil {
		panic(err)
	}
	tokens, stream := make([]analysis.Token, count), make(analysis.TokenStream, count)
	for i := range tokens {
		stream[i] = &tokens[i]
	}
	return stream
}

type textTokenizer duanci.Indexing

func (t textTokenizer) configure(map[string]any, *registry.Cache) (analysis.Tokenizer, error) {
	return t, nil
}

func (t textTokenizer) Tokenize(text []byte) analysis.TokenStream {
	terms, err := duanci.Terms(string(text), duanci.Indexing(t))
	stream, bytes := streamOf(len(terms), err), make([]byte, 0, 2*len(text))
	var last *analysis.Token // the first of the position before
	for i, term := range terms {
		first := len(bytes)
		bytes = append(bytes, term.Text...)
		*stream[i] = token(bytes[first:], term.Start, term.End, term.Position)
		if duanci.Indexing(t)&duanci.Pairs != 0 && !term.IsAlternative {
			// A hit's mark ends where its last term does, so a pair reaches over both of its characters.
			if last != nil && isPairBefore(last.Term, term.Text) {
				last.End = int(term.End)
			}
			last = stream[i]
		}
	}
	return stream
}

func isPairBefore(term []byte, next string) bool {
	const firstRadical = '⺀' // after it come Han, kana and Hangul
	first, size := utf8.DecodeRune(term)
	isPaired := first >= firstRadical || unicode.Is(unicode.Thai, first)
	return isPaired && size < len(term) && strings.HasPrefix(next, string(term[size:]))
}

// Bleve counts positions from 1. A filter may append to a term, so it has no room beyond its end.
func token(term []byte, start, end, position uint32) analysis.Token {
	return analysis.Token{Term: term[:len(term):len(term)], Start: int(start), End: int(end), Position: int(position) + 1, Type: analysis.Ideographic}
}

type wordTokenizer struct{ segmenter *duanci.Segmenter }

func newWordTokenizer(config map[string]any, _ *registry.Cache) (analysis.Tokenizer, error) {
	options := []duanci.Option{duanci.DropSpace(), duanci.DropPunctuation(), duanci.WithMode(duanci.Fine)}
	for name, value := range config {
		more, err := optionsFor(name, value)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", Words, err)
		}
		options = append(options, more...)
	}
	segmenter, err := duanci.NewSegmenter(options...)
	return wordTokenizer{segmenter}, err
}

// Files are copied, so that a later change to one cannot harm a running index.
func optionsFor(name string, value any) (options []duanci.Option, err error) {
	modes := map[string]duanci.Mode{"default": duanci.Default, "fine": duanci.Fine, "search": duanci.Search}
	text, isText := value.(string)
	mode, isMode := modes[text]
	paths, arePaths := stringsOf(value)
	switch {
	case name == "type":
	case name == "mode" && isMode:
		options = append(options, duanci.WithMode(mode))
	case name == "model" && isText:
		model, err := duanci.OpenModel(text, duanci.Copy)
		return append(options, duanci.WithModel(model)), err
	case name == "dictionaries" && arePaths:
		for _, path := range paths {
			dictionary, err := duanci.OpenDictionary(path, duanci.Copy)
			if err != nil {
				return nil, err
			}
			options = append(options, duanci.WithDictionaries(dictionary))
		}
	default:
		err = fmt.Errorf("cannot use %s %v; the settings are model, dictionaries and mode", name, value)
	}
	return options, err
}

// stringsOf takes a list as a program gives it, or as it comes back from an index's stored mapping.
func stringsOf(value any) ([]string, bool) {
	items, isStored := value.([]any)
	texts, isGiven := value.([]string)
	for _, item := range items {
		text, isText := item.(string)
		texts, isStored = append(texts, text), isStored && isText
	}
	return texts, isGiven || isStored
}

func (t wordTokenizer) Tokenize(text []byte) analysis.TokenStream {
	words, err := t.segmenter.Segment(string(text))
	stream, bytes := streamOf(len(words), err), make([]byte, 0, len(text))
	for i, word := range words {
		first := len(bytes)
		if bytes, err = duanci.AppendNormalized(bytes, word.Text); err != nil {
			panic(err)
		}
		*stream[i] = token(bytes[first:], word.Start, word.End, word.Position)
	}
	return stream
}
