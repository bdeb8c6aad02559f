package core

import (
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/report"
	"tenure/core/store"
)

// allowanceBytes is how much heap earns one more task in a long drain. It lets all that exists die
// several times over, but not finalizers breed without end.
const allowanceBytes = 16

// parked is the work that has been put off until the next tn_gc_collect, or the heap's destruction: that
// of a runaway, and any finalizer for whose arguments the system had no memory.
type parked struct {
	waiting []Val      // lists of dying cells
	hooks   []mem.Addr // lists of attachments
	objects []Val      // counted
	excess  uint64     // bytes that earn no allowance, since a runaway may have made them
	lowest  uint64     // the fewest bytes that the running drain has been seen to leave
}

func (p *parked) any() bool { return len(p.waiting)+len(p.hooks)+len(p.objects) > 0 }

// nextTasks is asked when the host side has run its batch.
func (h *Heap) nextTasks() {
	s := &h.s
	if !s.HasQueue() {
		h.freeSpentScratch()
	}
	// Destruction finalizes in rounds, which find these again. The count that revives them stays.
	for s.Destroying != 0 && s.Waiting != 0 {
		s.NextWaiting()
	}
	cause := "finalizers or free hooks keep making more of themselves; the rest wait for tn_gc_collect"
	if s.Destroying != 0 {
		cause = "" // its rounds take them up again, and have a limit of their own
	}
	switch p := &h.parked; {
	case s.Allowance > 0 || s.Hooks == 0 && s.Waiting == 0:
	case h.sealed: // nothing can breed any more
		s.Allowance = layout.TaskBatch
	case !h.extendAllowance(cause):
		p.waiting, p.hooks = append(p.waiting, s.Waiting), append(p.hooks, s.Hooks)
		s.Waiting, s.Hooks = 0, 0
	}
	if s.FillTasks(); len(h.scratch.spent) > 0 {
		s.Queued = 1
	}
}

// extendAllowance is asked when a drain has used up its allowance, and says no to a runaway. A drain gets
// one extension by the size of the heap, and more for as long as it makes the heap smaller. The first no
// is reported, if there is a cause to give.
func (h *Heap) extendAllowance(cause string) bool {
	s, p := &h.s, &h.parked
	switch inUse := s.Arena.InUse(); {
	case s.Extended == notExtended:
		s.Extended, p.lowest = extended, inUse
		s.Allowance = layout.MinAllowance + int64((inUse-min(p.excess, inUse))/allowanceBytes)
	case s.Extended == extended && inUse+layout.MinAllowance <= p.lowest:
		s.Allowance, p.lowest = layout.MinAllowance, inUse
	case s.Extended == extended:
		s.Extended, p.excess = refused, inUse
		if cause != "" {
			h.reportRunaway(1, cause)
		}
	}
	return s.Extended != refused
}

func (h *Heap) reportRunaway(count uint64, cause string) {
	h.pending = append(h.pending, report.Plain(layout.ReportRunaway, count, callName(h.op.Call), cause))
}

// Shared.Extended, which the host side zeroes when a drain starts.
const (
	notExtended = iota
	extended
	refused
)

// unpark makes the parked work due again.
func (h *Heap) unpark() {
	s, p := &h.s, &h.parked
	for _, v := range p.waiting {
		for v != 0 {
			v, *v.Link(), s.Waiting = *v.Link(), s.Waiting, v
		}
	}
	for _, hooks := range p.hooks {
		s.MakeDue(hooks)
	}
	for _, v := range p.objects {
		s.QueueFinalizer(v)
	}
	if !p.any() {
		p.excess = 0
	}
	*p = parked{excess: p.excess}
}

// beginFinalizer makes the operation's frame ready to call an object's finalizer, if it still has one.
func (h *Heap) beginFinalizer(v Val) bool {
	s := &h.s
	function := s.Finalizer(v)
	if function == layout.Undefined || !isCallable(function) {
		return false
	}
	if !s.HasSlots(4) {
		// The count that it keeps here looks like a rescue, which gives it its finalizer back.
		h.parked.objects = append(h.parked.objects, store.Retain(v))
		return false
	}
	h.lendArguments(function, layout.Undefined, []Val{v, layout.Bool(s.Destroying != 0)})
	return true
}
