package flow

import (
	"maps"
	"slices"
)

// maxExact is how many paths that agree on ownership are kept apart at one point. More finds
// more correlated conditions, at a cost that grows in proportion.
const maxExact = 8

// digest is a hash of a state. At 64 bits a collision, which would drop a path, is not expected.
type digest uint64

func mix(parts ...int64) digest {
	h := uint64(0x9e3779b97f4a7c15)
	for _, p := range parts {
		h = (h ^ uint64(p)) * 0xbf58476d1ce4e5b9
		h ^= h >> 29
		h *= 0x94d049bb133111eb
		h ^= h >> 32
	}
	return digest(h)
}

// digest is equal for states from which the rest of the function does the same.
func (st *state) digest() digest {
	sum := mix(int64(st.ran))
	for _, l := range st.loops {
		if l.stage == widenedLap {
			sum += mix(4, int64(l.head.Index))
		}
	}
	for i, v := range st.registers {
		sum += mix(1, int64(i), int64(v.sym), v.off)
	}
	for at, c := range st.cells {
		sum += mix(2, int64(at.sym), at.off, int64(c.val.sym), c.val.off, int64(c.exposed), boolean(c.stored != nil).off)
	}
	for s, f := range st.facts {
		if f != noFact {
			r := f.ref
			sum += mix(3, int64(s), f.span.lo, f.span.hi, boolean(f.span.nonzero).off, int64(f.flags),
				int64(r.origin), int64(r.flags&^(used|named)), int64(r.count), int64(r.sunk), int64(r.isNot))
		}
	}
	return sum
}

// ownership is equal for states that hold the same references in the same places. Lost
// ones do not count: a join loses whatever either side has lost.
func (st *state) ownership(relevant refFlags) (sum digest) {
	matters := func(v value) bool {
		return st.isLocal(v.sym) || st.isReference(v) && !st.facts[v.sym].ref.is(lost)
	}
	for i, v := range st.registers {
		if matters(v) {
			sum += mix(1, int64(i), int64(v.sym), v.off)
		}
	}
	for at, c := range st.cells {
		if c.stored != nil && matters(c.val) {
			sum += mix(2, int64(at.sym), at.off, int64(c.val.sym), c.val.off)
		}
	}
	for s, f := range st.facts {
		r := f.ref
		if f.flags&freed != 0 && st.isInput(s) && st.of(s).kind == paramTerm {
			sum += mix(4, int64(s))
		}
		if !r.is(settled|lost) && (r.origin == made || r.count != 0 || r.sunk != 0 || r.is(relevant&decisive)) {
			sum += mix(3, int64(s), int64(r.origin), int64(r.flags&relevant), int64(r.count), int64(r.sunk))
		}
	}
	return sum
}

// groupBy splits states by key, keeping their order.
func groupBy(states []*state, key func(*state) digest) (groups [][]*state) {
	index := map[digest]int{}
	for _, st := range states {
		k := key(st)
		if _, ok := index[k]; !ok {
			index[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], st)
	}
	return groups
}

// reduce drops the states in seen, and joins the excess of those that agree on ownership.
func (a *analysis) reduce(states []*state, seen map[digest]bool) []*state {
	keep := maxExact
	if a.isShortOfSteps() {
		keep = 2
	}
	states = slices.DeleteFunc(states, func(st *state) bool {
		d := st.digest()
		repeated := seen[d]
		seen[d] = true
		return repeated
	})
	if len(states) <= keep {
		return states
	}
	var kept []*state
	for _, group := range groupBy(states, func(st *state) digest { return st.ownership(decisive) }) {
		if len(group) > keep {
			// The first and the last differ most: they took opposite turns.
			half := keep / 2
			middle := joinAll(group[half : len(group)-half+1])
			group = slices.Concat(group[:half], []*state{middle}, group[len(group)-half+1:])
		}
		kept = append(kept, group...)
	}
	return kept
}

func joinAll(states []*state) *state {
	joined := states[0]
	for _, st := range states[1:] {
		joined = join(joined, st)
	}
	return joined
}

// join returns a state that stands for two which agree on ownership. Whatever they disagree on
// is blurred, and a branch on it is doubted.
func join(x, y *state) *state {
	st := x.clone()
	st.ran, st.forks = max(x.ran, y.ran), max(x.forks, y.forks)
	maps.Copy(st.facts, y.facts)
	for s := range st.facts {
		st.facts[s] = joinFacts(x.fact(s), y.fact(s))
	}
	either := func(p, q value, n int64, at value) value {
		if p == q {
			return p
		}
		v := st.fresh(nil, n, at)
		st.update(v.sym, func(f *fact) { f.span, f.flags = x.spanOf(p).hull(y.spanOf(q)), blurred })
		return v
	}
	for i := range min(len(x.registers), len(y.registers)) {
		st.registers[i] = either(x.registers[i], y.registers[i], -1, number(int64(i)))
	}
	maps.Copy(st.cells, y.cells)
	for _, at := range st.addresses(func(value, cell) bool { return true }) {
		p, inX := x.cells[at]
		q, inY := y.cells[at]
		c := st.cells[at]
		c.exposed = max(p.exposed, q.exposed)
		if c.stored == nil {
			c.stored = p.stored
		}
		if inX && inY {
			c.val = either(p.val, q.val, -2, at)
		} else if c.stored != nil {
			c.val = st.fresh(nil, -2, at)
			st.flag(c.val.sym, blurred)
		}
		st.cells[at] = c
	}
	return st
}

func joinFacts(x, y fact) fact {
	f := x
	if x.ref.origin == notReference {
		f.ref = y.ref
	}
	f.span = x.span.hull(y.span)
	f.ref.isNot = x.ref.isNot & y.ref.isNot
	const onlyIfBoth = used | justStored | dangling
	f.ref.flags = (x.ref.flags|y.ref.flags)&^onlyIfBoth | x.ref.flags&y.ref.flags
	f.flags = (x.flags|y.flags)&^(zeroed|freed) | x.flags&y.flags
	if (x.flags^y.flags)&freed != 0 {
		f.flags |= passed
	}
	if x.span != y.span || x.ref.isNot != y.ref.isNot {
		f.flags |= blurred
	}
	return f
}
