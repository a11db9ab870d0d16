// Command bench times the Go package against the C API and gojieba, on one thread and a line a call.
// `make bench-go DATA=dir` runs it, and it prints a Markdown table with a row for each .txt file.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"duanci.example/duanci"
)

// A corpus has its lines end to end in text, so that C and Go read the same memory.
type corpus struct {
	text    string
	offsets []int
	lines   []string
}

// A pass segments a whole corpus, and returns the number of tokens.
type pass func(*corpus) int

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func read(path string) *corpus {
	data, err := os.ReadFile(path)
	check(err)
	lines := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' })
	c := &corpus{text: strings.Join(lines, ""), offsets: []int{0}}
	for i, line := range lines {
		c.offsets = append(c.offsets, c.offsets[i]+len(line))
		c.lines = append(c.lines, c.text[c.offsets[i]:c.offsets[i+1]])
	}
	return c
}

func appendPass(segmenter *duanci.Segmenter) pass {
	var tokens []duanci.Token
	return func(c *corpus) (count int) {
		for _, line := range c.lines {
			var err error
			tokens, err = segmenter.Append(tokens[:0], line)
			check(err)
			count += len(tokens)
		}
		return count
	}
}

func batchPass(segmenter *duanci.Segmenter) pass {
	const batchBytes = 2048
	var tokens []duanci.Token
	var starts []int
	return func(c *corpus) (count int) {
		for from, to := 0, 0; from < len(c.lines); from = to {
			for to < len(c.lines) && c.offsets[to]-c.offsets[from] < batchBytes {
				to++
			}
			var err error
			tokens, starts, err = segmenter.AppendBatch(tokens[:0], starts[:0], c.text, c.offsets[from:to+1])
			check(err)
			count += len(tokens)
		}
		return count
	}
}

// bestRates gives each pass's best MB/s. They take turns, so that a slow spell hits them alike.
func bestRates(c *corpus, rounds int, passes ...pass) []float64 {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	rates := make([]float64, len(passes))
	for range rounds {
		for i, run := range passes {
			start := threadSeconds()
			run(c)
			rates[i] = math.Max(rates[i], float64(len(c.text))/1e6/(threadSeconds()-start))
		}
	}
	return rates
}

func main() {
	rounds := flag.Int("rounds", 30, "passes over each file; gojieba makes a fifth as many")
	flag.Parse()
	paths, _ := filepath.Glob(filepath.Join(flag.Arg(0), "*.txt"))
	if len(paths) == 0 || *rounds < 1 {
		log.Fatal("usage: bench [-rounds N] DIRECTORY_OF_TXT_FILES")
	}
	segmenter, err := duanci.NewSegmenter()
	check(err)
	native, appending, batching, jieba := nativePass(), appendPass(segmenter), batchPass(segmenter), jiebaPass()

	fmt.Println("| Text | C, MB/s | `Append`, MB/s | Allocations a pass | Share of C | `AppendBatch`, share of C | gojieba, MB/s | Times gojieba |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, path := range paths {
		c := read(path)
		if tokens := native(c); tokens == 0 || appending(c) != tokens || batching(c) != tokens {
			log.Fatalf("%s is empty, or C and Go disagree on it", path)
		}
		allocations := testing.AllocsPerRun(1, func() { appending(c) })
		ours, theirs := bestRates(c, *rounds, native, appending, batching), bestRates(c, (*rounds+4)/5, jieba)[0]
		fmt.Printf("| %s | %.0f | %.0f | %.0f | %.0f%% | %.0f%% | %.1f | %.1f |\n",
			strings.TrimSuffix(filepath.Base(path), ".txt"), ours[0], ours[1], allocations,
			100*ours[1]/ours[0], 100*ours[2]/ours[0], theirs, ours[1]/theirs)
	}
}
