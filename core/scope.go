package core

import (
	"math"

	"tenure/core/layout"
	"tenure/core/store"
)

// Temp is tn_temp.
func (h *Heap) Temp(value Ref) Ref { return h.s.Temp(h.frame(), value) }

// ScopeOpen is tn_scope_open.
func (h *Heap) ScopeOpen() Ref { return h.s.OpenScope(h.frame()) }

// ScopeClose is tn_scope_close.
func (h *Heap) ScopeClose(scope Ref) {
	f := h.frame()
	if !h.s.IsOpen(f, scope) {
		panic(store.Misusef(layout.ReportArgument, "the scope is closed already, or belongs to another call"))
	}
	for last := false; !last; {
		last = f.Scope == scope.Offset()
		h.closeScope(f)
	}
}

func (h *Heap) closeScope(f *layout.Frame) {
	if f.Scratch != 0 {
		h.dropScratch(scratchOwner{f, f.Scope})
	}
	h.s.CloseScope(f)
}

// GcRoot is tn_gc_root.
func (h *Heap) GcRoot(value Ref) { h.s.Root(value) }

// GcUnroot is tn_gc_unroot.
func (h *Heap) GcUnroot(value Ref) bool { return h.s.Unroot(value, 1) }

// GcUnrootAll is tn_gc_unroot_all.
func (h *Heap) GcUnrootAll(value Ref) bool { return h.s.Unroot(value, math.MaxInt) }
