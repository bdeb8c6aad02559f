package core

import (
	"math"
	"sync/atomic"

	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// Function is tn_function.
func (h *Heap) Function(handler, data mem.Addr) Ref { return h.newFunction(handler, data, 0) }

// FunctionShielded is tn_function_shielded.
func (h *Heap) FunctionShielded(handler, data mem.Addr) Ref { return h.newFunction(handler, data, 1) }

func (h *Heap) newFunction(handler, data mem.Addr, shield Val) Ref {
	pointerArg(handler, "handler")
	v := h.s.NewObject(layout.KindFunction)
	body := &v.Object().Body
	body[layout.BodyHandler], body[layout.BodyData], body[layout.BodyShield] = Val(handler), Val(data), shield
	return h.s.Give(v)
}

// Call begins tn_call: it makes the operation's frame ready for the host side to run the handler, and
// returns 0. Anything else is the call's result.
func (h *Heap) Call(function, self Ref, argv []Ref) Ref {
	h.quiet = true
	callee, receiver, args := h.function(function), h.s.Value(self), make([]Val, 0, layout.FrameArgs)
	for _, r := range argv {
		args = append(args, h.s.Value(r))
	}
	if !isCallable(callee) {
		panic(store.Failf(layout.ErrorType, "the function's data has been freed"))
	}
	if h.s.Finalizing == 0 {
		h.checkTimeout()
	}
	h.checkDepth(h.s.Depth - 1) // the new frame is counted already
	h.lendArguments(callee, receiver, args)
	return 0
}

func isCallable(function Val) bool { return function.Object().Body[layout.BodyHandler] != 0 }

func (h *Heap) checkDepth(depth uint32) {
	if depth >= h.s.MaxDepth {
		panic(store.Failf(layout.ErrorRange, "calls are nested more than %d deep", h.s.MaxDepth))
	}
	if h.op.Tight != 0 {
		panic(store.Failf(layout.ErrorRange, "calls are nested too deep for this thread's stack"))
	}
}

func (h *Heap) lendArguments(function, self Val, args []Val) {
	s, f := &h.s, h.frame()
	s.ReserveSlots(uint64(len(args)) + 2)
	if f.Argv = mem.Of(&f.Args); len(args) > layout.FrameArgs {
		f.Argv = h.ScratchAlloc(8 * uint64(len(args)))
	}
	body := &function.Object().Body
	f.Handler, f.Shield, f.Argc = mem.Addr(body[layout.BodyHandler]), uint64(body[layout.BodyShield]), uint64(len(args))
	f.Info = layout.CallInfo{Function: s.Lend(f, function), Self: s.Lend(f, self), Data: mem.Addr(body[layout.BodyData])}
	for i, v := range args {
		mem.Slice[Ref](f.Argv, len(args))[i] = s.Lend(f, v)
	}
}

// endCall takes a handler's result over, and ends its frame. The caller gets other bits, so that any
// that the handler has kept are dead.
func (h *Heap) endCall(result Ref) Ref {
	var v Val
	if fault := catch(func() { v = h.s.Take(result, "returned") }); fault != nil {
		misuse := fault.(store.Misuse)
		misuse.Cause = "the handler's result: " + misuse.Cause
		h.complain(misuse)
		v = layout.Fault(layout.ErrorMisuse, misuse.Kind)
	}
	h.endFrame(h.frame())
	return h.s.Give(v)
}

// endFrame closes a frame's scopes, and releases what it owns.
func (h *Heap) endFrame(f *layout.Frame) {
	for f.Scope != 0 {
		h.closeScope(f)
	}
	h.closeScope(f)
	f.Scratch = 0
}

// Panic begins tn_panic: it returns the owned exception that the host side unwinds with.
func (h *Heap) Panic(thrown Ref) Ref {
	h.quiet = true
	v := h.s.Resolve(thrown)
	h.s.SlotIn(thrown, layout.SlotOwned, "thrown")
	if v.Kind() != layout.KindException {
		// A panic cannot fail, so without memory it throws that instead.
		if catch(func() { v = h.s.Hold(h.s.NewException(v)) }) != nil {
			v = layout.Fault(layout.ErrorMemory, 0)
		}
	}
	h.s.Hold(h.s.Take(thrown, "thrown"))
	return h.s.Share(v)
}

// HeapSetDeadline is tn_heap_set_deadline.
func (h *Heap) HeapSetDeadline(microseconds uint64) {
	h.timedOut()
	if atomic.AndUint32(&h.s.Timeout, layout.TimeoutStruck); microseconds != 0 {
		h.s.Deadline = h.host.Now() + min(microseconds, math.MaxInt64/1000)*1000
		atomic.OrUint32(&h.s.Timeout, layout.TimeoutArmed)
	}
}

// HeapClearTimeout is tn_heap_clear_timeout.
func (h *Heap) HeapClearTimeout() { atomic.StoreUint32(&h.s.Timeout, 0) }

// HeapPoll is tn_heap_poll.
func (h *Heap) HeapPoll() Ref {
	h.checkTimeout()
	return h.done()
}

func (h *Heap) timedOut() bool {
	if atomic.LoadUint32(&h.s.Timeout) == layout.TimeoutArmed && h.host.Now() >= h.s.Deadline {
		atomic.OrUint32(&h.s.Timeout, layout.TimeoutStruck)
	}
	return atomic.LoadUint32(&h.s.Timeout)&layout.TimeoutStruck != 0
}

func (h *Heap) checkTimeout() {
	if h.timedOut() {
		panic(store.Thrown{Exception: layout.Fault(layout.ErrorTimeout, 0)})
	}
}
