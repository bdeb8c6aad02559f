package core

import (
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// needUnsealed fails once a heap's destruction has stopped a runaway.
func (h *Heap) needUnsealed() {
	if h.sealed {
		panic(store.Failf(layout.ErrorRange, "the heap is being destroyed, and takes no more callbacks"))
	}
}

// ObjectSetNative is tn_object_set_native.
func (h *Heap) ObjectSetNative(object Ref, info, data mem.Addr) Ref {
	v, callbacks := h.object(object), readSized[layout.NativeInfo](info, "info")
	old := store.FindAttachment(v, layout.AttachNative, info)
	if old != nil && old.Data == uint64(data) {
		if old.Trace != 0 {
			old.Shares = true
			h.s.MarkTraced(v)
		}
		return h.done()
	}
	if data != 0 {
		h.needUnsealed()
		h.s.Attach(v, layout.Attachment{Kind: layout.AttachNative, Info: info, Data: uint64(data),
			Free: callbacks.Free, Trace: callbacks.Trace})
	}
	if old != nil {
		h.s.Remove(v, old)
	}
	return h.done()
}

// ObjectGetNative is tn_object_get_native.
func (h *Heap) ObjectGetNative(object Ref, info mem.Addr) mem.Addr {
	if a := store.FindAttachment(h.object(object), layout.AttachNative, pointerArg(info, "info")); a != nil {
		return mem.Addr(a.Data)
	}
	return 0
}

// ObjectSetFinalizer is tn_object_set_finalizer.
func (h *Heap) ObjectSetFinalizer(object, function Ref) Ref {
	v, finalizer := h.unproxied(object), h.optional(function, h.function)
	h.needUnsealed()
	h.s.SetFinalizer(v, finalizer)
	return h.done()
}

// ObjectGetFinalizer is tn_object_get_finalizer.
func (h *Heap) ObjectGetFinalizer(object Ref) Ref {
	return h.s.Share(h.s.Finalizer(h.unproxied(object)))
}
