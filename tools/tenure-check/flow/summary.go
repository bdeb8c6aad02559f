package flow

import (
	"slices"

	"tenure/tools/tenure-check/ir"
)

// maxOutcomes is the most ways to return that a summary may have. Past it, calls are not followed.
const maxOutcomes = 16

// summary is the ways in which a function can return. Each outcome is a state that speaks only of
// what a caller can see: conditions on the inputs, what became of the references among them,
// the stores through them, and the results.
type summary struct {
	outcomes []*state
}

// leave judges a path that returns, and keeps its outcome.
func (a *analysis) leave(st *state) {
	a.pos = a.block.Pos
	returned := map[symbol]int16{}
	for i, result := range a.block.Results {
		v := st.operand(result.Operand)
		switch {
		case result.Class != ir.Value:
			st.lose(v)
		case a.fn.duty == nil || a.fn.duty.Result != ir.Borrowed:
			returned[v.sym]++
		default:
			st.mark(v, named)
		}
		a.checkResult(st, v, result)
		st.cells[st.resultAt(i)] = cell{val: v, stored: returning}
	}
	for _, at := range st.addresses(func(at value, _ cell) bool { return !st.isInput(at.sym) }) {
		st.sink(at, st.cells[at])
	}
	for _, s := range st.symbols() {
		if v := (value{sym: s}); st.isReference(v) && !st.facts[s].ref.is(settled) {
			if t := st.of(s); t.kind == paramTerm && (st.facts[s].ref.count > 0 || st.facts[s].ref.is(lost|rooted)) {
				a.keeps[int(t.n)] = true
			}
			a.judge(st, s, returned[s])
		}
	}
	if a.fn.duty == nil {
		a.exits = append(a.exits, st.outcome())
	}
}

// returning stands for the store of a result.
var returning = &ir.Instr{Op: ir.Store}

// outcome strips a final state down to what a caller can see. Values that arose in the function
// are named for the first place where the caller finds them, so that outcomes can be compared.
func (st *state) outcome() *state {
	out := &state{terms: st.terms, cells: map[value]cell{}, facts: map[symbol]fact{}, ran: st.ran}
	for s, f := range st.facts {
		if st.isInput(s) {
			if st.murk(value{sym: s})&(stale|late) != 0 {
				f.span, f.ref.isNot = anything, 0
			}
			f.flags &= passed | freed
			f.ref.flags &= decisive | used
			out.facts[s] = f
		}
	}
	renamed := map[value]value{}
	for _, at := range st.addresses(func(_ value, c cell) bool { return c.stored != nil }) {
		c := st.cells[at]
		if v := c.val; !st.isInput(v.sym) {
			if _, ok := renamed[v]; !ok {
				renamed[v] = out.rename(st, v, at)
			}
			c.val = renamed[v]
		}
		out.cells[at] = c
	}
	return out
}

func (st *state) rename(from *state, v, at value) value {
	f := fact{span: from.spanOf(v)}
	if from.murk(v)&stale != 0 {
		f.span = anything
	}
	if from.isReference(v) {
		f.ref = from.facts[v.sym].ref
		f.ref.flags &= decisive
	} else if f.span.isPoint() {
		return number(f.span.lo)
	}
	fresh := st.fresh(returning, 0, at)
	st.facts[fresh.sym] = f
	return fresh
}

// summarize merges the outcomes that a caller need not tell apart, and gives up on whatever
// differs between outcomes that it cannot tell apart.
func summarize(exits []*state) *summary {
	groups := groupBy(exits, func(st *state) digest { return st.ownership(decisive) + st.trivial() })
	var outcomes []*state
	for _, group := range groups {
		key := (*state).digest
		switch {
		case len(groups) == 1:
			key = func(*state) digest { return 0 }
		case len(exits) > maxExact:
			key = (*state).signs
		}
		for _, alike := range groupBy(group, key) {
			outcomes = append(outcomes, joinAll(alike))
		}
	}
	if len(outcomes) > 4*maxOutcomes {
		return nil
	}
	var merged []*state
	for _, st := range outcomes {
		if i := slices.IndexFunc(merged, func(other *state) bool {
			return other.ownership(decisive) == st.ownership(decisive) && !distinct(st, other)
		}); i >= 0 {
			merged[i] = join(merged[i], st)
		} else {
			merged = append(merged, st)
		}
	}
	if len(merged) > maxOutcomes {
		return nil
	}
	for _, x := range merged {
		for _, y := range merged {
			if x != y && !distinct(x, y) && !distinctKinds(x, y) {
				reconcile(x, y)
			}
		}
	}
	return &summary{merged}
}

// trivial is equal for outcomes in which the same values need no release.
func (st *state) trivial() (sum digest) {
	for s, f := range st.facts {
		if f.ref.origin == made && f.isTrivial() {
			sum += mix(int64(s))
		}
	}
	return sum
}

// signs is equal for outcomes whose results a caller would test in the same way.
func (st *state) signs() (sum digest) {
	for at, c := range st.cells {
		if s := st.spanOf(c.val); st.of(at.sym).kind == resultsTerm {
			sum += mix(at.off, boolean(s.isFalse()).off, boolean(s.isTrue()).off, boolean(s.hi < 0).off,
				int64(st.facts[c.val.sym].ref.isNot))
		}
	}
	return sum
}

// distinct reports whether an input or a number that is given back tells two outcomes apart.
func distinct(x, y *state) bool {
	for s, f := range x.facts {
		if g := y.fact(s); x.isInput(s) && (f.span.excludes(g.span) || ^(f.ref.isNot|g.ref.isNot) == 0) {
			return true
		}
	}
	for at, c := range x.cells {
		if d, ok := y.cells[at]; ok && x.spanOf(c.val).excludes(y.spanOf(d.val)) {
			return true
		}
	}
	return false
}

// distinctKinds reports whether the kind of a value that is given back tells them apart.
func distinctKinds(x, y *state) bool {
	for at, c := range x.cells {
		if d, ok := y.cells[at]; ok && ^(x.facts[c.val.sym].ref.isNot|y.facts[d.val.sym].ref.isNot) == 0 {
			return true
		}
	}
	return false
}

// reconcile gives up, in x, on each reference that y treats in another way.
func reconcile(x, y *state) {
	balance := func(st *state, v value) int16 {
		kept, _ := st.keepers(v, false)
		return st.facts[v.sym].ref.count - kept
	}
	for _, s := range slices.Concat(x.symbols(), y.symbols()) {
		v := value{sym: s}
		if x.isInput(s) && (balance(x, v) != balance(y, v) || y.facts[s].ref.is(lost)) {
			x.mark(x.adopt(v), lost)
		}
	}
	for _, at := range x.addresses(func(_ value, c cell) bool { return x.isReference(c.val) }) {
		v := x.cells[at].val
		other, ok := y.cells[at]
		if !ok && x.of(at.sym).kind != resultsTerm && !x.isInput(v.sym) {
			x.lose(v)
		}
		if ok && y.isReference(other.val) && !y.facts[other.val.sym].isTrivial() && !x.facts[v.sym].isTrivial() &&
			x.facts[v.sym].ref.count != y.facts[other.val.sym].ref.count {
			x.lose(v)
		}
	}
}
