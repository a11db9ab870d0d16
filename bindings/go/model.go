package duanci

/*
#include <duanci.h>

// For a `void *`, cgo checks the whole Go object around the bytes, and panics if that holds a pointer.
static duanci_status go_model_from_bytes(const char *bytes, size_t length, uint32_t flags, duanci_model **out, duanci_error **error) {
	return duanci_model_from_bytes(bytes, length, flags, out, error);
}
*/
import "C"

import "runtime"

// An OpenFlag changes how a model or a dictionary is opened.
type OpenFlag uint32

const (
	// Copy reads a file into memory, so that later changes to it do not matter.
	Copy OpenFlag = C.DUANCI_OPEN_COPY
	// Verify reads the whole file and compares it with its checksum.
	Verify OpenFlag = C.DUANCI_OPEN_VERIFY
	// Borrow makes ModelFromBytes use the bytes in place. They must be aligned to 8, and never change.
	Borrow OpenFlag = C.DUANCI_OPEN_BORROW
	// Populate pages a mapped file in at once, so that no later call waits for the disk.
	Populate OpenFlag = C.DUANCI_OPEN_POPULATE
	// Lenient goes on past a bad line of a text dictionary. See [Dictionary.Warnings].
	Lenient OpenFlag = C.DUANCI_READ_LENIENT
	// IgnoreCounts makes a word whose count is 0 a plain word, and not a forbidden one.
	IgnoreCounts OpenFlag = C.DUANCI_READ_IGNORE_COUNTS
)

func combine(flags []OpenFlag) (all C.uint32_t) {
	for _, flag := range flags {
		all |= C.uint32_t(flag)
	}
	return all
}

// A Model is an immutable model.
type Model struct {
	anchor      *anchor
	handle      *counted[*C.duanci_model]
	fingerprint uint64
}

// newModel unpins the pinner when the model is freed, which is after every handle made from it.
func newModel(pinner *runtime.Pinner, open func(**C.duanci_model, **C.duanci_error) C.duanci_status) (*Model, error) {
	var pointer *C.duanci_model
	free := func(pointer *C.duanci_model) {
		C.duanci_model_free(pointer)
		pinner.Unpin()
	}
	if err := try(func(failure **C.duanci_error) C.duanci_status { return open(&pointer, failure) }); err != nil {
		pinner.Unpin()
		return nil, err
	}
	m := &Model{anchor: new(anchor), fingerprint: uint64(C.duanci_model_fingerprint(pointer))}
	m.handle = own(m.anchor, pointer, free)
	return m, nil
}

// BuiltinModel returns the model that is embedded in the library.
func BuiltinModel() (*Model, error) {
	return newModel(new(runtime.Pinner), func(out **C.duanci_model, failure **C.duanci_error) C.duanci_status {
		return C.duanci_model_builtin(out, failure)
	})
}

// OpenModel maps a model file. Unless Copy is given, replace the file by a rename only:
// truncating or rewriting it can kill the process.
func OpenModel(path string, flags ...OpenFlag) (*Model, error) {
	cPath, err := cString(path)
	if err != nil {
		return nil, err
	}
	return newModel(new(runtime.Pinner), func(out **C.duanci_model, failure **C.duanci_error) C.duanci_status {
		return C.duanci_model_open(cPath, combine(flags), out, failure)
	})
}

// ModelFromBytes copies a model from memory, or with Borrow uses it in place.
func ModelFromBytes(data []byte, flags ...OpenFlag) (*Model, error) {
	pinner := new(runtime.Pinner)
	if combine(flags)&C.DUANCI_OPEN_BORROW != 0 && len(data) > 0 {
		pinner.Pin(&data[0])
	}
	return newModel(pinner, func(out **C.duanci_model, failure **C.duanci_error) C.duanci_status {
		return C.go_model_from_bytes(chars(view(data)), C.size_t(len(data)), combine(flags), out, failure)
	})
}

// Fingerprint returns a hash of the model's content.
func (m *Model) Fingerprint() uint64 { return m.fingerprint }

// Close releases the model. Segmenters and taggers made from it go on working.
func (m *Model) Close() error {
	if m != nil {
		m.handle.close()
	}
	return nil
}
