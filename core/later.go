package core

import "tenure/core/store"

// ValueFreeLater is tn_value_free_later on the thread that is in the heap.
func (h *Heap) ValueFreeLater(value Ref) {
	h.ValueFree(value)
	h.gc.Defer()
	h.gc.Hasten()
}

// Post is tn_value_free_later on any other. The reference is checked when a step takes it up.
func (h *Heap) Post(value Ref) {
	h.later.Lock()
	defer h.later.Unlock()
	h.later.refs = append(h.later.refs, value)
	h.later.any.Store(true)
}

func (h *Heap) postedCount() int {
	h.later.Lock()
	defer h.later.Unlock()
	return len(h.later.refs)
}

// takeLater frees some of the posted references, and returns the work done.
func (h *Heap) takeLater() int {
	if !h.later.any.Load() {
		return 0
	}
	h.later.Lock()
	refs := h.later.refs[:min(len(h.later.refs), slice/4)]
	if h.later.refs = h.later.refs[len(refs):]; len(h.later.refs) == 0 {
		h.later.refs = nil
		h.later.any.Store(false)
	}
	h.later.Unlock()
	h.series.posted -= len(refs)
	for _, r := range refs {
		if misuse, is := catch(func() { h.ValueFree(r) }).(store.Misuse); is {
			misuse.Cause = "a reference given to tn_value_free_later: " + misuse.Cause
			h.complain(misuse)
		}
	}
	return 4 * len(refs)
}
