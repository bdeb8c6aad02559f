package engine

import (
	"errors"
	"slices"

	"tenure/core/store"
)

// Verify checks every invariant of the heap that can be checked between two calls. It is for tests, and
// takes time in proportion to the heap.
func (e *Engine) Verify() error {
	p := &e.parked
	outside := store.Outside{Counted: slices.Clone(p.objects), Dying: slices.Clone(p.waiting), Hooks: slices.Clone(p.hooks)}
	var charged uint64
	if e.Store.IsGuarded() {
		charged = e.Store.ScratchBytes()
	}
	return errors.Join(e.GC.Check(&outside), e.Store.Arena.Check(charged), e.Store.Check(outside))
}
