package duanci

// #include <duanci.h>
import "C"

import (
	"runtime"
	"slices"
	"unsafe"
)

// A KeywordMethod says how keywords are chosen.
type KeywordMethod uint32

const (
	NounPhrases KeywordMethod = C.DUANCI_KEYWORDS_PHRASE   // up to four words; the best has weight 1
	TFIDF       KeywordMethod = C.DUANCI_KEYWORDS_TFIDF    // single words, by their share of the text times their rarity
	TextRank    KeywordMethod = C.DUANCI_KEYWORDS_TEXTRANK // single words, by those that they stand near
)

// KeywordSettings are an extractor's own. The zero value is the default.
type KeywordSettings struct {
	Method          KeywordMethod
	StopWords       []string  // words and phrases that are no keyword, and words that are no part of one
	KeepCommonWords bool      // turns the built-in stop words off
	Tags            []string  // the tags that a keyword's words may have; with none, the method chooses
	Rarities        *Rarities // in place of the model's
	Window          int       // TextRank links words that are fewer tokens apart: 2 to 100, or 0 for 5
}

// A Keyword is a word or phrase of the input.
type Keyword struct {
	Text   string  // its commonest spelling
	Weight float64 // higher is better
	Tag    string  // that of its last word
	Spans  []Span  // each occurrence: in bytes, or in the unit of WithOffsets
}

// An Extractor finds keywords. Make one, and share it between goroutines.
type Extractor struct {
	anchor *anchor
	engine *engine
}

type extractorKind KeywordSettings

func (k extractorKind) open(w *worker, options *C.duanci_options) (err error) {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	settings := C.duanci_keyword_options{
		size:            C.sizeof_duanci_keyword_options,
		method:          C.uint32_t(k.Method),
		flags:           flagIf(k.KeepCommonWords, C.DUANCI_KEEP_COMMON_WORDS),
		window:          narrow(k.Window),
		stop_word_count: C.size_t(len(k.StopWords)),
		tag_count:       C.size_t(len(k.Tags)),
	}
	if settings.stop_words, err = pinnedStrings(&pinner, k.StopWords); err != nil {
		return err
	}
	if settings.tags, err = pinnedStrings(&pinner, k.Tags); err != nil {
		return err
	}
	if k.Rarities != nil {
		if err := k.Rarities.handle.acquire(k.Rarities); err != nil {
			return err
		}
		defer k.Rarities.handle.release()
		settings.rarities = k.Rarities.handle.pointer
	}
	return try(func(failure **C.duanci_error) C.duanci_status {
		return C.duanci_extractor_new(w.pool.model.pointer, options, &settings, &w.state.extractor, failure)
	})
}

func (extractorKind) describe(*worker) {}

// NewExtractor makes an extractor. The options say how text is cut and tagged.
func NewExtractor(settings KeywordSettings, options ...Option) (*Extractor, error) {
	settings.StopWords, settings.Tags = slices.Clone(settings.StopWords), slices.Clone(settings.Tags)
	e := &Extractor{anchor: new(anchor)}
	var err error
	if e.engine, err = newEngine(e.anchor, extractorKind(settings), settingsOf(options)); err != nil {
		return nil, err
	}
	return e, nil
}

// Keywords returns up to top keywords of text, best first. A negative top asks for all.
func (e *Extractor) Keywords(text string, top int) ([]Keyword, error) {
	w, err := e.engine.acquire(e)
	if err != nil {
		return nil, err
	}
	defer w.release()
	w.willRead(len(text))
	var first *C.duanci_keyword
	var firstSpan *C.duanci_span
	var count, spanCount C.size_t
	status := C.duanci_keywords(w.state.extractor, chars(text), C.size_t(len(text)), C.size_t(top), &first, &count)
	if status == C.DUANCI_OK {
		status = C.duanci_extractor_spans(w.state.extractor, &firstSpan, &spanCount)
	}
	if status != C.DUANCI_OK {
		return nil, w.failure(status)
	}
	keywords, spans := make([]Keyword, count), slices.Clone(unsafe.Slice((*Span)(unsafe.Pointer(firstSpan)), spanCount))
	for i, raw := range unsafe.Slice(first, count) {
		tag := C.GoString(C.duanci_extractor_tag_name(w.state.extractor, raw.tag))
		keywords[i] = Keyword{text[raw.start:raw.end], float64(raw.weight), tag, slices.Clip(spans[raw.first_span:][:raw.span_count])}
	}
	return keywords, nil
}

// SetDictionaries swaps the user dictionaries. On failure the old ones stay.
func (e *Extractor) SetDictionaries(dictionaries ...*Dictionary) error {
	return e.engine.setDictionaries(e, dictionaries)
}

// Close waits for running calls, and frees the extractor.
func (e *Extractor) Close() error {
	if e != nil {
		e.engine.close()
	}
	return nil
}
