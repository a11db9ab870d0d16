package duanci

// #include <duanci.h>
import "C"

// A Mode says which words are tokens.
type Mode uint32

const (
	Default Mode = C.DUANCI_MODE_DEFAULT // the model's words, which tile the text
	Fine    Mode = C.DUANCI_MODE_FINE    // the smallest sensible words, with no overlap
	Search  Mode = C.DUANCI_MODE_SEARCH  // both, and the other words that a query might ask for; not for a tagger
)

// Offsets is the unit of [Token.Span].
type Offsets uint32

const (
	NoOffsets Offsets = C.DUANCI_OFFSETS_NONE
	Runes     Offsets = C.DUANCI_OFFSETS_CHARACTERS // each invalid byte counts as one
	UTF16     Offsets = C.DUANCI_OFFSETS_UTF16
)

// A Backend is an instruction set. All give the same tokens.
type Backend uint32

const (
	Fastest  Backend = C.DUANCI_BACKEND_AUTO
	Scalar   Backend = C.DUANCI_BACKEND_SCALAR
	Portable Backend = C.DUANCI_BACKEND_PORTABLE // SSE2 or NEON
	AVX2     Backend = C.DUANCI_BACKEND_AVX2
	AVX512   Backend = C.DUANCI_BACKEND_AVX512
)

// An Option is a setting of a segmenter, tagger, extractor or searcher.
type Option func(*settings)

type settings struct {
	model        *Model
	hasModel     bool
	dictionaries []*Dictionary
	options      C.duanci_options
}

func settingsOf(options []Option) (s settings) {
	for _, option := range options {
		option(&s)
	}
	return s
}

// WithModel uses a model other than the built-in one.
func WithModel(model *Model) Option {
	return func(s *settings) { s.model, s.hasModel = model, true }
}

// WithDictionaries adds user dictionaries. Where several have a word, the last one's entry counts.
func WithDictionaries(dictionaries ...*Dictionary) Option {
	return func(s *settings) { s.dictionaries = append(s.dictionaries, dictionaries...) }
}

// WithMode sets the mode.
func WithMode(mode Mode) Option {
	return func(s *settings) { s.options.mode = C.uint32_t(mode) }
}

// WithOffsets fills in each token's Span, in the given unit.
func WithOffsets(offsets Offsets) Option {
	return func(s *settings) { s.options.offsets = C.uint32_t(offsets) }
}

// WithBackend sets the instruction set.
func WithBackend(backend Backend) Option {
	return func(s *settings) { s.options.backend = C.uint32_t(backend) }
}

// DropSpace leaves out white space.
func DropSpace() Option { return withFlag(C.DUANCI_DROP_SPACE) }

// DropPunctuation leaves out punctuation.
func DropPunctuation() Option { return withFlag(C.DUANCI_DROP_PUNCTUATION) }

// Consistent joins words that spell a word of three or more characters found elsewhere in the text.
func Consistent() Option { return withFlag(C.DUANCI_CONSISTENT) }

// UniversalTags makes a tagger give Universal POS tags.
func UniversalTags() Option { return withFlag(C.DUANCI_UNIVERSAL_TAGS) }

// JoinNames makes a tagger join a surname and the given name after it.
func JoinNames() Option { return withFlag(C.DUANCI_JOIN_NAMES) }

func withFlag(flag C.uint32_t) Option {
	return func(s *settings) { s.options.flags |= flag }
}
