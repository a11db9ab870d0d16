// Command bench-bleve measures duanci in Bleve beside its CJK bigrams and gojieba, and prints a
// Markdown table. `make bench-engines DATA=dir` runs it.
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"duanci.example/duanci"
	duancibleve "duanci.example/duanci/bleve"
	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/analysis/lang/cjk"
	"github.com/blevesearch/bleve/v2/search/query"
)

var analyzers = []string{duancibleve.Text, duancibleve.Words, cjk.AnalyzerName}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func lines(name string) []string {
	return strings.Split(strings.TrimSuffix(string(must(os.ReadFile(filepath.Join(os.Args[1], name)))), "\n"), "\n")
}

// indexed numbers the rows from 1, and also gives the MB/s. The caller closes the index.
func indexed(folder, analyzer string, rows []string) (bleve.Index, float64) {
	mapping, body := bleve.NewIndexMapping(), bleve.NewTextFieldMapping()
	body.Analyzer, body.Store, body.IncludeInAll, body.DocValues = analyzer, false, false, false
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
	return index, float64(size) / 1e6 / time.Since(start).Seconds()
}

func typed(analyzer, text string, form duanci.Form) query.Query {
	if analyzer == duancibleve.Text {
		return must(duancibleve.NewQuery("body", text, form))
	}
	match := bleve.NewMatchQuery(text)
	match.SetField("body")
	if form == duanci.FormAll {
		match.SetOperator(query.MatchQueryOperatorAnd)
	}
	return match
}

// missed gives the percentage of runs of one to four of a row's Han characters that do not find it.
func missed(index bleve.Index, analyzer string, rows []string) float64 {
	const runs = 1000
	random, han, misses := rand.New(rand.NewPCG(1, 1)), regexp.MustCompile(`[一-龥]+`), 0
	for tried := 0; tried < runs; {
		number := random.IntN(len(rows))
		if stretches := han.FindAllString(rows[number], -1); stretches != nil {
			run := []rune(stretches[random.IntN(len(stretches))])
			run = run[random.IntN(len(run)):]
			text, row := string(run[:min(len(run), 1+random.IntN(4))]), bleve.NewDocIDQuery([]string{strconv.Itoa(number + 1)})
			result := must(index.Search(bleve.NewSearchRequest(bleve.NewConjunctionQuery(row, typed(analyzer, text, duanci.FormAll)))))
			tried, misses = tried+1, misses+1-int(result.Total)
		}
	}
	return 100 * float64(misses) / runs
}

// ranking gives the MRR@10 of the questions, and their mean milliseconds.
func ranking(index bleve.Index, analyzer string) (sum, milliseconds float64) {
	questions, start := lines("retrieval/queries.tsv"), time.Now()
	for _, line := range questions {
		answer, question, _ := strings.Cut(line, "\t")
		for rank, hit := range must(index.Search(bleve.NewSearchRequest(typed(analyzer, question, duanci.FormAny)))).Hits {
			if hit.ID == answer {
				sum += 100 / float64(rank+1)
			}
		}
	}
	return sum / float64(len(questions)), 1e3 * time.Since(start).Seconds() / float64(len(questions))
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: bench-bleve DATA")
	}
	folder, news := must(os.MkdirTemp("", "bench-bleve")), lines("text/news.txt")
	defer os.RemoveAll(folder)
	fmt.Println("| Bleve | Indexing, MB/s | Runs missed | MRR@10 | A question, ms |\n|---|---|---|---|---|")
	for _, analyzer := range analyzers {
		var speed, misses float64
		for round := range 5 {
			index, rate := indexed(folder, analyzer, news)
			if speed = max(speed, rate); round == 0 {
				misses = missed(index, analyzer, news)
			}
			check(index.Close())
		}
		index, _ := indexed(folder, analyzer, lines("retrieval/documents.txt"))
		mrr, milliseconds := ranking(index, analyzer)
		fmt.Printf("| `%s` | %.1f | %.1f%% | %.2f | %.1f |\n", analyzer, speed, misses, mrr, milliseconds)
		check(index.Close())
	}
}
