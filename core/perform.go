package core

import (
	"cmp"
	"fmt"
	"runtime/debug"

	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// A job is a part of an operation that may need the host side to run tasks. It returns false to have
// them run, and is then called again.
type job func() (done bool)

// activity is the operation that is running. A nested callback can start another on top of it.
type activity struct {
	op    *layout.Op
	jobs  []job
	quiet bool // no automatic step may follow
}

// Runner does an operation's own work. Dispatch is the one that the host side uses.
type Runner func(*Heap, *layout.Op)

// Perform is the one way into a heap. It returns with op.Again set if the host side must run the tasks
// that are due and then call it again.
func (h *Heap) Perform(op *layout.Op, run Runner) {
	s, outer := &h.s, h.activity
	h.activity, s.Site = activity{op: op}, op.Site
	s.GoDepth++
	if op.Again != 0 {
		h.jobs, op.Again = h.suspended[op], 0
		delete(h.suspended, op)
	} else {
		before := s.Arena.Allocated
		h.attempt(run, true)
		if s.Arena.Allocated != before && !h.quiet || s.Owed != 0 && op.Code == layout.OpGcUnlock {
			if fault := catch(h.pace); fault != nil {
				h.fail(fault)
			}
		}
	}
	if len(h.jobs) > 0 || len(h.pending) > 0 || s.Arena.Noted != 0 {
		h.finish()
	}
	s.GoDepth--
	h.activity = outer
}

func (h *Heap) finish() {
	op := h.op
	for len(h.jobs) > 0 && op.Again == 0 {
		var done bool
		if fault := catch(func() { done = h.jobs[0]() }); fault != nil {
			h.jobs = nil
			h.fail(fault)
		} else if done {
			h.jobs = h.jobs[1:]
		} else {
			if h.suspended == nil {
				h.suspended = map[*layout.Op][]job{}
			}
			h.suspended[op], op.Again = h.jobs, 1
		}
	}
	h.s.Arena.Tidy(tidyPages)
	h.deliverPending()
}

// tidyPages bounds the pause of sorting out the pages that frees have emptied.
const tidyPages = 256

// then adds a job to the running operation.
func (h *Heap) then(j job) { h.jobs = append(h.jobs, j) }

// tasksDone is the job that lets the host side run the tasks that are due, if it can.
func (h *Heap) tasksDone() bool { return !h.s.TasksDue() || !h.canRunTasks() }

func (h *Heap) canRunTasks() bool { return h.s.Draining == 0 && h.s.GoDepth == 1 }

// attempt runs an operation. If memory runs out, it has changed nothing, so it is run once more after
// a full collection.
func (h *Heap) attempt(run Runner, mayRetry bool) {
	s, mark := &h.s, h.s.Held()
	fault := catch(func() { run(h, h.op) })
	if failure, is := fault.(store.Failure); is {
		fault = catch(func() {
			thrown := s.Hold(s.NewError(failure.Kind, []byte(failure.Message)))
			panic(store.Thrown{Exception: s.Hold(s.NewException(thrown))})
		})
	}
	if _, is := fault.(store.NoMemory); is && mayRetry && h.canCollect() && h.op.Panic == 0 {
		h.jobs = nil
		h.collect(h.isReleasing())
		h.then(func() bool {
			s.Arena.Spare.Trim(0)
			h.attempt(run, false)
			return true
		})
	} else if fault != nil {
		h.fail(fault)
	}
	s.ReleaseHeld(mark)
	h.drain()
}

// drain frees the dying cells, unless they are left to steps. If they were many, it has made a long pause
// anyway, and gives pages back too.
func (h *Heap) drain() {
	s := &h.s
	if s.Dying == 0 || s.Deferring != 0 {
		return
	}
	if store.Unbounded-s.Drain(store.Unbounded) > hugeDrain {
		s.Arena.Tidy(store.Unbounded)
		s.Arena.Spare.Trim(arena.MaxSpare)
	}
}

// hugeDrain is the work of freeing some tens of megabytes.
const hugeDrain = 1 << 20

func catch(f func()) (fault any) {
	defer func() { fault = withStack(recover()) }()
	f()
	return nil
}

// withStack makes a panic that the core did not mean into a report, with what is needed to mend it.
func withStack(fault any) any {
	switch fault.(type) {
	case nil, store.NoMemory, store.Misuse, store.Failure, store.Thrown:
		return fault
	}
	return store.Misuse{Kind: layout.ReportInternal, Cause: fmt.Sprintf("internal error: %v; %s", fault, debug.Stack())}
}

// fail gives the running operation the result that stands for a fault.
func (h *Heap) fail(fault any) {
	exception := layout.Fault(layout.ErrorMemory, 0)
	switch fault := fault.(type) {
	case store.Misuse:
		h.complain(fault)
		exception = layout.Fault(layout.ErrorMisuse, fault.Kind)
	case store.Thrown:
		exception = fault.Exception
	}
	switch op := h.op; resultOf(op.Code) {
	case ownedResult:
		if exception.IsCell() && !h.s.HasSlots(1) {
			exception = layout.Fault(layout.ErrorMemory, 0)
		}
		op.Result = uint64(h.s.Share(exception))
	case borrowedResult:
		op.Result = uint64(exception)
	default:
		op.Result = failedResult(op.Code)
	}
}

// Dispatch runs the call or the step that an operation names.
func Dispatch(h *Heap, op *layout.Op) {
	if op.Code >= layout.FirstOp {
		h.dispatchCall(op)
		return
	}
	h.quiet = true
	switch arg := op.Args[0]; op.Code {
	case layout.StepDrain: // every operation ends by draining
	case layout.StepNextTasks:
		h.nextTasks()
	case layout.StepFinalize:
		op.Result = boolWord(h.beginFinalizer(Val(arg)))
	case layout.StepFinalized:
		h.s.Finalized(Val(arg))
	case layout.StepUnhook:
		op.Result = boolWord(h.s.Unhook(mem.At[layout.Task](mem.Addr(arg))))
	case layout.StepReturn:
		op.Result = uint64(h.endCall(Ref(arg)))
	case layout.StepEndFrame:
		h.endFrame(h.frame())
	case layout.StepRelease:
		h.ValueFree(Ref(arg))
	case layout.StepStrayPanic:
		h.strayPanic(Ref(arg))
	case layout.StepSite:
		returns := mem.Slice[uintptr](mem.Addr(arg), int(op.Args[1]))
		op.Result = uint64(h.sites.Intern(callName(op.Call), returns, op.Args[2]))
	case layout.StepPace:
		h.pace()
	case layout.StepBackground:
		h.stepInSeries(&h.series.background, backgroundStep)
	case layout.StepTemp:
		op.Result = uint64(h.Temp(Ref(arg)))
	case layout.StepUncaught:
		h.uncaught(Ref(arg))
	}
}

// resultKind is how a call hands back an exception.
type resultKind uint8

const (
	plainResult resultKind = iota // it cannot
	ownedResult
	borrowedResult
)

// callInfo is what the header says about a call.
type callInfo struct {
	name   string
	result resultKind
	failed uint64 // a plain result after a failure
}

func resultOf(code uint32) resultKind {
	if code == layout.StepReturn {
		return ownedResult
	}
	return calls[code].result
}

func failedResult(code uint32) uint64 { return calls[code].failed }

// callName is the name of a call. The host side's own steps have none, and report only on callbacks.
func callName(code uint32) string { return cmp.Or(calls[code].name, "a callback") }
