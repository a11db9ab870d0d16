package duanci

/*
#cgo noescape go_run
#cgo nocallback go_run
#cgo noescape go_batch
#cgo nocallback go_batch
#include <duanci.h>
#include <stdlib.h>

// A handle, and the result of its last call. All handles but one are NULL.
typedef struct {
	duanci_segmenter *segmenter;
	duanci_tagger *tagger;
	duanci_extractor *extractor;
	duanci_recognizer *recognizer;
	duanci_searcher *searcher;
	uint32_t offsets;
	duanci_status status;
	const duanci_token *tokens;
	size_t count;
	const duanci_span *spans;
	size_t span_count;
	const size_t *starts;
} go_state;

static go_state *go_state_new(void) { return calloc(1, sizeof(go_state)); }

static void go_state_free(go_state *s) {
	duanci_segmenter_free(s->segmenter);
	duanci_tagger_free(s->tagger);
	duanci_extractor_free(s->extractor);
	duanci_recognizer_free(s->recognizer);
	duanci_searcher_free(s->searcher);
	free(s);
}

static void go_add_spans(go_state *s) {
	if (s->offsets == DUANCI_OFFSETS_NONE || s->status != DUANCI_OK) return;
	s->status = s->tagger ? duanci_tagger_spans(s->tagger, &s->spans, &s->span_count)
	                      : duanci_segmenter_spans(s->segmenter, &s->spans, &s->span_count);
}

// Each function below joins the calls that one Go call needs, so that it crosses into C once.
// The first two take the state as a number, which spares them cgo's pointer check.
static void go_run(uintptr_t state, const char *text, size_t length) {
	go_state *s = (go_state *)state;
	s->status = s->tagger ? duanci_tag(s->tagger, text, length, &s->tokens, &s->count)
	                      : duanci_segment(s->segmenter, text, length, &s->tokens, &s->count);
	go_add_spans(s);
}

static void go_batch(uintptr_t state, const char *text, const size_t *offsets, size_t texts) {
	go_state *s = (go_state *)state;
	s->status = s->tagger ? duanci_tag_batch(s->tagger, text, offsets, texts, &s->tokens, &s->starts)
	                      : duanci_segment_batch(s->segmenter, text, offsets, texts, &s->tokens, &s->starts);
	s->count = s->status == DUANCI_OK ? s->starts[texts] : 0;
	go_add_spans(s);
}

static void go_request(go_state *s, const char *text, size_t length, const duanci_request *request) {
	s->status = duanci_segment_request(s->segmenter, text, length, request, &s->tokens, &s->count);
	go_add_spans(s);
}

static void go_tag_words(go_state *s, const char *text, size_t length, const duanci_word *words, size_t count) {
	s->status = duanci_tag_words(s->tagger, text, length, words, count, &s->tokens, &s->count);
	go_add_spans(s);
}
*/
import "C"

import (
	"runtime"
	"sync"
	"unsafe"
)

// A worker is one C handle. Whoever holds its mutex may use it.
type worker struct {
	mutex  sync.Mutex
	pool   *pool
	state  *C.go_state // in C memory, and nil once freed
	growth growth
}

func newWorker(p *pool) (*worker, error) {
	w := &worker{pool: p}
	if err := w.open(); err != nil {
		return nil, err
	}
	return w, nil
}

// open gives the worker a fresh handle. On failure it keeps the one that it had.
func (w *worker) open() error {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	options := w.pool.pinnedOptions(&pinner)
	spare := worker{pool: w.pool, state: C.go_state_new()}
	if spare.state == nil {
		return &Error{ErrMemory, "there is no memory for another handle"}
	}
	liveHandles.Add(1)
	spare.state.offsets = options.offsets
	err := w.pool.kind.open(&spare, &options)
	if err == nil {
		w.state, spare.state = spare.state, w.state
	}
	spare.free()
	return err
}

func (r *recipe) pinnedOptions(pinner *runtime.Pinner) C.duanci_options {
	options := r.options
	options.size = C.sizeof_duanci_options
	pointers := make([]*C.duanci_dictionary, len(r.dictionaries))
	for i, dictionary := range r.dictionaries {
		pointers[i] = dictionary.pointer
	}
	options.dictionaries, options.dictionary_count = pinned(pinner, pointers), C.size_t(len(pointers))
	return options
}

func (w *worker) free() {
	if state := w.state; state != nil {
		w.state = nil
		C.go_state_free(state)
		liveHandles.Add(-1)
	}
}

// failure is the error of the worker's last call.
func (w *worker) failure(status C.duanci_status) error {
	var message *C.char
	switch s := w.state; {
	case s.tagger != nil:
		message = C.duanci_tagger_message(s.tagger)
	case s.extractor != nil:
		message = C.duanci_extractor_message(s.extractor)
	case s.recognizer != nil:
		message = C.duanci_recognizer_message(s.recognizer)
	case s.searcher != nil:
		message = C.duanci_searcher_message(s.searcher)
	default:
		message = C.duanci_segmenter_message(s.segmenter)
	}
	return &Error{Status(status), C.GoString(message)}
}

func (w *worker) outcome() (found, error) {
	r := w.state
	if r.status != C.DUANCI_OK {
		return found{}, w.failure(r.status)
	}
	return found{rawTokens(r.tokens, r.count), unsafe.Slice((*Span)(unsafe.Pointer(r.spans)), r.span_count)}, nil
}

func (w *worker) address() C.uintptr_t { return C.uintptr_t(uintptr(unsafe.Pointer(w.state))) }

func (w *worker) run(text string) (found, error) {
	w.willRead(len(text))
	C.go_run(w.address(), chars(text), C.size_t(len(text)))
	return w.outcome()
}

func (w *worker) solve(text string, request *C.duanci_request) (found, error) {
	w.willGrow()
	C.go_request(w.state, chars(text), C.size_t(len(text)), request)
	return w.outcome()
}

func (w *worker) tagWords(text string, words []C.duanci_word) (found, error) {
	w.willRead(len(text))
	C.go_tag_words(w.state, chars(text), C.size_t(len(text)), unsafe.SliceData(words), C.size_t(len(words)))
	return w.outcome()
}

func appendBatch[T any](w *worker, dst []T, starts []int, text string, offsets []int, add func([]T, string, found) []T) ([]T, []int, error) {
	// The library checks that they do not decrease, so a negative one is refused too.
	if len(offsets) > 0 && uint(offsets[len(offsets)-1]) > uint(len(text)) {
		return dst, starts, &Error{ErrArgument, "the last offset is outside the text"}
	}
	texts := max(len(offsets)-1, 0)
	if texts > 0 {
		w.willRead(offsets[texts] - offsets[0] + texts)
	}
	C.go_batch(w.address(), chars(text), (*C.size_t)(unsafe.Pointer(unsafe.SliceData(offsets))), C.size_t(texts))
	f, err := w.outcome()
	if err != nil {
		return dst, starts, err
	}
	bounds := unsafe.Slice(w.state.starts, texts+1)
	for i := range texts {
		starts = append(starts, len(dst))
		dst = add(dst, text[offsets[i]:offsets[i+1]], f.slice(int(bounds[i]), int(bounds[i+1])))
	}
	return dst, append(starts, len(dst)), nil
}
