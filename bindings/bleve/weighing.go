package duancibleve

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"duanci.example/duanci"
	index "github.com/blevesearch/bleve_index_api"
)

const (
	// weighedLift is above every level, so that rows which were weighed stay above the rest.
	weighedLift = 16
	// So many rows tell how many of a field's terms make a position.
	sampledRows = 8
)

// storedFields returns the text fields that a row keeps.
func (r *ranking[ID]) storedFields(row ID) (fields []storedText, err error) {
	id, err := r.reader.ExternalID(r.ids.write(nil, row))
	if err != nil {
		return nil, err
	}
	document, err := r.reader.Document(id)
	if document != nil && err == nil {
		document.VisitFields(func(field index.Field) {
			if text, isText := field.(storedText); isText {
				fields = append(fields, text)
			}
		})
	}
	return fields, err
}

type storedText interface {
	index.Field
	index.TextField
}

// weigh scores the best rows again from their text.
func (r *ranking[ID]) weigh(count int) error {
	best := r.best(count)
	rows := make([][]string, len(best))
	for i, at := range best {
		fields, err := r.storedFields(r.rows[at])
		if err = cmp.Or(err, r.ctx.Err()); err != nil {
			return err
		}
		for _, field := range fields {
			if field.Name() == r.field || r.field == allFields {
				rows[i] = append(rows[i], field.Text())
			}
		}
		if rows[i] == nil {
			return fmt.Errorf("duanci: weighing needs the field %q stored", r.field)
		}
	}
	ranker, err := r.newRanker(rows[:min(len(rows), sampledRows)])
	if err != nil {
		return err
	}
	defer ranker.Close()
	for i, at := range best {
		score, err := ranker.Score(rows[i]...)
		if err != nil {
			return err
		}
		r.scores[at] = weighedLift + score
	}
	return nil
}

// best returns the places of the highest scores, and of equal ones the earliest.
func (r *ranking[ID]) best(count int) []int {
	places := make([]int, 0, 2*min(count, len(r.scores)))
	trim := func() {
		slices.SortFunc(places, func(a, b int) int { return cmp.Or(cmp.Compare(r.scores[b], r.scores[a]), a-b) })
		places = places[:min(len(places), count)]
	}
	least := -1.0
	for at, score := range r.scores {
		if score > least {
			if places = append(places, at); len(places)/2 >= count {
				trim()
				least = r.scores[places[count-1]]
			}
		}
	}
	trim()
	return places
}

func (r *ranking[ID]) newRanker(sample [][]string) (*duanci.Ranker, error) {
	// Bleve's lengths count terms, and a ranker's count positions.
	terms, positions := 1.0, 1.0
	for _, text := range slices.Concat(sample...) {
		own, err := duanci.Terms(text, r.indexing)
		if err != nil {
			return nil, err
		}
		if len(own) > 0 {
			terms, positions = terms+float64(len(own)), positions+float64(own[len(own)-1].Position+1)
		}
	}
	settings := duanci.RankerSettings{Statistics: r.statistics}
	settings.MeanLength *= positions / terms
	matching := map[string]uint64{}
	for _, w := range r.words {
		for _, phrase := range w.phrases {
			matching[keyOf(phrase.phrase)] = min(phrase.rows, w.rows)
		}
	}
	settings.Matching = func(phrase duanci.Phrase) uint64 { return matching[keyOf(phrase)] }
	return r.searcher.Ranker(r.plan, settings)
}

// No term holds a space.
func keyOf(phrase duanci.Phrase) string {
	return strings.Join(phrase.Terms, " ") + " " + strconv.FormatBool(phrase.IsPrefix)
}
