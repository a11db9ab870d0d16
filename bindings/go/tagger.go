package duanci

// #include <duanci.h>
import "C"

import (
	"fmt"
	"iter"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// A Tagger gives parts of speech, or chunk labels. Make one, and share it between goroutines.
type Tagger struct {
	anchor *anchor
	engine *engine
}

type taggerKind struct{}

func (taggerKind) open(w *worker, options *C.duanci_options) error {
	return try(func(failure **C.duanci_error) C.duanci_status {
		return C.duanci_tagger_new(w.pool.model.pointer, options, &w.state.tagger, failure)
	})
}

func (taggerKind) describe(w *worker) {
	p, tagger := w.pool, w.state.tagger
	p.fingerprint = uint64(C.duanci_tagger_fingerprint(tagger))
	p.tagIDs = make(map[string]uint16)
	for tag := range uint16(C.duanci_tagger_tag_count(tagger)) {
		name := C.duanci_tagger_tag_name(tagger, C.uint16_t(tag))
		p.tags = append(p.tags, C.GoString(name))
		p.tagIDs[p.tags[tag]] = uint16(C.duanci_tagger_tag_id(tagger, name))
	}
	for len(p.chunks) < NoTag {
		name := C.duanci_tagger_chunk_name(tagger, C.uint16_t(len(p.chunks)))
		if name == nil {
			break
		}
		p.chunks = append(p.chunks, C.GoString(name))
	}
}

// NewTagger makes a tagger, by default from the built-in model.
func NewTagger(options ...Option) (*Tagger, error) {
	t := &Tagger{anchor: new(anchor)}
	var err error
	if t.engine, err = newEngine(t.anchor, taggerKind{}, settingsOf(options)); err != nil {
		return nil, err
	}
	return t, nil
}

// Append segments and tags text, and appends the tokens to dst. If dst has room, it allocates nothing.
func (t *Tagger) Append(dst []TaggedToken, text string) ([]TaggedToken, error) {
	w, err := t.engine.acquire(t)
	if err != nil {
		return dst, err
	}
	defer w.release()
	f, err := w.run(text)
	return w.appendTagged(dst, text, f), err
}

// Tag segments and tags text.
func (t *Tagger) Tag(text string) ([]TaggedToken, error) { return t.Append(nil, text) }

// AppendRaw is like Append, for text in a byte slice.
func (t *Tagger) AppendRaw(dst []RawToken, text []byte) ([]RawToken, error) {
	return t.engine.appendRaw(t, dst, text)
}

var taggedBuffers sync.Pool

// All iterates over the tagged tokens of text. On failure it yields the error alone.
func (t *Tagger) All(text string) iter.Seq2[TaggedToken, error] {
	return iterate(&taggedBuffers, text, t.Append)
}

// AppendBatch tags many texts, as [Segmenter.AppendBatch] cuts them.
func (t *Tagger) AppendBatch(dst []TaggedToken, starts []int, text string, offsets []int) ([]TaggedToken, []int, error) {
	w, err := t.engine.acquire(t)
	if err != nil {
		return dst, starts, err
	}
	defer w.release()
	return appendBatch(w, dst, starts, text, offsets, w.appendTagged)
}

// A Word is a word that the caller has split off.
type Word struct {
	Text string
	Tag  string // for tagging, a tag that is fixed, or ""; for chunking, its part of speech
}

// join lays words end to end. With nil for tagIDs, their tags are left out.
func join(words []Word, tagIDs map[string]uint16) (string, []C.duanci_word, error) {
	var text strings.Builder
	spans := make([]C.duanci_word, len(words))
	for i, word := range words {
		spans[i] = C.duanci_word{start: narrow(text.Len()), end: narrow(text.Len() + len(word.Text)), tag: NoTag}
		text.WriteString(word.Text)
		if tagIDs != nil && word.Tag != "" {
			id, isKnown := tagIDs[word.Tag]
			if !isKnown {
				return "", nil, &Error{ErrArgument, fmt.Sprintf("the tagger has no tag %q", word.Tag)}
			}
			spans[i].tag = C.uint16_t(id)
		}
	}
	return text.String(), spans, nil
}

// TagWords tags words around the tags that are fixed. Each word gives one token, whose offsets
// count through the words laid end to end.
func (t *Tagger) TagWords(words []Word) ([]TaggedToken, error) {
	w, err := t.engine.acquire(t)
	if err != nil {
		return nil, err
	}
	defer w.release()
	text, spans, err := join(words, w.pool.tagIDs)
	if err != nil {
		return nil, err
	}
	f, err := w.tagWords(text, spans)
	return w.appendTagged(nil, text, f), err
}

// NBest returns up to n analyses, best first, from a model of the hmm, rerank or hybrid method.
// The limits are 1,000 entries and 4,096 characters.
func (t *Tagger) NBest(text string, n int) ([]Analysis[TaggedToken], error) {
	w, err := t.engine.acquire(t)
	if err != nil {
		return nil, err
	}
	defer w.release()
	w.willGrow()
	var list *C.duanci_analyses
	status := C.duanci_tag_nbest(w.state.tagger, chars(text), C.size_t(len(text)), C.size_t(max(n, 0)), &list)
	if status != C.DUANCI_OK {
		return nil, w.failure(status)
	}
	return takeAnalyses(list, text, w.appendTagged), nil
}

// NBestWords is like NBest, for at most 4,096 words as TagWords takes them.
func (t *Tagger) NBestWords(words []Word, n int) ([]Analysis[TaggedToken], error) {
	w, err := t.engine.acquire(t)
	if err != nil {
		return nil, err
	}
	defer w.release()
	text, spans, err := join(words, w.pool.tagIDs)
	if err != nil {
		return nil, err
	}
	w.willGrow()
	var list *C.duanci_analyses
	status := C.duanci_tag_words_nbest(w.state.tagger, chars(text), C.size_t(len(text)),
		unsafe.SliceData(spans), C.size_t(len(spans)), C.size_t(max(n, 0)), &list)
	if status != C.DUANCI_OK {
		return nil, w.failure(status)
	}
	return takeAnalyses(list, text, w.appendTagged), nil
}

// Chunk returns an IOB2 label, such as "B-NP", for each tagged word. The model must have a chunker.
func (t *Tagger) Chunk(words []Word) ([]string, error) {
	text, spans, err := join(words, nil)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(words))
	for i, word := range words {
		names[i] = word.Tag
	}
	var pinner runtime.Pinner
	defer pinner.Unpin()
	tags, err := pinnedStrings(&pinner, names)
	if err != nil {
		return nil, err
	}
	w, err := t.engine.acquire(t)
	if err != nil {
		return nil, err
	}
	defer w.release()
	w.willRead(len(text))
	var chunks *C.uint16_t
	var count C.size_t
	status := C.duanci_chunk_words(w.state.tagger, chars(text), C.size_t(len(text)),
		unsafe.SliceData(spans), tags, C.size_t(len(spans)), &chunks, &count)
	if status != C.DUANCI_OK {
		return nil, w.failure(status)
	}
	labels := make([]string, count)
	for i, chunk := range unsafe.Slice(chunks, count) {
		labels[i] = w.pool.chunks[chunk]
	}
	return labels, nil
}

// Tags returns the model's tags, and then those that only the dictionaries have. It is nil after Close.
func (t *Tagger) Tags() []string { return slices.Clone(t.engine.current(t).tags) }

// ChunkLabels returns the labels that Chunk may give. It is nil after Close.
func (t *Tagger) ChunkLabels() []string { return slices.Clone(t.engine.current(t).chunks) }

// SetDictionaries is as [Segmenter.SetDictionaries]. The tags that only dictionaries have change too.
func (t *Tagger) SetDictionaries(dictionaries ...*Dictionary) error {
	return t.engine.setDictionaries(t, dictionaries)
}

// Fingerprint is as [Segmenter.Fingerprint], covering the tags too.
func (t *Tagger) Fingerprint() uint64 { return t.engine.current(t).fingerprint }

// Close waits for running calls, and frees the tagger.
func (t *Tagger) Close() error {
	if t != nil {
		t.engine.close()
	}
	return nil
}
