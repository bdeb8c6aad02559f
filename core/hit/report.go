package hit

import "tenure/core/mem"

// HeapSetFatalHandler is tn_heap_set_fatal_handler.
func (h *Heap) HeapSetFatalHandler(handler, data mem.Addr) Outcome {
	h.s.FatalHandler = handler
	h.s.FatalData = data
	return done
}
