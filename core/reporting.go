package core

import (
	"fmt"

	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/report"
	"tenure/core/store"
)

type reportHandler struct{ function, data mem.Addr }

// HeapSetReportHandler is tn_heap_set_report_handler.
func (h *Heap) HeapSetReportHandler(handler, data mem.Addr) {
	h.handler.Store(&reportHandler{handler, data})
}

// HeapSetFatalHandler is tn_heap_set_fatal_handler.
func (h *Heap) HeapSetFatalHandler(handler, data mem.Addr) {
	h.s.FatalHandler, h.s.FatalData = handler, data
}

// complain words a misuse now, and leaves it to be delivered when the heap is whole again.
func (h *Heap) complain(m store.Misuse) {
	at := h.sites.Get(h.op.Site)
	at.Call = callName(h.op.Call)
	var made, freed uint32
	if slot := h.s.LiveSlot(m.Ref); slot != nil {
		made = slot.Site
	} else if m.Kind == layout.ReportFreed {
		release, _ := h.s.FindRelease(m.Ref)
		made, freed = release.Made, release.Freed
	}
	h.pending = append(h.pending, report.Misuse(m.Kind, m.Cause, at, h.sites.Get(made), h.sites.Get(freed)))
}

func (h *Heap) deliverPending() {
	pending := h.pending
	h.pending = nil
	for _, r := range pending {
		if panicked := h.deliver(r, true); panicked != 0 {
			h.passOn(panicked)
		}
	}
	h.drain()
}

// deliver counts a report and hands it over. It does not touch the heap, so any thread may call it.
func (h *Heap) deliver(r *host.Report, inside bool) (panicked Ref) {
	isMisuse := r.Kind < layout.ReportLeak
	if isMisuse {
		h.misuses.Add(1)
	}
	var to reportHandler
	if set := h.handler.Load(); set != nil {
		to = *set
	}
	panicked = h.host.Deliver(to.function, to.data, r, inside)
	if isMisuse && h.flags&layout.OptionAbort != 0 {
		h.host.Abort()
	}
	return panicked
}

// passOn takes the panic of a nested callback, and has the host side go on unwinding with it once the
// operation is over. With no call to unwind to, or a panic under way, it ends here.
func (h *Heap) passOn(panicked Ref) {
	if h.op.Panic == 0 && h.frame() != &h.s.Base {
		h.op.Panic = panicked
	} else {
		h.ValueFree(panicked)
	}
}

func (h *Heap) strayPanic(exception Ref) {
	v := h.s.Hold(h.s.Take(exception, "thrown"))
	panic(store.Misusef(layout.ReportState, "a callback panicked with no tn_call to unwind to: %s", h.describeThrown(v)))
}

func (h *Heap) uncaught(exception Ref) {
	cause := "panic with no tn_call to unwind to: " + h.describeThrown(h.s.Resolve(exception))
	h.host.Deliver(0, 0, report.Plain(layout.ReportState, 1, "tn_panic", cause), false)
}

func (h *Heap) describeThrown(exception Val) string {
	if _, message := store.ErrorOf(exception); len(message) > 0 || !exception.IsCell() {
		return string(message)
	}
	return report.Preview(exception.Box().Held, &h.hosts)
}

var refusals = map[uint32]store.Misuse{
	layout.RefuseNullHeap:   {Kind: layout.ReportArgument, Cause: "heap is NULL"},
	layout.RefuseDeadHeap:   {Kind: layout.ReportArgument, Cause: "the heap was destroyed, or is not a heap"},
	layout.RefuseThread:     {Kind: layout.ReportThread, Cause: "another thread is in the heap; threads that share one take tn_heap_lock"},
	layout.RefuseLeaf:       {Kind: layout.ReportState, Cause: "trace, enum_refs and the count behaviours must not use the heap"},
	layout.RefuseUnlock:     {Kind: layout.ReportThread, Cause: "this thread does not hold the heap's lock"},
	layout.RefuseVisitor:    {Kind: layout.ReportArgument, Cause: "the visitor is NULL, or its callback has returned"},
	layout.RefuseBackground: {Kind: layout.ReportState, Cause: "a callback cannot start or stop the background collector"},
}

// Refuse reports a call that the host side turned away, and returns its result. The heap may be nil, and
// is not touched, so any thread may call it.
func Refuse(h *Heap, side host.Host, reason, call uint32, caller uintptr) uint64 {
	m := refusals[reason]
	if h == nil {
		side.Deliver(0, 0, report.Misuse(m.Kind, m.Cause, report.Site{Call: callName(call)}, report.Site{}, report.Site{}), false)
	} else {
		h.refuse(m, call, caller)
	}
	if resultOf(call) == plainResult {
		return failedResult(call)
	}
	return uint64(layout.Fault(layout.ErrorMisuse, m.Kind))
}

func (h *Heap) refuse(m store.Misuse, call uint32, caller uintptr) {
	at := report.Site{Call: callName(call)}
	if h.flags&layout.OptionCheck != 0 && caller != 0 {
		at = report.Capture(at.Call, caller)
	}
	if panicked := h.deliver(report.Misuse(m.Kind, m.Cause, at, report.Site{}, report.Site{}), false); panicked != 0 {
		h.Post(panicked)
	}
}

// reportHeld reports the slots that pass a test, by the place that made them, and returns their number.
func (h *Heap) reportHeld(kind int, what string, test func(*layout.Slot) bool) uint64 {
	slots := func(yield func(Ref, *layout.Slot) bool) {
		for r, slot := range h.s.AllSlots() {
			if test(slot) && !yield(r, slot) {
				return
			}
		}
	}
	reports, total := report.Held(kind, what, slots, &h.sites, h.preview)
	h.pending = append(h.pending, reports...)
	return total
}

func (h *Heap) preview(r Ref, v Val) string {
	if kept, found := h.previews[r]; found {
		return kept
	}
	return report.Preview(v, &h.hosts)
}

func (h *Heap) needChecked() {
	if h.s.Checked == 0 {
		panic(store.Misusef(layout.ReportState, "it needs checked mode: set TN_OPTION_CHECK or TENURE_CHECK=1"))
	}
}

// HeapMark is tn_heap_mark.
func (h *Heap) HeapMark() uint32 {
	h.needChecked()
	h.s.Mark++
	return h.s.Mark
}

// HeapReportSince is tn_heap_report_since.
func (h *Heap) HeapReportSince(mark uint32) uint64 {
	if h.needChecked(); mark > h.s.Mark {
		panic(store.Misusef(layout.ReportArgument, "%d is not a mark of this heap", mark))
	}
	return h.reportHeld(layout.ReportLeak, fmt.Sprintf("still held since mark %d", mark), func(slot *layout.Slot) bool {
		return slot.State&layout.SlotOwned != 0 && slot.Mark >= mark
	})
}
