// Package collect frees what counting cannot: cycles of values and of host objects. It works by trial
// deletion, in steps of any size, with the host running in between. The files follow the phases.
//
// A pass takes up candidates as nodes (seed), adds what they reach and counts each edge in its
// target's Inner (build), and blackens every node that has other references, and all that it reaches
// (mark). What stays white is garbage.
//
// The invariant: a node that loses a reference during a pass is black by the end of mark. Release
// makes it a candidate again, which is the whole barrier; a host object clears its flag instead.
// So for a white node, every edge that was counted still exists, and no other reference existed when
// its count was compared, nor at any time since it became a node, or that one would have had to be
// released. A counted edge from a black node would have blackened it. So when build ended, only white
// nodes referred to white nodes. The host could not reach them then, and so never can, except by a
// weak upgrade, which is a touch too. Adding a reference needs no barrier.
//
// The host can also move a reference out of its own struct, which no count shows. So a white set that
// rests on edges that the host reported is passed over again, alone, until a pass finds none of it
// referred to from outside. The same second pass shows what finalizers and free hooks have rescued.
package collect

import (
	"tenure/core/arena"
	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/store"
)

// Val is a value inside the heap.
type Val = layout.Val

// Phase is where a round stands.
type Phase uint8

// The phases, in order. Reseed starts a further pass, after Sift, Finalize or Hooks.
const (
	Idle Phase = iota
	SeedHosts
	SeedCells
	Reseed
	Build
	Mark
	Verify
	Sift
	Finalize
	Hooks
	Untrack
	Unlink
	Ending
)

// maxPasses ends a round whose white set will not settle. Its nodes stay candidates.
const maxPasses = 16

// Stats are the collector's running totals.
type Stats struct {
	Rounds, Examined, FreedCells, FreedHosts uint64
}

// Collector is the cycle collector of one heap.
type Collector struct {
	Stats Stats
	Pace  Pace
	// SecondPass is the most work of a further pass that is done without a break.
	SecondPass int
	// Complain reports a fault in the host's callbacks.
	Complain func(store.Misuse)

	s     *store.Store
	hosts *host.Registry
	host  host.Host

	phase    Phase
	nodes    arena.Stack // records first
	grey     arena.Stack
	next     int // the next node that this phase looks at
	epoch    uint32
	deferred []Val // lists of dying cells that are left to steps
	awaiting bool  // tasks for condemned nodes are out
	recount  bool  // some count was in doubt
	goal     goal
	probes   probes
	round
	pass
}

// round is what lasts from seeding to the end.
type round struct {
	full                 bool // it goes through old values too, and has every tracer as a node
	promoting            bool // it examines nothing, and only makes its candidates old
	forGoal              bool
	passes               int
	records              int // how many of the nodes are records
	nextRecord           Val
	hooked               bool // the white set's free hooks have run, so its death is final
	calledBack           bool // host code has run, and may have made more garbage
	abandoned            bool
	complained           bool
	startedAt, startSize uint64
	before               Stats
}

// pass is what lasts from one seeding to its sift.
type pass struct {
	whites      int
	partial     bool // some edge was not followed, so a survivor may yet be garbage
	foreign     bool // some edge was counted on the host's word
	doubtful    bool // a further pass counted a traced reference that the one before did not
	gained      bool // a host object has more references than in the pass before
	interrupted bool // the host has run since it began
	shaded      bool // something was blackened since Verify began
	verifies    int
	grace       int // work that is not charged, so that a short second pass is never interrupted
	final       bool
	kept        int
	keptRecords int
	finalizers  bool // a white node has a finalizer due
	hooks       bool // a white node has native data
	cursor      cursor
	traced      map[tracedData]traceCall
}

// Init makes a collector, and tells whether the system gave it the memory that it keeps in reserve.
func (c *Collector) Init(s *store.Store, hosts *host.Registry, h host.Host) bool {
	c.s, c.hosts, c.host, c.Pace, c.SecondPass = s, hosts, h, defaultPace, secondPass
	s.BeforeMove = c.finishCursor
	c.Rearm()
	return c.nodes.Init(&s.Arena.Spare) && c.grey.Init(&s.Arena.Spare)
}

// Close frees the collector's own memory.
func (c *Collector) Close() {
	c.nodes.Close()
	c.grey.Close()
	host.FreeEdges(c.host, &c.probes.buffer)
}

// Phase is the current phase.
func (c *Collector) Phase() Phase { return c.phase }

// Busy tells whether there is work that has been begun.
func (c *Collector) Busy() bool { return c.phase != Idle || len(c.deferred) > 0 || c.s.Dying != 0 }

// Blocked tells whether the round cannot go on until the host side has finished its tasks.
func (c *Collector) Blocked() bool { return c.awaiting && (c.s.Draining != 0 || c.s.TasksDue()) }

// Work does about `budget` units of work, in one phase, and returns how many it did: none if it
// must wait for tasks. A unit is a cell or a reference.
// Releasing comes first, so that the edges of dead cells keep nothing alive.
func (c *Collector) Work(budget int) int {
	s := c.s
	if n := len(c.deferred) - 1; n >= 0 && s.Dying == 0 {
		s.Dying, c.deferred = c.deferred[n], c.deferred[:n]
	}
	var left int
	if s.Dying != 0 {
		left = s.Drain(budget)
	} else if c.Blocked() {
		return 0
	} else {
		c.Resume()
		left = c.advance(budget)
		for c.grace > 0 && c.phase >= SeedHosts && c.phase <= Verify {
			c.grace = c.advance(c.grace)
		}
	}
	c.calledBack = c.calledBack || s.TasksDue()
	return max(budget-left, 1)
}

// Defer leaves the dying cells to later steps.
func (c *Collector) Defer() {
	if c.s.Dying != 0 {
		c.deferred, c.s.Dying = append(c.deferred, c.s.Dying), 0
	}
}

// Pause must be called before any of the host's code runs, but for leaf callbacks.
func (c *Collector) Pause() {
	c.Defer()
	c.interrupted = true
	c.probes.stale = true
}

// advance works on the current phase, and returns what is left of the budget.
func (c *Collector) advance(budget int) int {
	switch c.phase {
	case SeedHosts:
		return c.seedHosts(budget)
	case SeedCells:
		return c.seedCells(budget)
	case Reseed:
		return c.reseed(budget)
	case Build:
		return c.build(budget)
	case Mark:
		return c.mark(budget)
	case Verify:
		return c.verify(budget)
	case Sift:
		return c.sift(budget)
	case Finalize:
		return c.finalize(budget)
	case Hooks:
		return c.runHooks(budget)
	case Untrack:
		return c.untrack(budget)
	case Unlink:
		return c.unlink(budget)
	case Ending:
		return c.end(budget)
	}
	return budget
}

func (c *Collector) enter(phase Phase) { c.phase, c.next = phase, 0 }

// end gives up the round's memory, a page at a time.
func (c *Collector) end(budget int) int {
	c.nodes.Truncate(0)
	if c.nodes.Shrink() || c.grey.Shrink() {
		return budget - store.TaskCost
	}
	if c.probes.buffer.Cap > keptEdges {
		host.FreeEdges(c.host, &c.probes.buffer)
	}
	c.pass = pass{}
	c.Stats.Rounds++
	c.enter(Idle)
	c.paceAfterRound()
	c.goalAfterRound()
	return budget - 1
}
