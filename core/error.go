package core

import (
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// Error is tn_error.
func (h *Heap) Error(kind int32, message []byte) Ref {
	if kind < layout.ErrorGeneral || kind > layout.ErrorMisuse {
		panic(store.Misusef(layout.ReportArgument, "%d is not a kind of error", kind))
	}
	return h.s.Give(h.s.NewError(int(kind), message))
}

// Throw is tn_throw.
func (h *Heap) Throw(message []byte) Ref {
	return h.s.Give(h.s.NewException(h.s.Hold(h.s.NewError(layout.ErrorGeneral, message))))
}

// ThrowValue is tn_throw_value.
func (h *Heap) ThrowValue(value Ref) Ref { return h.s.Give(h.s.NewException(h.s.Value(value))) }

// ExceptionValue is tn_exception_value.
func (h *Heap) ExceptionValue(exception Ref) Ref {
	v := h.s.Resolve(exception)
	switch {
	case v.Kind() != layout.KindException:
		panic(store.WrongType(exception, v, "an exception"))
	case v.IsFault():
		return h.s.Give(h.s.NewError(store.ErrorOf(v)))
	}
	return h.s.Share(v.Box().Held)
}

// ErrorKind is tn_error_kind.
func (h *Heap) ErrorKind(value Ref) int32 {
	kind, _ := store.ErrorOf(h.s.Resolve(value))
	return int32(kind)
}

var noMessage = mem.Constant("")

// ErrorMessage is tn_error_message.
func (h *Heap) ErrorMessage(value Ref) mem.Addr {
	if _, message := store.ErrorOf(h.s.Resolve(value)); len(message) > 0 {
		return mem.Of(&message[0])
	}
	return noMessage
}
