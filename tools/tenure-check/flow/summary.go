// What a function does, in the form in which its callers apply it.

package flow

import (
	"slices"
)

// maxOutcomes is the most ways to return that a summary may have. Past it, calls are not followed.
const maxOutcomes = 16

// maxStores is how many stores an outcome may have before it only says where numbers have changed.
const maxStores = 8

// summary is the ways in which a function can return. Each outcome is a state that speaks only of
// what a caller can see: conditions on the inputs, what became of the references among them,
// the stores through them, and the results.
type summary struct {
	outcomes []*state
	lossy    bool // it gives up on a reference that the function does not
}

// summarize merges the outcomes that a caller need not tell apart, and gives up on whatever
// differs between outcomes that it cannot tell apart.
func summarize(exits []*state) *summary {
	groups := groupBy(exits, func(st *state) digest { return st.ownership(decisive) + st.trivial() })
	if len(groups) > 4*maxOutcomes {
		return nil
	}
	var outcomes []*state
	for _, group := range groups {
		key := (*state).digest
		switch {
		case len(groups) == 1 && len(exits) <= maxExact && slices.ContainsFunc(exits, (*state).classifies):
			key = (*state).signs
		case len(groups) == 1:
			key = func(*state) digest { return 0 }
		case len(exits) > maxExact:
			key = (*state).signs
		}
		for _, alike := range groupBy(group, key) {
			outcomes = append(outcomes, joinAll(alike))
		}
	}
	merged := mergeAlike(outcomes)
	if len(merged) > maxOutcomes && len(groups) <= maxOutcomes {
		merged = nil
		for _, group := range groups {
			merged = append(merged, joinAll(group))
		}
		merged = mergeAlike(merged)
	}
	if len(merged) > maxOutcomes {
		return nil
	}
	if len(merged) == 1 {
		merged[0].dropConditions()
	}
	lossy := false
	for _, x := range merged {
		before := x.ownership(decisive)
		for _, y := range merged {
			x.inherit(y)
			if x != y && !distinct(x, y) && !distinctKinds(x, y) {
				reconcile(x, y)
			}
		}
		lossy = lossy || x.ownership(decisive) != before
	}
	return &summary{merged, lossy}
}

// inherit notes what another outcome does with an input. If that keeps or frees a bare pointer,
// the function counts it in a way of its own, on this path too.
func (st *state) inherit(other *state) {
	for _, s := range other.symbols() {
		if other.facts.get(s).ref.is(claimed) {
			st.mark(value{sym: s}, claimable)
		}
		if other.facts.get(s).ref.count < 0 {
			st.mark(value{sym: s}, refused)
		}
		if other.has(s, escaped) {
			st.flag(s, escaped)
		}
	}
}

// dropConditions is for the only outcome, which needs none.
func (st *state) dropConditions() {
	st.facts.removeIf(func(s symbol, f *fact) bool {
		return st.isInput(s) && f.ref.origin == notReference && f.flags&^blurred == 0
	})
}

// mergeAlike joins the outcomes that agree on ownership and that a caller cannot tell apart.
func mergeAlike(outcomes []*state) (merged []*state) {
	if len(outcomes) > 4*maxOutcomes {
		return outcomes
	}
	for _, st := range outcomes {
		if i := slices.IndexFunc(merged, func(other *state) bool {
			return other.ownership(decisive) == st.ownership(decisive) && !distinct(st, other)
		}); i >= 0 {
			merged[i] = joinAll([]*state{merged[i], st})
		} else {
			merged = append(merged, st)
		}
	}
	return merged
}

// movesReferences reports whether some outcome puts a reference in memory, or takes one from there.
func (s *summary) movesReferences() bool {
	for _, st := range s.outcomes {
		for at, c := range st.cells.all() {
			if st.of(at.sym).kind != resultsTerm && st.isReference(c.val) {
				return true
			}
		}
		for sym, f := range st.facts.all() {
			if st.of(sym).kind == initialTerm && (f.ref.count < 0 || f.ref.ties().by != nil) {
				return true
			}
		}
	}
	return false
}

// marks reports whether some outcome gives the i-th scalar a flag.
func (s *summary) marks(i int, flag refFlags) bool {
	return slices.ContainsFunc(s.outcomes, func(st *state) bool {
		return st.facts.get(st.intern(term{kind: paramTerm, n: int64(i)}).sym).ref.is(flag)
	})
}

// trivial is equal for outcomes in which the same values need no release.
func (st *state) trivial() (sum digest) {
	for s, f := range st.facts.all() {
		if f.ref.origin == made && st.isTrivial(s) {
			sum += mix(int64(s))
		}
	}
	return sum
}

// classifies reports whether an outcome gives a number for a parameter that needs no release.
func (st *state) classifies() bool {
	result, ok := st.cells.lookup(st.resultAt(0))
	return ok && !st.isReference(result.val) && slices.ContainsFunc(st.symbols(), func(s symbol) bool {
		return st.of(s).kind == paramTerm && st.isReference(value{sym: s}) && st.isTrivial(s)
	})
}

// signs is equal for outcomes whose results a caller would test in the same way.
func (st *state) signs() (sum digest) {
	for at, c := range st.cells.all() {
		if s := st.spanOf(c.val); st.of(at.sym).kind == resultsTerm {
			sum += mix(at.off, boolean(s.isFalse()).off, boolean(s.isTrue()).off, boolean(s.hi < 0).off,
				int64(st.facts.get(c.val.sym).ref.isNot))
		}
	}
	return sum
}

// distinct reports whether an input or a number that is given back tells two outcomes apart.
func distinct(x, y *state) bool {
	for s, f := range x.facts.all() {
		if g := y.fact(s); x.isInput(s) && (f.span.excludes(g.span) || ^(f.ref.isNot|g.ref.isNot) == 0) {
			return true
		}
	}
	for at, c := range x.cells.all() {
		if d, ok := y.cells.lookup(at); ok && x.spanOf(c.val).excludes(y.spanOf(d.val)) {
			return true
		}
	}
	return false
}

// distinctKinds reports whether the kind of a value that is given back tells them apart.
func distinctKinds(x, y *state) bool {
	for at, c := range x.cells.all() {
		if d, ok := y.cells.lookup(at); ok && ^(x.facts.get(c.val.sym).ref.isNot|y.facts.get(d.val.sym).ref.isNot) == 0 {
			return true
		}
	}
	return false
}

// reconcile gives up, in x, on each reference that y treats in another way.
func reconcile(x, y *state) {
	balance := func(st *state, v value) int16 {
		kept, _ := st.keepers(v, false)
		return st.facts.get(v.sym).ref.count - kept
	}
	for _, s := range slices.Concat(x.symbols(), y.symbols()) {
		v := value{sym: s}
		if x.isInput(s) && y.facts.get(s).ref.is(claimed) && !x.facts.get(s).ref.is(claimed) {
			x.mark(v, claimed|held)
		}
		if x.isInput(s) && y.has(s, passed) {
			x.flag(s, passed)
		}
		if x.isInput(s) && (balance(x, v) != balance(y, v) || y.facts.get(s).ref.is(lost)) {
			x.mark(x.adopt(v), lost)
		}
	}
	for _, at := range x.addresses(func(_ value, c cell) bool { return x.isReference(c.val) }) {
		v := x.cells.get(at).val
		other, ok := y.cells.lookup(at)
		if !ok && x.of(at.sym).kind != resultsTerm && !x.isInput(v.sym) {
			x.lose(v)
		}
		if ok && y.isReference(other.val) && !y.isTrivial(other.val.sym) && !x.isTrivial(v.sym) &&
			x.facts.get(v.sym).ref.count != y.facts.get(other.val.sym).ref.count {
			x.lose(v)
		}
	}
}
