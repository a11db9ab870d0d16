package duanci

// #include <duanci.h>
import "C"

import (
	"sync"
	"sync/atomic"
)

// A kind is a type of C handle, with any settings that only it has.
type kind interface {
	// open gives the worker its handle.
	open(w *worker, options *C.duanci_options) error
	// describe fills in what the worker's pool tells of itself.
	describe(w *worker)
}

// A recipe is what workers are made from.
type recipe struct {
	kind         kind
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
	return p.started()
}

// withKind makes a pool with the same model, dictionaries and options.
func (p *pool) withKind(k kind) (*pool, error) {
	other := &pool{recipe: p.recipe}
	other.kind = k
	other.model.retain()
	for _, dictionary := range other.dictionaries {
		dictionary.retain()
	}
	return other.started()
}

// started gives a new pool its first worker, or closes it.
func (p *pool) started() (*pool, error) {
	w, err := newWorker(p)
	if err != nil {
		p.close()
		return nil, err
	}
	p.workers = []*worker{w}
	p.only.Store(w)
	p.kind.describe(w)
	return p, nil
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
