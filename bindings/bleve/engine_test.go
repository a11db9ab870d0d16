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

func TestSearchCases(t *testing.T) {
	for line := range strings.Lines(string(must(os.ReadFile("../../tests/fixtures/cases/search.jsonl")))) {
		var c struct {
			Rows         []string
			Query        string
			Finds, Omits []int
			Pinyin       bool
		}
		check(json.Unmarshal([]byte(line), &c))
		index := reopened(t, using(map[bool]string{false: Text, true: TextWithPinyin}[c.Pinyin]), c.Rows...)
		rows := found(index, must(NewQuery("body", c.Query, duanci.FormAll)))
		for row := range c.Rows {
			if has := slices.Contains(rows, row); (!has && slices.Contains(c.Finds, row)) || (has && slices.Contains(c.Omits, row)) {
				t.Errorf("found %v for %s", rows, line)
			}
		}
	}
}

func TestForms(t *testing.T) {
	index := reopened(t, using(TextWithPinyin), "在北京安装Docker", "北京的大学", "大学在北京", "上海")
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
		{"zzzz", duanci.FormPrefix, nil},
		{`+body:"上海"`, duanci.FormAll, nil},
		{" ", duanci.FormAny, nil},
	} {
		for _, field := range []string{"body", ""} {
			if rows := found(index, must(NewQuery(field, c.text, c.form))); !slices.Equal(slices.Sorted(slices.Values(rows)), c.rows) {
				t.Errorf("%v: found %v in field %q", c, rows, field)
			}
		}
	}
	if _, err := NewQuery("body", strings.Repeat("的", 513), duanci.FormAll); err == nil {
		t.Error("a query that is too long was taken")
	}
}

func TestHighlightingMarksThePhraseAlone(t *testing.T) {
	request := bleve.NewSearchRequest(must(NewQuery("body", "车站", duanci.FormAll)))
	request.Highlight = bleve.NewHighlight()
	marked := must(reopened(t, using(Text), "汽车到站，火車站见").Search(request)).Hits[0].Fragments["body"][0]
	if want := "汽车到站，火<mark>車站</mark>见"; strings.ReplaceAll(marked, "</mark><mark>", "") != want {
		t.Errorf("got %s, want %s", marked, want)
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
