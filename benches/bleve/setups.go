package main

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"duanci.example/duanci"
	duancibleve "duanci.example/duanci/bleve"
	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/analysis/lang/cjk"
	"github.com/blevesearch/bleve/v2/index/scorch"
	"github.com/blevesearch/bleve/v2/search"
	"github.com/blevesearch/bleve/v2/search/query"
)

// A setup is an analyzer, and one way to search its index.
type setup struct {
	analyzer string
	query    func(text string, form duanci.Form) query.Query
	note     string
}

// The ratios are of the first to the fourth and the fifth.
var setups = []setup{
	{duancibleve.Pairs, byPlan, ""},
	{duancibleve.Pairs, weighed, ", the best 50 weighed"},
	{duancibleve.Text, byPlan, ""},
	{duancibleve.Text, byRelease2, ", release 2's queries"},
	{duancibleve.Words, byWords, ""},
	{cjk.AnalyzerName, byWords, ""},
}

var searcher = must(duanci.NewSearcher(duanci.WordLists{}))

func byPlan(text string, form duanci.Form) query.Query {
	return must(duancibleve.NewQuery("body", text, form))
}

func weighed(text string, form duanci.Form) query.Query {
	return &duancibleve.Query{Text: text, Form: form, FieldVal: "body", Weigh: 50}
}

func byRelease2(text string, form duanci.Form) query.Query {
	return release2Query("body", must(searcher.Plan(text, form)))
}

func byWords(text string, form duanci.Form) query.Query {
	match := bleve.NewMatchQuery(text)
	match.SetField("body")
	if form == duanci.FormAll {
		match.SetOperator(query.MatchQueryOperatorAnd)
	}
	return match
}

// top goes from the typed text to the first ten rows.
func (s setup) top(index bleve.Index, text string, form duanci.Form) search.DocumentMatchCollection {
	return must(index.Search(bleve.NewSearchRequest(s.query(text, form)))).Hits
}

// indexed numbers the rows from 1, and also gives the MB/s. Then it merges the segments, so that no timing
// depends on how far Bleve has come with that. The caller closes the index.
func indexed(folder, analyzer string, rows []string) (bleve.Index, float64) {
	mapping, body := bleve.NewIndexMapping(), bleve.NewTextFieldMapping()
	body.Analyzer, body.Store, body.IncludeInAll, body.DocValues = analyzer, true, false, false
	mapping.DefaultMapping.AddFieldMappingsAt("body", body)
	mapping.ScoringModel = "bm25"
	index := must(bleve.New(filepath.Join(must(os.MkdirTemp(folder, "")), "index"), mapping))
	batch, size, start := index.NewBatch(), 0, time.Now()
	for number, row := range rows {
		check(batch.Index(strconv.Itoa(number+1), map[string]string{"body": row}))
		if size += len(row); batch.Size() == 1000 || number+1 == len(rows) {
			check(index.Batch(batch))
			batch.Reset()
		}
	}
	speed := float64(size) / 1e6 / time.Since(start).Seconds()
	for engine := must(index.Advanced()).(*scorch.Scorch); segments(engine) > 1; {
		check(engine.ForceMerge(context.Background(), nil))
	}
	return index, speed
}

func segments(engine *scorch.Scorch) int {
	reader := must(engine.Reader())
	defer reader.Close()
	return len(reader.(*scorch.IndexSnapshot).Segments())
}

// indexesOf gives each setup its index of these rows.
func indexesOf(folder string, rows []string) (all []bleve.Index) {
	byAnalyzer := map[string]bleve.Index{}
	for _, s := range setups {
		if byAnalyzer[s.analyzer] == nil {
			byAnalyzer[s.analyzer], _ = indexed(folder, s.analyzer, rows)
		}
		all = append(all, byAnalyzer[s.analyzer])
	}
	return all
}
