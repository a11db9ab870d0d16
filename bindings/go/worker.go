package duanci

/*
#cgo noescape go_run
#cgo nocallback go_run
#cgo noescape go_batch
#cgo nocallback go_batch
#include <duanci.h>
#include <stdlib.h>

// Each function here joins the calls that one Go call needs, so that it crosses into C once.
// Of `segmenter` and `tagger`, one is NULL.
typedef struct {
	duanci_status status;
	const duanci_token *tokens;
	size_t count;
	const duanci_span *spans;
	size_t span_count;
	const size_t *starts;
} go_result;

static void go_add_spans(duanci_segmenter *segmenter, duanci_tagger *tagger, go_result *r) {
	if (r->status != DUANCI_OK) return;
	r->status = tagger ? duanci_tagger_spans(tagger, &r->spans, &r->span_count)
	                   : duanci_segmenter_spans(segmenter, &r->spans, &r->span_count);
}

static void go_run(duanci_segmenter *segmenter, duanci_tagger *tagger, const char *text, size_t length,
                   uint32_t offsets, uintptr_t result) {
	go_result *r = (go_result *)result;
	r->status = tagger ? duanci_tag(tagger, text, length, &r->tokens, &r->count)
	                   : duanci_segment(segmenter, text, length, &r->tokens, &r->count);
	if (offsets != DUANCI_OFFSETS_NONE) go_add_spans(segmenter, tagger, r);
}

static void go_batch(duanci_segmenter *segmenter, duanci_tagger *tagger, const char *text, const size_t *offsets,
                     size_t texts, uintptr_t result) {
	go_result *r = (go_result *)result;
	r->status = tagger ? duanci_tag_batch(tagger, text, offsets, texts, &r->tokens, &r->starts)
	                   : duanci_segment_batch(segmenter, text, offsets, texts, &r->tokens, &r->starts);
	r->count = r->status == DUANCI_OK ? r->starts[texts] : 0;
	go_add_spans(segmenter, tagger, r);
}

static void go_request(duanci_segmenter *segmenter, const char *text, size_t length, const duanci_request *request,
                       go_result *r) {
	r->status = duanci_segment_request(segmenter, text, length, request, &r->tokens, &r->count);
	go_add_spans(segmenter, NULL, r);
}

static void go_tag_words(duanci_tagger *tagger, const char *text, size_t length, const duanci_word *words,
                         size_t count, go_result *r) {
	r->status = duanci_tag_words(tagger, text, length, words, count, &r->tokens, &r->count);
	go_add_spans(NULL, tagger, r);
}

static go_result *go_result_new(void) { return calloc(1, sizeof(go_result)); }
*/
import "C"

import (
	"runtime"
	"sync"
	"unsafe"
)

// A worker is one C segmenter or tagger. Whoever holds its mutex may use it.
type worker struct {
	mutex     sync.Mutex
	pool      *pool
	segmenter *C.duanci_segmenter
	tagger    *C.duanci_tagger
	// In C memory and passed as a number, which spares each call cgo's pointer check. It is nil once freed.
	result *C.go_result
}

func newWorker(p *pool) (*worker, error) {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	options := p.options
	options.size = C.sizeof_duanci_options
	if len(p.dictionaries) > 0 {
		pointers := make([]*C.duanci_dictionary, len(p.dictionaries))
		for i, dictionary := range p.dictionaries {
			pointers[i] = dictionary.pointer
		}
		pinner.Pin(&pointers[0])
		options.dictionaries, options.dictionary_count = &pointers[0], C.size_t(len(pointers))
	}
	var segmenter *C.duanci_segmenter
	var tagger *C.duanci_tagger
	err := try(func(failure **C.duanci_error) C.duanci_status {
		if p.isTagger {
			return C.duanci_tagger_new(p.model.pointer, &options, &tagger, failure)
		}
		return C.duanci_segmenter_new(p.model.pointer, &options, &segmenter, failure)
	})
	if err != nil {
		return nil, err
	}
	liveHandles.Add(1)
	w := &worker{pool: p, segmenter: segmenter, tagger: tagger, result: C.go_result_new()}
	if w.result == nil {
		w.free()
		return nil, &Error{ErrTooLarge, "there is no memory for another handle"}
	}
	return w, nil
}

func (w *worker) free() {
	C.duanci_segmenter_free(w.segmenter)
	C.duanci_tagger_free(w.tagger)
	C.free(unsafe.Pointer(w.result))
	w.segmenter, w.tagger, w.result = nil, nil, nil
	liveHandles.Add(-1)
}

// failure is the error of the worker's last call.
func (w *worker) failure(status C.duanci_status) error {
	if w.tagger != nil {
		return &Error{Status(status), C.GoString(C.duanci_tagger_message(w.tagger))}
	}
	return &Error{Status(status), C.GoString(C.duanci_segmenter_message(w.segmenter))}
}

func (w *worker) outcome() (found, error) {
	r := w.result
	if r.status != C.DUANCI_OK {
		return found{}, w.failure(r.status)
	}
	return found{rawTokens(r.tokens, r.count), unsafe.Slice((*Span)(unsafe.Pointer(r.spans)), r.span_count)}, nil
}

func (w *worker) address() C.uintptr_t { return C.uintptr_t(uintptr(unsafe.Pointer(w.result))) }

func (w *worker) run(text string) (found, error) {
	C.go_run(w.segmenter, w.tagger, chars(text), C.size_t(len(text)), w.pool.options.offsets, w.address())
	return w.outcome()
}

func (w *worker) solve(text string, request *C.duanci_request) (found, error) {
	C.go_request(w.segmenter, chars(text), C.size_t(len(text)), request, w.result)
	return w.outcome()
}

func (w *worker) tagWords(text string, words []C.duanci_word) (found, error) {
	C.go_tag_words(w.tagger, chars(text), C.size_t(len(text)), unsafe.SliceData(words), C.size_t(len(words)), w.result)
	return w.outcome()
}

func appendBatch[T any](w *worker, dst []T, starts []int, text string, offsets []int, add func([]T, string, found) []T) ([]T, []int, error) {
	// The library checks that they do not decrease, so a negative one is refused too.
	if len(offsets) > 0 && uint(offsets[len(offsets)-1]) > uint(len(text)) {
		return dst, starts, &Error{ErrArgument, "the last offset is outside the text"}
	}
	texts := max(len(offsets)-1, 0)
	C.go_batch(w.segmenter, w.tagger, chars(text), (*C.size_t)(unsafe.Pointer(unsafe.SliceData(offsets))), C.size_t(texts), w.address())
	f, err := w.outcome()
	if err != nil {
		return dst, starts, err
	}
	bounds := unsafe.Slice(w.result.starts, texts+1)
	for i := range texts {
		starts = append(starts, len(dst))
		dst = add(dst, text[offsets[i]:offsets[i+1]], f.slice(int(bounds[i]), int(bounds[i+1])))
	}
	return dst, append(starts, len(dst)), nil
}
