// Package core is the heap as its API sees it. Each call of tenure.h that needs the core is the method
// of Heap with its name, which checks its arguments and turns references into values; the packages
// below do the work. Every method runs under Perform, which turns its panics into results and reports.
package core

import (
	"strconv"
	"sync"
	"sync/atomic"

	"tenure/core/arena"
	"tenure/core/collect"
	"tenure/core/dual"
	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/report"
	"tenure/core/store"
)

// Val and Ref are the two sides of a value.
type (
	Val = layout.Val
	Ref = layout.Ref
)

const (
	defaultCallDepth = 1000
	knownOptions     = layout.OptionCheck | layout.OptionAbort | layout.OptionStress | layout.OptionSlowPath
)

// Heap is one tn_heap.
type Heap struct {
	s     store.Store
	gc    collect.Collector
	hosts host.Registry
	ports dual.Ports
	host  host.Host
	flags uint32

	activity
	suspended map[*layout.Op][]job
	pauses    pauses
	series    series
	scratch   scratchPool
	parked    parked
	sealed    bool // destruction takes no new callbacks
	history   mem.Ring
	sites     report.Sites
	guarded   map[uint32]mem.Addr // for a sanitizer: the copy of its text that each slot has lent
	previews  map[Ref]string      // in destruction: how values looked before they lost their native data
	pending   []*host.Report

	// Other threads use the rest.
	misuses atomic.Uint64
	handler atomic.Pointer[reportHandler]
	later   struct {
		sync.Mutex
		refs []Ref
		any  atomic.Bool
	}
}

// New makes a heap on zeroed shared state. If it cannot, it says why on stderr and returns nil.
func New(shared *layout.Shared, side host.Host, options mem.Addr) (heap *Heap) {
	h := &Heap{host: side}
	h.s.Init(shared)
	h.hosts.Init(&shared.Inbox, side)
	h.ports.Init(&h.s, side, h.callForm)
	h.gc.Complain = h.complain
	defer func() {
		if fault := recover(); fault != nil {
			cause := "the system refused memory"
			if misuse, is := fault.(store.Misuse); is {
				cause = misuse.Cause
			}
			side.Deliver(0, 0, report.Plain(layout.ReportArgument, 1, "tn_heap_new", "tn_heap_new: "+cause), false)
			h.Close()
		}
	}()
	o := h.readOptions(options)
	if !h.gc.Init(&h.s, &h.hosts, side) || !h.s.HasSlots(1) {
		panic(store.NoMemory{})
	}
	h.s.Realm = h.s.NewObject(layout.KindObject)
	h.configure(o)
	return h
}

func (h *Heap) readOptions(addr mem.Addr) (o layout.Options) {
	if addr != 0 {
		o = readSized[layout.Options](addr, "options")
	}
	if unknown := o.Flags &^ knownOptions; unknown != 0 {
		panic(store.Misusef(layout.ReportArgument, "unknown option flags %#x", unknown))
	}
	for name, flag := range map[string]uint32{"TENURE_CHECK": layout.OptionCheck, "TENURE_ABORT": layout.OptionAbort,
		"TENURE_STRESS": layout.OptionStress, "TENURE_SLOW_PATH": layout.OptionSlowPath} {
		if setting := h.host.Getenv(name); setting != "" && setting != "0" {
			o.Flags |= flag
		}
	}
	if setting := h.host.Getenv("TENURE_STACK"); setting != "" {
		var err error
		if o.StackDepth, err = strconv.ParseUint(setting, 10, 64); err != nil {
			panic(store.Misusef(layout.ReportArgument, "TENURE_STACK is %q, not a number of frames", setting))
		}
	}
	if o.StackDepth > layout.MaxStackDepth {
		panic(store.Misusef(layout.ReportArgument, "a stack depth of %d is more than %d", o.StackDepth, layout.MaxStackDepth))
	}
	return o
}

func (h *Heap) configure(o layout.Options) {
	s := &h.s
	h.flags, s.MaxDepth, s.StackDepth = o.Flags, o.MaxCallDepth, uint8(max(o.StackDepth, 1))
	if s.MaxDepth == 0 {
		s.MaxDepth = defaultCallDepth
	}
	s.Arena.SetLimit(o.MemoryLimit)
	if o.Flags&layout.OptionCheck != 0 {
		h.history = mem.MapRing(layout.HistoryLength * mem.SizeOf[layout.Release]())
		if s.Checked, s.History = 1, h.history.Start; s.History == 0 {
			panic(store.NoMemory{})
		}
		if h.host.Watched() {
			h.guarded, s.AfterUse = map[uint32]mem.Addr{}, h.dropGuarded
		}
	}
	if o.Flags&(layout.OptionSlowPath|layout.OptionStress) == 0 && h.guarded == nil {
		s.Hits = 1
	}
}

// Close frees everything, and runs no callback. It follows HeapDestroy.
func (h *Heap) Close() {
	for offset := range h.guarded {
		h.dropGuarded(offset)
	}
	h.history.Unmap()
	h.ports.Close()
	h.gc.Close()
	h.hosts.Close()
	h.s.Close()
}

// HeapRealm is tn_heap_realm.
func (h *Heap) HeapRealm() Ref { return h.s.Share(h.s.Realm) }

// HeapSetLimit is tn_heap_set_limit.
func (h *Heap) HeapSetLimit(bytes uint64) { h.s.Arena.SetLimit(min(bytes, arena.Ceiling)) }

// HeapStat is tn_heap_stat.
func (h *Heap) HeapStat(stat int32) uint64 {
	stats := &h.gc.Stats
	switch stat {
	case layout.StatValues:
		return h.s.Values()
	case layout.StatBytes:
		return h.s.Arena.InUse()
	case layout.StatReferences:
		return uint64(h.s.References)
	case layout.StatMisuses:
		return h.misuses.Load()
	case layout.StatRounds:
		return stats.Rounds
	case layout.StatExamined:
		return stats.Examined
	case layout.StatFreedByCount:
		return h.s.Died - min(stats.FreedCells, h.s.Died)
	case layout.StatFreedAsCycles:
		return stats.FreedCells + stats.FreedHosts
	case layout.StatHostObjects:
		records, _ := h.hosts.Snapshot()
		return records
	case layout.StatLongestPauseNs:
		return uint64(h.pauses.longest)
	case layout.StatTotalPauseNs:
		return uint64(h.pauses.total)
	}
	panic(store.Misusef(layout.ReportArgument, "%d is not a TN_STAT_* constant", stat))
}
