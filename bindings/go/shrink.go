//go:build cgo

package duanci

import "time"

// A C handle keeps the buffers of a large call, and an idle worker gets no later call in which to let
// them go. So a worker gets a fresh handle once it has gone a whole interval without a large call.
const (
	largeText      = 256 << 10
	shrinkInterval = time.Second
)

// growth is guarded by its worker's mutex.
type growth struct {
	timer     *time.Timer
	isWatched bool // the timer is running
	isRecent  bool // there was a large call after the timer started
}

func (w *worker) willRead(bytes int) {
	if bytes >= largeText {
		w.willGrow()
	}
}

// willGrow notes a call that may leave large buffers.
func (w *worker) willGrow() {
	g := &w.growth
	switch {
	case g.isWatched:
		g.isRecent = true
	case g.timer == nil:
		g.timer = time.AfterFunc(shrinkInterval, w.shrink)
	default:
		g.timer.Reset(shrinkInterval)
	}
	g.isWatched = true
}

func (w *worker) shrink() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	g := &w.growth
	switch {
	case w.state == nil:
	case !g.isRecent && w.open() == nil:
		g.isWatched = false
	default:
		g.isRecent = false
		g.timer.Reset(shrinkInterval)
	}
}
