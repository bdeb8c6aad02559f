package core

import (
	"tenure/core/inspect"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

func (h *Heap) inspected() inspect.Heap {
	return inspect.Heap{Store: &h.s, Hosts: &h.hosts, Host: h.host, Sites: &h.sites}
}

// sink hands the pieces of a file to a writer.
func (h *Heap) sink(writer, data mem.Addr) inspect.Sink {
	pointerArg(writer, "writer")
	h.checkDepth(h.s.Depth)
	return func(bytes []byte) {
		ok, panicked := h.host.Write(writer, data, bytes)
		if h.s.Site = h.op.Site; panicked != 0 {
			h.rethrow(panicked)
		}
		if !ok {
			panic(store.Thrown{Exception: h.writerFailure()})
		}
	}
}

// writerFailure is not a store.Failure: with no memory for that, the call would be tried again, and the
// writer would get the start of the file twice.
func (h *Heap) writerFailure() Val {
	s, exception := &h.s, layout.Fault(layout.ErrorMemory, 0)
	_ = catch(func() {
		exception = s.Hold(s.NewException(s.Hold(s.NewError(layout.ErrorGeneral, []byte("the writer failed")))))
	})
	return exception
}

// ValueExplain is tn_value_explain.
func (h *Heap) ValueExplain(value Ref) Ref {
	return h.s.Give(h.s.NewString(inspect.Explain(h.inspected(), value, h.s.Value(value))))
}

// HeapWriteSnapshot is tn_heap_write_snapshot.
func (h *Heap) HeapWriteSnapshot(writer, data mem.Addr) Ref {
	inspect.WriteSnapshot(h.inspected(), h.sink(writer, data))
	return h.done()
}

// HeapWriteGraph is tn_heap_write_graph.
func (h *Heap) HeapWriteGraph(from Ref, writer, data mem.Addr) Ref {
	inspect.WriteDot(h.inspected(), h.s.Value(from), h.sink(writer, data))
	return h.done()
}

// HeapWriteProfile is tn_heap_write_profile.
func (h *Heap) HeapWriteProfile(writer, data mem.Addr) Ref {
	h.needChecked()
	inspect.WriteProfile(h.inspected(), h.sink(writer, data))
	return h.done()
}
