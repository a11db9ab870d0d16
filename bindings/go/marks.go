package duanci

// #include <duanci.h>
import "C"

import (
	"slices"
	"unsafe"
)

// An Excerpt is a stretch of a text, with the marks in it. All count from the start of the whole text.
type Excerpt struct {
	Range Span   // it never starts or ends inside a match
	Marks []Span // in order, with those that touch joined
	Words int    // how many of the query's words it shows, for choosing among a row's fields
}

// Markup says how to write an excerpt.
type Markup struct {
	Open, Close string // what goes around a mark
	Ellipsis    string // what stands for text that is left out
	HTML        bool   // escape the text, but not the three strings
}

// Marks returns the bytes of text that hold what was typed.
func (q *Query) Marks(text string) ([]Span, error) {
	excerpt, err := q.Excerpt(text, 0, NoOffsets)
	return excerpt.Marks, err
}

// Excerpt returns the stretch of about size positions that shows most of the query, or with a size of 0
// the whole text. A Han character, a Latin word and a punctuation mark are one position each. It counts
// in the given unit, or with [NoOffsets] in bytes.
func (q *Query) Excerpt(text string, size int, unit Offsets) (excerpt Excerpt, err error) {
	if size < 0 || !slices.Contains([]Offsets{NoOffsets, Runes, UTF16}, unit) {
		return excerpt, &Error{ErrArgument, "an excerpt needs a size of 0 or more, and a known unit"}
	}
	flags := flagIf(unit == Runes, C.DUANCI_MARK_CHARS) | flagIf(unit == UTF16, C.DUANCI_MARK_UTF16)
	err = q.use(func(plan *C.duanci_plan) C.duanci_status {
		var out C.duanci_excerpt
		status := C.duanci_plan_mark(plan, chars(text), C.size_t(len(text)), nil, 0, narrow(size), flags, &out)
		marks := slices.Clone(unsafe.Slice((*Span)(unsafe.Pointer(out.marks)), out.mark_count))
		excerpt = Excerpt{Span{uint32(out._range.start), uint32(out._range.end)}, marks, int(out.words)}
		return status
	})
	return excerpt, err
}

// Highlight writes that excerpt with its marks.
func (q *Query) Highlight(text string, size int, markup Markup) (written string, err error) {
	if size < 0 {
		return "", &Error{ErrArgument, "an excerpt needs a size of 0 or more"}
	}
	var strings [3]*C.char
	for i, own := range []string{markup.Open, markup.Close, markup.Ellipsis} {
		if strings[i], err = optionalString(own); err != nil {
			return "", &Error{ErrArgument, "the markup has a NUL byte"}
		}
	}
	err = q.use(func(plan *C.duanci_plan) C.duanci_status {
		var excerpt C.duanci_excerpt
		if status := C.duanci_plan_mark(plan, chars(text), C.size_t(len(text)), nil, 0, narrow(size), 0, &excerpt); status != C.DUANCI_OK {
			return status
		}
		var out *C.char
		var length C.size_t
		flags := flagIf(markup.HTML, C.DUANCI_MARK_HTML)
		status := C.duanci_plan_render(plan, chars(text), C.size_t(len(text)), strings[0], strings[1], strings[2], flags, &out, &length)
		written = string(unsafe.Slice((*byte)(unsafe.Pointer(out)), length))
		return status
	})
	return written, err
}
