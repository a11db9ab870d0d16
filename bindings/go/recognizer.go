package duanci

// #include <duanci.h>
import "C"

import "unsafe"

// An Entity is a name, a date or an amount: one or more whole tokens of the input.
type Entity struct {
	Text       string
	Type       string // PER, LOC, ORG, DATE, TIME, MONEY, PERCENT, QUANTITY, or one that the model has learned
	Start, End int    // in bytes
	Span       Span   // the same, or in the unit of WithOffsets
}

// A Recognizer finds entities. Make one, and share it between goroutines.
type Recognizer struct {
	anchor *anchor
	engine *engine
}

type recognizerKind struct{}

func (recognizerKind) open(w *worker, options *C.duanci_options) error {
	return try(func(failure **C.duanci_error) C.duanci_status {
		return C.duanci_recognizer_new(w.pool.model.pointer, options, &w.state.recognizer, failure)
	})
}

// describe keeps the types' names as the pool's tags.
func (recognizerKind) describe(w *worker) {
	for {
		name := C.duanci_recognizer_type_name(w.state.recognizer, C.uint16_t(len(w.pool.tags)))
		if name == nil {
			return
		}
		w.pool.tags = append(w.pool.tags, C.GoString(name))
	}
}

// NewRecognizer makes a recognizer. The options give its model, its dictionaries and the unit of its spans.
// A user word that is tagged nr, ns or nt is an entity.
func NewRecognizer(options ...Option) (*Recognizer, error) {
	r := &Recognizer{anchor: new(anchor)}
	var err error
	if r.engine, err = newEngine(r.anchor, recognizerKind{}, settingsOf(options)); err != nil {
		return nil, err
	}
	return r, nil
}

// Entities returns the entities of text, in order. None overlaps another.
func (r *Recognizer) Entities(text string) ([]Entity, error) {
	w, err := r.engine.acquire(r)
	if err != nil {
		return nil, err
	}
	defer w.release()
	w.willRead(len(text))
	var first *C.duanci_entity
	var firstSpan *C.duanci_span
	var count C.size_t
	status := C.duanci_entities(w.state.recognizer, chars(text), C.size_t(len(text)), &first, &count)
	if status == C.DUANCI_OK {
		status = C.duanci_recognizer_spans(w.state.recognizer, &firstSpan, &count)
	}
	if status != C.DUANCI_OK {
		return nil, w.failure(status)
	}
	entities, spans := make([]Entity, count), unsafe.Slice((*Span)(unsafe.Pointer(firstSpan)), count)
	for i, raw := range unsafe.Slice(first, count) {
		entities[i] = Entity{text[raw.start:raw.end], w.pool.tags[raw.type_id], int(raw.start), int(raw.end), spans[i]}
	}
	return entities, nil
}

// SetDictionaries swaps the user dictionaries. On failure the old ones stay.
func (r *Recognizer) SetDictionaries(dictionaries ...*Dictionary) error {
	return r.engine.setDictionaries(r, dictionaries)
}

// Close waits for running calls, and frees the recognizer.
func (r *Recognizer) Close() error {
	if r != nil {
		r.engine.close()
	}
	return nil
}
