package flow

import (
	"maps"
	"slices"

	"tenure/tools/tenure-check/ir"
)

const (
	// exactEffort is spent on exact laps of a loop, before its counters are widened.
	exactEffort = 18
	// forkedLap is the effort of a lap in which the path had a choice; any other costs 1. So a
	// loop over a small array runs to its end, and one with an unknown bound runs three times.
	forkedLap = 6
	// widenedLaps is how many times a loop's head is passed after that.
	widenedLaps = 2
)

// lap is a path's progress in one loop.
type lap struct {
	head    *ir.Block
	effort  int
	widened int
	forks   int            // of the state, when it last came round
	cells   map[value]cell // likewise
}

// enterLoop starts the count of laps afresh.
func (st *state) enterLoop(head *ir.Block) {
	st.setLap(lap{head: head, forks: st.forks})
}

// setLap also drops the laps of loops that come later in the source, which are over.
func (st *state) setLap(l lap) {
	outer := slices.DeleteFunc(slices.Clone(st.loops), func(other lap) bool { return other.head.Index >= l.head.Index })
	st.loops = append(outer, l)
}

// comeRound accounts for a jump back to head, and reports whether the path is to go on.
func (st *state) comeRound(head *ir.Block) bool {
	l := lap{head: head}
	if i := slices.IndexFunc(st.loops, func(l lap) bool { return l.head == head }); i >= 0 {
		l = st.loops[i]
	}
	if l.effort++; st.forks != l.forks {
		l.effort += forkedLap - 1
	}
	if l.effort >= exactEffort {
		if l.widened++; l.widened > widenedLaps {
			return false
		}
		if l.widened == 1 {
			st.widen(l.cells)
			st.forks++
		}
	}
	l.forks, l.cells = st.forks, maps.Clone(st.cells)
	st.setLap(l)
	return true
}

// widen replaces each counter that moved in the last lap by any value from here onwards, so that
// the next lap can be the last. The arrays that counters index are then no longer followed.
func (st *state) widen(before map[value]cell) {
	moved := st.addresses(func(at value, c cell) bool {
		old, ok := before[at]
		isFlag := c.val.isConst() && old.val.off|c.val.off == 1
		return ok && old.val.sym == c.val.sym && old.val.off != c.val.off && !isFlag
	})
	if len(moved) == 0 {
		return
	}
	for _, at := range moved {
		c := st.cells[at]
		now, bound := c.val, anything
		if known := st.spanOf(now); now.off > before[at].val.off {
			bound.lo = known.lo
		} else {
			bound.hi = known.hi
		}
		c.val = st.fresh(nil, -3, at)
		st.restrict(c.val, bound)
		st.cells[at] = c
		if st.isLocal(now.sym) || st.isInput(now.sym) && st.hasReferences(now.sym) {
			st.pass(now, 0, ir.ValuePointer)
		}
	}
	st.abandonArrays(before)
}

func (st *state) hasReferences(object symbol) bool {
	for at, c := range st.cells {
		if at.sym == object && st.isReference(c.val) {
			return true
		}
	}
	return false
}

// abandonArrays gives up on the references in each aggregate that the last lap changed or
// released from: the laps that widening skips would have gone on with that.
func (st *state) abandonArrays(before map[value]cell) {
	for _, at := range st.addresses(func(at value, c cell) bool {
		return at.off != 0 && st.isReference(c.val) && (before[at].val != c.val || st.facts[c.val.sym].ref.isDead())
	}) {
		st.pass(at, 0, ir.ValuePointer)
	}
}
