package core

import (
	"errors"
	"slices"

	"tenure/core/arena"
	"tenure/core/store"
)

// Verify checks every invariant of the heap that can be checked between two calls. It is for tests, and
// takes time in proportion to the heap.
func (h *Heap) Verify() error {
	p := &h.parked
	outside := store.Outside{Counted: slices.Clone(p.objects), Dying: slices.Clone(p.waiting), Hooks: slices.Clone(p.hooks)}
	for _, b := range h.scratch.blocks {
		outside.Bytes += arena.Rounded(b.size)
	}
	var charged uint64
	if h.guarded != nil {
		charged = outside.Bytes
	}
	return errors.Join(h.gc.Check(&outside), h.s.Arena.Check(charged), h.s.Check(outside))
}
