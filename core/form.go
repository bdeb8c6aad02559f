package core

import (
	"tenure/core/dual"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// callForm runs a callback of a form. If it panics, the operation fails, and the panic then goes on.
func (h *Heap) callForm(kind uint64, fn mem.Addr, in uint64) (result Val, out uint64) {
	s := &h.s
	h.needUnsealed()
	h.checkDepth(s.Depth)
	s.ReserveSlots(1)
	call := layout.Nested{Kind: kind, Fn: fn, In: in}
	var lender layout.Frame
	if kind == layout.NestedSetFromAny {
		call.In = uint64(s.Lend(&lender, Val(in)))
	}
	defer s.CloseScope(&lender)
	h.host.RunNested(&call)
	if s.Site = h.op.Site; call.Panic != 0 {
		h.rethrow(call.Panic)
	}
	if result = s.Hold(s.Take(call.Result, "returned")); result.Kind() == layout.KindException {
		panic(store.Thrown{Exception: result})
	}
	return result, call.Out
}

// rethrow fails the operation with the panic of a nested callback.
func (h *Heap) rethrow(panicked Ref) {
	exception := h.s.Hold(store.Retain(h.s.Resolve(panicked)))
	h.passOn(panicked)
	panic(store.Thrown{Exception: exception})
}

func (h *Heap) form(form mem.Addr) mem.Addr {
	if !h.ports.IsForm(pointerArg(form, "form")) {
		panic(store.Misusef(layout.ReportArgument, "the form is not registered with this heap"))
	}
	return form
}

// FormRegister is tn_form_register.
func (h *Heap) FormRegister(info mem.Addr) mem.Addr {
	callbacks := readSized[layout.FormInfo](info, "info")
	return h.ports.Register(nameOf(callbacks.Name, "info"), callbacks)
}

// FormFind is tn_form_find.
func (h *Heap) FormFind(name []byte) mem.Addr { return h.ports.Find(string(name)) }

// Custom is tn_custom.
func (h *Heap) Custom(form, data mem.Addr) Ref {
	h.form(form)
	h.needUnsealed()
	h.s.ReserveSlots(1)
	return h.s.Share(h.ports.NewCustom(form, func() uint64 { return uint64(data) }))
}

// ValueToCustom is tn_value_to_custom.
func (h *Heap) ValueToCustom(value Ref, form mem.Addr, data *uint64) Ref {
	v := h.hold(value)
	custom := h.ports.AsCustom(v, h.form(form))
	if !v.IsCell() { // it has no room for a view, so the frame keeps the data
		h.Temp(h.s.Share(custom))
	}
	*data = dual.Data(custom)
	return h.done()
}

// CustomModify is tn_custom_modify. No step follows it: a finalizer must not run before the caller has
// made its change.
func (h *Heap) CustomModify(value *Ref, form mem.Addr, data *uint64) Ref {
	h.quiet = true
	return h.mutate(value, func(e *dual.Edit) {
		h.ports.Modify(e, h.form(form))
		*data = dual.Data(e.Result)
	})
}
