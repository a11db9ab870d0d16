package duancibleve

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2/search"
	index "github.com/blevesearch/bleve_index_api"
)

// values numbers the places where a text can stand in a row: a field, and a place in its arrays.
type values struct {
	all     []value
	numbers map[string]uint32
	last    uint32
}

type value struct {
	field  string
	places search.ArrayPositions
}

func (v *values) numberOf(place *index.TermFieldVector) uint32 {
	if v.all != nil && v.all[v.last].field == place.Field && slices.Equal(v.all[v.last].places, place.ArrayPositions) {
		return v.last
	}
	key := append([]byte(place.Field), 0)
	for _, own := range place.ArrayPositions {
		key = binary.AppendUvarint(key, own)
	}
	var isKnown bool
	if v.last, isKnown = v.numbers[string(key)]; !isKnown {
		if v.numbers == nil {
			v.numbers = map[string]uint32{}
		}
		v.last = uint32(len(v.all))
		v.numbers[string(key)] = v.last
		v.all = append(v.all, value{place.Field, slices.Clone(place.ArrayPositions)})
	}
	return v.last
}

// A stretch is the bytes of a hit.
type stretch struct {
	start, end uint32
	// lastLength is 0, unless a prefix ends somewhere in so many last bytes, and only the text can tell where.
	lastLength uint32
}

// These start the term of words without their spaces, and that of a long number's last digits.
const joinedOrTail = "_~"

// stretchOf gives the bytes of what was wanted, which is the term or its start.
func stretchOf(place *index.TermFieldVector, term, wanted string) stretch {
	own := stretch{start: uint32(place.Start), end: uint32(place.End)}
	switch {
	case len(wanted) == len(term) || strings.HasPrefix(term, reading):
	case int(own.end-own.start) == len(term) && !strings.ContainsAny(term[:1], joinedOrTail):
		own.end = own.start + uint32(len(wanted))
	default:
		own.lastLength = own.end - own.start
	}
	return own
}

// lengthOfPrefix returns how much of text it takes to spell the start of a term.
func lengthOfPrefix(text, prefix string, indexing duanci.Indexing) int {
	prefix = strings.TrimLeft(prefix, joinedOrTail)
	for end, next := range text {
		if end == 0 || unicode.Is(unicode.Mn, next) || utf8.RuneCountInString(prefix) > end {
			continue
		}
		terms, _ := duanci.Terms(text[:end], indexing&^duanci.WithPinyin)
		var spelled strings.Builder
		for _, term := range terms {
			if !term.IsAlternative {
				spelled.WriteString(term.Text)
			}
		}
		if strings.HasPrefix(spelled.String(), prefix) {
			return end
		}
	}
	return len(text)
}

// A markList is the hits of one phrase, in the rows that are still to come.
type markList[ID cmp.Ordered] struct {
	clause     int
	tier       duanci.Tier
	term, last string // the phrase as Bleve shows it, and its last term
	hits       []hit[ID]
}

func (r *ranking[ID]) addMarks(clause int, tier duanci.Tier, phrase duanci.Phrase, hits []hit[ID]) {
	if r.options.IncludeTermVectors && len(hits) > 0 {
		term, last := strings.Join(phrase.Terms, " "), phrase.Terms[len(phrase.Terms)-1]
		r.marks = append(r.marks, markList[ID]{clause, max(tier, duanci.TierVariant), term, last, hits})
	}
}

type mark[ID cmp.Ordered] struct {
	hit[ID]
	list *markList[ID]
}

// marksOf gives a row's hits. Pinyin's reading of a word counts only in a text that lacks the word itself.
func (r *ranking[ID]) marksOf(row ID) (marks []mark[ID]) {
	for i := range r.marks {
		list := &r.marks[i]
		for ; len(list.hits) > 0 && list.hits[0].row <= row; list.hits = list.hits[1:] {
			if own := list.hits[0]; own.row == row && own.end > own.start {
				marks = append(marks, mark[ID]{own, list})
			}
		}
	}
	if len(r.marks) == 1 {
		return marks
	}
	slices.SortFunc(marks, func(a, b mark[ID]) int {
		return cmp.Or(cmp.Compare(a.value, b.value), a.list.clause-b.list.clause, cmp.Compare(a.list.tier, b.list.tier))
	})
	kept := marks[:0]
	for _, own := range marks {
		if last := len(kept) - 1; last < 0 || kept[last].value != own.value || kept[last].list.clause != own.list.clause || kept[last].list.tier == own.list.tier {
			kept = append(kept, own)
		}
	}
	return kept
}

// endPrefixes reads the row's text if a mark needs it. Without one, the whole term is marked.
func (r *ranking[ID]) endPrefixes(row ID, marks []mark[ID]) error {
	if !slices.ContainsFunc(marks, func(own mark[ID]) bool { return own.lastLength > 0 }) {
		return nil
	}
	fields, err := r.storedFields(row)
	texts := map[uint32][]byte{}
	for _, field := range fields {
		texts[r.values.numberOf(&index.TermFieldVector{Field: field.Name(), ArrayPositions: field.ArrayPositions()})] = field.Value()
	}
	for i := range marks {
		if own, text := &marks[i], texts[marks[i].value]; own.lastLength > 0 && own.lastLength <= own.end && int(own.end) <= len(text) {
			start := own.end - own.lastLength
			own.end = start + uint32(lengthOfPrefix(string(text[start:own.end]), own.list.last, r.indexing))
		}
	}
	return err
}

// appendLocations adds exactly what was typed, with marks that touch joined. Rows must come in order.
func (r *ranking[ID]) appendLocations(locations []search.FieldTermLocation, row ID) ([]search.FieldTermLocation, error) {
	marks := r.marksOf(row)
	if err := r.endPrefixes(row, marks); err != nil {
		return nil, err
	}
	slices.SortFunc(marks, func(a, b mark[ID]) int {
		return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.start, b.start), cmp.Compare(b.end, a.end))
	})
	for i, own := range marks {
		if last := len(locations) - 1; i > 0 && marks[i-1].value == own.value && uint64(own.start) <= locations[last].Location.End {
			locations[last].Location.End = max(locations[last].Location.End, uint64(own.end))
			continue
		}
		value := r.values.all[own.value]
		place := search.Location{Pos: uint64(own.position), Start: uint64(own.start), End: uint64(own.end), ArrayPositions: slices.Clone(value.places)}
		locations = append(locations, search.FieldTermLocation{Field: value.field, Term: own.list.term, Location: place})
	}
	return locations, nil
}
