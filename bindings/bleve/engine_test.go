package duancibleve

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/analysis/analyzer/custom"
	"github.com/blevesearch/bleve/v2/mapping"
	"github.com/blevesearch/bleve/v2/search/query"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func using(analyzer string) *mapping.IndexMappingImpl {
	m := bleve.NewIndexMapping()
	m.DefaultAnalyzer = analyzer
	return m
}

// reopened indexes rows on disk under their numbers, closes the index, and opens it again.
func reopened(t *testing.T, m mapping.IndexMapping, rows ...string) bleve.Index {
	path := filepath.Join(t.TempDir(), "index")
	index := must(bleve.New(path, m))
	batch := index.NewBatch()
	for number, row := range rows {
		check(batch.Index(strconv.Itoa(number), map[string]string{"body": row}))
	}
	check(index.Batch(batch))
	check(index.Close())
	index = must(bleve.Open(path))
	t.Cleanup(func() { check(index.Close()) })
	return index
}

func found(index bleve.Index, q query.Query) (rows []int) {
	for _, hit := range must(index.Search(bleve.NewSearchRequestOptions(q, 1000, 0, false))).Hits {
		rows = append(rows, must(strconv.Atoi(hit.ID)))
	}
	return rows
}

func marked(index bleve.Index, q query.Query) string {
	request := bleve.NewSearchRequest(q)
	request.Highlight = bleve.NewHighlight()
	return strings.NewReplacer("<mark>", "[", "</mark>", "]").Replace(must(index.Search(request)).Hits[0].Fragments["body"][0])
}

func checkCases(t *testing.T, file, plain, withPinyin string) {
	for line := range strings.Lines(string(must(os.ReadFile("../../tests/fixtures/cases/" + file)))) {
		var c struct {
			Rows                    []string
			Query, Synonyms, Marked string
			Finds, Omits            []int
			First                   *int
			Pinyin                  bool
		}
		check(json.Unmarshal([]byte(line), &c))
		index := reopened(t, using(map[bool]string{false: plain, true: withPinyin}[c.Pinyin]), c.Rows...)
		RegisterSearcher("case", must(duanci.NewSearcher(duanci.WordLists{Synonyms: []byte(c.Synonyms)})))
		for _, weighed := range []int{0, 10} {
			q := &Query{Text: c.Query, FieldVal: "body", Using: "case", Weigh: weighed}
			rows := found(index, q)
			for row := range c.Rows {
				if has := slices.Contains(rows, row); (!has && slices.Contains(c.Finds, row)) || (has && slices.Contains(c.Omits, row)) {
					t.Fatalf("found %v for %s", rows, line)
				}
			}
			if c.First != nil && rows[0] != *c.First {
				t.Errorf("the order is %v for %s", rows, line)
			}
			if c.Marked != "" && marked(index, q) != c.Marked {
				t.Errorf("marked %s for %s", marked(index, q), line)
			}
		}
	}
}

func TestCases(t *testing.T) {
	checkCases(t, "search.jsonl", Text, TextWithPinyin)
	checkCases(t, "search.jsonl", Pairs, PairsWithPinyin)
	checkCases(t, "queries.jsonl", Pairs, PairsWithPinyin)
}

func TestForms(t *testing.T) {
	for _, analyzer := range []string{TextWithPinyin, PairsWithPinyin} {
		index := reopened(t, using(analyzer), "在北京安装Docker", "北京的大学", "大学在北京", "上海", "iPhone15")
		for _, c := range []struct {
			text string
			form duanci.Form
			rows []int
		}{
			{"北京 大学", duanci.FormAll, []int{1, 2}},
			{"北京的大学", duanci.FormPhrase, []int{1}},
			{"上海的大学", duanci.FormAny, []int{1, 2, 3}},
			{"安装 dock", duanci.FormPrefix, []int{0}},
			{"安装 dock", duanci.FormAll, nil},
			{"shangh", duanci.FormPrefix, []int{3}},
			{"iphone1", duanci.FormPrefix, []int{4}},
			{"zzzz", duanci.FormPrefix, nil},
			{`+body:"上海"`, duanci.FormAll, nil},
			{" ", duanci.FormAny, nil},
		} {
			for _, field := range []string{"body", ""} {
				if rows := found(index, must(NewQuery(field, c.text, c.form))); !slices.Equal(slices.Sorted(slices.Values(rows)), c.rows) {
					t.Errorf("%v: found %v in field %q of %s", c, rows, field, analyzer)
				}
			}
		}
	}
	if _, err := NewQuery("body", strings.Repeat("的", 513), duanci.FormAll); err == nil {
		t.Error("a query that is too long was taken")
	}
}

func expectOrder(t *testing.T, index bleve.Index, q query.Query, want ...int) {
	t.Helper()
	if rows := found(index, q); !slices.Equal(rows, want) {
		t.Errorf("%s found %v, want %v", must(json.Marshal(q)), rows, want)
	}
}

func TestRanking(t *testing.T) {
	const long = "，这一段很长，里面还有许多别的内容，所以只按词频来算的话它会排在后面"
	for _, analyzer := range []string{TextWithPinyin, PairsWithPinyin} {
		index := reopened(t, using(analyzer), "管理时间，时间，管理", "时间管理"+long, "速冻速冻", "sudo"+long, "中华人民", "许多海外华人都回来过年了")
		for _, form := range []duanci.Form{duanci.FormAll, duanci.FormAny} {
			expectOrder(t, index, &Query{Text: "时间管理", Form: form}, 1, 0)
			expectOrder(t, index, &Query{Text: "sudo", Form: form}, 3, 2)
		}
		expectOrder(t, index, &Query{Text: "sudo", NoPinyin: true}, 3)
		expectOrder(t, index, &Query{Text: "zonghua"})
		expectOrder(t, index, &Query{Text: "zonghua", Fuzzy: true}, 4)
		expectOrder(t, index, &Query{Text: "华人"}, 4, 5)
		expectOrder(t, index, &Query{Text: "华人", Weigh: 10}, 5, 4)
		expectOrder(t, index, &Query{Text: "华人", Weigh: 1}, 4, 5)
		expectOrder(t, index, bleve.NewConjunctionQuery(bleve.NewDocIDQuery([]string{"0", "5"}), &Query{Text: "华人"}), 5)
		if analyzer == TextWithPinyin {
			expectOrder(t, index, FromPlan("body", must(must(builtinSearcher()).Plan("sudo", duanci.FormAll))), 3, 2)
		}
	}
}

func TestHighlightsAreExact(t *testing.T) {
	for _, analyzer := range []string{Text, Pairs} {
		index := reopened(t, using(analyzer), "汽车到站，火車站见")
		for _, form := range []duanci.Form{duanci.FormAll, duanci.FormAny} {
			if got := marked(index, must(NewQuery("body", "车站", form))); got != "汽车到站，火[車站]见" {
				t.Errorf("%s marked %s", analyzer, got)
			}
		}
		if got := marked(index, must(NewQuery("body", "火车站", duanci.FormAny))); got != "汽车到站，[火車站]见" {
			t.Errorf("%s marked %s", analyzer, got)
		}
	}
}

// Quadratic time would not end.
func TestARowOfManyHits(t *testing.T) {
	const hits = 100_000
	request := bleve.NewSearchRequest(must(NewQuery("body", "火车站", duanci.FormAll)))
	request.Highlight = bleve.NewHighlightWithStyle(Highlighter)
	hit := must(reopened(t, using(Pairs), strings.Repeat("火车站<", hits)).Search(request)).Hits[0]
	if count := len(hit.Locations["body"]["火车 车站"]); count != hits || !strings.Contains(hit.Fragments["body"][0], "<mark>火车站</mark>&lt;<mark>") {
		t.Errorf("%d locations, and the fragment %s", count, hit.Fragments["body"][0])
	}
}

func TestWordsTakeADictionaryAndPhrases(t *testing.T) {
	words, m := filepath.Join(t.TempDir(), "words.txt"), using("own")
	check(os.WriteFile(words, []byte("欢北 +force"), 0o666))
	check(m.AddCustomTokenizer("own", map[string]any{"type": Words, "mode": "default", "dictionaries": []string{words}}))
	check(m.AddCustomAnalyzer("own", map[string]any{"type": custom.Name, "tokenizer": "own"}))
	if rows := found(reopened(t, m, "喜欢北京", "北京"), bleve.NewTermQuery("欢北")); !slices.Equal(rows, []int{0}) {
		t.Errorf("the user word found %v", rows)
	}
	index := reopened(t, using(Words), "我來到北京清華大學", "大学在北京")
	if rows := found(index, bleve.NewMatchPhraseQuery("北京清华")); !slices.Equal(rows, []int{0}) {
		t.Errorf("the phrase found %v", rows)
	}
	if m.AddCustomTokenizer("bad", map[string]any{"type": Words, "mode": "quick"}) == nil {
		t.Error("an unknown mode was taken")
	}
}
