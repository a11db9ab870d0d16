package duanci

/*
#cgo noescape duanci_normalize
#cgo nocallback duanci_normalize
#include <duanci.h>
*/
import "C"

import (
	"slices"
	"strings"
	"unsafe"
)

// Version returns the C library's version, such as "0.3.0".
func Version() string { return C.GoString(C.duanci_version()) }

// Normalize returns the normal form of a token or any text: narrow, lower case and simplified.
func Normalize(text string) (string, error) {
	normal, err := AppendNormalized(nil, text)
	return string(normal), err
}

// AppendNormalized appends the normal form of text to dst.
func AppendNormalized(dst []byte, text string) ([]byte, error) {
	for needed := len(text); ; {
		dst = slices.Grow(dst, needed)
		spare := dst[len(dst):cap(dst)]
		var written C.size_t
		status := C.duanci_normalize(chars(text), C.size_t(len(text)), chars(view(spare)), C.size_t(len(spare)), &written)
		switch status {
		case C.DUANCI_OK:
			return dst[:len(dst)+int(written)], nil
		case C.DUANCI_ERROR_BUFFER:
			needed = int(written)
		default:
			return dst, Status(status)
		}
	}
}

// A Status is a kind of failure. Test for one with errors.Is.
type Status int32

// The kinds of failure. All but ErrClosed are the C library's.
const (
	ErrClosed      Status = -1                         // the value was closed, or never opened
	ErrArgument    Status = C.DUANCI_ERROR_ARGUMENT    // an argument is out of range
	ErrIO          Status = C.DUANCI_ERROR_IO          // a file could not be read or written
	ErrDamaged     Status = C.DUANCI_ERROR_DAMAGED     // a model or compiled dictionary is damaged, or is not one
	ErrUnsupported Status = C.DUANCI_ERROR_UNSUPPORTED // the model, build or processor lacks what was asked for
	ErrTooLarge    Status = C.DUANCI_ERROR_TOO_LARGE   // the input is beyond a stated limit
	ErrSyntax      Status = C.DUANCI_ERROR_SYNTAX      // a line of a dictionary cannot be read
	ErrEncoding    Status = C.DUANCI_ERROR_ENCODING    // a dictionary's encoding cannot be told
	ErrImpossible  Status = C.DUANCI_ERROR_IMPOSSIBLE  // no segmentation meets the request
	ErrTimeLimit   Status = C.DUANCI_ERROR_TIME_LIMIT  // the solver ran out of time
	ErrMemory      Status = C.DUANCI_ERROR_MEMORY      // memory ran out; the value is still usable
	ErrInternal    Status = C.DUANCI_ERROR_INTERNAL    // a bug in the library
)

func (s Status) Error() string {
	if s == ErrClosed {
		return "duanci: use after Close"
	}
	return "duanci: " + C.GoString(C.duanci_status_name(C.duanci_status(s)))
}

// An Error is a Status with a message that names the cause.
type Error struct {
	Status  Status
	Message string
}

func (e *Error) Error() string { return "duanci: " + e.Message }

// Unwrap returns the Status.
func (e *Error) Unwrap() error { return e.Status }

// try runs a C call that has an error out-parameter.
func try(call func(failure **C.duanci_error) C.duanci_status) error {
	var failure *C.duanci_error
	status := call(&failure)
	if status == C.DUANCI_OK {
		return nil
	}
	defer C.duanci_error_free(failure)
	return &Error{Status(status), C.GoString(C.duanci_error_message(failure))}
}

// chars points at the bytes of text, with no copy and no closing NUL.
func chars(text string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(text))) }

// view must not outlive the call that it is made for.
func view(bytes []byte) string { return unsafe.String(unsafe.SliceData(bytes), len(bytes)) }

// cString copies text to Go memory, with a closing NUL.
func cString(text string) (*C.char, error) {
	if strings.IndexByte(text, 0) >= 0 {
		return nil, &Error{ErrArgument, "a path, tag or label has a NUL byte"}
	}
	return chars(text + "\x00"), nil
}

// optionalString is cString, with NULL for "".
func optionalString(text string) (*C.char, error) {
	if text == "" {
		return nil, nil
	}
	return cString(text)
}

// narrow turns what uint32 cannot hold into a value that the library refuses as an offset.
func narrow(value int) C.uint32_t { return C.uint32_t(min(uint64(value), 1<<32-1)) }

func flagIf(isSet bool, flag C.uint32_t) C.uint32_t {
	if isSet {
		return flag
	}
	return 0
}
