package duancibleve

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/mapping"
	"github.com/blevesearch/bleve/v2/search"
	"github.com/blevesearch/bleve/v2/search/query"
)

func holding(t *testing.T, m mapping.IndexMapping, documents ...string) bleve.Index {
	index := reopened(t, m)
	for number, document := range documents {
		var fields map[string]any
		check(json.Unmarshal([]byte(document), &fields))
		check(index.Index(strconv.Itoa(number), fields))
	}
	return index
}

func TestNestedMappings(t *testing.T) {
	m := using(Pairs)
	stops, posts := bleve.NewNestedDocumentMapping(), bleve.NewNestedDocumentMapping()
	for _, field := range []string{"city", "sight"} {
		stops.AddFieldMappingsAt(field, bleve.NewTextFieldMapping())
	}
	posts.AddFieldMappingsAt("title", bleve.NewTextFieldMapping())
	m.DefaultMapping.AddSubDocumentMapping("stops", stops)
	m.DefaultMapping.AddSubDocumentMapping("posts", posts)
	index := holding(t, m,
		`{"name": "春游", "stops": [{"city": "北京", "sight": "长城"}, {"city": "上海", "sight": "外滩"}]}`,
		`{"name": "秋游", "stops": [{"city": "北京", "sight": "外滩"}], "posts": [{"title": "游记"}]}`)
	in := func(field, text string) query.Query { return must(NewQuery(field, text, duanci.FormAll)) }
	expectOrder(t, index, bleve.NewConjunctionQuery(in("stops.city", "北京"), in("stops.sight", "外滩")), 1)
	expectOrder(t, index, bleve.NewConjunctionQuery(in("name", "春游"), in("stops.city", "北京")), 0)
	expectOrder(t, index, bleve.NewConjunctionQuery(in("posts.title", "游记"), in("stops.city", "北京")), 1)
}

func TestAnAliasWithGlobalScoring(t *testing.T) {
	m := using(Pairs)
	m.ScoringModel = "bm25"
	alias := bleve.NewIndexAlias(reopened(t, m, "我们明天在北京火车站的门口见面", "上海"), reopened(t, m, "广州", "火车站"))
	check(alias.SetIndexMapping(m))
	ctx := context.WithValue(context.Background(), search.SearchTypeKey, search.GlobalScoring)
	result := must(alias.SearchInContext(ctx, bleve.NewSearchRequest(must(NewQuery("body", "火车站", duanci.FormAll)))))
	if result.Status.Failed != 0 || len(result.Hits) != 2 || result.Hits[0].ID != "1" {
		t.Errorf("got %v", result)
	}
}

func TestAPhraseStaysInOneValue(t *testing.T) {
	m, body := bleve.NewIndexMapping(), bleve.NewTextFieldMapping()
	body.Analyzer = Pairs
	m.DefaultMapping.AddFieldMappingsAt("body", body)
	m.DefaultMapping.AddFieldMappingsAt("title", body)
	index := holding(t, m, `{"body": ["火车", "汽车站"]}`, `{"title": "火车", "body": "汽车站"}`, `{"body": ["上海", "在火车站"]}`)
	for _, field := range []string{"body", ""} {
		expectOrder(t, index, &Query{Text: "火车站", FieldVal: field}, 2)
		if got := marked(index, &Query{Text: "火车站", FieldVal: field}); got != "在[火车站]" {
			t.Errorf("marked %s", got)
		}
	}
}

func TestJSONRoundTrip(t *testing.T) {
	RegisterSearcher("kitchen", must(duanci.NewSearcher(duanci.WordLists{Synonyms: []byte("土豆, 马铃薯")})))
	index := reopened(t, using(TextWithPinyin), "马铃薯炖牛肉", "炒土豆", "安装Docker")
	boosted := &Query{Text: "土豆", FieldVal: "body", Using: "kitchen", Weigh: 5, Fuzzy: true}
	boosted.SetBoost(3)
	for _, q := range []query.Query{
		boosted,
		must(NewQuery("", "安装 dock", duanci.FormPrefix)),
		bleve.NewDisjunctionQuery(boosted, FromPlan("body", must(must(builtinSearcher()).Plan("dock", duanci.FormPrefix)))),
	} {
		var request bleve.SearchRequest
		check(json.Unmarshal(must(json.Marshal(bleve.NewSearchRequest(q))), &request))
		check(request.Validate())
		isSame := func(a, b *search.DocumentMatch) bool { return a.ID == b.ID && a.Score == b.Score }
		if got, want := must(index.Search(&request)).Hits, must(index.Search(bleve.NewSearchRequest(q))).Hits; len(want) == 0 || !slices.EqualFunc(got, want, isSame) {
			t.Errorf("%s found %v, want %v", must(json.Marshal(q)), got, want)
		}
	}
	if _, err := query.ParseQuery([]byte(`{"custom_score": {"query": {"match_all": {}}}}`)); !errors.Is(err, ErrOtherQuery) {
		t.Errorf("another custom query gave %v", err)
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	m, bare, old := using(Pairs), bleve.NewTextFieldMapping(), bleve.NewTextFieldMapping()
	bare.IncludeTermVectors, bare.Store, old.Analyzer = false, false, Text
	m.DefaultMapping.AddFieldMappingsAt("bare", bare)
	m.DefaultMapping.AddFieldMappingsAt("old", old)
	index := holding(t, m, `{"bare": "北京火车站", "old": "北京"}`)
	for cause, q := range map[string]query.Query{
		"term vectors":   &Query{Text: "火车站", FieldVal: "bare"},
		"stored":         &Query{Text: "北京", FieldVal: "bare", Weigh: 1},
		"name its field": &Query{Text: "北京"},
		"registered":     &Query{Text: "北京", FieldVal: "old", Using: "none"},
		"FromPlan":       FromPlan("bare", duanci.Plan{}),
	} {
		if _, err := index.Search(bleve.NewSearchRequest(q)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want a word on %s", err, cause)
		}
	}
}

func TestAnIndexOfRelease2(t *testing.T) { checkReleasedIndex(t, "v2-engines") }
func TestAnIndexOfRelease3(t *testing.T) { checkReleasedIndex(t, "v3") }

// Each has the same rows, and answers the same queries.
func checkReleasedIndex(t *testing.T, folder string) {
	const fixtures = "../../tests/fixtures/"
	path := filepath.Join(t.TempDir(), "index")
	check(os.CopyFS(path, os.DirFS(fixtures+folder+"/bleve")))
	index := must(bleve.Open(path))
	defer index.Close()
	for line := range strings.Lines(string(must(os.ReadFile(fixtures + "v2-engines/found.tsv")))) {
		cells := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		var rows []string
		for _, row := range slices.Sorted(slices.Values(found(index, must(NewQuery(cells[0], cells[2], duanci.Form(must(strconv.Atoi(cells[1])))))))) {
			rows = append(rows, strconv.Itoa(row))
		}
		if strings.Join(rows, " ") != cells[3] {
			t.Errorf("found %v for %s", rows, line)
		}
	}
	check(index.Index("8", map[string]string{"text": "新的车站"}))
	expectOrder(t, index, &Query{Text: "车站", FieldVal: "text"}, 8, 0)
}
