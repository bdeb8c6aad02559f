package hit

import (
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// TypeFind is tn_type_find.
func (h *Heap) TypeFind(name []byte) (mem.Addr, Outcome) {
	return h.s.FindNamed(&h.s.TypeNames, name), done
}

// Behaviours gives those of a type that must be registered, or nil. Any thread.
func (h *Heap) Behaviours(typ mem.Addr) *layout.Behaviours {
	if b := h.hosts.Behaviours(typ); b != nil || h.s.InHit() {
		return b
	}
	h.isGiven(typ, "type")
	panic(store.Misusef(layout.ReportArgument, "the type is not registered with this heap"))
}

// callLeaf runs a behaviour that returns nothing, as a leaf callback.
//
//translate:extern
func (h *Heap) callLeaf(fn, object mem.Addr) {
	h.s.Host.RunLeaves([]layout.Leaf{{Kind: layout.LeafCall, Fn: fn, Data: uint64(object)}}, &layout.EdgeBuffer{})
}

// Host is tn_host.
//
//translate:outline
func (h *Heap) Host(typ, object mem.Addr) (Ref, Outcome) {
	b := h.Behaviours(typ)
	if b == nil || !h.isGiven(object, "object") || !h.IsUnsealed() || !h.s.HasSlot() {
		return 0, missed
	}
	v, isNew := h.s.HostValue(typ, object)
	result, outcome := h.give(v)
	if isNew {
		h.callLeaf(b.AddRef, object)
	}
	return result, outcome
}

// HostGet is tn_host_get.
func (h *Heap) HostGet(value Ref, typ mem.Addr) (mem.Addr, Outcome) {
	v, ok := h.s.Value(value)
	if v.Is(layout.KindHost) {
		if object, actual := store.HostOf(v); mem.Likely(actual == typ) {
			return object, done
		}
	}
	return 0, provided(ok && h.Behaviours(typ) != nil)
}

// TrackedType gives the behaviours of a registered type with TN_TYPE_GC, or nil. Any thread.
func (h *Heap) TrackedType(typ mem.Addr) *layout.Behaviours {
	if b := h.hosts.Behaviours(typ); b != nil && b.Flags&layout.TypeGc != 0 {
		return b
	}
	return nil
}

// Track is the hit path of tn_gc_notify, once the host side has added the collector's reference. Any thread.
func (h *Heap) Track(typ, object mem.Addr) bool {
	tracked, _ := h.hosts.Track(typ, object)
	return tracked
}

// Post is tn_value_free_later on a thread that is not in the heap. The reference is checked when a step takes it up.
func (h *Heap) Post(value Ref) bool { return h.hosts.Post(value) }
