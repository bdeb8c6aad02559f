package engine

import (
	"tenure/core/arena"
	"tenure/core/store"
)

// hugeDrain is the work of freeing some tens of megabytes.
const hugeDrain = 1 << 20

// drain frees the dying cells, unless they are left to steps. If they were many, it has made a long pause
// anyway, and gives pages back too.
func (e *Engine) drain() {
	s := &e.Store
	if s.Dying == 0 || s.Deferring != 0 {
		return
	}
	if store.Unbounded-s.Drain(store.Unbounded) > hugeDrain {
		s.Arena.Tidy(store.Unbounded)
		s.Arena.Spare.Trim(arena.MaxSpare)
	}
}

// release frees a reference that the library owns.
func (e *Engine) release(r Ref) { e.Calls.ValueFree(r) }
