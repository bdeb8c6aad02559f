package core

import (
	"fmt"

	"tenure/core/layout"
	"tenure/core/report"
	"tenure/core/store"
)

// minEntries is the least that a heap counts for in the limit on runaways, so that the finalizers of a
// nearly empty heap can still make a few generations of objects.
const minEntries = 256

// teardown destroys a heap in rounds. Each does the first of these that there is to do: run the
// finalizers that are due, run the free hooks, collect the host objects, release those that are left.
// Callbacks can make more of each, so the first round of a kind may make up to twice the heap's entries
// due, and each later one three quarters of the last limit; past that, the heap is sealed.
type teardown struct {
	*Heap
	limits      map[string]uint64
	collected   bool
	surrendered bool // for the last time
	stint       *stint
	hostLeaks   uint64
}

// HeapDestroy is tn_heap_destroy, up to the point where nothing is left but to Close. Its result is set
// by its jobs.
func (h *Heap) HeapDestroy() uint64 {
	s := &h.s
	if s.Depth > 0 || s.GoDepth > 1 || s.Destroying != 0 {
		panic(store.Misusef(layout.ReportState, "a heap cannot be destroyed from one of its own callbacks"))
	}
	s.Destroying, s.Locks = layout.DestroyBegun, 0
	h.HeapSetLimit(0)
	t := &teardown{Heap: h, limits: map[string]uint64{}}
	h.previews = map[Ref]string{}
	h.then(t.run)
	return 0
}

func (t *teardown) run() (done bool) {
	s := &t.s
	for {
		if t.stint == nil {
			t.endFrame(&s.Base)
			t.unpark()
			t.stint = &stint{work: store.Unbounded, goal: t.collected}
		}
		if !t.drive(t.stint) {
			return false
		}
		if t.stint = nil; !t.round() {
			break
		}
	}
	leaks := t.reportHeld(layout.ReportLeak, "leaked", func(slot *layout.Slot) bool { return slot.State&layout.SlotOwned != 0 })
	t.reportHeld(layout.ReportRoot, "still rooted", func(slot *layout.Slot) bool { return slot.State&layout.SlotRooted != 0 })
	t.sealed = true
	t.deliverPending()
	t.op.Result, s.Destroying = leaks+t.hostLeaks, layout.DestroyDone
	return true
}

// round makes the next callbacks due, and tells whether there were any.
func (t *teardown) round() bool {
	s := &t.s
	var due, hooked []Val
	for v := range s.Arena.Cells() {
		if v.Cell().Kind == layout.KindHusk || v.Cell().Flags&layout.FlagDying != 0 {
			continue
		}
		if !t.sealed && s.FinalizerDue(v) {
			due = append(due, v)
		} else if len(due) == 0 && store.HasAttachments(v) {
			hooked = append(hooked, v)
		}
	}
	records, _ := t.hosts.Snapshot()
	switch {
	case len(due) > 0:
		if t.spend(uint64(len(due)), "finalizers") {
			for _, v := range due {
				s.QueueFinalizer(store.Retain(v))
			}
		}
	case len(hooked) > 0 || t.parked.any():
		t.spend(uint64(max(len(hooked), 1)), "free hooks")
		t.keepPreviews()
		for _, v := range hooked {
			s.LetGo(v)
		}
	case records > 0 && !t.collected:
		t.collected = true
		t.gc.SetGoal()
	case records > 0 && !t.surrendered:
		t.surrendered = !t.spend(records, "host objects")
		t.surrender()
	default:
		return false
	}
	return true
}

// spend holds a round against the limit, and tells whether it is within it.
func (t *teardown) spend(count uint64, what string) bool {
	limit, begun := t.limits[what]
	if records, _ := t.hosts.Snapshot(); !begun {
		limit = 2 * max(t.s.Values()+records, minEntries)
	}
	if count >= limit && !t.sealed {
		t.sealed = true
		t.reportRunaway(count, fmt.Sprintf(
			"%s keep making more of themselves: a round had %d, and a limit of %d; no more finalizers are run",
			what, count, limit))
	}
	t.limits[what] = limit * 3 / 4
	return !t.sealed
}

// keepPreviews notes how the values that references point to look with their native data. It stops at a
// number that no one would read.
func (t *teardown) keepPreviews() {
	for r, slot := range t.s.AllSlots() {
		if v := slot.Val; v.IsCell() && store.HasAttachments(v) && len(t.previews) < 1<<14 {
			t.previews[r] = t.preview(r, v)
		}
	}
}

func (t *teardown) surrender() {
	for _, left := range t.gc.Surrender() {
		t.hostLeaks += left.References
		t.pending = append(t.pending, report.Plain(layout.ReportHostLeak, left.References, "tn_gc_notify", fmt.Sprintf(
			"%s to %s of type %q cannot be explained: the host still holds them, or an enum_refs omits an edge",
			report.Plural(left.References, "reference"), report.Plural(left.Objects, "object"), t.hosts.TypeName(left.Type))))
	}
}
