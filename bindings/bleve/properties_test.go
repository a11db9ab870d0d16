package duancibleve

import (
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/index/scorch"
)

const (
	pieces = "北京 北京市 上海 大学 火車站 时间 管理 的 有 猫 站 𠮷 第3章 iPhone15 iphone 1 GPT-4 Wi-Fi Pro Max sudo 速冻 3.5 13800005678 " +
		"# ， C++ √ bei jing sh Ｄocker café ラーメン 서울 ภาษา"
	typedOnly = ` beijingsh bj iphone1 GPT- shang sj wif prom 5678 doc caf " * ( 狗`
)

func textOf(random *rand.Rand, pieces []string, most int) (text string) {
	for range 1 + random.IntN(most) {
		text += pieces[random.IntN(len(pieces))] + []string{" ", "", "", ""}[random.IntN(4)]
	}
	return text
}

// Random queries in every form, on both kinds of index, against the library's own reading of each row's text.
func TestQueriesFindAndMarkWhatTheTextHolds(t *testing.T) {
	random, searcher := rand.New(rand.NewPCG(1, 1)), must(builtinSearcher())
	rows, compared := make([]string, 120), 0
	for i := range rows {
		rows[i] = textOf(random, strings.Fields(pieces), 8)
	}
	inMemory := must(bleve.NewMemOnly(using(Pairs)))
	defer inMemory.Close()
	for number, row := range rows {
		check(inMemory.Index(strconv.Itoa(number), map[string]string{"body": row}))
	}
	for _, c := range []struct {
		index    bleve.Index
		indexing duanci.Indexing
	}{{inMemory, duanci.Pairs}, {reopened(t, using(PairsWithPinyin), rows...), duanci.Pairs | duanci.WithPinyin}} {
		for round := range 160 {
			form, text := duanci.Form(round%4), textOf(random, strings.Fields(pieces+typedOnly), 2)
			request := bleve.NewSearchRequestOptions(must(NewQuery("body", text, form)), len(rows), 0, false)
			total := must(c.index.Search(request)).Total
			request.IncludeLocations = true
			result, marks := must(c.index.Search(request)), map[string][]duanci.Span{}
			for _, hit := range result.Hits {
				for _, locations := range hit.Locations["body"] {
					for _, own := range locations {
						marks[hit.ID] = append(marks[hit.ID], duanci.Span{Start: uint32(own.Start), End: uint32(own.End)})
					}
				}
				slices.SortFunc(marks[hit.ID], func(a, b duanci.Span) int { return int(a.Start) - int(b.Start) })
			}
			if total != result.Total || int(total) != len(marks) {
				t.Errorf("%q in form %d finds %d rows, and %d with locations, of which %d are marked", text, form, total, result.Total, len(marks))
			}
			plan := must(searcher.Query(text, duanci.QueryOptions{Form: form, Indexing: c.indexing}))
			ranker := must(searcher.Ranker(plan, duanci.RankerSettings{}))
			for number, row := range rows {
				want := must(plan.Marks(row))
				if plan.NeedsAll && must(ranker.Score(row)) < 1 {
					want = nil
				}
				if got := marks[strconv.Itoa(number)]; !slices.Equal(got, want) {
					t.Errorf("%q in form %d marks %v in %q, want %v", text, form, got, row, want)
				}
				compared += len(want)
			}
		}
	}
	if compared < 1000 {
		t.Errorf("only %d marks were compared", compared)
	}
}

// Without locations, a lone character's pairs are read straight from the segments. With them, Bleve reads them.
func TestSegmentsGiveWhatBlevesReadersDo(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(2, 2)), 0
	unmerged := map[string]any{"scorchMergePlanOptions": map[string]any{"MaxSegmentSize": 2}}
	index := must(bleve.NewUsing(filepath.Join(t.TempDir(), "index"), using(Pairs), scorch.Name, scorch.Name, unmerged))
	defer index.Close()
	characters := strings.Split("北京大学车站时间猫，", "")
	for range 6 {
		batch := index.NewBatch()
		for range 30 {
			check(batch.Index(strconv.Itoa(random.IntN(120)), map[string]string{"body": textOf(random, characters, 6)}))
		}
		batch.Delete(strconv.Itoa(random.IntN(120)))
		check(index.Batch(batch))
	}
	reader := must(must(index.Advanced()).Reader()).(*scorch.IndexSnapshot)
	defer reader.Close()
	if segments := reader.Segments(); len(segments) < 2 || segments[0].Deleted() == nil {
		t.Fatalf("the index has %d segments, and should have several with deleted rows", len(segments))
	}
	scores := func(text string, form duanci.Form, withLocations bool) map[string]float64 {
		request, all := bleve.NewSearchRequestOptions(must(NewQuery("body", text, form)), 120, 0, false), map[string]float64{}
		request.IncludeLocations = withLocations
		for _, hit := range must(index.Search(request)).Hits {
			all[hit.ID] = hit.Score
		}
		return all
	}
	for round := range 100 {
		form, text := duanci.Form(round%2), textOf(random, characters, 3)
		got, want := scores(text, form, false), scores(text, form, true)
		if compared += len(want); !maps.Equal(got, want) {
			t.Errorf("%q in form %d gives %v, want %v", text, form, got, want)
		}
	}
	if compared < 1000 {
		t.Errorf("only %d rows were compared", compared)
	}
}
