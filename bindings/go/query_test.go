package duanci

import (
	"sync"
	"testing"
)

var inPairs = QueryOptions{Indexing: Pairs}

func TestQueries(t *testing.T) {
	s := must(NewSearcher(WordLists{}))
	equal(t, must(Terms("車站", Pairs)), []Term{{"车站", 0, 3, 0, false}, {"站", 3, 6, 1, false}})
	q := must(s.Query("时间管理", inPairs))
	equal(t, q.Plan, Plan{[][]Phrase{{{Terms: []string{"时间"}}}, {{Terms: []string{"管理"}}}}, true, nil})
	equal(t, q.Typed.Terms, []string{"时间", "间管", "管理"})
	tiers := must(s.Query("sudo", QueryOptions{Indexing: Pairs | WithPinyin})).Tiers[0]
	equal(t, tiers[0] == TierTyped && tiers[len(tiers)-1] >= TierPinyin, true)
	equal(t, TierTyped.Share() == 1 && TierPinyin.Share() < 1, true)
	equal(t, len(must(s.Query("", inPairs)).Clauses), 0)
	is(t, second(s.Query("a", QueryOptions{Indexing: 64})), ErrArgument)

	hints := must(s.Query("时间", QueryOptions{Form: FormAny, Indexing: Pairs, CharacterHints: true})).Hints
	equal(t, hints[0], Phrase{[]string{"时"}, true})

	fuzzy := QueryOptions{Indexing: Pairs | WithPinyin, Fuzzy: true}
	equal(t, must(must(s.Query("zongguo", fuzzy)).Marks("在中国")), []Span{{3, 9}})
}

func TestMarks(t *testing.T) {
	q, text := must(must(NewSearcher(WordLists{})).Query("车站", inPairs)), "😀<火車站>"
	equal(t, must(q.Marks(text)), []Span{{8, 14}})
	equal(t, must(q.Excerpt(text, 0, UTF16)), Excerpt{Span{0, 7}, []Span{{4, 6}}, 1})
	equal(t, must(q.Excerpt(text, 0, Runes)).Marks, []Span{{3, 5}})
	equal(t, must(q.Highlight(text, 0, Markup{Open: "<b>", Close: "</b>", HTML: true})), "😀&lt;火<b>車站</b>&gt;")
	equal(t, must(q.Highlight("我们明天在火车站门口见面", 4, Markup{"[", "]", "…", false})), "…火[车站]门…")
	equal(t, must(q.Highlight("", 0, Markup{})), "")
	is(t, second(q.Highlight(text, 0, Markup{Open: "\x00"})), ErrArgument)
	is(t, second(q.Excerpt(text, -1, NoOffsets)), ErrArgument)
	is(t, q.Close(), nil)
	is(t, second(q.Marks(text)), ErrClosed)
}

func TestRanking(t *testing.T) {
	s, statistics := must(NewSearcher(WordLists{})), Statistics{Rows: 100, MeanLength: 10}
	equal(t, statistics.Score(1, 10, 1) > statistics.Score(50, 10, 1), true)

	q := must(s.Query("时间管理", inPairs))
	r := must(s.Ranker(q, RankerSettings{Statistics: statistics, Weights: []float64{1, 0}, K: 1}))
	scattered := must(r.Score("管理员没有时间"))
	equal(t, r.Threshold(), scattered)
	typed := must(r.Score("学习时间管理"))
	equal(t, typed > scattered && scattered >= 1, true)
	equal(t, must(r.Score("", "时间管理")), 0)
	hits := []Occurrence{{Phrase: 0, Position: 2}, {Phrase: 1, Position: 4}}
	equal(t, must(r.ScoreHits([]string{"学习时间管理"}, hits, 6)), typed)
	equal(t, must(r.ScoreHits([]string{"学习时间管理"}, nil, 6)), 0)
	equal(t, must(r.Bound(hits, 0)) >= typed, true)
	is(t, r.Close(), nil)
	is(t, second(r.Score("时间")), ErrClosed)

	matching := func(phrase Phrase) uint64 { return map[string]uint64{"时间": 90, "管理": 1}[phrase.Terms[0]] }
	q = must(s.Query("时间管理", QueryOptions{Form: FormAny, Indexing: Pairs}))
	r = must(s.Ranker(q, RankerSettings{Statistics: statistics, Matching: matching}))
	equal(t, must(r.Score("管理")) > 2*must(r.Score("时间")), true)
}

func TestListsChangeWhileQueriesRun(t *testing.T) {
	words := forcing()
	s := must(NewSearcher(WordLists{}, WithDictionaries(words)))
	is(t, words.Close(), nil)
	var readers sync.WaitGroup
	for range 4 {
		readers.Add(1)
		go func() {
			defer readers.Done()
			for range 200 {
				if count := len(must(s.Query("土豆", inPairs)).Clauses[0]); count != 1 && count != 3 {
					t.Errorf("a query has %d phrases", count)
				}
			}
		}()
	}
	for range 10 {
		is(t, s.SetSynonyms(nil), nil)
		is(t, s.SetSynonyms([]byte("土豆, 马铃薯, 洋芋")), nil)
	}
	readers.Wait()

	is(t, s.SetSynonyms([]byte("北京")), ErrSyntax)
	is(t, s.SetStopWords([]byte("牛肉")), nil)
	clauses := must(s.Query("土豆 牛肉", inPairs)).Clauses
	equal(t, []int{len(clauses), len(clauses[0])}, []int{1, 3})
	is(t, s.SetStopWords(nil), nil)
	equal(t, len(must(s.Query("土豆的牛肉", inPairs)).Clauses), 2)
	equal(t, must(s.Query("我们喜欢北京", QueryOptions{Form: FormAny, Indexing: Pairs})).Clauses[2][0].Terms, []string{"欢北"})
	is(t, s.Close(), nil)
	is(t, s.SetSynonyms(nil), ErrClosed)
}
