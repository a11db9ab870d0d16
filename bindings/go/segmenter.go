package duanci

// #include <duanci.h>
import "C"

import (
	"iter"
	"runtime"
	"sync"
	"time"
	"unsafe"
)

// A Segmenter cuts text into tokens. Make one, and share it between goroutines.
type Segmenter struct {
	anchor *anchor
	engine *engine
}

type segmenterKind struct{}

func (segmenterKind) open(w *worker, options *C.duanci_options) error {
	return try(func(failure **C.duanci_error) C.duanci_status {
		return C.duanci_segmenter_new(w.pool.model.pointer, options, &w.state.segmenter, failure)
	})
}

func (segmenterKind) describe(w *worker) {
	w.pool.fingerprint = uint64(C.duanci_segmenter_fingerprint(w.state.segmenter))
}

// NewSegmenter makes a segmenter, by default from the built-in model.
func NewSegmenter(options ...Option) (*Segmenter, error) {
	s := &Segmenter{anchor: new(anchor)}
	var err error
	if s.engine, err = newEngine(s.anchor, segmenterKind{}, settingsOf(options)); err != nil {
		return nil, err
	}
	return s, nil
}

// Append appends the tokens of text to dst. If dst has room, it allocates nothing.
func (s *Segmenter) Append(dst []Token, text string) ([]Token, error) {
	w, err := s.engine.acquire(s)
	if err != nil {
		return dst, err
	}
	f, err := w.run(text)
	dst = appendTokens(dst, text, f)
	w.release()
	return dst, err
}

// Segment returns the tokens of text.
func (s *Segmenter) Segment(text string) ([]Token, error) { return s.Append(nil, text) }

// AppendWords is like Append, with only the text of each token.
func (s *Segmenter) AppendWords(dst []string, text string) ([]string, error) {
	w, err := s.engine.acquire(s)
	if err != nil {
		return dst, err
	}
	f, err := w.run(text)
	dst, added := extend(dst, len(f.tokens))
	for i := range added {
		added[i] = text[f.tokens[i].Start:f.tokens[i].End]
	}
	w.release()
	return dst, err
}

// Words returns the text of each token.
func (s *Segmenter) Words(text string) ([]string, error) { return s.AppendWords(nil, text) }

// AppendRaw is like Append, for text in a byte slice.
func (s *Segmenter) AppendRaw(dst []RawToken, text []byte) ([]RawToken, error) {
	return s.engine.appendRaw(s, dst, text)
}

var tokenBuffers sync.Pool

// All iterates over the tokens of text. On failure it yields the error alone.
func (s *Segmenter) All(text string) iter.Seq2[Token, error] {
	return iterate(&tokenBuffers, text, s.Append)
}

// AppendBatch cuts many texts in one crossing into C. Text i is text[offsets[i]:offsets[i+1]], and
// its tokens count from its own start. To starts it appends the index in dst of each text's first
// token, and then len(dst).
func (s *Segmenter) AppendBatch(dst []Token, starts []int, text string, offsets []int) ([]Token, []int, error) {
	w, err := s.engine.acquire(s)
	if err != nil {
		return dst, starts, err
	}
	defer w.release()
	return appendBatch(w, dst, starts, text, offsets, appendTokens)
}

// NBest returns up to n segmentations, best first, from a model of the hybrid or ilp method. The
// limits are 1,000 entries and 4,096 characters.
func (s *Segmenter) NBest(text string, n int) ([]Analysis[Token], error) {
	w, err := s.engine.acquire(s)
	if err != nil {
		return nil, err
	}
	defer w.release()
	w.willGrow()
	var list *C.duanci_analyses
	status := C.duanci_segment_nbest(w.state.segmenter, chars(text), C.size_t(len(text)), C.size_t(max(n, 0)), &list)
	if status != C.DUANCI_OK {
		return nil, w.failure(status)
	}
	return takeAnalyses(list, text, appendTokens), nil
}

// A Solver is the decoder that meets a Request.
type Solver uint32

const (
	AnySolver Solver = C.DUANCI_SOLVER_AUTO // the lattice where it can, and otherwise HiGHS
	Lattice   Solver = C.DUANCI_SOLVER_LATTICE
	HiGHS     Solver = C.DUANCI_SOLVER_HIGHS // needs a library built with the ilp feature
)

// A Request sets conditions on one segmentation. All but Words need a model of the ilp method.
type Request struct {
	Words              []Span   // byte spans that must each be one token
	NotWords           []Span   // byte spans that must not be a token
	Alike              []string // strings that must have the same cuts inside them wherever they occur
	MinWords, MaxWords int      // bounds on the tokens that are not white space; 0 is no bound
	Solver             Solver
	TimeLimit          time.Duration // how long HiGHS may search; 0 is the default limit
}

// Solve cuts text, of at most 65,536 characters, under a request.
func (s *Segmenter) Solve(text string, request Request) ([]Token, error) {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	converted, err := request.convert(&pinner)
	if err != nil {
		return nil, err
	}
	w, err := s.engine.acquire(s)
	if err != nil {
		return nil, err
	}
	defer w.release()
	f, err := w.solve(text, converted)
	return appendTokens(nil, text, f), err
}

func (r *Request) convert(pinner *runtime.Pinner) (*C.duanci_request, error) {
	if r.MinWords < 0 || r.MaxWords < 0 || r.TimeLimit < 0 {
		return nil, &Error{ErrArgument, "a bound or time limit is negative"}
	}
	alike, err := pinnedStrings(pinner, r.Alike)
	if err != nil {
		return nil, err
	}
	milliseconds := r.TimeLimit.Milliseconds()
	if r.TimeLimit > 0 {
		milliseconds = max(milliseconds, 1)
	}
	return &C.duanci_request{
		size:           C.sizeof_duanci_request,
		solver:         C.uint32_t(r.Solver),
		min_words:      narrow(r.MinWords),
		max_words:      narrow(r.MaxWords),
		time_limit_ms:  C.uint64_t(milliseconds),
		words:          (*C.duanci_span)(unsafe.Pointer(pinned(pinner, append([]Span(nil), r.Words...)))),
		word_count:     C.size_t(len(r.Words)),
		not_words:      (*C.duanci_span)(unsafe.Pointer(pinned(pinner, append([]Span(nil), r.NotWords...)))),
		not_word_count: C.size_t(len(r.NotWords)),
		alike:          alike,
		alike_count:    C.size_t(len(r.Alike)),
	}, nil
}

func pinned[T any](pinner *runtime.Pinner, items []T) *T {
	if len(items) == 0 {
		return nil
	}
	pinner.Pin(&items[0])
	return &items[0]
}

func pinnedStrings(pinner *runtime.Pinner, texts []string) (**C.char, error) {
	pointers := make([]*C.char, len(texts))
	for i, text := range texts {
		var err error
		if pointers[i], err = cString(text); err != nil {
			return nil, err
		}
		pinner.Pin(pointers[i])
	}
	return pinned(pinner, pointers), nil
}

// SetDictionaries swaps the user dictionaries, and waits for the calls that use the old ones.
// On failure the old ones stay.
func (s *Segmenter) SetDictionaries(dictionaries ...*Dictionary) error {
	return s.engine.setDictionaries(s, dictionaries)
}

// Fingerprint changes when the model, the dictionaries or the options would change the tokens, and
// so tells an engine to rebuild its index. It is 0 after Close.
func (s *Segmenter) Fingerprint() uint64 { return s.engine.current(s).fingerprint }

// Close waits for running calls, and frees the segmenter.
func (s *Segmenter) Close() error {
	if s != nil {
		s.engine.close()
	}
	return nil
}
