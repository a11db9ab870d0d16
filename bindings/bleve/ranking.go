package duancibleve

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2/search"
)

const (
	// BM25's constants, and what a hint counts for beside a word.
	saturation  = 1.2
	lengthShare = 0.75
	hintShare   = 0.5
)

func level(tier duanci.Tier, isAsTyped bool) float64 {
	level := 1 + 2*float64(duanci.TierFuzzy-min(tier, duanci.TierFuzzy))
	if isAsTyped {
		level++
	}
	return level
}

// A word is a clause or a hint.
type word[ID cmp.Ordered] struct {
	clause   int // -1 for a hint
	phrases  []*phraseReader[ID]
	tiers    []duanci.Tier
	rows     uint64 // that have it, or an estimate
	postings []posting[ID]
}

// A ranking is all the rows of a query, in the index's order, with their scores. Bleve counts every row, and
// its statistics lack the mean length of one, so nothing would be gained by finding them one at a time.
type ranking[ID cmp.Ordered] struct {
	*task
	ids        idKind[ID]
	words      []*word[ID]
	rows       []ID
	scores     []float64
	statistics duanci.Statistics // with lengths in terms
	marks      []markList[ID]
}

func run[ID cmp.Ordered](t *task, ids idKind[ID]) (search.Searcher, error) {
	r := &ranking[ID]{task: t, ids: ids}
	err := r.find()
	if err == nil && len(r.rows) > 0 && t.options.Score != "none" {
		err = r.score()
	}
	for _, w := range r.words {
		for _, phrase := range w.phrases {
			err = errors.Join(err, phrase.close())
		}
	}
	if err != nil {
		return nil, err
	}
	r.words = nil
	return &rowSearcher[ID]{ranking: r, norm: 1}, nil
}

func (r *ranking[ID]) open(clause int, phrases []duanci.Phrase, tiers []duanci.Tier) (*word[ID], error) {
	w := &word[ID]{clause: clause, tiers: tiers}
	r.words = append(r.words, w)
	for i, phrase := range phrases {
		reader, err := openPhrase(r.task, r.ids, phrase, 0, clause >= 0 && r.options.IncludeTermVectors)
		if w.phrases = append(w.phrases, reader); err != nil {
			return nil, err
		}
		// Pinyin's many accidents do not make the word itself common.
		if w.rows == 0 || tiers[i] <= duanci.TierVariant {
			w.rows += reader.rows
		}
	}
	return w, nil
}

func (r *ranking[ID]) read(w *word[ID], within []ID) (err error) {
	for i, phrase := range w.phrases {
		var hits []hit[ID]
		if w.postings, hits, err = phrase.appendPostings(w.postings, w.tiers[i], within); err != nil {
			return err
		}
		if w.clause >= 0 {
			r.addMarks(w.clause, w.tiers[i], phrase.phrase, hits)
		}
	}
	if w.postings = merged(w.postings); !r.plan.NeedsAll {
		w.rows = min(w.rows, uint64(len(w.postings)))
	}
	return nil
}

// find sets the rows. Where all the clauses are needed, each is read only in the rows that the rarer ones left.
func (r *ranking[ID]) find() error {
	for clause, phrases := range r.plan.Clauses {
		if w, err := r.open(clause, phrases, r.plan.Tiers[clause]); err != nil || (w.rows == 0 && r.plan.NeedsAll) {
			return err
		}
	}
	if r.plan.NeedsAll && len(r.words) > 1 {
		if err := intersect(r.neededTerms()); err != nil {
			return err
		}
	}
	slices.SortStableFunc(r.words, func(a, b *word[ID]) int { return cmp.Compare(a.rows, b.rows) })
	for _, w := range r.words {
		var within, others []ID
		if others = r.rows; r.plan.NeedsAll {
			within, others = r.rows, nil
		}
		if err := r.read(w, within); err != nil {
			return err
		}
		if r.rows = union(others, w.postings); r.plan.NeedsAll && len(r.rows) == 0 {
			break
		}
	}
	return nil
}

// neededTerms gives the terms of the clauses that have only one phrase in the index.
func (r *ranking[ID]) neededTerms() (terms []termReader) {
	for _, w := range r.words {
		present := slices.DeleteFunc(slices.Clone(w.phrases), func(p *phraseReader[ID]) bool { return p.rows == 0 })
		if len(present) == 1 {
			terms, present[0].isNarrowed = append(terms, present[0].terms...), true
		}
	}
	return terms
}

func union[ID cmp.Ordered](rows []ID, postings []posting[ID]) []ID {
	all := make([]ID, 0, len(rows)+len(postings))
	for i := range postings {
		row := postings[i].row
		for ; len(rows) > 0 && rows[0] <= row; rows = rows[1:] {
			if rows[0] < row {
				all = append(all, rows[0])
			}
		}
		all = append(all, row)
	}
	return append(all, rows...)
}

func (r *ranking[ID]) gatherStatistics() (err error) {
	// Indexes that are searched as one must agree, so they take Bleve's own guess at the mean length.
	if global, _ := r.ctx.Value(search.BM25StatsKey).(*search.BM25Stats); global != nil && global.DocCount > 0 {
		mean := math.Ceil(float64(global.FieldCardinality[r.field]) / global.DocCount)
		r.statistics = duanci.Statistics{Rows: uint64(global.DocCount), MeanLength: max(mean, 1)}
		return nil
	}
	var sum, count float64
	for _, w := range r.words {
		for i := range w.postings {
			sum += float64(w.postings[i].length)
		}
		count += float64(len(w.postings))
	}
	r.statistics.MeanLength = max(sum/count, 1)
	r.statistics.Rows, err = r.reader.DocCount()
	return err
}

// A tally is what a row has of the clauses.
type tally struct {
	clauses uint32
	latest  duanci.Tier
}

func (r *ranking[ID]) score() error {
	if err := r.gatherStatistics(); err != nil {
		return err
	}
	for i := range r.plan.Hints {
		w, err := r.open(-1, r.plan.Hints[i:i+1], []duanci.Tier{duanci.TierTyped})
		if err == nil {
			err = r.read(w, nil)
		}
		if err != nil {
			return err
		}
	}
	r.scores = make([]float64, len(r.rows))
	tallies := make([]tally, len(r.rows))
	for _, w := range r.words {
		r.add(w, tallies)
	}
	clauses := uint32(len(r.plan.Clauses))
	typed, err := r.findTyped(func(at int) bool { return tallies[at].clauses == clauses })
	if err != nil {
		return err
	}
	for at, row := range r.rows {
		for len(typed) > 0 && typed[0].row < row {
			typed = typed[1:]
		}
		r.scores[at] /= 1 + r.scores[at]
		if isAsTyped := len(typed) > 0 && typed[0].row == row; isAsTyped || r.plan.NeedsAll || clauses == 1 {
			r.scores[at] += level(tallies[at].latest, isAsTyped)
		}
	}
	if r.query.Weigh > 0 {
		return r.weigh(r.query.Weigh)
	}
	return nil
}

// add gives each row its BM25 for a word.
func (r *ranking[ID]) add(w *word[ID], tallies []tally) {
	all := float64(r.statistics.Rows)
	rows := min(float64(w.rows), all)
	ceiling := (saturation + 1) * math.Log1p((all-rows+0.5)/(rows+0.5))
	if w.clause < 0 {
		ceiling *= hintShare
	}
	at, byTerm := 0, saturation*lengthShare/r.statistics.MeanLength
	for i := range w.postings {
		own := &w.postings[i]
		for at < len(r.rows) && r.rows[at] < own.row {
			at++
		}
		if at == len(r.rows) || r.rows[at] != own.row {
			continue
		}
		weight := float64(own.weight)
		r.scores[at] += ceiling * weight / (weight + saturation*(1-lengthShare) + byTerm*float64(own.length))
		if w.clause >= 0 {
			tallies[at] = tally{tallies[at].clauses + 1, max(tallies[at].latest, own.tier)}
		}
	}
}

// findTyped looks for the text as typed, in the rows that have every clause.
func (r *ranking[ID]) findTyped(hasAll func(at int) bool) (hits []hit[ID], err error) {
	if r.plan.Typed == nil {
		return nil, nil
	}
	var within []ID
	for at, row := range r.rows {
		if hasAll(at) {
			within = append(within, row)
		}
	}
	if within == nil {
		return nil, nil
	}
	// The term after the first word is the likeliest to be missing.
	typed, err := openPhrase(r.task, r.ids, *r.plan.Typed, len(r.plan.Clauses[0][0].Terms), true)
	if err == nil {
		hits, err = typed.hits(within)
	}
	if errors.Is(err, errNoVectors) {
		err = nil // it only ranks
	}
	// It is one mark, with its stop words and spaces.
	r.addMarks(len(r.plan.Clauses), duanci.TierTyped, typed.phrase, hits)
	return hits, errors.Join(err, typed.close())
}
