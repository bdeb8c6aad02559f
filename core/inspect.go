package core

import (
	"fmt"

	"tenure/core/inspect"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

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
	return h.Engine.ReportHeld(layout.ReportLeak, fmt.Sprintf("still held since mark %d", mark), func(slot *layout.Slot) bool {
		return slot.State&layout.SlotOwned != 0 && slot.Mark >= mark
	})
}

func (h *Heap) inspected() inspect.Heap {
	return inspect.Heap{Store: h.s, Hosts: &h.Engine.Hosts, Host: h.s.Host, Sites: &h.Engine.Sites}
}

// ValueExplain is tn_value_explain.
func (h *Heap) ValueExplain(value Ref) (Ref, Outcome) {
	v, ok := h.s.Value(value)
	if ok {
		v = h.s.Hold(store.Must(h.s.NewString(inspect.Explain(h.inspected(), value, v))))
	}
	return h.share(v, ok)
}

// writeFile hands the pieces of a file to a writer. One that fails ends the call at once, by way of the panic that
// stands for no memory; the exception that has been thrown by then is the result.
func (h *Heap) writeFile(writer, data mem.Addr, write func(inspect.Heap, inspect.Sink)) (Ref, Outcome) {
	pointerArg(writer, "writer")
	ok := h.Engine.CanNest()
	if ok {
		write(h.inspected(), func(bytes []byte) { store.Must(h.Engine.Write(writer, data, bytes)) })
	}
	return h.share(layout.True, ok)
}

// HeapWriteSnapshot is tn_heap_write_snapshot.
func (h *Heap) HeapWriteSnapshot(writer, data mem.Addr) (Ref, Outcome) {
	return h.writeFile(writer, data, inspect.WriteSnapshot)
}

// HeapWriteGraph is tn_heap_write_graph.
func (h *Heap) HeapWriteGraph(from Ref, writer, data mem.Addr) (Ref, Outcome) {
	v, ok := h.s.Value(from)
	if !ok {
		return 0, layout.Missed
	}
	return h.writeFile(writer, data, func(heap inspect.Heap, sink inspect.Sink) { inspect.WriteDot(heap, v, sink) })
}

// HeapWriteProfile is tn_heap_write_profile.
func (h *Heap) HeapWriteProfile(writer, data mem.Addr) (Ref, Outcome) {
	h.needChecked()
	return h.writeFile(writer, data, inspect.WriteProfile)
}
