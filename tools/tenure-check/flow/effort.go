// Precision is traded for time in stages, as a function's steps outgrow its size. So the cost of
// a file follows its length, and the budget is reached only by what no stage can tame.

package flow

import (
	"cmp"
	"slices"
)

// haste is how much precision has been given up.
type haste uint8

const (
	careful haste = iota
	brisk         // two paths are kept for each pattern of ownership, and loops get two exact laps
	hurried       // loops are made general, and the function gets an outline but no summary
)

// The steps for each instruction at which a stage starts, under the default budget. The length
// is kept within bounds: the last stage needs time to take effect.
const (
	briskAfter        = 30
	hurriedAfter      = 90
	leastInstructions = 1000
	mostInstructions  = 8000
)

func (a *analysis) haste() haste {
	scale := float64(min(max(a.fn.size, leastInstructions), mostInstructions)) * max(1, float64(a.program.Budget)/DefaultBudget)
	switch steps := float64(a.steps); {
	case steps > hurriedAfter*scale || a.steps > a.program.Budget/2:
		return hurried
	case steps > briskAfter*scale || a.steps > a.program.Budget/3 || !a.fn.handlesValues:
		return brisk
	}
	return careful
}

// unify gives one name to the owned references that paths have in the same variable, and to the
// nothing that other paths have there. That changes no path's meaning, but lets them be joined:
// n optional references would otherwise make 2^n patterns of ownership.
func unify(states []*state) {
	var models table[value]
	facts := map[value]fact{}
	for _, st := range states {
		for at, c := range st.cells.all() {
			if _, ok := models.lookup(at); !ok && st.isOnlyIn(at, c.val) {
				models.set(at, c.val)
				facts[c.val] = st.fact(c.val.sym)
			}
		}
	}
	for _, st := range states {
		for at, model := range models.all() {
			c, ok := st.cells.lookup(at)
			f := facts[*model]
			switch {
			case !ok && !st.has(at.sym, zeroed) || st.facts.has(model.sym):
				continue
			case c.val == number(0) || c.val.isConst() && st.tagged:
				f.span, f.flags, f.ref.isNot = point(c.val.off), 0, 0
			case st.isOnlyIn(at, c.val):
				f = st.fact(c.val.sym)
				st.mark(c.val, settled)
			default:
				continue
			}
			c.val, c.stored = *model, cmp.Or(c.stored, returning)
			st.cells.set(at, c)
			st.facts.set(model.sym, f)
			st.restate(c.val)
		}
	}
}

// isOnlyIn reports whether v is an owned reference that nothing but the local at an address has.
func (st *state) isOnlyIn(at, v value) bool {
	if r := &st.facts.get(v.sym).ref; !st.isLocal(at.sym) || !st.isReference(v) || st.of(v.sym).kind != freshTerm ||
		r.origin != made || r.count != 1 || r.sunk != 0 || r.is(lost) {
		return false
	}
	for other, c := range st.cells.all() {
		if other != at && st.mentions(c.val.sym, v.sym) || other.sym == v.sym {
			return false
		}
	}
	return !slices.Contains(st.registers, v)
}

func (st *state) mentions(s, other symbol) bool {
	t := st.of(s)
	return s == other || t.isComputed() && (st.mentions(t.a.sym, other) || st.mentions(t.b.sym, other))
}

// promise is higher for a path on which more can be found.
func (st *state) promise() (n int) {
	for s, f := range st.facts.all() {
		if f.flags&blurred != 0 {
			n--
		} else if st.isJudged(s) && !f.ref.is(settled) {
			n += 4
		}
	}
	return n
}
