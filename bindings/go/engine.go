package duanci

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// An engine is what the types that have a pool share. New dictionaries or word lists replace its whole
// pool, so a call sees the old ones or the new ones, with the tag names that go with them.
type engine struct {
	mutex sync.Mutex // held to change pool
	pool  atomic.Pointer[pool]
}

// newEngine returns an engine that is closed when owner is collected, at the latest.
func newEngine(owner *anchor, k kind, s settings) (*engine, error) {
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
	p, err := newPool(recipe{kind: k, model: s.model.handle, options: s.options}, s.dictionaries)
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
	return e.replace(owner, func(old *pool) (*pool, error) {
		old.model.retain()
		return newPool(old.recipe, dictionaries)
	})
}

// replace swaps the pool for one made from it. On failure the old one stays.
func (e *engine) replace(owner any, remake func(old *pool) (*pool, error)) error {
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
	p, err := remake(old)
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
