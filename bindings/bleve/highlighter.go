package duancibleve

import (
	"github.com/blevesearch/bleve/v2/registry"
	"github.com/blevesearch/bleve/v2/search/highlight"
	"github.com/blevesearch/bleve/v2/search/highlight/format/html"
	fragmenter "github.com/blevesearch/bleve/v2/search/highlight/fragmenter/simple"
	"github.com/blevesearch/bleve/v2/search/highlight/highlighter/simple"
)

// Highlighter is a style that writes HTML as Bleve's default does, in time that is linear in a row's hits.
const Highlighter = "duanci"

const (
	fragmentCharacters = 200
	// Bleve compares each candidate fragment with every location.
	mostCandidates = 32
)

func init() {
	err := registry.RegisterHighlighter(Highlighter, func(_ map[string]any, cache *registry.Cache) (highlight.Highlighter, error) {
		formatter, err := cache.FragmentFormatterNamed(html.Name)
		return simple.NewHighlighter(denseFragmenter{fragmenter.NewFragmenter(fragmentCharacters)}, formatter, simple.DefaultSeparator), err
	})
	if err != nil {
		panic(err)
	}
}

// A denseFragmenter proposes fragments only where the locations lie closest.
type denseFragmenter struct{ highlight.Fragmenter }

func (f denseFragmenter) Fragment(text []byte, locations highlight.TermLocations) []*highlight.Fragment {
	if len(locations) > mostCandidates {
		width := func(first int) int { return locations[first+mostCandidates-1].End - locations[first].Start }
		best := 0
		for first := range len(locations) - mostCandidates + 1 {
			if width(first) < width(best) {
				best = first
			}
		}
		locations = locations[best : best+mostCandidates]
	}
	return f.Fragmenter.Fragment(text, locations)
}
