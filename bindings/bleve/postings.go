package duancibleve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2/index/scorch"
	index "github.com/blevesearch/bleve_index_api"
)

// idKind turns an index's internal IDs into values that sort in the same order, and back.
type idKind[ID cmp.Ordered] struct {
	read  func(index.IndexInternalID) ID
	write func(buffer index.IndexInternalID, id ID) index.IndexInternalID
}

var (
	// Scorch numbers its rows, and the index in memory knows them by name.
	numbers = idKind[uint64]{
		index.IndexInternalID.Value,
		func(buffer index.IndexInternalID, id uint64) index.IndexInternalID {
			return index.NewIndexInternalID(buffer, id)
		},
	}
	names = idKind[string]{
		func(id index.IndexInternalID) string { return string(id) },
		func(buffer index.IndexInternalID, id string) index.IndexInternalID { return append(buffer[:0], id...) },
	}
)

var errNoVectors = errors.New("no term vectors, which a phrase needs")

// A posting is what a row has of a phrase or a word.
type posting[ID cmp.Ordered] struct {
	row            ID
	weight, length float32
	tier           duanci.Tier
}

// A hit is one place of a term or a phrase.
type hit[ID cmp.Ordered] struct {
	row      ID
	value    uint32 // its number among [values]
	position int32  // of the phrase's first term
	length   float32
	stretch
}

func compareHits[ID cmp.Ordered](a, b hit[ID]) int {
	if a.row != b.row {
		return cmp.Compare(a.row, b.row)
	}
	return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.position, b.position))
}

// A phraseReader reads one phrase, once. Bleve's own phrases cannot end in a prefix, and take time that is
// quadratic in a row's hits.
type phraseReader[ID cmp.Ordered] struct {
	*task
	ids         idKind[ID]
	phrase      duanci.Phrase
	withHits    bool
	isNarrowed  bool         // to the rows that have the query's other terms
	terms       []termReader // the whole ones, rarest first
	completions []string     // of a last term that is a prefix
	rows        uint64       // an estimate, which is 0 only if no row has the phrase
	scratch     index.TermFieldDoc
}

type termReader struct {
	index.TermFieldReader
	at   int // its place in the phrase
	rows uint64
}

// openPhrase looks the terms up, from the one at first on, until one is missing. The reader must be closed, even
// after an error.
func openPhrase[ID cmp.Ordered](t *task, ids idKind[ID], phrase duanci.Phrase, first int, withHits bool) (*phraseReader[ID], error) {
	p := &phraseReader[ID]{task: t, ids: ids, phrase: phrase, withHits: withHits || len(phrase.Terms) > 1}
	whole := len(phrase.Terms)
	if whole == 0 {
		return p, nil
	}
	if p.rows = math.MaxUint64; phrase.IsPrefix {
		whole--
	}
	for i := 0; i < whole && p.rows > 0; i++ {
		at := (first + i) % whole
		reader, err := p.open(phrase.Terms[at])
		if err != nil {
			return p, err
		}
		p.terms = append(p.terms, termReader{reader, at, reader.Count()})
		p.rows = min(p.rows, p.terms[i].rows)
	}
	slices.SortFunc(p.terms, func(a, b termReader) int { return cmp.Compare(a.rows, b.rows) })
	if phrase.IsPrefix && p.rows > 0 {
		rows, err := p.complete(phrase.Terms[whole])
		p.rows = min(p.rows, rows)
		return p, err
	}
	return p, nil
}

func (p *phraseReader[ID]) open(term string) (index.TermFieldReader, error) {
	if err := p.ctx.Err(); err != nil {
		return nil, err
	}
	return p.reader.TermFieldReader(p.ctx, []byte(term), p.field, true, true, p.withHits)
}

func (p *phraseReader[ID]) complete(prefix string) (rows uint64, err error) {
	dictionary, err := p.reader.FieldDictPrefix(p.field, []byte(prefix))
	if err != nil {
		return 0, err
	}
	for {
		entry, err := dictionary.Next()
		if entry == nil || err != nil {
			return rows, errors.Join(err, dictionary.Close())
		}
		p.completions, rows = append(p.completions, entry.Term), rows+entry.Count
	}
}

func (p *phraseReader[ID]) close() (err error) {
	for _, term := range p.terms {
		err = errors.Join(err, term.Close())
	}
	p.terms = nil
	return err
}

// intersect has the index narrow some unread terms to the rows that have them all, if it can.
func intersect(terms []termReader) (err error) {
	var all index.OptimizableContext
	for _, term := range terms {
		own, canNarrow := term.TermFieldReader.(index.Optimizable)
		if !canNarrow || len(terms) < 2 {
			return nil
		}
		if all, err = own.Optimize("conjunction", all); all == nil || err != nil {
			return err
		}
	}
	if all != nil {
		_, err = all.Finish()
	}
	return err
}

// each visits a term's rows. Unless within is nil, it visits only those.
func (p *phraseReader[ID]) each(term rowReader, within []ID, visit func(ID, *index.TermFieldDoc) error) error {
	var buffer index.IndexInternalID
	for isLimited := within != nil; !isLimited || len(within) > 0; {
		var found *index.TermFieldDoc
		var err error
		if isLimited {
			buffer = p.ids.write(buffer, within[0])
			found, err = term.Advance(buffer, p.scratch.Reset())
		} else {
			found, err = term.Next(p.scratch.Reset())
		}
		if found == nil || err != nil {
			return err
		}
		row := p.ids.read(found.ID)
		if isLimited {
			at, isWanted := 0, within[0] == row
			if !isWanted {
				at, isWanted = slices.BinarySearch(within, row)
			}
			if within = within[at:]; !isWanted {
				continue
			}
			within = within[1:]
		}
		if err := visit(row, found); err != nil {
			return err
		}
	}
	return nil
}

func (p *phraseReader[ID]) eachCompletion(read func(term string, reader rowReader) error) error {
	snapshot, hasSegments := p.reader.(*scorch.IndexSnapshot)
	for at, term := range p.completions {
		reader, err := p.open(term)
		if err != nil {
			return err
		}
		// Only Bleve's own reader knows whether the field has since been dropped from the mapping.
		isLive := reader.Count() > 0
		if err := errors.Join(read(term, reader), reader.Close()); err != nil {
			return err
		}
		if rest := p.completions[at+1:]; isLive && hasSegments && !p.withHits && len(rest) > 0 {
			return p.eachInSegments(snapshot, rest, read)
		}
	}
	return nil
}

func (p *phraseReader[ID]) eachInSegments(snapshot *scorch.IndexSnapshot, terms []string, read func(string, rowReader) error) error {
	reader, err := openSegments(snapshot, p.field)
	if err != nil {
		return err
	}
	var bytes []byte
	for _, term := range terms {
		bytes = append(bytes[:0], term...)
		if err := cmp.Or(p.ctx.Err(), reader.seek(bytes)); err != nil {
			return err
		}
		if err := read(term, reader); err != nil {
			return err
		}
	}
	return nil
}

// A norm is one over the root of the field's number of terms.
func lengthOf(found *index.TermFieldDoc) float32 {
	return float32(math.Round(1 / max(found.Norm*found.Norm, 1e-12)))
}

// appendPostings adds the phrase's rows to list, for [merged]. It gives the hits too, if it read them.
func (p *phraseReader[ID]) appendPostings(list []posting[ID], tier duanci.Tier, within []ID) ([]posting[ID], []hit[ID], error) {
	if p.rows == 0 {
		return list, nil, nil
	}
	share := float32(tier.Share())
	if p.withHits {
		hits, err := p.hits(within)
		for i, own := range hits {
			if i == 0 || hits[i-1].row != own.row {
				list = append(list, posting[ID]{own.row, share, own.length, tier})
			} else {
				list[len(list)-1].weight += share
			}
		}
		return list, hits, err
	}
	if within == nil && !p.isNarrowed {
		list = slices.Grow(list, int(p.rows))
	}
	read := func(_ string, term rowReader) error {
		return p.each(term, within, func(row ID, found *index.TermFieldDoc) error {
			list = append(list, posting[ID]{row, share * float32(max(found.Freq, 1)), lengthOf(found), tier})
			return nil
		})
	}
	var err error
	if p.phrase.IsPrefix {
		err = p.eachCompletion(read)
	} else {
		err = read("", p.terms[0].TermFieldReader)
	}
	return list, nil, err
}

// merged sorts postings by row, and joins those of one row.
func merged[ID cmp.Ordered](list []posting[ID]) []posting[ID] {
	isInOrder := true
	for i := 1; i < len(list) && isInOrder; i++ {
		isInOrder = list[i-1].row < list[i].row
	}
	if isInOrder {
		return list
	}
	slices.SortFunc(list, func(a, b posting[ID]) int { return cmp.Compare(a.row, b.row) })
	kept := list[:1]
	for _, own := range list[1:] {
		if last := &kept[len(kept)-1]; last.row == own.row {
			last.weight, last.tier = last.weight+own.weight, min(last.tier, own.tier)
		} else {
			kept = append(kept, own)
		}
	}
	return kept
}

// hits finds the phrase. Each term is read only in the rows that the rarer ones left.
func (p *phraseReader[ID]) hits(within []ID) (hits []hit[ID], err error) {
	if within == nil && p.rows > 0 && !p.isNarrowed {
		if err := intersect(p.terms); err != nil {
			return nil, err
		}
	}
	last := len(p.phrase.Terms) - 1
	for step := 0; step <= last && p.rows > 0; step++ {
		var found []hit[ID]
		at := last
		read := func(term string, reader rowReader) error {
			return p.each(reader, within, func(row ID, doc *index.TermFieldDoc) error {
				if len(doc.Vectors) == 0 && last > 0 {
					return fmt.Errorf("duanci: the field %q has %w", p.field, errNoVectors)
				}
				length := lengthOf(doc)
				if len(doc.Vectors) == 0 {
					found = append(found, hit[ID]{row: row, length: length})
				}
				for _, place := range doc.Vectors {
					own := stretchOf(place, term, p.phrase.Terms[at])
					found = append(found, hit[ID]{row, p.values.numberOf(place), int32(place.Pos) - int32(at), length, own})
				}
				return nil
			})
		}
		if step < len(p.terms) {
			at = p.terms[step].at
			err = read(p.phrase.Terms[at], p.terms[step].TermFieldReader)
		} else {
			err = p.eachCompletion(read)
		}
		if err != nil {
			return nil, err
		}
		if !slices.IsSortedFunc(found, compareHits) {
			slices.SortFunc(found, compareHits)
		}
		if step == 0 {
			hits = found
		} else {
			hits = narrowed(hits, found, at == 0, at == last)
		}
		if len(hits) == 0 || step == last {
			break
		}
		within = make([]ID, len(hits))
		for i := range hits {
			within[i] = hits[i].row
		}
		within = slices.Compact(within)
	}
	return hits, nil
}

// narrowed keeps the hits that another of the phrase's terms agrees with.
func narrowed[ID cmp.Ordered](hits, others []hit[ID], isFirst, isLast bool) []hit[ID] {
	kept := hits[:0]
	for _, own := range hits {
		for len(others) > 0 && compareHits(others[0], own) < 0 {
			others = others[1:]
		}
		if len(others) == 0 || compareHits(others[0], own) != 0 {
			continue
		}
		if isFirst {
			own.start = others[0].start
		}
		if isLast {
			own.end, own.lastLength = others[0].end, others[0].lastLength
		}
		kept = append(kept, own)
	}
	return kept
}
