// Command bench-bleve measures duanci in Bleve beside its CJK bigrams and gojieba, and prints a
// Markdown table. `make bench-engines DATA=dir` runs it.
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2"
)

const queries = 400

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func lines(path ...string) []string {
	return strings.Split(strings.TrimSuffix(string(must(os.ReadFile(filepath.Join(path...)))), "\n"), "\n")
}

// missed gives the percentage of runs of one to four of a row's Han characters that do not find it.
func missed(index bleve.Index, s setup, rows []string) float64 {
	const runs = 1000
	random, han, misses := rand.New(rand.NewPCG(1, 1)), regexp.MustCompile(`[一-龥]+`), 0
	for tried := 0; tried < runs; {
		number := random.IntN(len(rows))
		if stretches := han.FindAllString(rows[number], -1); stretches != nil {
			run := []rune(stretches[random.IntN(len(stretches))])
			run = run[random.IntN(len(run)):]
			text, row := string(run[:min(len(run), 1+random.IntN(4))]), bleve.NewDocIDQuery([]string{strconv.Itoa(number + 1)})
			result := must(index.Search(bleve.NewSearchRequest(bleve.NewConjunctionQuery(row, s.query(text, duanci.FormAll)))))
			tried, misses = tried+1, misses+1-int(result.Total)
		}
	}
	return 100 * float64(misses) / runs
}

func reciprocalRank(index bleve.Index, s setup, questions []string) (sum float64) {
	for _, line := range questions {
		answer, question, _ := strings.Cut(line, "\t")
		for rank, hit := range s.top(index, question, duanci.FormAny) {
			if hit.ID == answer {
				sum += 100 / float64(rank+1)
			}
		}
	}
	return sum / float64(len(questions))
}

// times gives each setup's sorted milliseconds for the texts. The setups take turns, and a text's best of
// three counts.
func times(indexes []bleve.Index, texts []string, form duanci.Form) (all [][]float64) {
	for range setups {
		all = append(all, slices.Repeat([]float64{math.Inf(1)}, len(texts)))
	}
	for range 3 {
		for number, s := range setups {
			for i, text := range texts {
				start := time.Now()
				s.top(indexes[number], text, form)
				all[number][i] = min(all[number][i], 1e3*time.Since(start).Seconds())
			}
		}
	}
	for _, own := range all {
		slices.Sort(own)
	}
	return all
}

func mean(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

// drawnWords takes two words of two characters or more from each of some rows, as the built-in model cuts them.
func drawnWords(rows []string) (ones, twos []string) {
	random, word, segmenter := rand.New(rand.NewPCG(1, 1)), regexp.MustCompile(`^[一-龥]{2,}$`), must(duanci.NewSegmenter())
	for len(ones) < queries {
		words := slices.DeleteFunc(must(segmenter.Segment(rows[random.IntN(len(rows))])), func(own duanci.Token) bool { return !word.MatchString(own.Text) })
		if order := random.Perm(len(words)); len(words) > 1 && words[order[0]].Text != words[order[1]].Text {
			ones, twos = append(ones, words[order[0]].Text), append(twos, words[order[0]].Text+" "+words[order[1]].Text)
		}
	}
	return ones, twos
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: bench-bleve DATA ROWS")
	}
	news, questions, manyRows := lines(os.Args[1], "text/news.txt"), lines(os.Args[1], "retrieval/queries.tsv"), lines(os.Args[2])
	folder := must(os.MkdirTemp("", "bench-bleve"))
	defer os.RemoveAll(folder)

	var asked []string
	for some := range slices.Chunk(questions, 16) {
		_, question, _ := strings.Cut(some[0], "\t")
		asked = append(asked, question)
	}
	ofParagraphs := indexesOf(folder, lines(os.Args[1], "retrieval/documents.txt"))
	question := times(ofParagraphs, asked, duanci.FormAny)
	ones, twos := drawnWords(manyRows)
	ofMany := indexesOf(folder, manyRows)
	one, two := times(ofMany, ones, duanci.FormAll), times(ofMany, twos, duanci.FormAll)
	const median, p99 = queries / 2, queries * 99 / 100

	fmt.Println("| Bleve | Indexing, MB/s | Runs missed | MRR@10 | A question, ms | One word, ms | Two words, ms |\n|---|---|---|---|---|---|---|")
	for number, s := range setups {
		var speed, misses float64
		for round := range 3 {
			index, rate := indexed(folder, s.analyzer, news)
			if speed = max(speed, rate); round == 0 {
				misses = missed(index, s, news)
			}
			check(index.Close())
		}
		fmt.Printf("| `%s`%s | %.1f | %.1f%% | %.2f | %.2f | %.3f / %.2f | %.3f / %.2f |\n", s.analyzer, s.note, speed, misses,
			reciprocalRank(ofParagraphs[number], s, questions), mean(question[number]), one[number][median], one[number][p99], two[number][median], two[number][p99])
	}
	fmt.Printf("\nWords are the median / p99 of top-10 queries on %d rows. `%s` takes\n", len(manyRows), setups[0].analyzer)
	fmt.Printf("%.2f times as long as `%s` for one word, and %.2f times for two.\n", one[0][median]/one[4][median], setups[4].analyzer, two[0][median]/two[4][median])
	fmt.Printf("For a question it is %.1f times as fast as release 2's queries.\n", mean(question[3])/mean(question[0]))
}
