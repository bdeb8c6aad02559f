package hit

import (
	"math"
	"math/bits"

	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// Temp is tn_temp.
func (h *Heap) Temp(value Ref) (Ref, Outcome) {
	r, ok := h.s.Temp(h.s.Frame(), value)
	return r, provided(ok)
}

// ScopeOpen is tn_scope_open.
func (h *Heap) ScopeOpen() (Ref, Outcome) {
	if !h.s.HasSlot() {
		return 0, missed
	}
	return h.s.OpenScope(h.s.Frame()), done
}

// ScopeClose is tn_scope_close.
func (h *Heap) ScopeClose(scope Ref) Outcome {
	f := h.s.Frame()
	if !h.s.IsOpen(f, scope) {
		if h.s.InHit() {
			return missed
		}
		panic(store.Misusef(layout.ReportArgument, "the scope is closed already, or belongs to another call"))
	}
	if !h.s.CanClose(f, scope.Offset()) {
		return missed
	}
	h.s.CloseScope(f, scope.Offset())
	return after(h.s.Dying != 0 || h.s.Queued != 0)
}

// GcRoot is tn_gc_root.
func (h *Heap) GcRoot(value Ref) Outcome { return provided(h.s.Root(value)) }

func (h *Heap) unroot(value Ref, n uint64) (bool, Outcome) {
	had, ok := h.s.Unroot(value, n)
	if !ok {
		return false, missed
	}
	return had, h.finished()
}

// GcUnroot is tn_gc_unroot.
func (h *Heap) GcUnroot(value Ref) (bool, Outcome) { return h.unroot(value, 1) }

// GcUnrootAll is tn_gc_unroot_all.
func (h *Heap) GcUnrootAll(value Ref) (bool, Outcome) { return h.unroot(value, math.MaxUint64) }

// ScratchAlloc is tn_scratch_alloc.
func (h *Heap) ScratchAlloc(size uint64) (mem.Addr, Outcome) {
	memory := h.s.NewScratch(h.s.Frame(), size)
	return memory, provided(memory != 0)
}

// ScratchCalloc is tn_scratch_calloc.
func (h *Heap) ScratchCalloc(count, size uint64) (mem.Addr, Outcome) {
	overflow, total := bits.Mul64(count, size)
	if overflow != 0 {
		return 0, done
	}
	memory, outcome := h.ScratchAlloc(total)
	if memory != 0 && (total <= arena.MaxSmall || h.s.IsGuarded()) { // a larger block is a new mapping
		clear(mem.Slice[byte](memory, int(total)))
	}
	return memory, outcome
}

// ScratchRealloc is tn_scratch_realloc.
//
//translate:outline
func (h *Heap) ScratchRealloc(memory mem.Addr, size uint64) (mem.Addr, Outcome) {
	if memory == 0 {
		return h.ScratchAlloc(size)
	}
	b := h.s.FindScratch(memory)
	if b == nil {
		return 0, missed
	}
	moved := h.s.ResizeScratch(b, size)
	return moved, provided(moved != 0)
}

// ScratchFree is tn_scratch_free.
func (h *Heap) ScratchFree(memory mem.Addr) Outcome {
	if memory == 0 {
		return done
	}
	b := h.s.FindScratch(memory)
	if b == nil || !h.s.Arena.CanFree(b.Size) {
		return missed
	}
	h.s.FreeScratch(b)
	return after(h.s.Queued != 0)
}

// ScratchSetCleanup is tn_scratch_set_cleanup.
func (h *Heap) ScratchSetCleanup(memory, cleanup mem.Addr) Outcome {
	s, b := h.s, h.s.FindScratch(memory)
	// A cleanup cannot be put off, as its memory is going, so one that breeds is stopped here.
	breeds := s.Draining != 0 && cleanup != 0
	if b == nil || breeds && s.Allowance <= 1 && s.InHit() {
		return missed
	}
	if breeds {
		s.Allowance--
	}
	if s.InHit() || !breeds || s.Allowance > 0 || h.engine.ExtendAllowance("scratch cleanups keep making more of themselves; no more are taken") {
		b.Cleanup = cleanup
	}
	return done
}
