package duanci

/*
#include <duanci.h>

static uint64_t go_count(void *counts, uint32_t phrase) { return ((const uint64_t *)counts)[phrase]; }

static duanci_status go_ranker_new(const duanci_plan *plan, uint64_t rows, double mean_length, uint64_t *counts, size_t k,
                                   duanci_ranker **out, duanci_error **error) {
	return duanci_ranker_new(plan, rows, mean_length, counts ? go_count : NULL, counts, k, out, error);
}
*/
import "C"

import (
	"cmp"
	"runtime"
	"sync"
	"unsafe"
)

// Statistics are what BM25 needs to know of an index.
type Statistics struct {
	Rows       uint64
	MeanLength float64 // in positions
}

// Score returns what a phrase that so many matching rows have adds to the score of a row of length
// positions, in which its hits weigh weight in all. Higher is better.
func (s Statistics) Score(matching, length uint64, weight float64) float64 {
	return float64(C.duanci_search_score(C.uint64_t(s.Rows), C.double(s.MeanLength), C.uint64_t(matching), C.uint64_t(length), C.double(weight)))
}

// RankerSettings say what a [Ranker] knows of its index.
type RankerSettings struct {
	Statistics
	// Matching gives the number of rows that have a phrase, and an estimate will do. If it is nil, all words
	// are equally rare.
	Matching func(Phrase) uint64
	// Weights are what a hit counts for in each column. The others have 1, and a column with 0 does not count.
	Weights []float64
	// K is the number of rows that are wanted, for [Ranker.Threshold].
	K int
}

// An Occurrence is one place where an engine found a phrase of a [Query].
type Occurrence struct {
	Phrase   uint32 // its number, counting those of each clause and then the hints
	Column   uint32 // the row's field, counted from 0
	Position uint32 // of its first term there
}

// A Ranker scores the rows of one query: higher is better. A score's whole part is the row's level, by the
// tier that it needs and then by whether its words stand as typed. Its fraction grows with BM25, in which a
// hit counts by how much of a word it is. Calls on one ranker take turns.
type Ranker struct {
	searcher *Searcher
	anchor   *anchor
	handle   *counted[*C.duanci_ranker]
	mutex    sync.Mutex // held to use handle
}

// Ranker makes a ranker, which cuts rows by this searcher and needs the query no longer.
func (s *Searcher) Ranker(q *Query, settings RankerSettings) (*Ranker, error) {
	if q == nil || settings.K < 0 {
		return nil, &Error{ErrArgument, "a ranker needs a query, and a K of 0 or more"}
	}
	counts, err := q.counts(settings.Matching)
	if err != nil {
		return nil, err
	}
	var ranker *C.duanci_ranker
	var failure error
	err = q.use(func(plan *C.duanci_plan) C.duanci_status {
		failure = try(func(out **C.duanci_error) C.duanci_status {
			rows, mean := C.uint64_t(settings.Rows), C.double(settings.MeanLength)
			return C.go_ranker_new(plan, rows, mean, unsafe.SliceData(counts), C.size_t(settings.K), &ranker, out)
		})
		return C.DUANCI_OK
	})
	if err = cmp.Or(err, failure); err != nil {
		return nil, err
	}
	r := &Ranker{searcher: s, anchor: new(anchor)}
	r.handle = own(r.anchor, ranker, func(ranker *C.duanci_ranker) { C.duanci_ranker_free(ranker) })
	err = r.use(func(ranker *C.duanci_ranker) C.duanci_status {
		return C.duanci_ranker_set_weights(ranker, (*C.double)(unsafe.SliceData(settings.Weights)), C.size_t(len(settings.Weights)))
	})
	if err != nil {
		return nil, err
	}
	return r, nil
}

// counts asks about each phrase of the C plan, since a caller may have changed the fields.
func (q *Query) counts(matching func(Phrase) uint64) (counts []C.uint64_t, err error) {
	if matching == nil {
		return nil, nil
	}
	var own Query
	err = q.use(func(plan *C.duanci_plan) C.duanci_status { return own.readAll(FormAll, plan) })
	for _, phrases := range append(own.Clauses, own.Hints) {
		for _, phrase := range phrases {
			counts = append(counts, C.uint64_t(matching(phrase)))
		}
	}
	return counts, err
}

func (r *Ranker) use(calls func(*C.duanci_ranker) C.duanci_status) error {
	if err := r.handle.acquire(r); err != nil {
		return err
	}
	defer r.handle.release()
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if status := calls(r.handle.pointer); status != C.DUANCI_OK {
		return &Error{Status(status), C.GoString(C.duanci_ranker_message(r.handle.pointer))}
	}
	return nil
}

// Score returns the score of a row, from the text of its columns alone.
func (r *Ranker) Score(columns ...string) (float64, error) { return r.score(columns, nil, 0) }

// ScoreHits does the same from the hits that an engine found in a row of length positions, in any order.
// Only the columns with hits are read. Where a text is empty or missing, each hit counts in full.
func (r *Ranker) ScoreHits(columns []string, hits []Occurrence, length uint64) (float64, error) {
	if hits == nil {
		hits = make([]Occurrence, 0, 1) // C takes NULL to mean that it should find them
	}
	return r.score(columns, hits, length)
}

func (r *Ranker) score(columns []string, hits []Occurrence, length uint64) (float64, error) {
	if r.searcher == nil {
		return 0, ErrClosed
	}
	w, err := r.searcher.engine.acquire(r.searcher)
	if err != nil {
		return 0, err
	}
	defer w.release()
	var pinner runtime.Pinner
	defer pinner.Unpin()
	raw := make([]C.duanci_column, len(columns))
	for i, text := range columns {
		if w.willRead(len(text)); text != "" {
			pinner.Pin(chars(text))
			raw[i] = C.duanci_column{text: chars(text), length: C.size_t(len(text))}
		}
	}
	var score C.double
	err = r.use(func(ranker *C.duanci_ranker) C.duanci_status {
		return C.duanci_ranker_score(ranker, w.state.searcher, unsafe.SliceData(raw), C.size_t(len(raw)), rawHits(hits), C.size_t(len(hits)), C.uint64_t(length), &score)
	})
	return float64(score), err
}

func rawHits(hits []Occurrence) *C.duanci_occurrence {
	return (*C.duanci_occurrence)(unsafe.Pointer(unsafe.SliceData(hits)))
}

// Bound returns the most that a row with these hits can score. It needs no text. A length of 0 stands for
// one that is not known yet, and gives a higher bound.
func (r *Ranker) Bound(hits []Occurrence, length uint64) (float64, error) {
	var bound C.double
	err := r.use(func(ranker *C.duanci_ranker) C.duanci_status {
		return C.duanci_ranker_bound(ranker, rawHits(hits), C.size_t(len(hits)), C.uint64_t(length), &bound)
	})
	return float64(bound), err
}

// Threshold returns the least of the best K scores so far, or 0 until there are so many and after Close. A
// row whose bound is less is not among the first K, provided that no row was scored twice.
func (r *Ranker) Threshold() (threshold float64) {
	_ = r.use(func(ranker *C.duanci_ranker) C.duanci_status {
		threshold = float64(C.duanci_ranker_threshold(ranker))
		return C.DUANCI_OK
	})
	return threshold
}

// Close frees the ranker.
func (r *Ranker) Close() error {
	if r != nil {
		r.handle.close()
	}
	return nil
}
