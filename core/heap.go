// Package core is the heap as its API sees it: Heap has one method for each call of tenure.h, under the call's name.
// Those that have a hit path come from package hit. Those here are what only Go does, one file for each section of
// the header.
package core

import (
	"tenure/core/engine"
	"tenure/core/hit"
	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// The types of every call.
type (
	Val     = layout.Val
	Ref     = layout.Ref
	Outcome = layout.Outcome
)

// Heap is one tn_heap.
type Heap struct {
	*hit.Heap
	Engine engine.Engine
	s      *store.Store
	run    engine.Runner // Dispatch, bound once
}

// New is tn_heap_new, on zeroed shared state. If it fails, it says why on stderr and returns nil.
func New(shared *layout.Shared, side host.Host, options mem.Addr) *Heap {
	h := &Heap{}
	if h.Heap, h.s = &h.Engine.Calls, &h.Engine.Store; !h.Engine.Open(shared, side, options) {
		return nil
	}
	h.run = h.Dispatch
	return h
}

// Perform runs a call, or one of the host side's steps.
func (h *Heap) Perform(op *layout.Op) { h.Engine.Perform(op, h.run) }

// HeapDestroy is tn_heap_destroy, up to the point where nothing is left but to close the engine. Its jobs set its
// result.
func (h *Heap) HeapDestroy() uint64 {
	h.Engine.Destroy()
	return 0
}

// share ends a call that returns a held value, if it has not failed.
func (h *Heap) share(v Val, ok bool) (Ref, Outcome) {
	if ok {
		if r, ok := h.s.Share(v); ok {
			return r, layout.Done
		}
	}
	return 0, layout.Missed
}
