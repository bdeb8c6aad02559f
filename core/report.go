package core

import "tenure/core/mem"

// HeapSetReportHandler is tn_heap_set_report_handler.
func (h *Heap) HeapSetReportHandler(handler, data mem.Addr) { h.Engine.SetReportHandler(handler, data) }
