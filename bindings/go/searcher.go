package duanci

// #include <duanci.h>
import "C"

import "unsafe"

// A Form says what a row must have of a query.
type Form uint32

const (
	FormAll    Form = C.DUANCI_FORM_ALL    // every word
	FormAny    Form = C.DUANCI_FORM_ANY    // any word; with a ranking, this suits questions
	FormPhrase Form = C.DUANCI_FORM_PHRASE // the text as it is
	FormPrefix Form = C.DUANCI_FORM_PREFIX // every word, of which the last may be unfinished
)

// A Phrase is terms at consecutive positions. They must not be analysed again.
type Phrase struct {
	Terms    []string
	IsPrefix bool // any term that starts with the last will do
}

// A Plan is a query in the [Terms] of an index. With no clauses, it matches nothing.
type Plan struct {
	Clauses  [][]Phrase // a row meets a clause if it has any one of its phrases
	NeedsAll bool       // a row must meet all the clauses, or else any
	Hints    []Phrase   // these match no row by themselves, but raise the rank of one that has them
}

// A Searcher turns what a user typed into a Plan. Its settings may change at any time, since no index
// depends on them. Make one, and share it between goroutines.
type Searcher struct {
	anchor *anchor
	engine *engine
}

// WordLists apply to the query alone. Each is the content of a file.
type WordLists struct {
	// StopWords has a word a line. Nil keeps the built-in ones, and an empty slice leaves none.
	StopWords []byte
	// On a line of Synonyms, "a, b, c" each find the others, and with "a => b, c" the first finds them all.
	Synonyms []byte
}

type searcherKind struct {
	hasStopWords        bool
	stopWords, synonyms string
}

func (k searcherKind) open(w *worker, options *C.duanci_options) error {
	err := try(func(failure **C.duanci_error) C.duanci_status {
		return C.duanci_searcher_new(w.pool.model.pointer, options, &w.state.searcher, failure)
	})
	if err != nil {
		return err
	}
	status := C.duanci_searcher_set_synonyms(w.state.searcher, chars(k.synonyms), C.size_t(len(k.synonyms)))
	if status == C.DUANCI_OK && k.hasStopWords {
		status = C.duanci_searcher_set_stop_words(w.state.searcher, chars(k.stopWords), C.size_t(len(k.stopWords)))
	}
	if status != C.DUANCI_OK {
		return w.failure(status)
	}
	return nil
}

func (searcherKind) describe(*worker) {}

// NewSearcher makes a searcher. Of the options, only the model, dictionaries and back end count.
func NewSearcher(lists WordLists, options ...Option) (*Searcher, error) {
	s, kind := &Searcher{anchor: new(anchor)}, searcherKind{lists.StopWords != nil, string(lists.StopWords), string(lists.Synonyms)}
	var err error
	if s.engine, err = newEngine(s.anchor, kind, settingsOf(options)); err != nil {
		return nil, err
	}
	return s, nil
}

// Plan plans a query of at most 512 characters, none of which is syntax, for an index of [PlainTerms]
// with or without pinyin. [Searcher.Query] serves any index, and ranks and marks its rows too.
func (s *Searcher) Plan(text string, form Form) (Plan, error) {
	w, err := s.engine.acquire(s)
	if err != nil {
		return Plan{}, err
	}
	defer w.release()
	var first *C.duanci_query_term
	var count C.size_t
	var bytes *C.char
	status := C.duanci_searcher_plan(w.state.searcher, chars(text), C.size_t(len(text)), C.uint32_t(form), &first, &count, &bytes)
	if status != C.DUANCI_OK {
		return Plan{}, w.failure(status)
	}
	var q Query
	q.read(form, unsafe.Slice(first, count), bytes)
	return q.Plan, nil
}

// A Hit is one place where a phrase matched a row's text.
type Hit struct {
	Position, Length uint32  // the position of its first term, and the number of its terms
	Weight           float32 // set by Weigh: 1 for a word, and down towards 0 for an accident
}

// Weigh cuts a row's text, and sets the weight of each hit in it, for [Statistics.Score]. The positions
// are those of [PlainTerms]. A [Ranker] does this and the rest, for any index.
func (s *Searcher) Weigh(text string, hits []Hit) error {
	w, err := s.engine.acquire(s)
	if err != nil {
		return err
	}
	defer w.release()
	w.willRead(len(text))
	raw := (*C.duanci_hit)(unsafe.Pointer(unsafe.SliceData(hits)))
	if status := C.duanci_searcher_weigh(w.state.searcher, chars(text), C.size_t(len(text)), raw, C.size_t(len(hits))); status != C.DUANCI_OK {
		return w.failure(status)
	}
	return nil
}

// SetDictionaries swaps the user dictionaries. On failure the old ones stay.
func (s *Searcher) SetDictionaries(dictionaries ...*Dictionary) error {
	return s.engine.setDictionaries(s, dictionaries)
}

// SetStopWords swaps the stop words, as [WordLists] has them, while queries may run. On failure the old
// ones stay.
func (s *Searcher) SetStopWords(list []byte) error {
	return s.changeLists(func(k *searcherKind) { k.hasStopWords, k.stopWords = list != nil, string(list) })
}

// SetSynonyms does the same for the synonyms.
func (s *Searcher) SetSynonyms(list []byte) error {
	return s.changeLists(func(k *searcherKind) { k.synonyms = string(list) })
}

func (s *Searcher) changeLists(change func(*searcherKind)) error {
	return s.engine.replace(s, func(old *pool) (*pool, error) {
		lists := old.kind.(searcherKind)
		change(&lists)
		return old.withKind(lists)
	})
}

// Close waits for running calls, and frees the searcher.
func (s *Searcher) Close() error {
	if s != nil {
		s.engine.close()
	}
	return nil
}
