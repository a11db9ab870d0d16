package duanci

// #include <duanci.h>
import "C"

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A recipe is what workers are made from.
type recipe struct {
	isTagger     bool
	model        *counted[*C.duanci_model]
	dictionaries []*counted[*C.duanci_dictionary]
	options      C.duanci_options
}

// A pool has as many workers of one recipe as there have been calls at once.
type pool struct {
	recipe
	fingerprint  uint64
	tags, chunks []string
	tagIDs       map[string]uint16

	// only is the one worker, until two calls overlap. It spares a lone caller the cost of idle.
	only atomic.Pointer[worker]
	// idle finds a free worker with no contention. It is a hint: it may drop workers or hold busy ones.
	idle sync.Pool

	mutex   sync.Mutex
	workers []*worker // nil once closed
}

// newPool takes over one use of the recipe's model, even if it fails.
func newPool(r recipe, dictionaries []*Dictionary) (*pool, error) {
	p := &pool{recipe: r}
	p.dictionaries = nil
	for _, d := range dictionaries {
		var err error = &Error{ErrArgument, "a dictionary is nil"}
		if d != nil {
			err = d.handle.acquire(d)
		}
		if err != nil {
			p.close()
			return nil, err
		}
		p.dictionaries = append(p.dictionaries, d.handle)
	}
	w, err := newWorker(p)
	if err != nil {
		p.close()
		return nil, err
	}
	p.workers = []*worker{w}
	p.only.Store(w)
	if p.isTagger {
		p.describeTagger(w.state.tagger)
	} else {
		p.fingerprint = uint64(C.duanci_segmenter_fingerprint(w.state.segmenter))
	}
	return p, nil
}

func (p *pool) describeTagger(tagger *C.duanci_tagger) {
	p.fingerprint = uint64(C.duanci_tagger_fingerprint(tagger))
	p.tagIDs = make(map[string]uint16)
	for tag := range uint16(C.duanci_tagger_tag_count(tagger)) {
		name := C.duanci_tagger_tag_name(tagger, C.uint16_t(tag))
		p.tags = append(p.tags, C.GoString(name))
		p.tagIDs[p.tags[tag]] = uint16(C.duanci_tagger_tag_id(tagger, name))
	}
	for len(p.chunks) < NoTag {
		name := C.duanci_tagger_chunk_name(tagger, C.uint16_t(len(p.chunks)))
		if name == nil {
			break
		}
		p.chunks = append(p.chunks, C.GoString(name))
	}
}

// acquire returns a worker for the caller to release, or ErrClosed.
func (p *pool) acquire() (*worker, error) {
	w := p.only.Load()
	if w == nil {
		w, _ = p.idle.Get().(*worker)
	}
	if w != nil && w.mutex.TryLock() {
		if w.state != nil {
			return w, nil
		}
		w.mutex.Unlock()
	}
	return p.findOrMake()
}

func (p *pool) findOrMake() (*worker, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.workers == nil {
		return nil, ErrClosed
	}
	for _, w := range p.workers {
		if w.mutex.TryLock() {
			return w, nil
		}
	}
	w, err := newWorker(p)
	if err != nil {
		return nil, err
	}
	w.mutex.Lock()
	p.workers = append(p.workers, w)
	p.only.Store(nil)
	return w, nil
}

func (w *worker) release() {
	w.mutex.Unlock()
	if w.pool.only.Load() == nil {
		w.pool.idle.Put(w)
	}
}

// close waits for running calls. It is called once.
func (p *pool) close() {
	p.mutex.Lock()
	workers := p.workers
	p.workers = nil
	p.mutex.Unlock()
	for _, w := range workers {
		w.mutex.Lock()
		w.free()
		w.mutex.Unlock()
	}
	for _, dictionary := range p.dictionaries {
		dictionary.release()
	}
	p.model.release()
}

// An engine is what a Segmenter and a Tagger share. New dictionaries replace its whole pool, so a
// call sees the old ones or the new ones, with the tag names that go with them.
type engine struct {
	mutex sync.Mutex // held to change pool
	pool  atomic.Pointer[pool]
}

// newEngine returns an engine that is closed when owner is collected, at the latest.
func newEngine[O any](owner *O, isTagger bool, options []Option) (*engine, error) {
	var s settings
	for _, option := range options {
		option(&s)
	}
	if !s.hasModel {
		var err error
		if s.model, err = BuiltinModel(); err != nil {
			return nil, err
		}
		defer s.model.Close()
	}
	if s.model == nil {
		return nil, &Error{ErrArgument, "the model is nil"}
	}
	if err := s.model.handle.acquire(s.model); err != nil {
		return nil, err
	}
	p, err := newPool(recipe{isTagger: isTagger, model: s.model.handle, options: s.options}, s.dictionaries)
	if err != nil {
		return nil, err
	}
	e := new(engine)
	e.pool.Store(p)
	runtime.AddCleanup(owner, (*engine).close, e)
	return e, nil
}

// acquire keeps the owner alive until it has a worker. After that, a cleanup would wait for the call.
func (e *engine) acquire(owner any) (*worker, error) {
	for e != nil {
		p := e.pool.Load()
		if p == nil {
			break
		}
		// A closed pool has been replaced already, by another or by nil.
		if w, err := p.acquire(); err == nil || err != ErrClosed {
			runtime.KeepAlive(owner)
			return w, err
		}
	}
	return nil, ErrClosed
}

// current returns the pool for its description, which is empty after close.
func (e *engine) current(owner any) *pool {
	defer runtime.KeepAlive(owner)
	if e != nil {
		if p := e.pool.Load(); p != nil {
			return p
		}
	}
	return new(pool)
}

func (e *engine) setDictionaries(owner any, dictionaries []*Dictionary) error {
	defer runtime.KeepAlive(owner)
	if e == nil {
		return ErrClosed
	}
	e.mutex.Lock()
	defer e.mutex.Unlock()
	old := e.pool.Load()
	if old == nil {
		return ErrClosed
	}
	old.model.retain()
	p, err := newPool(old.recipe, dictionaries)
	if err != nil {
		return err
	}
	e.pool.Store(p)
	old.close()
	return nil
}

func (e *engine) close() {
	if e == nil {
		return
	}
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if p := e.pool.Swap(nil); p != nil {
		p.close()
	}
}

func (e *engine) appendRaw(owner any, dst []RawToken, text []byte) ([]RawToken, error) {
	w, err := e.acquire(owner)
	if err != nil {
		return dst, err
	}
	defer w.release()
	f, err := w.run(view(text))
	return append(dst, f.tokens...), err
}
