package duanci

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"
	"unsafe"
)

const sentence = "我们喜欢北京"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func second[T any](_ T, err error) error { return err }

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func is(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got the error %v, want %v", err, want)
	}
}

func texts(tokens []Token) string {
	var words []string
	for _, token := range tokens {
		words = append(words, token.Text)
	}
	return strings.Join(words, " ")
}

func tagged(tokens []TaggedToken) string {
	var words []string
	for _, token := range tokens {
		words = append(words, token.Text+"/"+token.Tag)
	}
	return strings.Join(words, " ")
}

func testFile(t *testing.T, name string) string {
	directory := os.Getenv("DUANCI_TEST_MODELS")
	if directory == "" {
		t.Skip("needs the models that `make test-hosts` trains")
	}
	return filepath.Join(directory, name)
}

func testModel(t *testing.T, name string) Option {
	return WithModel(must(OpenModel(testFile(t, name+".duanci"), Verify)))
}

func TestTokensAreSubstringsThatTile(t *testing.T) {
	text := strings.Repeat("我们喜欢北京，iPhone 12 \xff\x00😀 a@b.cn\xe4", 300)
	s := must(NewSegmenter())
	tokens, raw, end := must(s.Segment(text)), must(s.AppendRaw(nil, []byte(text))), uint32(0)
	for i, token := range tokens {
		if token.Start != end || unsafe.StringData(token.Text) != unsafe.StringData(text[end:]) {
			t.Fatalf("token %d is %v", i, token)
		}
		equal(t, raw[i], RawToken{token.Start, token.End, uint32(i), token.Kind, 1, NoTag})
		end = token.End
	}
	equal(t, int(end), len(text))
	equal(t, tokens[len(tokens)-1].Kind, KindInvalid)
	equal(t, strings.Join(must(s.Words(text)), " "), texts(tokens))
	equal(t, must(must(NewSegmenter(WithBackend(Scalar))).Segment(text)), tokens)
	equal(t, len(must(s.Segment(""))), 0)
	equal(t, texts(must(s.Append(tokens[:1], "北京"))), "我们 北京")
}

func TestOptions(t *testing.T) {
	s := must(NewSegmenter(WithOffsets(UTF16), DropSpace()))
	tokens := must(s.Segment("😀 北京"))
	equal(t, tokens[1].Span, Span{3, 5})
	equal(t, must(must(NewSegmenter()).Append(tokens[:0], "北京"))[0].Span, Span{})
	equal(t, must(must(NewTagger(WithOffsets(Runes))).Tag("😀北京"))[1].Span, Span{1, 3})
	equal(t, must(must(NewSegmenter(WithMode(Search))).Segment("清华大学"))[0].PositionLength > 1, true)
	equal(t, tagged(must(must(NewTagger(UniversalTags())).Tag("我们"))), "我们/PRON")
	equal(t, must(NewSegmenter(Consistent())).Fingerprint() == must(NewSegmenter()).Fingerprint(), false)
	equal(t, must(NewTagger(JoinNames())).Fingerprint() == must(NewTagger()).Fingerprint(), false)
	is(t, second(NewSegmenter(WithMode(9))), ErrArgument)
	is(t, second(NewTagger(WithMode(Search))), ErrArgument)
	is(t, second(NewSegmenter(WithModel(nil))), ErrArgument)
	is(t, second(NewSegmenter(WithDictionaries(nil))), ErrArgument)
}

func TestAppendFormsAllocateNothing(t *testing.T) {
	s, tagger := must(NewSegmenter(WithOffsets(Runes))), must(NewTagger())
	tokens, words, raw := make([]Token, 0, 9), make([]string, 0, 9), make([]RawToken, 0, 9)
	tags, starts, normal := make([]TaggedToken, 0, 9), make([]int, 0, 9), make([]byte, 0, 99)
	bytes, offsets := []byte(sentence), []int{0, 6, 18}
	equal(t, testing.AllocsPerRun(100, func() {
		must(s.Append(tokens, sentence))
		must(s.AppendWords(words, sentence))
		must(s.AppendRaw(raw, bytes))
		must(tagger.Append(tags, sentence))
		must(AppendNormalized(normal, sentence))
		s.AppendBatch(tokens, starts, sentence, offsets)
	}), 0)
}

func TestACallCrossesOnce(t *testing.T) {
	s := must(NewSegmenter(WithOffsets(Runes)))
	// Cleanups cross too, so the quietest of some tries counts.
	fewest := int64(1 << 62)
	for range 20 {
		before := runtime.NumCgoCall()
		must(s.Segment(sentence))
		fewest = min(fewest, runtime.NumCgoCall()-before)
	}
	equal(t, fewest, 1)
}

func TestBatches(t *testing.T) {
	s := must(NewSegmenter(WithOffsets(Runes)))
	tokens, starts, err := s.AppendBatch(nil, nil, sentence, []int{0, 12, 12, 18})
	is(t, err, nil)
	equal(t, starts, []int{0, 2, 2, 3})
	equal(t, tokens[2:], must(s.Segment("北京")))
	tags, _, err := must(NewTagger()).AppendBatch(nil, nil, sentence, []int{12, 18})
	is(t, err, nil)
	equal(t, tagged(tags), "北京/ns")
	for _, offsets := range [][]int{{0, 19}, {-1, 6}, {0, -1}, {0, 99, 6}} {
		_, _, err = s.AppendBatch(nil, nil, sentence, offsets)
		is(t, err, ErrArgument)
	}
	_, starts, _ = s.AppendBatch(nil, nil, "", nil)
	equal(t, starts, []int{0})
}

func TestNormalize(t *testing.T) {
	equal(t, must(Normalize("Ａb臺灣")), "ab台湾")
	equal(t, must(Normalize("")), "")
	equal(t, string(must(AppendNormalized([]byte("X"), "Ａ"))), "Xa")
	equal(t, Version() != "", true)
}

func TestDictionaries(t *testing.T) {
	b, path := must(NewForcingBuilder()), filepath.Join(t.TempDir(), "compiled")
	is(t, b.Add(Entry{Word: "欢北", Tag: "mine"}), nil)
	is(t, b.Add(Entry{Word: "我们", Split: []int{3}}), nil)
	is(t, b.AddText([]byte("\xd4\xc6\xb6\xcb"), "gbk"), nil)
	is(t, b.Remove("云端"), nil)
	is(t, b.Add(Entry{Word: "我们", Split: []int{-1}}), ErrArgument)
	is(t, b.Add(Entry{Word: "我们", Tag: "a\x00"}), ErrArgument)
	is(t, b.AddText([]byte("云\t1.5"), ""), ErrSyntax)
	is(t, b.AddFile(path, ""), ErrIO)
	is(t, must(b.Build()).Save(path), nil)
	d := must(OpenDictionary(path, Copy, Verify))
	equal(t, d.Len(), 2)
	equal(t, d.Fingerprint(), must(b.Build()).Fingerprint())

	s, tagger := must(NewSegmenter(WithDictionaries(d))), must(NewTagger())
	equal(t, texts(must(s.Segment(sentence))), "我 们 喜 欢北 京")
	plainTags := tagger.Tags()
	is(t, tagger.SetDictionaries(d), nil)
	is(t, tagger.SetDictionaries(nil), ErrArgument)
	equal(t, tagger.Tags(), append(plainTags, "mine"))
	equal(t, tagged(must(tagger.Tag("欢北"))), "欢北/mine")

	b = must(NewBuilder())
	is(t, b.Add(Entry{Word: "北京", Forbid: true}), nil)
	is(t, s.SetDictionaries(must(b.Build())), nil)
	equal(t, texts(must(s.Segment("北京"))), "北 京")
}

func TestModels(t *testing.T) {
	path := testFile(t, "hybrid.duanci")
	for _, flag := range []OpenFlag{Verify, Borrow} {
		model := must(ModelFromBytes(must(os.ReadFile(path)), flag))
		equal(t, model.Fingerprint(), must(OpenModel(path)).Fingerprint())
		s := must(NewSegmenter(WithModel(model)))
		model.Close()
		runtime.GC()
		equal(t, texts(must(s.Segment(sentence))), "我们 喜欢 北京")
	}
	is(t, second(ModelFromBytes(nil, Borrow)), ErrDamaged)
	is(t, second(OpenModel(path+"\x00")), ErrArgument)
	var described *Error
	equal(t, errors.As(second(OpenModel("missing")), &described) && strings.Contains(described.Message, "missing"), true)
}

func TestWordsListsAndChunks(t *testing.T) {
	hmm, words := must(NewTagger(testModel(t, "hmm"))), []Word{{"我们", ""}, {"喜欢", ""}, {"北京", "n"}}
	equal(t, tagged(must(hmm.TagWords(words))), "我们/r 喜欢/v 北京/n")
	equal(t, tagged(must(hmm.NBestWords(words, 2))[0].Tokens), "我们/r 喜欢/v 北京/n")
	is(t, second(hmm.TagWords([]Word{{"我", "unknown"}})), ErrArgument)
	is(t, second(hmm.Tag(sentence)), ErrUnsupported)

	hybrid := must(NewTagger(testModel(t, "hybrid")))
	list := must(hybrid.NBest(sentence, 3))
	equal(t, len(list) == 3 && list[0].Score >= list[2].Score, true)
	equal(t, tagged(list[0].Tokens), "我们/r 喜欢/v 北京/ns")
	is(t, second(hybrid.NBest(sentence, -1)), ErrArgument)
	equal(t, hybrid.Tags()[must(hybrid.AppendRaw(nil, []byte(sentence)))[1].Tag], "v")

	chunker := must(NewTagger(testModel(t, "chunk")))
	equal(t, must(chunker.Chunk([]Word{{"我们", "r"}, {"喜欢", "v"}, {"北京", "ns"}})), []string{"B-NP", "B-VP", "B-NP"})
	equal(t, len(must(chunker.Chunk(nil))), 0)
	equal(t, len(chunker.ChunkLabels()) >= 4, true)
}

func TestRequests(t *testing.T) {
	s := must(NewSegmenter(testModel(t, "ilp")))
	equal(t, texts(must(s.NBest(sentence, 2))[0].Tokens), "我们 喜欢 北京")
	request := Request{Words: []Span{{0, 12}}, NotWords: []Span{{12, 18}}, TimeLimit: time.Minute}
	equal(t, texts(must(s.Solve(sentence, request))), "我们喜欢 北 京")
	is(t, second(s.Solve(sentence, Request{Words: []Span{{0, 12}, {6, 18}}})), ErrImpossible)
	is(t, second(s.Solve(sentence, Request{MinWords: -1})), ErrArgument)
	is(t, second(s.Solve(sentence+sentence, Request{Alike: []string{"喜欢北"}, MaxWords: 2, Solver: Lattice})), ErrUnsupported)
}

func TestBytesMayLieBesideAPointer(t *testing.T) {
	holder := &struct {
		bytes   [1 << 20]byte
		pointer *int
	}{pointer: new(int)}
	hold := func(data []byte) []byte { return holder.bytes[:copy(holder.bytes[:], data)] }
	equal(t, must(DictionaryFromBytes(hold([]byte("云端\n")))).Len(), 1)
	is(t, must(NewBuilder()).AddText(hold([]byte("云端\n")), ""), nil)
	for _, flag := range []OpenFlag{Verify, Borrow} {
		model := must(ModelFromBytes(hold(must(os.ReadFile(testFile(t, "hmm.duanci")))), flag))
		is(t, model.Close(), nil)
	}
}
