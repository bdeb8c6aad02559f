package core

import (
	"strings"

	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// nameOf reads the name in a table that the host has filled.
func nameOf(name mem.Addr, table string) string {
	if name == 0 || len(mem.CString(name)) == 0 {
		panic(store.Misusef(layout.ReportArgument, "%s->name is missing", table))
	}
	return string(mem.CString(name))
}

// TypeRegister is tn_type_register.
func (h *Heap) TypeRegister(behaviours mem.Addr) mem.Addr {
	b := readSized[layout.Behaviours](behaviours, "behaviours")
	name := nameOf(b.Name, "behaviours")
	if unknown := b.Flags &^ (layout.TypeGc | layout.TypeCountedMoves); unknown != 0 {
		panic(store.Misusef(layout.ReportArgument, "type %q has unknown flags %#x", name, unknown))
	}
	if missing := missingBehaviours(&b); len(missing) > 0 {
		panic(store.Misusef(layout.ReportArgument, "type %q is missing %s", name, strings.Join(missing, ", ")))
	}
	if h.hosts.FindType(name) != 0 {
		panic(store.Misusef(layout.ReportArgument, "the type name %q is taken", name))
	}
	typ := h.hosts.AddType(name, b)
	if typ == 0 {
		panic(store.Misusef(layout.ReportArgument, "no room for type %q: a heap has at most %d", name, host.MaxTypes))
	}
	return typ
}

func missingBehaviours(b *layout.Behaviours) (missing []string) {
	names := []string{"add_ref", "release", "get_ref_count", "set_gc_flag", "get_gc_flag", "enum_refs", "release_refs"}
	for i, fn := range []mem.Addr{b.AddRef, b.Release, b.GetRefCount, b.SetGcFlag, b.GetGcFlag, b.EnumRefs, b.ReleaseRefs} {
		if fn == 0 && (i < 2 || b.Flags&layout.TypeGc != 0) {
			missing = append(missing, names[i])
		}
	}
	return missing
}

// TypeFind is tn_type_find.
func (h *Heap) TypeFind(name []byte) mem.Addr { return h.hosts.FindType(string(name)) }

func (h *Heap) behaviours(typ mem.Addr) *layout.Behaviours {
	if !h.hosts.IsType(pointerArg(typ, "type")) {
		panic(store.Misusef(layout.ReportArgument, "the type is not registered with this heap"))
	}
	return &mem.At[layout.Type](typ).Behaviours
}

// Host is tn_host.
func (h *Heap) Host(typ, object mem.Addr) Ref {
	addRef := h.behaviours(typ).AddRef
	pointerArg(object, "object")
	h.needUnsealed()
	h.s.ReserveSlots(1)
	v, isNew := h.s.HostValue(typ, object)
	if isNew {
		h.host.RunLeaves([]layout.Leaf{{Kind: layout.LeafCall, Fn: addRef, Data: uint64(object)}}, &layout.EdgeBuffer{})
	}
	return h.s.Give(v)
}

// HostGet is tn_host_get.
func (h *Heap) HostGet(value Ref, typ mem.Addr) mem.Addr {
	v := h.s.Value(value)
	if h.behaviours(typ); v.Kind() == layout.KindHost {
		if object, actual := store.HostOf(v); actual == typ {
			return object
		}
	}
	return 0
}

// Track is the slow path of tn_gc_notify. If the type and the object are good, the host side has added
// the collector's reference, and takes it back unless this returns true. Any thread.
func (h *Heap) Track(typ, object mem.Addr, caller uintptr) bool {
	outcome := host.NoMemory
	fault := catch(func() {
		if h.behaviours(typ).Flags&layout.TypeGc == 0 {
			panic(store.Misusef(layout.ReportArgument, "type %q lacks TN_TYPE_GC", h.hosts.TypeName(typ)))
		}
		if outcome = h.hosts.Track(typ, pointerArg(object, "object")); outcome == host.AlreadyTracked {
			panic(store.Misusef(layout.ReportState, "the object %#x of type %q was notified twice", object, h.hosts.TypeName(typ)))
		}
	})
	if misuse, is := fault.(store.Misuse); is {
		h.refuse(misuse, layout.OpGcNotify, caller)
	}
	return outcome == host.Tracked
}
