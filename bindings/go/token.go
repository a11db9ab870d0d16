package duanci

// #include <duanci.h>
import "C"

import (
	"iter"
	"slices"
	"strconv"
	"sync"
	"unsafe"
)

// A Kind says what a token is made of.
type Kind uint8

const (
	KindWord        Kind = C.DUANCI_KIND_WORD        // Han characters, perhaps with others among them
	KindNumber      Kind = C.DUANCI_KIND_NUMBER      // digits, with their separators and percent sign
	KindLatin       Kind = C.DUANCI_KIND_LATIN       // a word in Latin or any other alphabet
	KindPunctuation Kind = C.DUANCI_KIND_PUNCTUATION // punctuation and symbols
	KindSpace       Kind = C.DUANCI_KIND_SPACE       // white space and control characters
	KindURL         Kind = C.DUANCI_KIND_URL         // a URL or an e-mail address
	KindEmoji       Kind = C.DUANCI_KIND_EMOJI       // one emoji
	KindInvalid     Kind = C.DUANCI_KIND_INVALID     // bytes that are not UTF-8
)

func (k Kind) String() string {
	names := [...]string{"word", "number", "latin", "punctuation", "space", "url", "emoji", "invalid"}
	if int(k) < len(names) {
		return names[k]
	}
	return "kind " + strconv.Itoa(int(k))
}

// A Span is a half-open range.
type Span struct{ Start, End uint32 }

// A Token is a piece of the input. Starts and positions never decrease from one token to the next.
type Token struct {
	Text           string // input[Start:End]
	Start, End     uint32 // in bytes
	Position       uint32 // counted from 0; in Search mode, the fine tokens carry the positions
	Kind           Kind
	PositionLength uint8 // how many positions the token covers; only Search mode gives more than 1
	Span           Span  // in the unit of WithOffsets; zero without that option, and in N-best lists
}

// A TaggedToken is a token with its part of speech.
type TaggedToken struct {
	Token
	Tag string
}

// A RawToken is a token as the C library lays it out. It holds no pointer.
type RawToken struct {
	Start, End     uint32
	Position       uint32
	Kind           Kind
	PositionLength uint8
	Tag            uint16 // an index into [Tagger.Tags], or NoTag
}

// NoTag is the Tag of a segmenter's RawToken.
const NoTag = C.DUANCI_NO_TAG

// These fail to compile if the sizes differ.
var (
	_ [unsafe.Sizeof(RawToken{})]byte = [C.sizeof_duanci_token]byte{}
	_ [unsafe.Sizeof(RawToken{})]byte = [unsafe.Offsetof(Token{}.Span) - unsafe.Offsetof(Token{}.Start)]byte{}
)

// An Analysis is an entry of an N-best list. Higher scores are better, and compare within one list only.
type Analysis[T Token | TaggedToken] struct {
	Tokens []T
	Score  int64
}

// found is a result in a worker's C memory, which lasts while the worker is held.
type found struct {
	tokens []RawToken
	spans  []Span // one for each token, or none
}

func rawTokens(tokens *C.duanci_token, count C.size_t) []RawToken {
	return unsafe.Slice((*RawToken)(unsafe.Pointer(tokens)), count)
}

func (f found) slice(from, to int) found {
	if len(f.spans) == 0 {
		return found{tokens: f.tokens[from:to]}
	}
	return found{f.tokens[from:to], f.spans[from:to]}
}

// set is most of what Go adds to the time of C, so it is four stores. A Token's fields from Start
// on lie as a RawToken's do, with padding in the place of the tag.
func (t *Token) set(text string, raw *RawToken) {
	t.Text = text[raw.Start:raw.End]
	*(*[4]uint32)(unsafe.Pointer(&t.Start)) = *(*[4]uint32)(unsafe.Pointer(raw))
	t.Span = Span{}
}

// extend lengthens dst by count, and also returns the new part.
func extend[T any](dst []T, count int) (all, added []T) {
	all = slices.Grow(dst, count)[:len(dst)+count]
	return all, all[len(dst):]
}

func appendTokens(dst []Token, text string, f found) []Token {
	dst, added := extend(dst, len(f.tokens))
	for i := range added {
		added[i].set(text, &f.tokens[i])
	}
	for i, span := range f.spans {
		added[i].Span = span
	}
	return dst
}

func (w *worker) appendTagged(dst []TaggedToken, text string, f found) []TaggedToken {
	dst, added := extend(dst, len(f.tokens))
	for i := range added {
		added[i].set(text, &f.tokens[i])
		added[i].Tag = ""
		if tag := int(f.tokens[i].Tag); tag < len(w.pool.tags) {
			added[i].Tag = w.pool.tags[tag]
		}
	}
	for i, span := range f.spans {
		added[i].Span = span
	}
	return dst
}

// takeAnalyses converts a C list, and frees it.
func takeAnalyses[T Token | TaggedToken](list *C.duanci_analyses, text string, add func([]T, string, found) []T) []Analysis[T] {
	defer C.duanci_analyses_free(list)
	analyses := make([]Analysis[T], C.duanci_analyses_count(list))
	for rank := range analyses {
		var tokens *C.duanci_token
		var count C.size_t
		var score C.int64_t
		// This cannot fail, as the rank is in range.
		C.duanci_analyses_get(list, C.size_t(rank), &tokens, &count, &score)
		analyses[rank] = Analysis[T]{add(nil, text, found{tokens: rawTokens(tokens, count)}), int64(score)}
	}
	return analyses
}

// iterate yields from a buffer and holds no worker meanwhile, so a loop's body may call anything.
func iterate[T any](buffers *sync.Pool, text string, add func([]T, string) ([]T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		buffer, _ := buffers.Get().(*[]T)
		if buffer == nil {
			buffer = new([]T)
		}
		tokens, err := add((*buffer)[:0], text)
		if err != nil {
			yield(*new(T), err)
		}
		for _, token := range tokens {
			if !yield(token, nil) {
				break
			}
		}
		clear(tokens) // lets go of the text
		// A buffer that a large text once needed would otherwise serve small ones for ever.
		if cap(tokens) <= max(1<<14, 4*len(tokens)) {
			*buffer = tokens
			buffers.Put(buffer)
		}
	}
}
