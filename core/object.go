package core

import (
	"tenure/core/layout"
	"tenure/core/store"
)

// Object is tn_object.
func (h *Heap) Object() Ref { return h.s.Give(h.s.NewObject(layout.KindObject)) }

const noTrap = ""

// access resolves the object and the key of a property call. A proxy is followed to its target, unless
// it has the trap: then the host side is told to call that, and `target` is Undefined.
func (h *Heap) access(trap string, object Ref, args ...Ref) (target, key Val) {
	h.object(object)
	if len(args) > 0 {
		// Making the key's text can run a callback, so nothing is resolved for good before it.
		if key = h.s.Value(args[0]); !key.IsDual() {
			panic(store.WrongType(args[0], key, "a string as the key"))
		}
		if !store.HasText(key) {
			key = h.s.Hold(h.ports.WithText(h.hold(args[0])))
		}
	}
	for target = h.object(object); target.Kind() == layout.KindProxy; target = proxyTarget(target) {
		traps := target.Object().Body[layout.BodyTraps]
		if e := store.Find(traps, h.s.FindKey([]byte(trap))); trap != noTrap && e != nil && e.Value != layout.Undefined {
			h.springTrap(trap, e.Value, target, args)
			return layout.Undefined, key
		}
	}
	return target, key
}

func proxyTarget(proxy Val) Val {
	target := proxy.Object().Body[layout.BodyTarget]
	if target == layout.Undefined {
		panic(store.Failf(layout.ErrorType, "the proxy has lost its target"))
	}
	return target
}

// springTrap has the host side call a trap, so that no Go frame is beneath it.
func (h *Heap) springTrap(name string, trap, proxy Val, args []Ref) {
	if trap.Kind() != layout.KindFunction {
		panic(store.Failf(layout.ErrorType, "the proxy's %q trap is %s, not a function", name, store.Describe(trap.Kind())))
	}
	values := []Val{trap, proxy.Object().Body[layout.BodyTraps], proxyTarget(proxy)}
	for _, r := range args {
		values = append(values, h.s.Value(r))
	}
	h.s.ReserveSlots(uint64(len(values)))
	for i, v := range values {
		h.op.Args[i] = uint64(h.s.Share(v))
	}
	h.op.Trap = uint8(len(values) - 1)
}

// unproxied resolves an object for a call that no trap stands in for.
func (h *Heap) unproxied(object Ref) Val {
	v := h.object(object)
	for v.Kind() == layout.KindProxy {
		v = proxyTarget(v)
	}
	return v
}

// ObjectGet is tn_object_get.
func (h *Heap) ObjectGet(object, key Ref) Ref {
	target, name := h.access("get", object, key)
	if target == layout.Undefined {
		return 0
	}
	if e := store.Find(target, h.ports.FindKey(name)); e != nil {
		return h.s.Share(e.Value)
	}
	return h.Undefined()
}

// ObjectSet is tn_object_set.
func (h *Heap) ObjectSet(object, key, value Ref) Ref {
	target, name := h.access("set", object, key, value)
	if target == layout.Undefined {
		return 0
	}
	v := h.s.Value(value)
	h.s.Set(target, h.ports.Key(name), v)
	return h.done()
}

// ObjectHas is tn_object_has.
func (h *Heap) ObjectHas(object, key Ref) Ref {
	target, name := h.access("has", object, key)
	if target == layout.Undefined {
		return 0
	}
	return h.Boolean(store.Find(target, h.ports.FindKey(name)) != nil)
}

// ObjectHasOwn is tn_object_has_own.
func (h *Heap) ObjectHasOwn(object, key Ref) Ref {
	target, name := h.access(noTrap, object, key)
	name = h.ports.FindKey(name)
	return h.Boolean(name != layout.Undefined && store.FindOwn(target, name) != nil)
}

// ObjectDelete is tn_object_delete.
func (h *Heap) ObjectDelete(object, key Ref) Ref {
	target, name := h.access("delete", object, key)
	if target == layout.Undefined {
		return 0
	}
	h.s.Delete(target, h.ports.FindKey(name))
	return h.done()
}

// ObjectKeys is tn_object_keys.
func (h *Heap) ObjectKeys(object Ref) Ref {
	target, _ := h.access("keys", object)
	if target == layout.Undefined {
		return 0
	}
	keys := h.s.Hold(h.s.NewObject(layout.KindArray))
	for _, e := range store.Properties(target) {
		if e.Key != layout.Undefined {
			h.push(keys, e.Key)
		}
	}
	return h.s.Share(keys)
}

// ObjectGetProto is tn_object_get_proto.
func (h *Heap) ObjectGetProto(object Ref) Ref {
	if proto := h.unproxied(object).Object().Proto; proto != layout.Undefined {
		return h.s.Share(proto)
	}
	return h.Null()
}

// ObjectSetProto is tn_object_set_proto.
func (h *Heap) ObjectSetProto(object, proto Ref) Ref {
	v, p := h.unproxied(object), h.optional(proto, h.object)
	if p.Kind() == layout.KindProxy {
		panic(store.Failf(layout.ErrorType, "a proxy cannot be a prototype"))
	}
	h.s.SetProto(v, p)
	return h.done()
}

// Proxy is tn_proxy.
func (h *Heap) Proxy(target, traps Ref) Ref {
	t, table := h.object(target), h.object(traps)
	if table.Kind() == layout.KindProxy {
		panic(store.Failf(layout.ErrorType, "a proxy cannot hold the traps of another"))
	}
	return h.s.Give(h.s.NewProxy(t, table))
}
