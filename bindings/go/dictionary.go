package duanci

/*
#include <duanci.h>

// These take `char *` for the same reason as go_model_from_bytes.
static duanci_status go_dictionary_from_bytes(const char *bytes, size_t length, uint32_t flags, duanci_dictionary **out, duanci_error **error) {
	return duanci_dictionary_from_bytes(bytes, length, flags, out, error);
}

static duanci_status go_builder_add_text(duanci_builder *builder, const char *bytes, size_t length, const char *encoding, duanci_error **error) {
	return duanci_builder_add_text(builder, bytes, length, encoding, error);
}
*/
import "C"

import (
	"slices"
	"sync"
	"unsafe"
)

// A Dictionary is an immutable user dictionary.
type Dictionary struct {
	anchor      *anchor
	handle      *counted[*C.duanci_dictionary]
	fingerprint uint64
	length      int
	warnings    *[]string // behind a pointer, so that Dictionary stays comparable
}

func newDictionary(open func(**C.duanci_dictionary, **C.duanci_error) C.duanci_status) (*Dictionary, error) {
	var pointer *C.duanci_dictionary
	if err := try(func(failure **C.duanci_error) C.duanci_status { return open(&pointer, failure) }); err != nil {
		return nil, err
	}
	d := &Dictionary{
		anchor:      new(anchor),
		fingerprint: uint64(C.duanci_dictionary_fingerprint(pointer)),
		length:      int(C.duanci_dictionary_word_count(pointer)),
	}
	d.warnings = new([]string)
	for i := C.size_t(0); C.duanci_dictionary_warning(pointer, i) != nil; i++ {
		*d.warnings = append(*d.warnings, C.GoString(C.duanci_dictionary_warning(pointer, i)))
	}
	d.handle = own(d.anchor, pointer, func(pointer *C.duanci_dictionary) { C.duanci_dictionary_free(pointer) })
	return d, nil
}

// OpenDictionary maps a compiled dictionary, or reads a text one, such as jieba's or a CSV file.
func OpenDictionary(path string, flags ...OpenFlag) (*Dictionary, error) {
	cPath, err := cString(path)
	if err != nil {
		return nil, err
	}
	return newDictionary(func(out **C.duanci_dictionary, failure **C.duanci_error) C.duanci_status {
		return C.duanci_dictionary_open(cPath, combine(flags), out, failure)
	})
}

// DictionaryFromBytes copies a compiled or text dictionary from memory.
func DictionaryFromBytes(data []byte, flags ...OpenFlag) (*Dictionary, error) {
	return newDictionary(func(out **C.duanci_dictionary, failure **C.duanci_error) C.duanci_status {
		return C.go_dictionary_from_bytes(chars(view(data)), C.size_t(len(data)), combine(flags), out, failure)
	})
}

// Save writes the compiled form, which opens in constant time. The file is replaced atomically.
func (d *Dictionary) Save(path string) error {
	cPath, err := cString(path)
	if err != nil {
		return err
	}
	if err := d.handle.acquire(d); err != nil {
		return err
	}
	defer d.handle.release()
	return try(func(failure **C.duanci_error) C.duanci_status {
		return C.duanci_dictionary_save(d.handle.pointer, cPath, failure)
	})
}

// Fingerprint returns a hash of the entries.
func (d *Dictionary) Fingerprint() uint64 { return d.fingerprint }

// Len returns the number of entries.
func (d *Dictionary) Len() int { return d.length }

// Warnings returns what reading a text dictionary passed over or found doubtful, each with its line and cause.
func (d *Dictionary) Warnings() []string {
	if d.warnings == nil {
		return nil
	}
	return slices.Clone(*d.warnings)
}

// Close releases the dictionary. Segmenters and taggers that use it go on working.
func (d *Dictionary) Close() error {
	if d != nil {
		d.handle.close()
	}
	return nil
}

// An Entry is a word of at most 64 characters, and how to treat it.
type Entry struct {
	Word   string
	Tag    string // may be ""
	Force  bool   // the word wins wherever it occurs
	Forbid bool   // the word is never a token
	Split  []int  // byte offsets inside the word at which it is to be cut
}

// A Builder collects the entries of a dictionary. A later entry for a word replaces an earlier one.
type Builder struct {
	anchor *anchor
	mutex  *sync.Mutex
	handle *counted[*C.duanci_builder]
}

// NewBuilder returns an empty builder.
func NewBuilder() (*Builder, error) { return newBuilder(0) }

// NewForcingBuilder returns an empty builder that forces every word.
func NewForcingBuilder() (*Builder, error) { return newBuilder(C.DUANCI_WORD_FORCE) }

func newBuilder(flags C.uint32_t) (*Builder, error) {
	var pointer *C.duanci_builder
	err := try(func(failure **C.duanci_error) C.duanci_status { return C.duanci_builder_new(flags, &pointer, failure) })
	if err != nil {
		return nil, err
	}
	b := &Builder{anchor: new(anchor), mutex: new(sync.Mutex)}
	b.handle = own(b.anchor, pointer, func(pointer *C.duanci_builder) { C.duanci_builder_free(pointer) })
	return b, nil
}

func (b *Builder) locked(work func(*C.duanci_builder) error) error {
	if err := b.handle.acquire(b); err != nil {
		return err
	}
	defer b.handle.release()
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return work(b.handle.pointer)
}

func (b *Builder) try(call func(*C.duanci_builder, **C.duanci_error) C.duanci_status) error {
	return b.locked(func(builder *C.duanci_builder) error {
		return try(func(failure **C.duanci_error) C.duanci_status { return call(builder, failure) })
	})
}

// Add adds an entry.
func (b *Builder) Add(entry Entry) error {
	tag, err := optionalString(entry.Tag)
	if err != nil {
		return err
	}
	flags := flagIf(entry.Force, C.DUANCI_WORD_FORCE) | flagIf(entry.Forbid, C.DUANCI_WORD_FORBID)
	split := make([]C.uint32_t, len(entry.Split))
	for i, offset := range entry.Split {
		split[i] = narrow(offset)
	}
	return b.try(func(builder *C.duanci_builder, failure **C.duanci_error) C.duanci_status {
		return C.duanci_builder_add_word(builder, chars(entry.Word), C.size_t(len(entry.Word)), tag, flags,
			unsafe.SliceData(split), C.size_t(len(split)), failure)
	})
}

// Remove removes a word's entry. A word that has none is no error.
func (b *Builder) Remove(word string) error {
	return b.try(func(builder *C.duanci_builder, failure **C.duanci_error) C.duanci_status {
		return C.duanci_builder_remove_word(builder, chars(word), C.size_t(len(word)), failure)
	})
}

// AddText adds the lines of a text dictionary. The encoding is a label such as "gbk", or "" to
// detect it. If a line cannot be read, nothing is added.
func (b *Builder) AddText(data []byte, encoding string) error {
	label, err := optionalString(encoding)
	if err != nil {
		return err
	}
	return b.try(func(builder *C.duanci_builder, failure **C.duanci_error) C.duanci_status {
		return C.go_builder_add_text(builder, chars(view(data)), C.size_t(len(data)), label, failure)
	})
}

// AddFile is like AddText, from a file.
func (b *Builder) AddFile(path, encoding string) error {
	cPath, err := cString(path)
	if err != nil {
		return err
	}
	label, err := optionalString(encoding)
	if err != nil {
		return err
	}
	return b.try(func(builder *C.duanci_builder, failure **C.duanci_error) C.duanci_status {
		return C.duanci_builder_add_file(builder, cPath, label, failure)
	})
}

// Build returns the dictionary of the entries so far. The builder can go on afterwards.
func (b *Builder) Build() (d *Dictionary, err error) {
	err = b.locked(func(builder *C.duanci_builder) error {
		d, err = newDictionary(func(out **C.duanci_dictionary, failure **C.duanci_error) C.duanci_status {
			return C.duanci_builder_build(builder, out, failure)
		})
		return err
	})
	return d, err
}

// Close releases the builder.
func (b *Builder) Close() error {
	if b != nil {
		b.handle.close()
	}
	return nil
}
