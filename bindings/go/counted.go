//go:build cgo

package duanci

import (
	"runtime"
	"sync/atomic"
)

// liveHandles counts the C handles that are not yet freed, so that tests can see a leak.
var liveHandles atomic.Int64

// counted is a C handle that is freed when its last user releases it.
type counted[P any] struct {
	pointer P
	free    func(P)
	users   atomic.Int64
	closed  atomic.Bool
}

// An anchor carries the cleanup of a public value. Copies of the value share it, so that C memory
// lasts until the last of them is collected. The pointer keeps anchors from sharing an allocation.
type anchor struct{ _ *byte }

// own makes owner the first user of a handle, until it is closed or collected.
func own[P any](owner *anchor, pointer P, free func(P)) *counted[P] {
	c := &counted[P]{pointer: pointer, free: free}
	c.users.Store(1)
	liveHandles.Add(1)
	runtime.AddCleanup(owner, (*counted[P]).close, c)
	return c
}

// acquire adds a user, unless the handle is closed. It keeps the owner alive until then.
func (c *counted[P]) acquire(owner any) error {
	defer runtime.KeepAlive(owner)
	for c != nil && !c.closed.Load() {
		if users := c.users.Load(); users > 0 && c.users.CompareAndSwap(users, users+1) {
			return nil
		}
	}
	return ErrClosed
}

// retain adds a user on behalf of one that the handle already has.
func (c *counted[P]) retain() { c.users.Add(1) }

func (c *counted[P]) release() {
	if c.users.Add(-1) == 0 {
		c.free(c.pointer)
		liveHandles.Add(-1)
	}
}

func (c *counted[P]) close() {
	if c != nil && !c.closed.Swap(true) {
		c.release()
	}
}
