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
	if s.Allowance <= 0 && (s.Hooks != 0 || s.Waiting != 0) {
		h.renewAllowance()
	}
	if s.FillTasks(); len(h.scratch.spent) > 0 {
		s.Queued = 1
	}
}

func (h *Heap) renewAllowance() {
	s, p := &h.s, &h.parked
	inUse := s.Arena.InUse()
	if s.Extended == 0 || h.sealed {
		s.Extended, s.Allowance = 1, layout.TaskBatch+int64((inUse-min(p.excess, inUse))/allowanceBytes)
		return
	}
	p.waiting, p.hooks, p.excess = append(p.waiting, s.Waiting), append(p.hooks, s.Hooks), inUse
	s.Waiting, s.Hooks = 0, 0
	h.pending = append(h.pending, report.Plain(layout.ReportRunaway, 1, callName(h.op.Call),
		"finalizers or free hooks keep making more of themselves; the rest wait for tn_gc_collect"))
}

// unpark makes the parked work due again.
func (h *Heap) unpark() {
	s, p := &h.s, &h.parked
	for _, v := range p.waiting {
		for v != 0 {
			v, *v.Link(), s.Waiting = *v.Link(), s.Waiting, v
		}
	}
	for _, addr := range p.hooks {
		for addr != 0 {
			a := mem.At[layout.Attachment](addr)
			addr, a.Next, s.Hooks = a.Next, s.Hooks, addr
		}
	}
	for _, v := range p.objects {
		s.Queue(layout.Task{Kind: layout.TaskFinalize, Data: uint64(v)})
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
	if function == layout.Undefined {
		return false
	}
	if !s.HasSlots(4) {
		// The count that it keeps here looks like a rescue, which gives it its finalizer back.
		h.parked.objects = append(h.parked.objects, store.Retain(v))
		return false
	}
	v.Cell().Flags |= layout.FlagFinalized
	h.lendArguments(function, layout.Undefined, []Val{v, layout.Bool(s.Destroying != 0)})
	return true
}
