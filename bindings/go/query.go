package duanci

// #include <duanci.h>
import "C"

import (
	"sync"
	"unsafe"
)

// A Tier says how near a phrase is to what was typed. A row that needs a later tier ranks below one
// that does not.
type Tier uint32

const (
	TierTyped    Tier = C.DUANCI_TIER_TYPED    // the word itself
	TierVariant  Tier = C.DUANCI_TIER_VARIANT  // a synonym, other spacing, or the end of a long number
	TierPinyin   Tier = C.DUANCI_TIER_PINYIN   // pinyin in full syllables
	TierInitials Tier = C.DUANCI_TIER_INITIALS // pinyin with initials
	TierFuzzy    Tier = C.DUANCI_TIER_FUZZY    // pinyin that sounds alike
)

// Share returns what a hit counts for beside one of the word itself.
func (t Tier) Share() float64 { return float64(C.duanci_tier_share(C.uint32_t(t))) }

// QueryOptions say how to read a query, and for which index.
type QueryOptions struct {
	Form     Form
	Indexing Indexing // the index's; without [WithPinyin], letters are only letters
	Fuzzy    bool     // pinyin also finds what sounds alike: z and zh, n and l, in and ing
	// CharacterHints adds single characters to the hints for [Pairs]. A [Ranker] then puts the answers to
	// questions first more often, but for an index each is a prefix of many terms.
	CharacterHints bool
}

// A Query is a [Plan] that can also mark and rank its rows. Goroutines may share it, and it needs its
// searcher no longer. Changing its fields changes nothing that its methods do.
type Query struct {
	Plan
	Tiers [][]Tier // of each phrase of each clause
	Typed *Phrase  // the whole text, unless that is the only clause; a row that has it ranks first

	anchor *anchor
	handle *counted[*C.duanci_plan]
	mutex  sync.Mutex // held to use handle
}

// Query plans a text of at most 512 characters, none of which is syntax.
func (s *Searcher) Query(text string, options QueryOptions) (*Query, error) {
	w, err := s.engine.acquire(s)
	if err != nil {
		return nil, err
	}
	defer w.release()
	var plan *C.duanci_plan
	flags := C.uint32_t(options.Indexing) | flagIf(options.Fuzzy, C.DUANCI_PLAN_FUZZY)
	flags |= flagIf(options.CharacterHints, C.DUANCI_PLAN_CHARACTER_HINTS)
	if status := C.duanci_plan_new(w.state.searcher, chars(text), C.size_t(len(text)), C.uint32_t(options.Form), flags, &plan); status != C.DUANCI_OK {
		return nil, w.failure(status)
	}
	q := &Query{anchor: new(anchor)}
	q.handle = own(q.anchor, plan, func(plan *C.duanci_plan) { C.duanci_plan_free(plan) })
	if err := q.use(func(plan *C.duanci_plan) C.duanci_status { return q.readAll(options.Form, plan) }); err != nil {
		return nil, err
	}
	return q, nil
}

func (q *Query) readAll(form Form, plan *C.duanci_plan) C.duanci_status {
	var first *C.duanci_query_term
	var count C.size_t
	var bytes *C.char
	status := C.duanci_plan_terms(plan, &first, &count, &bytes)
	q.read(form, unsafe.Slice(first, count), bytes)
	return status
}

// read fills in the exported fields from a plan as C has it.
func (q *Query) read(form Form, terms []C.duanci_query_term, bytes *C.char) {
	q.NeedsAll = form != FormAny
	var phrase *Phrase
	for i, term := range terms {
		switch {
		case i > 0 && terms[i-1].phrase == term.phrase:
		case term.flags&C.DUANCI_QUERY_TYPED != 0:
			phrase = new(Phrase)
			q.Typed = phrase
		case term.flags&C.DUANCI_QUERY_HINT != 0:
			phrase = addPhrase(&q.Hints)
		default:
			if i == 0 || terms[i-1].clause != term.clause {
				q.Clauses, q.Tiers = append(q.Clauses, nil), append(q.Tiers, nil)
			}
			last := len(q.Clauses) - 1
			phrase = addPhrase(&q.Clauses[last])
			q.Tiers[last] = append(q.Tiers[last], Tier(term.flags>>C.DUANCI_QUERY_TIER_SHIFT))
		}
		phrase.Terms = append(phrase.Terms, C.GoStringN((*C.char)(unsafe.Add(unsafe.Pointer(bytes), term.offset)), C.int(term.length)))
		phrase.IsPrefix = term.flags&C.DUANCI_QUERY_PREFIX != 0
	}
}

func addPhrase(phrases *[]Phrase) *Phrase {
	*phrases = append(*phrases, Phrase{})
	return &(*phrases)[len(*phrases)-1]
}

// use runs C calls on the plan, and gives their failure.
func (q *Query) use(calls func(*C.duanci_plan) C.duanci_status) error {
	if err := q.handle.acquire(q); err != nil {
		return err
	}
	defer q.handle.release()
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if status := calls(q.handle.pointer); status != C.DUANCI_OK {
		return &Error{Status(status), C.GoString(C.duanci_plan_message(q.handle.pointer))}
	}
	return nil
}

// Close frees the query's C memory, without waiting for the collector. Its fields stay as they are.
func (q *Query) Close() error {
	if q != nil {
		q.handle.close()
	}
	return nil
}
