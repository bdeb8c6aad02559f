package core

import (
	"tenure/core/layout"
	"tenure/core/store"
)

// GcCollect is tn_gc_collect.
func (h *Heap) GcCollect() { h.Engine.Collect() }

// GcStep is tn_gc_step. Its jobs set its result.
func (h *Heap) GcStep(microseconds uint32) bool {
	h.Engine.TakeStep(microseconds)
	return false
}

// GcTune is tn_gc_tune.
func (h *Heap) GcTune(parameter int32, setting uint64) uint64 {
	p := &h.Engine.GC.Pace
	places := [...]*uint64{layout.GcAutomatic: &p.Automatic, layout.GcYoungBytes: &p.YoungBytes,
		layout.GcStepWork: &p.StepWork, layout.GcGrowthPercent: &p.Growth}
	switch {
	case uint(parameter) >= uint(len(places)) || places[parameter] == nil:
		panic(store.Misusef(layout.ReportArgument, "%d is not a TN_GC_* constant", parameter))
	case parameter == layout.GcAutomatic:
		setting = min(setting, 1)
	case setting == 0:
		panic(store.Misusef(layout.ReportArgument, "only TN_GC_AUTOMATIC may be 0"))
	}
	was := *places[parameter]
	// Beyond this a setting means never, and the pacer's products would overflow.
	*places[parameter] = min(setting, 1<<35)
	h.Engine.GC.Rearm()
	return was
}
