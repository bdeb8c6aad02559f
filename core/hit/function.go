package hit

import (
	"sync/atomic"

	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// Function is tn_function.
func (h *Heap) Function(handler, data mem.Addr) (Ref, Outcome) {
	return h.newFunction(handler, data, 0)
}

// FunctionShielded is tn_function_shielded.
func (h *Heap) FunctionShielded(handler, data mem.Addr) (Ref, Outcome) {
	return h.newFunction(handler, data, 1)
}

func (h *Heap) newFunction(handler, data mem.Addr, shield Val) (Ref, Outcome) {
	if !h.isGiven(handler, "handler") || !h.s.HasSlot() {
		return 0, missed
	}
	v := h.s.NewObject(layout.KindFunction)
	if v != 0 {
		body := &v.Object().Body
		body[layout.BodyHandler] = Val(handler)
		body[layout.BodyData] = Val(data)
		body[layout.BodyShield] = shield
	}
	return h.give(v)
}

func isCallable(function Val) bool { return function.Object().Body[layout.BodyHandler] != 0 }

// Call begins tn_call on the general path; see BeginCall. Its result is 0 unless it fails.
func (h *Heap) Call(function, self Ref, argv []Ref) (Ref, Outcome) {
	return 0, provided(h.BeginCall(h.s.Frame(), h.s.Op.Tight != 0, function, self, argv))
}

// BeginCall makes a new frame ready for the host side to run a function's handler. `tight` says that the
// thread's stack is nearly used up.
func (h *Heap) BeginCall(f *layout.Frame, tight bool, function, self Ref, argv []Ref) bool {
	s := h.s
	callee := s.OfKind(function, layout.KindFunction)
	if callee == 0 {
		return false
	}
	receiver, ok := s.Value(self)
	for i := 0; ok && i < len(argv); i++ {
		_, ok = s.Value(argv[i])
	}
	switch {
	case !ok:
		return false
	case mem.Unlikely(!isCallable(callee)):
		return s.Fail(layout.ErrorType, "the function's data has been freed")
	case mem.Unlikely(atomic.LoadUint32(&s.Timeout) != 0) && s.Finalizing == 0 && !h.isInTime():
		return false
	case !h.CanNest(s.Depth-1, tight) || !h.prepare(f, callee, receiver, len(argv)): // the new frame is counted already
		return false
	}
	args := mem.Slice[Ref](f.Argv, len(argv))
	for i, r := range argv {
		if args[i] = r; r.IsSlot() || s.Checks() {
			args[i] = s.Lend(f, s.Known(r))
		}
	}
	return true
}

// CanNest fails if one more callback would pass a limit, when `depth` are running.
func (h *Heap) CanNest(depth uint32, tight bool) bool {
	return mem.Likely(depth < h.s.MaxDepth && !tight) || h.failToNest(depth)
}

//translate:outline
func (h *Heap) failToNest(depth uint32) bool {
	var m store.Message
	if depth >= h.s.MaxDepth {
		return h.s.FailWith(layout.ErrorRange, m.Add("calls are nested more than ").AddSize(uint64(h.s.MaxDepth)).Add(" deep"))
	}
	return h.s.Fail(layout.ErrorRange, "calls are nested too deep for this thread's stack")
}

// prepare fills a frame in, but for its arguments, for which it makes room.
func (h *Heap) prepare(f *layout.Frame, function, self Val, argc int) bool {
	s := h.s
	if !s.HasSlots(uint64(argc) + 2) {
		return false
	}
	if f.Argv = mem.Of(&f.Args[0]); mem.Unlikely(argc > layout.FrameArgs) {
		if f.Argv = s.NewScratch(f, 8*uint64(argc)); f.Argv == 0 {
			return false
		}
	}
	body := &function.Object().Body
	f.Handler = mem.Addr(body[layout.BodyHandler])
	f.Shield = uint64(body[layout.BodyShield])
	f.Argc = uint64(argc)
	f.Info.Data = mem.Addr(body[layout.BodyData])
	f.Info.Function = s.Lend(f, function)
	f.Info.Self = s.Lend(f, self)
	return true
}

// EndCall takes a handler's result over, and ends its frame. The caller gets other bits, so that any that the
// handler has kept are dead.
func (h *Heap) EndCall(f *layout.Frame, result Ref) (Ref, bool) {
	if !h.s.CanClose(f, 0) {
		return 0, false
	}
	if !result.IsPlain() || h.s.Checks() {
		if !h.s.HasSlot() {
			return 0, false
		}
		v, ok := h.s.Take(result, "returned")
		if !ok {
			return 0, false
		}
		result = h.s.GiveAny(v)
	}
	h.s.EndFrame(f)
	return result, true
}

// Panic begins tn_panic: it returns the owned exception that the host side unwinds with.
//
//translate:outline
func (h *Heap) Panic(thrown Ref) (Ref, Outcome) {
	s := h.s
	if _, ok := s.SlotIn(thrown, layout.SlotOwned, "thrown"); !ok || !s.HasSlot() {
		return 0, missed
	}
	exception := store.Retain(s.Known(thrown))
	if v := exception; !v.IsException() {
		exception = s.NewException(v)
		if s.Release(v); exception == 0 && s.InHit() {
			return 0, missed
		} else if exception == 0 {
			exception = layout.Fault(layout.ErrorMemory, 0) // a panic cannot fail, so it throws that instead
		}
	}
	v, _ := s.Take(thrown, "thrown")
	s.Release(v)
	return s.GiveAny(exception), h.finished()
}
