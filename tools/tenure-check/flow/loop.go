// Loops: some exact laps, then counters that stand for any later value.

package flow

import (
	"slices"

	"tenure/tools/tenure-check/ir"
)

const (
	// exactEffort is spent on exact laps of a loop, before its counters are widened. A lap
	// without a choice costs 1, so that a loop over a table runs to its end.
	exactEffort = 96
	// boundedLap is the cost of a lap with a choice, if the loop's own test is decided.
	boundedLap = 3
	// openLap is the cost of any other lap: a loop with an unknown bound runs three times.
	openLap = 32
	// wornAfter is how many states a loop's head sees before no more exact laps are spent on it.
	// It keeps the cost of nested loops from multiplying.
	wornAfter = 400
)

type stage uint8

const (
	exactLap stage = iota
	widenedLap
	lastLap
)

// lap is a path's progress in one loop.
type lap struct {
	head    *ir.Block
	bounded bool // the test at the head was decided in this lap
	count   int
	effort  int
	stage   stage
	forks   int         // of the state, when it last came round
	owned   int         // likewise
	cells   table[cell] // likewise
}

// enterLoop starts the count of laps afresh.
func (st *state) enterLoop(head *ir.Block) {
	st.setLap(lap{head: head, forks: st.forks, owned: st.owned(), cells: st.cells.clone()})
}

// setLap also drops the laps of loops that come later in the source, which are over.
func (st *state) setLap(l lap) {
	outer := slices.DeleteFunc(slices.Clone(st.loops), func(other lap) bool { return other.head.Index >= l.head.Index })
	st.loops = append(outer, l)
}

// passHead records that the test in block, if it is the head of a loop, left no choice.
func (st *state) passHead(block *ir.Block) {
	if n := len(st.loops); n > 0 && st.loops[n-1].head == block {
		l := st.loops[n-1]
		l.bounded = true
		st.setLap(l)
	}
}

// hasChosenSince reports whether the path has made a choice since it was last at head.
func (st *state) hasChosenSince(head *ir.Block) bool {
	return !slices.ContainsFunc(st.loops, func(l lap) bool { return l.head == head && l.forks == st.forks })
}

// comeRound accounts for a jump back to head, and returns the states that go on. When the exact
// laps are used up, or the loop is worn out, one state may still leave as it is, and a widened
// one stands for the last two laps of any longer run.
func (st *state) comeRound(head *ir.Block, worn bool) []*state {
	l := lap{head: head}
	if i := slices.IndexFunc(st.loops, func(l lap) bool { return l.head == head }); i >= 0 {
		l = st.loops[i]
	}
	switch {
	case st.forks == l.forks && st.owned() < l.owned:
		// Emptying a table is free: there is an end to it, and stopping short loses the rest.
	case st.forks == l.forks:
		l.effort++
	case l.bounded:
		l.effort += boundedLap
	default:
		l.effort += openLap
	}
	l.bounded = false
	l.count++
	switch {
	case l.stage == lastLap:
		return nil
	case l.stage == widenedLap:
		l.stage = lastLap
	case l.effort >= exactEffort || worn && l.count > 1: // one lap cannot tell a counter from a flag
		wide := st.clone()
		st.setLap(lap{head: head, stage: lastLap})
		if !wide.widen(&l.cells) {
			return []*state{st}
		}
		wide.forks++
		wide.setLap(lap{head: head, stage: widenedLap})
		return []*state{st, wide}
	}
	l.forks, l.owned, l.cells = st.forks, st.owned(), st.cells.clone()
	st.setLap(l)
	return []*state{st}
}

// owned is how many references the function holds.
func (st *state) owned() (n int) {
	for _, f := range st.facts.all() {
		n += int(max(0, f.ref.count))
	}
	return n
}

// mayGoTo keeps a widened state in its loop for one lap: only then is it known to be a state
// that the loop's condition lets through.
func (st *state) mayGoTo(to *ir.Block, nodes []node) bool {
	return !slices.ContainsFunc(st.loops, func(l lap) bool {
		return l.stage == widenedLap && (to.Index > nodes[l.head.Index].loopEnd || to.Index < l.head.Index)
	})
}

// widen replaces each counter that moved in the last lap by any value from here onwards, so that
// the next lap can be the last. The arrays that counters index are then no longer followed.
// It reports whether there was a counter.
func (st *state) widen(before *table[cell]) bool {
	moved := st.addresses(func(at value, c cell) bool {
		old, ok := before.lookup(at)
		isFlag := c.val.isConst() && old.val.off|c.val.off == 1
		return ok && old.val.sym == c.val.sym && old.val.off != c.val.off && !isFlag
	})
	if len(moved) == 0 {
		return false
	}
	for _, at := range moved {
		c := st.cells.get(at)
		now, bound := c.val, anything
		if known := st.spanOf(now); now.off > before.get(at).val.off {
			bound.lo = known.lo
		} else {
			bound.hi = known.hi
		}
		c.val = st.fresh(nil, -3, at)
		st.restrict(c.val, bound)
		st.flag(c.val.sym, widened)
		st.cells.set(at, c)
		if st.isLocal(now.sym) || st.isInput(now.sym) && st.hasReferences(now.sym) {
			st.pass(now, 0, ir.ValuePointer)
		}
	}
	st.abandonArrays(before)
	return true
}

func (st *state) hasReferences(object symbol) bool {
	for at, c := range st.cells.all() {
		if at.sym == object && st.isReference(c.val) {
			return true
		}
	}
	return false
}

// abandonArrays gives up on the references in each aggregate that the last lap changed or
// released from: the laps that widening skips would have gone on with that.
func (st *state) abandonArrays(before *table[cell]) {
	for _, at := range st.addresses(func(at value, c cell) bool {
		return at.off != 0 && st.isReference(c.val) && (before.get(at).val != c.val || st.facts.get(c.val.sym).ref.isDead())
	}) {
		st.pass(at, 0, ir.ValuePointer)
	}
}

// abandonMemory gives up on the references that were loaded from shared memory or stored there.
// An interpreter's loop leaves another pattern of them for each sequence of instructions.
func (st *state) abandonMemory() {
	for at, c := range st.cells.all() {
		if !st.isLocal(at.sym) && st.facts.get(c.val.sym).ref.origin != lent {
			st.mark(c.val, lost)
		}
	}
	for s, f := range st.facts.all() {
		if st.of(s).kind == initialTerm && f.ref.count != 0 {
			st.mark(value{sym: s}, lost)
		}
	}
}

// doubtReleases is for a branch on a widened counter within its loop. One of the skipped laps may
// have gone the other way, so nothing is known of the variables that the loop can release.
func (a *analysis) doubtReleases(st *state) {
	for _, l := range st.loops {
		first, last := l.head.Index, a.fn.nodes[l.head.Index].loopEnd
		if l.stage == exactLap || a.block.Index <= first || a.block.Index > last {
			continue
		}
		names := releasedIn(a.fn.Blocks[first : last+1])
		st.changeAll(func(r *reference) {
			if names[r.name] {
				r.flags |= unsure
			}
		})
	}
}

func releasedIn(blocks []*ir.Block) map[string]bool {
	names := map[string]bool{}
	for _, b := range blocks {
		for _, in := range b.Instrs {
			if in.Call == nil {
				continue
			}
			for _, arg := range in.Call.Args {
				if c := in.Call.Contract; arg.Name != "" && (!c.Known || c.Effect(arg.Param).Mode.Consumes()) {
					names[arg.Name] = true
				}
			}
		}
	}
	return names
}
