package main

import (
	"iter"
	"time"

	. "duanci.example/duanci"
)

// Release 2's exported names. This file compiles only while each is there with its type.
var (
	_ func([]byte, string) ([]byte, error)                                             = AppendNormalized
	_ func(string) (string, error)                                                     = Normalize
	_ func() int                                                                       = TermsRevision
	_ func() string                                                                    = Version
	_ func() (*Builder, error)                                                         = NewBuilder
	_ func() (*Builder, error)                                                         = NewForcingBuilder
	_ func(*Builder, Entry) error                                                      = (*Builder).Add
	_ func(*Builder, string, string) error                                             = (*Builder).AddFile
	_ func(*Builder, []byte, string) error                                             = (*Builder).AddText
	_ func(*Builder) (*Dictionary, error)                                              = (*Builder).Build
	_ func(*Builder) error                                                             = (*Builder).Close
	_ func(*Builder, string) error                                                     = (*Builder).Remove
	_ func([]byte, ...OpenFlag) (*Dictionary, error)                                   = DictionaryFromBytes
	_ func(string, ...OpenFlag) (*Dictionary, error)                                   = OpenDictionary
	_ func(*Dictionary) error                                                          = (*Dictionary).Close
	_ func(*Dictionary) uint64                                                         = (*Dictionary).Fingerprint
	_ func(*Dictionary) int                                                            = (*Dictionary).Len
	_ func(*Dictionary, string) error                                                  = (*Dictionary).Save
	_ func(*Dictionary) []string                                                       = (*Dictionary).Warnings
	_ func(*Error) string                                                              = (*Error).Error
	_ func(*Error) error                                                               = (*Error).Unwrap
	_ func(KeywordSettings, ...Option) (*Extractor, error)                             = NewExtractor
	_ func(*Extractor) error                                                           = (*Extractor).Close
	_ func(*Extractor, string, int) ([]Keyword, error)                                 = (*Extractor).Keywords
	_ func(*Extractor, ...*Dictionary) error                                           = (*Extractor).SetDictionaries
	_ func(Kind) string                                                                = Kind.String
	_ func() (*Model, error)                                                           = BuiltinModel
	_ func([]byte, ...OpenFlag) (*Model, error)                                        = ModelFromBytes
	_ func(string, ...OpenFlag) (*Model, error)                                        = OpenModel
	_ func(*Model) error                                                               = (*Model).Close
	_ func(*Model) uint64                                                              = (*Model).Fingerprint
	_ func() Option                                                                    = Consistent
	_ func() Option                                                                    = DropPunctuation
	_ func() Option                                                                    = DropSpace
	_ func() Option                                                                    = JoinNames
	_ func() Option                                                                    = UniversalTags
	_ func(Backend) Option                                                             = WithBackend
	_ func(...*Dictionary) Option                                                      = WithDictionaries
	_ func(Mode) Option                                                                = WithMode
	_ func(*Model) Option                                                              = WithModel
	_ func(Offsets) Option                                                             = WithOffsets
	_ func([]string, ...Option) (*Rarities, error)                                     = CountRarities
	_ func(string) (*Rarities, error)                                                  = OpenRarities
	_ func(*Rarities, string) error                                                    = (*Rarities).Save
	_ func(WordLists, ...Option) (*Searcher, error)                                    = NewSearcher
	_ func(*Searcher) error                                                            = (*Searcher).Close
	_ func(*Searcher, string, Form) (Plan, error)                                      = (*Searcher).Plan
	_ func(*Searcher, ...*Dictionary) error                                            = (*Searcher).SetDictionaries
	_ func(*Searcher, string, []Hit) error                                             = (*Searcher).Weigh
	_ func(...Option) (*Segmenter, error)                                              = NewSegmenter
	_ func(*Segmenter, string) iter.Seq2[Token, error]                                 = (*Segmenter).All
	_ func(*Segmenter, []Token, string) ([]Token, error)                               = (*Segmenter).Append
	_ func(*Segmenter, []Token, []int, string, []int) ([]Token, []int, error)          = (*Segmenter).AppendBatch
	_ func(*Segmenter, []RawToken, []byte) ([]RawToken, error)                         = (*Segmenter).AppendRaw
	_ func(*Segmenter, []string, string) ([]string, error)                             = (*Segmenter).AppendWords
	_ func(*Segmenter) error                                                           = (*Segmenter).Close
	_ func(*Segmenter) uint64                                                          = (*Segmenter).Fingerprint
	_ func(*Segmenter, string, int) ([]Analysis[Token], error)                         = (*Segmenter).NBest
	_ func(*Segmenter, string) ([]Token, error)                                        = (*Segmenter).Segment
	_ func(*Segmenter, ...*Dictionary) error                                           = (*Segmenter).SetDictionaries
	_ func(*Segmenter, string, Request) ([]Token, error)                               = (*Segmenter).Solve
	_ func(*Segmenter, string) ([]string, error)                                       = (*Segmenter).Words
	_ func(Status) string                                                              = Status.Error
	_ func(...Option) (*Tagger, error)                                                 = NewTagger
	_ func(*Tagger, string) iter.Seq2[TaggedToken, error]                              = (*Tagger).All
	_ func(*Tagger, []TaggedToken, string) ([]TaggedToken, error)                      = (*Tagger).Append
	_ func(*Tagger, []TaggedToken, []int, string, []int) ([]TaggedToken, []int, error) = (*Tagger).AppendBatch
	_ func(*Tagger, []RawToken, []byte) ([]RawToken, error)                            = (*Tagger).AppendRaw
	_ func(*Tagger, []Word) ([]string, error)                                          = (*Tagger).Chunk
	_ func(*Tagger) []string                                                           = (*Tagger).ChunkLabels
	_ func(*Tagger) error                                                              = (*Tagger).Close
	_ func(*Tagger) uint64                                                             = (*Tagger).Fingerprint
	_ func(*Tagger, string, int) ([]Analysis[TaggedToken], error)                      = (*Tagger).NBest
	_ func(*Tagger, []Word, int) ([]Analysis[TaggedToken], error)                      = (*Tagger).NBestWords
	_ func(*Tagger, ...*Dictionary) error                                              = (*Tagger).SetDictionaries
	_ func(*Tagger, string) ([]TaggedToken, error)                                     = (*Tagger).Tag
	_ func(*Tagger, []Word) ([]TaggedToken, error)                                     = (*Tagger).TagWords
	_ func(*Tagger) []string                                                           = (*Tagger).Tags
	_ func([]Term, string, Indexing) ([]Term, error)                                   = AppendTerms
	_ func(string, Indexing) ([]Term, error)                                           = Terms
)

var (
	_ []Token       = Analysis[Token]{}.Tokens
	_ int64         = Analysis[Token]{}.Score
	_ string        = Entry{}.Word
	_ string        = Entry{}.Tag
	_ bool          = Entry{}.Force
	_ bool          = Entry{}.Forbid
	_ []int         = Entry{}.Split
	_ Status        = Error{}.Status
	_ string        = Error{}.Message
	_ uint32        = Hit{}.Position
	_ uint32        = Hit{}.Length
	_ float32       = Hit{}.Weight
	_ string        = Keyword{}.Text
	_ float64       = Keyword{}.Weight
	_ string        = Keyword{}.Tag
	_ []Span        = Keyword{}.Spans
	_ KeywordMethod = KeywordSettings{}.Method
	_ []string      = KeywordSettings{}.StopWords
	_ bool          = KeywordSettings{}.KeepCommonWords
	_ []string      = KeywordSettings{}.Tags
	_ *Rarities     = KeywordSettings{}.Rarities
	_ int           = KeywordSettings{}.Window
	_ []string      = Phrase{}.Terms
	_ bool          = Phrase{}.IsPrefix
	_ [][]Phrase    = Plan{}.Clauses
	_ bool          = Plan{}.NeedsAll
	_ []Phrase      = Plan{}.Hints
	_ uint32        = RawToken{}.Start
	_ uint32        = RawToken{}.End
	_ uint32        = RawToken{}.Position
	_ Kind          = RawToken{}.Kind
	_ uint8         = RawToken{}.PositionLength
	_ uint16        = RawToken{}.Tag
	_ []Span        = Request{}.Words
	_ []Span        = Request{}.NotWords
	_ []string      = Request{}.Alike
	_ int           = Request{}.MinWords
	_ int           = Request{}.MaxWords
	_ Solver        = Request{}.Solver
	_ time.Duration = Request{}.TimeLimit
	_ uint32        = Span{}.Start
	_ uint32        = Span{}.End
	_ string        = TaggedToken{}.Tag
	_ string        = Term{}.Text
	_ uint32        = Term{}.Start
	_ uint32        = Term{}.End
	_ uint32        = Term{}.Position
	_ bool          = Term{}.IsAlternative
	_ string        = Token{}.Text
	_ uint32        = Token{}.Start
	_ uint32        = Token{}.End
	_ uint32        = Token{}.Position
	_ Kind          = Token{}.Kind
	_ uint8         = Token{}.PositionLength
	_ Span          = Token{}.Span
	_ string        = Word{}.Text
	_ string        = Word{}.Tag
	_ []byte        = WordLists{}.StopWords
	_ []byte        = WordLists{}.Synonyms
)

var (
	_ = []Backend{Fastest, Scalar, Portable, AVX2, AVX512}
	_ = []Form{FormAll, FormAny, FormPhrase, FormPrefix}
	_ = []Indexing{PlainTerms, WithPinyin}
	_ = []KeywordMethod{NounPhrases, TFIDF, TextRank}
	_ = []Kind{KindWord, KindNumber, KindLatin, KindPunctuation, KindSpace, KindURL, KindEmoji, KindInvalid}
	_ = []Mode{Default, Fine, Search}
	_ = []Offsets{NoOffsets, Runes, UTF16}
	_ = []OpenFlag{Copy, Verify, Borrow, Populate, Lenient, IgnoreCounts}
	_ = []Solver{AnySolver, Lattice, HiGHS}
	_ = []Status{ErrClosed, ErrArgument, ErrIO, ErrDamaged, ErrUnsupported, ErrTooLarge, ErrSyntax, ErrEncoding,
		ErrImpossible, ErrTimeLimit, ErrMemory, ErrInternal}
	_ uint16 = NoTag
	_ Token  = TaggedToken{}.Token
)
