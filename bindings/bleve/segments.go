package duancibleve

import (
	"github.com/RoaringBitmap/roaring/v2"
	"github.com/blevesearch/bleve/v2/index/scorch"
	index "github.com/blevesearch/bleve_index_api"
	segment "github.com/blevesearch/scorch_segment_api/v2"
)

// A rowReader gives a term's rows in order.
type rowReader interface {
	Next(into *index.TermFieldDoc) (*index.TermFieldDoc, error)
	Advance(to index.IndexInternalID, into *index.TermFieldDoc) (*index.TermFieldDoc, error)
}

// A segmentsReader reads one term after another from Scorch's segments, without their places. A lone character has
// hundreds of pairs, and opening a reader of Bleve's own for each costs more than reading their rows.
type segmentsReader struct {
	segments []segmentReader
	at       int
}

type segmentReader struct {
	first, end uint64 // Scorch numbers the rows through the segments, deleted ones too
	deleted    *roaring.Bitmap
	terms      segment.TermDictionary
	list       segment.PostingsList
	rows       segment.PostingsIterator
}

func openSegments(snapshot *scorch.IndexSnapshot, field string) (*segmentsReader, error) {
	r, first := &segmentsReader{}, uint64(0)
	for _, own := range snapshot.Segments() {
		terms, err := own.Segment().Dictionary(field)
		if err != nil {
			return nil, err
		}
		end := first + own.Segment().Count()
		r.segments, first = append(r.segments, segmentReader{first: first, end: end, deleted: own.Deleted(), terms: terms}), end
	}
	return r, nil
}

// seek starts on a term, in the memory of the last one.
func (r *segmentsReader) seek(term []byte) (err error) {
	r.at = 0
	for i := range r.segments {
		own := &r.segments[i]
		if own.list, err = own.terms.PostingsList(term, own.deleted, own.list); err != nil {
			return err
		}
		own.rows = own.list.Iterator(true, true, false, own.rows)
	}
	return nil
}

func (r *segmentsReader) Next(into *index.TermFieldDoc) (*index.TermFieldDoc, error) {
	return r.from(0, into)
}

func (r *segmentsReader) Advance(to index.IndexInternalID, into *index.TermFieldDoc) (*index.TermFieldDoc, error) {
	return r.from(to.Value(), into)
}

// from gives the first unread row that is not before this one.
func (r *segmentsReader) from(row uint64, into *index.TermFieldDoc) (*index.TermFieldDoc, error) {
	for ; r.at < len(r.segments); r.at++ {
		own := &r.segments[r.at]
		if row >= own.end {
			continue
		}
		found, err := own.rows.Advance(max(row, own.first) - own.first)
		if err != nil {
			return nil, err
		}
		if found != nil {
			into.ID = index.NewIndexInternalID(into.ID, own.first+found.Number())
			into.Freq, into.Norm = found.Frequency(), found.Norm()
			return into, nil
		}
	}
	return nil, nil
}
