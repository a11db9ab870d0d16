package duanci

/*
#cgo noescape go_terms
#cgo nocallback go_terms
#include <duanci.h>
#include <string.h>

typedef struct {
	uint32_t length, start, end, position, is_alternative;
} go_term;

// What the terms of a text take.
typedef struct {
	size_t terms, bytes;
	duanci_status status;
} go_sizes;

typedef struct {
	go_term *terms;
	char *bytes;
	go_sizes room, needed;
} go_sink;

static int32_t go_keep_term(void *pointer, const duanci_term *term) {
	go_sink *sink = pointer;
	if (sink->needed.terms < sink->room.terms && sink->needed.bytes + term->length <= sink->room.bytes) {
		sink->terms[sink->needed.terms] = (go_term){term->length, term->start, term->end, term->position, term->is_alternative};
		memcpy(sink->bytes + sink->needed.bytes, term->text, term->length);
	}
	sink->needed.terms++;
	sink->needed.bytes += term->length;
	return 0;
}

// Collects in C, since a callback into Go for each term would cost more than finding it.
static go_sizes go_terms(const char *text, size_t length, uint32_t flags, go_term *terms, char *bytes, go_sizes room) {
	go_sink sink = {terms, bytes, room, {0, 0, DUANCI_OK}};
	duanci_status status = duanci_terms(text, length, flags, go_keep_term, &sink);
	sink.needed.status = status;
	return sink.needed;
}
*/
import "C"

import "unsafe"

// Indexing says which terms an index holds. The values may be ORed.
type Indexing uint32

const (
	PlainTerms Indexing = 0                     // the terms of revision 1
	Pairs      Indexing = C.DUANCI_INDEX_PAIRS  // those of revision 2, with a pair at each Han character; choose it for a new index
	WithPinyin Indexing = C.DUANCI_INDEX_PINYIN // the common readings of each Han character
)

// A Term is one term of a text, for a search index.
type Term struct {
	Text          string // what to index
	Start, End    uint32 // its bytes in the text; a pair has its first character's
	Position      uint32 // counted from 0, with no holes
	IsAlternative bool   // an earlier term has the same position
}

// TermsRevision returns the revision of [PlainTerms]. An index needs no rebuild while it stays the same.
func TermsRevision() int { return int(C.duanci_terms_revision()) }

// Terms returns the terms of text. They depend on no model and no dictionary, and a [Searcher] plans
// queries for them.
func Terms(text string, indexing Indexing) ([]Term, error) { return AppendTerms(nil, text, indexing) }

// AppendTerms appends the terms of text to dst.
func AppendTerms(dst []Term, text string, indexing Indexing) ([]Term, error) {
	room := C.go_sizes{terms: C.size_t(len(text)/2 + 4), bytes: C.size_t(len(text) + 16)}
	if indexing&Pairs != 0 {
		room.bytes *= 2
	}
	if indexing&WithPinyin != 0 {
		room.terms, room.bytes = 3*room.terms, room.bytes+3*C.size_t(len(text))
	}
	for {
		raw, bytes := make([]C.go_term, room.terms), make([]byte, room.bytes)
		needed := C.go_terms(chars(text), C.size_t(len(text)), C.uint32_t(indexing), unsafe.SliceData(raw), chars(view(bytes)), room)
		if needed.status != C.DUANCI_OK {
			return dst, Status(needed.status)
		}
		if needed.terms > room.terms || needed.bytes > room.bytes {
			room = needed
			continue
		}
		// Nothing writes to the bytes again, so they can be the terms' strings.
		rest := view(bytes)
		dst, added := extend(dst, int(needed.terms))
		for i, term := range raw[:needed.terms] {
			added[i] = Term{rest[:term.length], uint32(term.start), uint32(term.end), uint32(term.position), term.is_alternative != 0}
			rest = rest[term.length:]
		}
		return dst, nil
	}
}
