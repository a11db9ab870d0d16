package duanci

import (
	"errors"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func forcing() *Dictionary { return must(DictionaryFromBytes([]byte("欢北 mine +force"))) }

// collect waits until every C handle has been freed.
func collect(t *testing.T) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); liveHandles.Load() != 0; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d handles are not freed", liveHandles.Load())
		}
		runtime.GC()
	}
}

func TestForgottenValuesAreFreed(t *testing.T) {
	collect(t)
	s := must(NewSegmenter(WithModel(must(BuiltinModel())), WithDictionaries(forcing())))
	equal(t, liveHandles.Load(), 3)
	is(t, s.SetDictionaries(forcing()), nil)
	must(must(NewTagger()).Tag(sentence))
	must(NewBuilder())
	is(t, second(NewSegmenter(WithDictionaries(forcing()), WithMode(9))), ErrArgument)
	collect(t)
}

func TestCloseFreesAtOnceAndLaterUseFails(t *testing.T) {
	collect(t)
	model, d, b := must(BuiltinModel()), forcing(), must(NewBuilder())
	s, tagger := must(NewSegmenter(WithModel(model), WithDictionaries(d))), must(NewTagger(WithModel(model)))
	for range 2 {
		is(t, errors.Join(model.Close(), d.Close(), b.Close()), nil)
	}
	is(t, tagger.SetDictionaries(d), ErrClosed)
	is(t, tagger.SetDictionaries(), nil)
	equal(t, texts(must(s.Segment("喜欢北京"))), "喜 欢北 京")
	for range 2 {
		is(t, errors.Join(s.Close(), tagger.Close()), nil)
	}
	equal(t, liveHandles.Load(), 0)

	_, _, batchErr := s.AppendBatch(nil, nil, "", nil)
	failures := []error{
		batchErr, second(s.Segment("")), second(s.Words("")), second(s.AppendRaw(nil, nil)), second(s.NBest("", 1)),
		second(s.Solve("", Request{})), s.SetDictionaries(), second(tagger.Tag("")), second(tagger.TagWords(nil)),
		second(tagger.NBest("", 1)), second(tagger.NBestWords(nil, 1)), second(tagger.Chunk(nil)),
		d.Save("unwritten"), b.Add(Entry{Word: "a"}), second(b.Build()), second(NewTagger(WithModel(model))),
		second(new(Segmenter).Segment("")), new(Builder).Remove(""),
	}
	for _, err := range failures {
		is(t, err, ErrClosed)
	}
	equal(t, s.Fingerprint(), 0)
}

func TestALoopMayUseAndCloseItsTagger(t *testing.T) {
	tagger, seen := must(NewTagger()), []TaggedToken(nil)
	for token, err := range tagger.All(sentence) {
		is(t, err, nil)
		seen = append(seen, token)
		for range tagger.All("音乐和历史") {
			break
		}
		tagger.Close()
	}
	equal(t, tagged(seen), "我们/r 喜欢/v 北京/ns")
	var failures []error
	for _, err := range tagger.All(sentence) {
		failures = append(failures, err)
	}
	equal(t, failures, []error{ErrClosed})
}

func TestAPoolGrowsOnlyWhenCallsOverlap(t *testing.T) {
	s := must(NewSegmenter())
	for range 10 {
		held := must(s.engine.acquire(s))
		must(s.Segment(sentence))
		held.release()
		runtime.GC()
	}
	equal(t, len(s.engine.current(s).workers), 2)
}

func TestCallsBesideSwapsAndClose(t *testing.T) {
	text := strings.Repeat(sentence+"。", 20)
	plain := tagged(must(must(NewTagger()).Tag(text)))
	forced := tagged(must(must(NewTagger(WithDictionaries(forcing()))).Tag(text)))
	for range 10 {
		tagger := must(NewTagger())
		var calls atomic.Int64
		var isClosing atomic.Bool
		var group sync.WaitGroup
		for range 8 {
			group.Add(1)
			go func() {
				defer group.Done()
				for ; ; runtime.Gosched() {
					tokens, err := tagger.Tag(text)
					if errors.Is(err, ErrClosed) && isClosing.Load() {
						tagger.Close()
						return
					}
					if got := tagged(tokens); got != plain && got != forced {
						t.Errorf("got %q and %v", got, err)
					}
					calls.Add(1)
				}
			}()
		}
		for swap := range 6 {
			for calls.Store(0); calls.Load() < 8; {
				runtime.Gosched()
			}
			d := forcing()
			is(t, tagger.SetDictionaries([]*Dictionary{d}[:swap%2]...), nil)
			d.Close()
		}
		isClosing.Store(true)
		tagger.Close()
		group.Wait()
	}
	collect(t)
}

func TestACopyOutlivesItsOriginal(t *testing.T) {
	collect(t)
	model, d, b := *must(BuiltinModel()), *forcing(), *must(NewBuilder())
	s, tagger := *must(NewSegmenter()), *must(NewTagger())
	for range 5 {
		runtime.GC()
		time.Sleep(time.Millisecond)
	}
	is(t, second(NewSegmenter(WithModel(&model), WithDictionaries(&d))), nil)
	is(t, b.Add(Entry{Word: "云端"}), nil)
	is(t, second(tagger.Tag(sentence)), nil)
	is(t, second(s.Segment(sentence)), nil)
	other := s
	other.Close()
	is(t, second(s.Segment(sentence)), ErrClosed)
	collect(t)
}

func TestAnIdleWorkerLetsGoOfLargeBuffers(t *testing.T) {
	s := must(NewSegmenter(WithDictionaries(forcing())))
	defer s.Close()
	w := s.engine.current(s).workers[0]
	// What the last call left in the handle, and whether the timer runs.
	state := func() (int, bool) {
		w.mutex.Lock()
		defer w.mutex.Unlock()
		return int(w.state.count), w.growth.isWatched
	}
	must(s.Words(sentence))
	_, isWatched := state()
	equal(t, isWatched, false)

	for range 2 {
		must(s.Words(sentence + strings.Repeat(" ", largeText)))
		for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(10 * time.Millisecond) {
			if tokens, isWatched := state(); tokens == 0 && !isWatched {
				break
			}
			if time.Now().After(deadline) {
				t.Fatal("the worker still has its handle")
			}
		}
	}
	equal(t, texts(must(s.Segment("欢北"))), "欢北")
}

func TestARunOfLargeCallsKeepsItsHandle(t *testing.T) {
	s := must(NewSegmenter())
	defer s.Close()
	w := must(s.engine.acquire(s))
	must(w.run(strings.Repeat(" ", largeText)))
	w.growth.timer.Stop()
	w.willRead(largeText)
	before := w.state
	w.release()
	w.shrink()
	w = must(s.engine.acquire(s))
	defer w.release()
	equal(t, w.state == before, true)
}
