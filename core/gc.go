package core

import (
	"math"
	"time"

	"tenure/core/layout"
	"tenure/core/store"
)

const (
	// slice is the work that is done between two looks at the clock: a few microseconds.
	slice = 256
	// backgroundStep is the longest that the background collector holds the lock, in microseconds.
	backgroundStep = 200
	// stepSpare is how many empty pages a series of steps leaves, so that a host that collects in every
	// frame does not fault the same memory in again each time.
	stepSpare = 64
)

type pauses struct{ longest, total time.Duration }

// stint is one run of the collector.
type stint struct {
	work     int       // what it may still do
	deadline time.Time // if not zero, when it must end
	goal     bool      // it goes on until the collector's goal is reached
	started  time.Time
	blind    bool // it calls no tracer
	begun    bool // it has done a slice: even the shortest stint makes progress
}

func (t *stint) isBounded() bool { return t.work < store.Unbounded/2 || !t.deadline.IsZero() }

func (t *stint) isOver() bool {
	return t.work <= 0 || !t.deadline.IsZero() && time.Until(t.deadline) <= 0
}

func (h *Heap) canCollect() bool {
	return h.s.GoDepth == 1 && h.s.Locks+h.s.Unprotected == 0 && h.s.Destroying == 0
}

// isReleasing tells whether the running call comes from something that a release has set off. One of the host's
// containers may then be half changed, so no tracer may be called unless the host asks for it.
func (h *Heap) isReleasing() bool { return h.s.Draining != 0 || h.op.Defers != 0 }

// drive is the job of a stint. It returns to the host side whenever tasks are due.
func (h *Heap) drive(t *stint) (done bool) {
	s := &h.s
	if h.canRunTasks() {
		s.Deferring = 0
	}
	if t.started.IsZero() {
		t.started = time.Now()
	}
	h.gc.Blind = t.blind
	h.gc.Resume()
	for progress := true; progress && h.tasksDone() && (!t.begun || !t.isOver()); t.begun = true {
		work := h.takeLater()
		if t.goal && h.series.posted <= 0 {
			h.gc.Pursue()
		}
		if h.gc.Busy() {
			work += h.gc.Work(min(slice, t.work))
		}
		t.work, progress = t.work-work, work > 0
	}
	h.gc.Blind = false
	h.gc.Pause()
	if !h.tasksDone() {
		s.Deferring = uint8(boolWord(t.isBounded()))
		return false
	}
	h.gc.Rearm()
	pause := time.Since(t.started)
	h.pauses = pauses{max(h.pauses.longest, pause), h.pauses.total + pause}
	return true
}

// collect adds the jobs of a full collection.
func (h *Heap) collect(blind bool) {
	h.then(func() bool {
		h.setGoal()
		h.series.collections++
		return true
	})
	t := &stint{work: store.Unbounded, goal: true, blind: blind}
	h.then(func() bool {
		done := h.drive(t)
		if done {
			h.series.collections--
		}
		if done && blind && h.series.isWaiting() {
			h.gc.RenewGoal() // this collection has not done their work
		}
		return done
	})
}

// series says who is waiting for the collector's goal.
type series struct {
	collections      int
	host, background bool // is in a series of steps
	posted           int  // references from other threads that are to be freed before its round starts
}

func (w *series) isWaiting() bool { return w.collections > 0 || w.host || w.background }

func (h *Heap) setGoal() {
	if h.s.Draining != 0 && h.series.isWaiting() {
		h.gc.RenewGoal()
		return
	}
	h.series.posted = h.postedCount()
	h.gc.SetGoal()
}

// pace adds an automatic step, if allocation has made one due.
func (h *Heap) pace() {
	if h.flags&layout.OptionStress != 0 && h.canCollect() && !h.isReleasing() {
		h.collect(false)
		return
	}
	owed := h.s.Owed
	if h.s.Owed = 0; !h.gc.Due() {
		h.s.Arena.Regate()
		return
	}
	h.s.Arena.Spare.Decay()
	if h.gc.Pace.Automatic == 0 {
		h.gc.Rearm()
		return
	}
	if h.canCollect() && h.isReleasing() && h.gc.IsOverdue() {
		h.collect(true) // the host may never allocate outside a release
		return
	}
	if !h.canCollect() || h.isReleasing() {
		// The end of a lock or of a drain shuts the gate. Nothing tells the heap of tn_gc_resume, so until then
		// it stays shut.
		if h.s.Owed = owed | layout.OwedByRelease; !h.canCollect() {
			h.s.Owed |= layout.OwedByLock
		}
		if !h.canCollect() || h.s.Draining != 0 {
			h.s.Arena.SetPace(h.s.Arena.Allocated + h.gc.Pace.YoungBytes)
		}
		return
	}
	if len(h.jobs) == 0 && h.tasksDone() {
		h.autoStep(owed)
		return
	}
	// What the operation itself has made due runs first, and in full.
	h.then(h.tasksDone)
	h.then(func() bool { h.autoStep(owed); return true })
}

// autoStep becomes a job only if it needs tasks run, so that most steps make no garbage for Go, whose own
// collections would add to the pauses.
func (h *Heap) autoStep(owed uint8) {
	t := stint{work: h.gc.StepBudget(owed)}
	if h.gc.Rearm(); !h.drive(&t) {
		rest := t
		h.then(h.tasksDone)
		h.then(func() bool { return h.drive(&rest) })
	}
}

// GcCollect is tn_gc_collect.
func (h *Heap) GcCollect() {
	s := &h.s
	if !h.canCollect() {
		return
	}
	if s.Depth == 0 {
		h.dropScratch(scratchOwner{&s.Base, 0})
		s.ReleaseUnscoped(&s.Base)
	}
	if s.Draining == 0 {
		h.unpark()
		h.series.host = false
	}
	h.collect(false)
	h.then(func() bool {
		s.Trim()
		h.hosts.Trim()
		return true
	})
}

// GcStep is tn_gc_step. Its result is set by its jobs.
func (h *Heap) GcStep(microseconds uint32) bool {
	h.stepInSeries(&h.series.host, microseconds)
	return false
}

func (h *Heap) stepInSeries(ongoing *bool, microseconds uint32) {
	if !h.canCollect() {
		return
	}
	if !*ongoing {
		h.setGoal()
		*ongoing = true
	}
	t := &stint{work: store.Unbounded, goal: true, started: time.Now()}
	t.deadline = t.started.Add(time.Duration(microseconds) * time.Microsecond)
	h.then(func() bool { return h.drive(t) })
	h.then(func() bool {
		*ongoing = h.gc.HasGoal() || h.gc.Busy() || h.trimWithin(t)
		h.op.Result = boolWord(*ongoing && !h.gc.Blocked())
		return true
	})
}

// trimWithin gives pages back while a stint lasts, and tells whether more are to go.
func (h *Heap) trimWithin(t *stint) bool {
	a := &h.s.Arena
	for first := true; a.Noted != 0 || a.Spare.Len() > stepSpare; first = false {
		if !first && t.isOver() {
			return true
		}
		a.Tidy(1)
		a.Spare.Trim(max(a.Spare.Len()-1, stepSpare))
	}
	return false
}

// GcLock is tn_gc_lock.
func (h *Heap) GcLock() int32 {
	if h.s.Locks == math.MaxInt32 {
		panic(store.Misusef(layout.ReportState, "the collector is locked too many times"))
	}
	h.s.Locks++
	return int32(h.s.Locks - 1)
}

// GcUnlock is tn_gc_unlock.
func (h *Heap) GcUnlock(token int32) {
	if token < 0 || uint32(token) > h.s.Locks {
		panic(store.Misusef(layout.ReportArgument, "the token is %d, but the depth of locking is %d", token, h.s.Locks))
	}
	h.s.Locks = uint32(token)
}

// GcTune is tn_gc_tune.
func (h *Heap) GcTune(parameter int32, setting uint64) uint64 {
	p := &h.gc.Pace
	place := map[int32]*uint64{layout.GcAutomatic: &p.Automatic, layout.GcYoungBytes: &p.YoungBytes,
		layout.GcStepWork: &p.StepWork, layout.GcGrowthPercent: &p.Growth}[parameter]
	switch {
	case place == nil:
		panic(store.Misusef(layout.ReportArgument, "%d is not a TN_GC_* constant", parameter))
	case parameter == layout.GcAutomatic:
		setting = min(setting, 1)
	case setting == 0:
		panic(store.Misusef(layout.ReportArgument, "only TN_GC_AUTOMATIC may be 0"))
	}
	was := *place
	// Beyond this a setting means never, and the pacer's products would overflow.
	*place = min(setting, 1<<35)
	h.gc.Rearm()
	return was
}

// Weak is tn_weak.
func (h *Heap) Weak(target Ref) Ref { return h.s.Give(h.s.Weak(h.object(target))) }

// WeakGet is tn_weak_get.
func (h *Heap) WeakGet(weak Ref) Ref { return h.s.Give(h.s.WeakGet(h.ofKind(weak, layout.KindWeak))) }
