package duancibleve

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"github.com/blevesearch/bleve/v2/search"
	index "github.com/blevesearch/bleve_index_api"
)

// A rowSearcher hands a ranking's rows to Bleve.
type rowSearcher[ID cmp.Ordered] struct {
	*ranking[ID]
	next int
	norm float64
}

func (s *rowSearcher[ID]) Next(ctx *search.SearchContext) (match *search.DocumentMatch, err error) {
	if s.next == len(s.rows) {
		return nil, nil
	}
	match, at := ctx.DocumentMatchPool.Get(), s.next
	s.next++
	match.IndexInternalID = s.ids.write(match.IndexInternalID, s.rows[at])
	var score float64
	if s.scores != nil {
		score = s.scores[at]
	}
	match.Score = score * s.query.Boost() * s.norm
	if s.options.Explain {
		whole, fraction := math.Modf(score)
		match.Expl = &search.Explanation{Value: match.Score, Message: "boost * queryNorm * (level + fraction)", Children: []*search.Explanation{
			{Value: s.query.Boost(), Message: "boost"},
			{Value: s.norm, Message: "queryNorm"},
			{Value: whole, Message: "level, by tier and by the text as typed"},
			{Value: fraction, Message: "fraction, BM25 / (1 + BM25)"},
		}}
	}
	if s.marks != nil {
		match.FieldTermLocations, err = s.appendLocations(match.FieldTermLocations[:0], s.rows[at])
	}
	return match, err
}

func (s *rowSearcher[ID]) Advance(ctx *search.SearchContext, id index.IndexInternalID) (*search.DocumentMatch, error) {
	skipped, _ := slices.BinarySearch(s.rows[s.next:], s.ids.read(id))
	s.next += skipped
	return s.Next(ctx)
}

func (s *rowSearcher[ID]) Close() error               { return nil }
func (s *rowSearcher[ID]) Weight() float64            { return s.query.Boost() * s.query.Boost() }
func (s *rowSearcher[ID]) SetQueryNorm(norm float64)  { s.norm = norm }
func (s *rowSearcher[ID]) Count() uint64              { return uint64(len(s.rows)) }
func (s *rowSearcher[ID]) Min() int                   { return 0 }
func (s *rowSearcher[ID]) DocumentMatchPoolSize() int { return 1 }

func (s *rowSearcher[ID]) Size() int {
	var own hit[ID]
	size := cap(s.rows)*int(unsafe.Sizeof(own.row)) + 8*cap(s.scores)
	for _, list := range s.marks {
		size += cap(list.hits) * int(unsafe.Sizeof(own))
	}
	return size
}
