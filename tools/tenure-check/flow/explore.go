// Takes the paths of one function through its blocks.

package flow

import (
	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/report"
)

// crowd is how many paths may be under way before precision is traded for fewer: a call that would
// multiply them is treated as unknown, and a loop forgets the references in shared memory.
const crowd = 24

// stepsPerPath bounds the paths at one point, and so the memory, in proportion to the budget.
const stepsPerPath = 100

// analysis is the exploration of one function.
type analysis struct {
	program *program
	fn      *function
	block   *ir.Block
	pos     ir.Pos // of the latest instruction that has one

	waiting  [][]*state // by block
	seen     []map[digest]bool
	earliest int // no block before this one has a state waiting
	steps    int

	exits     []*state
	keeps     map[int]bool // the taken parameters that the function stores rather than releases
	findings  []report.Finding
	reported  map[culprit]bool
	collector collector
	outline   outline
	inexact   bool // it was hurried, or a loop was made general, so the exits do not tell all that the function did

	records    map[value]ir.Record // what the function has seen each pointer as
	shifted    map[*ir.Place]bool  // arrays within which it moves elements
	successes  map[symbol]span     // the results with which calls that can fail have their effects
	suspicions []suspicion
	suspected  map[suspicionKey]bool
}

// explore follows every path and reports false if the budget ran out. Blocks are taken in source
// order, so all the paths into a block arrive before it is left, and can be merged.
func (a *analysis) explore() bool {
	blocks := a.fn.Blocks
	a.waiting, a.seen = make([][]*state, len(blocks)), make([]map[digest]bool, len(blocks))
	a.waiting[0] = []*state{a.entry()}
	for a.earliest < len(blocks) {
		i := a.earliest
		a.earliest++
		a.inexact = a.inexact || a.haste() == hurried
		states := a.waiting[i]
		if a.waiting[i], a.block = nil, blocks[i]; len(states) == 0 {
			continue
		}
		if node := a.fn.nodes[i]; node.entries > 1 && (len(states) > 1 || node.loopEnd != 0) {
			for _, st := range states {
				a.collect(st, node.liveIn)
			}
			if a.seen[i] == nil {
				a.seen[i] = map[digest]bool{}
			}
			if node.loopEnd != 0 && len(states) > crowd {
				for _, st := range states {
					st.abandonMemory()
				}
			}
			states = a.reduce(states, a.seen[i])
		}
		if !a.run(states) {
			return false
		}
	}
	return true
}

// isSummarized reports whether callers will see what the function did to its inputs.
func (a *analysis) isSummarized() bool {
	return a.fn.duty == nil && !a.fn.Contract.Known && !a.inexact && (a.fn.called || a.fn.addressed)
}

func (a *analysis) entry() *state {
	st := &state{terms: newTerms()}
	st.mayFloat, st.tagged, a.pos = a.program.mayFloat, a.fn.unit.Tagged, a.fn.Pos
	for i, p := range a.fn.Params {
		v := st.intern(term{kind: paramTerm, n: int64(i)})
		st.setRegister(i, v)
		if p.Class != ir.Value {
			continue
		}
		r := reference{origin: foreign, name: p.Name}
		switch c := a.fn.duty; {
		case c == nil && !a.fn.usuallyBorrows(p):
		case c != nil && c.Effect(p.Param).Mode.Consumes():
			r.origin, r.count = made, 1
			st.begin(v, a.pos, "the function takes ownership of '%s'", p.Name)
		case !p.Member:
			r.origin = lent
			st.begin(v, a.pos, "'%s' is borrowed from the caller", p.Name)
		}
		st.facts.set(v.sym, fact{span: anything, ref: r})
	}
	return st
}

// run takes states through the current block.
func (a *analysis) run(states []*state) bool {
	for _, in := range a.block.Instrs {
		if a.steps += len(states); a.steps > a.program.Budget || len(states) > a.program.Budget/stepsPerPath {
			return false
		}
		if in.Pos.Line != 0 {
			a.pos = in.Pos
		}
		if in.Op == ir.Invoke {
			var after []*state
			for _, st := range states {
				after = append(after, a.call(st, in, len(states) > crowd)...)
			}
			states = after
			continue
		}
		for _, st := range states {
			a.step(st, in)
		}
		if in.Op == ir.Sweep && len(states) > maxExact {
			states = a.reduce(states, map[digest]bool{})
		}
	}
	for _, st := range states {
		switch next := a.block.Next; {
		case a.block.Computed:
			st.doubt() // which label can follow which is not known
			st.forks++
			for _, to := range next {
				a.send(st.clone(), to)
			}
		case len(next) == 0:
			a.leave(st)
		case len(next) == 1:
			a.send(st, next[0])
		default:
			a.branch(st)
		}
	}
	return true
}

func (a *analysis) send(st *state, to *ir.Block) {
	arriving, n := []*state{st}, &a.fn.nodes[to.Index]
	switch {
	case !st.mayGoTo(to, a.fn.nodes):
		return
	case n.general:
		if n.assigned == nil {
			findChanges(a.fn.Function, n, to.Index)
		}
		a.generalize(st, to)
	case to.Index <= a.block.Index:
		// A lap without a choice is cheap, and a loop over a table is only of use if it runs to its end.
		worn := len(a.seen[to.Index]) > wornAfter || a.steps > a.program.Budget/3
		hasty := a.haste() > careful && st.hasChosenSince(to)
		n.general = a.haste() == hurried && (worn || hasty)
		arriving = st.comeRound(to, worn || hasty)
	case n.loopEnd != 0:
		st.enterLoop(to)
	}
	a.waiting[to.Index] = append(a.waiting[to.Index], arriving...)
	a.earliest = min(a.earliest, to.Index)
}

// branch goes each way that the path allows. A way that is open only because something was
// forgotten, or may have changed, is taken with doubt, unless the other way is a failed assertion.
func (a *analysis) branch(from *state) {
	b := a.block
	cond := from.asCondition(from.operand(b.Cond))
	known, murk := from.spanOf(cond), from.murk(cond)
	open := !known.isTrue() && !known.isFalse()
	success := a.onSuccess(from, cond)
	if !open {
		from.passHead(b)
	}
	for i, to := range b.Next {
		is, st := i == 0, from
		doomed := a.fn.nodes[to.Index].doomed
		forced := a.fn.nodes[b.Next[1-i].Index].doomed && !doomed
		against := known.excludes(truth(is))
		if against && (murk&stale == 0 || doomed) || open && success.excludes(truth(!is)) {
			continue
		}
		if is && (open || murk&stale != 0) {
			st = from.clone()
		}
		if against {
			st.forget(cond)
		}
		if !st.restrict(cond, truth(is)) {
			continue
		}
		if murk&widened != 0 && !forced {
			a.doubtReleases(st)
		}
		if (open || against) && !forced {
			if against || murk&blurred != 0 && !st.isAboutOneReference(cond) {
				st.doubt()
			}
			if murk&general != 0 {
				st.doubtCarried()
			}
			if murk&telling != 0 {
				st.doubtFlagged()
			}
			st.doubtEqualBits(cond)
			if st.turn(); is || !b.Switch {
				st.recordTurn(b.Pos, b.Text, is)
			}
		}
		a.send(st, to)
		if st == from {
			return
		}
	}
}
