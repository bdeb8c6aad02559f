package engine

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// The callbacks that run with Go frames beneath them. If one panics, the operation fails, and the panic then goes on.

// callForm is the dual.Caller.
func (e *Engine) callForm(kind uint64, fn mem.Addr, in uint64) (result Val, out uint64, ok bool) {
	s := &e.Store
	if !e.Calls.IsUnsealed() || !e.CanNest() || !s.HasSlot() {
		return 0, 0, false
	}
	call := layout.Nested{Kind: kind, Fn: fn, In: in}
	var lender layout.Frame
	if kind == layout.NestedSetFromAny {
		call.In = uint64(s.Lend(&lender, Val(in)))
	}
	defer s.EndFrame(&lender)
	if s.Host.RunNested(&call); !e.hasReturned(call.Panic) {
		return 0, 0, false
	}
	result, _ = s.Take(call.Result, "returned")
	return s.Hold(result), call.Out, !result.IsException() || s.Throw(result)
}

// CanNest fails if one more callback would pass a limit.
func (e *Engine) CanNest() bool { return e.Calls.CanNest(e.Store.Depth, e.Store.Op.Tight != 0) }

// Write gives a piece of a file to a writer.
func (e *Engine) Write(writer, data mem.Addr, bytes []byte) bool {
	s := &e.Store
	ok, panicked := s.Host.Write(writer, data, bytes)
	if !e.hasReturned(panicked) {
		return false
	}
	// With no memory for the error, the call must not be tried again: the writer would get the start twice.
	if !ok && !s.Fail(layout.ErrorGeneral, "the writer failed") && s.Thrown == 0 {
		s.Throw(layout.Fault(layout.ErrorMemory, 0))
	}
	return ok
}

// hasReturned is told of a nested callback's panic, if it had one, and throws it.
func (e *Engine) hasReturned(panicked Ref) bool {
	s := &e.Store
	if s.Site = s.Op.Site; panicked != 0 {
		s.Throw(s.Known(panicked))
		e.passOn(panicked)
	}
	return panicked == 0
}
