package duanci

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestTerms(t *testing.T) {
	equal(t, TermsRevision(), 1)
	equal(t, must(Terms("車 WiFi", PlainTerms))[:3], []Term{{"车", 0, 3, 0, false}, {"wifi", 4, 8, 1, false}, {"wi", 4, 8, 1, true}})
	equal(t, must(Terms("车", WithPinyin))[1].Text, "'che")
	equal(t, len(must(Terms("", PlainTerms))), 0)
	// More terms than the first guess has room for.
	equal(t, len(must(Terms(strings.Repeat("a1", 500), PlainTerms))), 1000)
	is(t, second(Terms("a", 6)), ErrArgument)
}

func TestPlans(t *testing.T) {
	s := must(NewSearcher(WordLists{StopWords: []byte("我们"), Synonyms: []byte("北京, 首都")}))
	phrase := func(text string) Phrase { return Phrase{Terms: strings.Split(text, "")} }
	equal(t, must(s.Plan(sentence, FormAll)), Plan{[][]Phrase{{phrase("喜欢")}, {phrase("北京"), phrase("首都")}}, true, nil})
	equal(t, len(must(s.Plan(sentence, FormAny)).Hints) > 0, true)
	equal(t, must(s.Plan("dock", FormPrefix)).Clauses[0][0], Phrase{[]string{"dock"}, true})
	is(t, second(s.Plan(strings.Repeat("的", 513), FormAll)), ErrTooLarge)
	hits := []Hit{{Position: 2, Length: 2}, {Position: 3, Length: 2}}
	is(t, s.Weigh(sentence, hits), nil)
	equal(t, hits[0].Weight == 1 && hits[1].Weight < 0.1, true)
	is(t, s.Close(), nil)
	is(t, second(s.Plan("", FormAll)), ErrClosed)
	is(t, second(NewSearcher(WordLists{Synonyms: []byte("北京")})), ErrSyntax)
}

func TestKeywords(t *testing.T) {
	words := must(DictionaryFromBytes([]byte("神经网络\t3x\tTerm\n"), Lenient))
	equal(t, len(words.Warnings()), 1)
	e := must(NewExtractor(KeywordSettings{}, WithOffsets(Runes), WithDictionaries(words)))
	equal(t, must(e.Keywords("神经网络很慢，所以压缩神经网络", 1)), []Keyword{{"神经网络", 1, "Term", []Span{{0, 4}, {11, 15}}}})

	path := filepath.Join(t.TempDir(), "rarities")
	is(t, must(CountRarities([]string{"苹果", "苹果和香蕉"})).Save(path), nil)
	e = must(NewExtractor(KeywordSettings{Method: TFIDF, StopWords: []string{"橘子"}, Rarities: must(OpenRarities(path))}))
	found := must(e.Keywords("苹果、香蕉和橘子", -1))
	equal(t, []any{len(found), found[0].Text}, []any{2, "香蕉"})
	is(t, second(NewExtractor(KeywordSettings{Tags: []string{"none"}})), ErrArgument)
}
