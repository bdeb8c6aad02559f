package hit

import (
	"tenure/core/layout"
)

// What the host side does between the calls: it settles what a call has left, and runs tasks.

// hitWork is how much a hit path frees at once. A long run of dead cells is left to Go, which also gives their
// pages back.
const hitWork = 1 << 20

// Drain frees the dying cells, and tells whether none are left.
func (h *Heap) Drain() bool {
	h.s.Drain(hitWork)
	return h.s.Dying == 0
}

// NextTask takes the next task that is due, if it can.
func (h *Heap) NextTask(task *layout.Task) bool { return h.s.NextTask(task) }

// EndFrame releases all that a callback's frame owns, if it can.
//
//translate:outline
func (h *Heap) EndFrame(f *layout.Frame) bool {
	ok := h.s.CanClose(f, 0)
	if ok {
		h.s.EndFrame(f)
	}
	return ok
}

// BeginFinalizer makes a frame ready to call an object's finalizer, if it still has one.
func (h *Heap) BeginFinalizer(f *layout.Frame, v Val) (isReady, ok bool) {
	s := h.s
	function, known := s.Finalizer(v)
	if !known || function == layout.Undefined || !isCallable(function) {
		return false, known
	}
	if !h.prepare(f, function, layout.Undefined, 2) {
		return false, false
	}
	f.Args[0] = s.Lend(f, v)
	f.Args[1] = s.Lend(f, layout.Bool(s.Destroying != 0))
	return true, true
}

// Finalized takes the count that kept an object alive through its finalizer.
func (h *Heap) Finalized(v Val) { h.s.Finalized(v) }

// TakeThrown ends a call that has thrown. It gives an owned reference to the exception if the call returns one,
// and else releases it.
//
//translate:outline
func (h *Heap) TakeThrown(isReturned bool) Ref {
	s, exception := h.s, h.s.Thrown
	if s.Thrown = 0; isReturned && (!exception.IsCell() || s.HasSlot()) {
		if exception.IsCell() {
			return s.GiveAny(exception)
		}
		return s.GiveImmediate(exception)
	}
	if s.Release(exception); isReturned {
		return s.GiveImmediate(layout.Fault(layout.ErrorMemory, 0))
	}
	return 0
}

// TakeTrap moves the call of a trap to an operation, where no other call can overwrite it.
func (h *Heap) TakeTrap(op *layout.Op) {
	trap := &h.s.Trap
	for i, r := range trap.Refs[:trap.Count] {
		op.Args[i] = uint64(r)
	}
	op.Trap, trap.Count = uint8(trap.Count-1), 0
}

// TasksDue tells whether the host side has something to run.
func (h *Heap) TasksDue() bool { return h.s.TasksDue() }
