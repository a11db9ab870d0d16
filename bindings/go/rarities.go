package duanci

// #include <duanci.h>
import "C"

import (
	"runtime"
	"strings"
)

// Rarities are the inverse document frequencies of words. They have no Close: they are freed once
// neither the program nor an extractor refers to them.
type Rarities struct {
	anchor *anchor
	handle *counted[*C.duanci_rarities]
}

func newRarities(open func(**C.duanci_rarities, **C.duanci_error) C.duanci_status) (*Rarities, error) {
	var pointer *C.duanci_rarities
	if err := try(func(failure **C.duanci_error) C.duanci_status { return open(&pointer, failure) }); err != nil {
		return nil, err
	}
	r := &Rarities{anchor: new(anchor)}
	r.handle = own(r.anchor, pointer, func(pointer *C.duanci_rarities) { C.duanci_rarities_free(pointer) })
	return r, nil
}

// OpenRarities reads a file with a word and its rarity on each line, such as jieba's IDF files.
func OpenRarities(path string) (*Rarities, error) {
	cPath, err := cString(path)
	if err != nil {
		return nil, err
	}
	return newRarities(func(out **C.duanci_rarities, failure **C.duanci_error) C.duanci_status {
		return C.duanci_rarities_open(cPath, out, failure)
	})
}

// CountRarities counts them from documents. Give the options that the extractor will have.
func CountRarities(documents []string, options ...Option) (*Rarities, error) {
	segmenter, err := NewSegmenter(options...)
	if err != nil {
		return nil, err
	}
	defer segmenter.Close()
	var pinner runtime.Pinner
	defer pinner.Unpin()
	recipe, text, offsets := segmenter.engine.current(segmenter).recipe, strings.Join(documents, ""), []C.size_t{0}
	for i, document := range documents {
		offsets = append(offsets, offsets[i]+C.size_t(len(document)))
	}
	cutting := recipe.pinnedOptions(&pinner)
	return newRarities(func(out **C.duanci_rarities, failure **C.duanci_error) C.duanci_status {
		return C.duanci_rarities_count(recipe.model.pointer, &cutting, chars(text), &offsets[0], C.size_t(len(documents)), out, failure)
	})
}

// Save writes the file that OpenRarities reads. It is replaced atomically.
func (r *Rarities) Save(path string) error {
	cPath, err := cString(path)
	if err != nil {
		return err
	}
	if err := r.handle.acquire(r); err != nil {
		return err
	}
	defer r.handle.release()
	return try(func(failure **C.duanci_error) C.duanci_status {
		return C.duanci_rarities_save(r.handle.pointer, cPath, failure)
	})
}
