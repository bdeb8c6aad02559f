// Comparing paths, and merging those that agree on ownership.

package flow

import (
	"cmp"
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
	for at, c := range st.cells.all() {
		sum += mix(2, int64(at.sym), at.off, int64(c.val.sym), c.val.off, int64(c.exposed), boolean(c.stored != nil).off)
	}
	for s, f := range st.facts.all() {
		if *f != noFact {
			r := f.ref
			sum += mix(3, int64(s), f.span.lo, f.span.hi, int64(f.span.holes), int64(f.flags),
				int64(r.origin), int64(r.flags&^(used|named|looked)), int64(r.count), int64(r.sunk), int64(r.isNot), boolean(r.ties().by != nil).off)
		}
	}
	return sum
}

// ownership is equal for states that hold the same references in the same places. Lost
// ones do not count: a join loses whatever either side has lost.
func (st *state) ownership(relevant refFlags) (sum digest) {
	matters := func(v value) bool {
		return st.isLocal(v.sym) || st.isReference(v) && !st.facts.get(v.sym).ref.is(lost)
	}
	for i, v := range st.registers {
		if matters(v) {
			sum += mix(1, int64(i), int64(v.sym), v.off)
		}
	}
	for at, c := range st.cells.all() {
		if c.keeps() && matters(c.val) {
			sum += mix(2, int64(at.sym), at.off, int64(c.val.sym), c.val.off)
		}
	}
	for s, f := range st.facts.all() {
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
	states = slices.DeleteFunc(states, func(st *state) bool {
		d := st.digest()
		repeated := seen[d]
		seen[d] = true
		return repeated
	})
	keep := maxExact
	if a.haste() > careful {
		keep = 2
	}
	if len(states) <= keep {
		return states
	}
	if len(states) > crowd {
		unify(states)
		if a.haste() == hurried {
			for _, st := range states {
				st.abandonMemory()
			}
		}
	}
	var kept []*state
	for _, group := range groupBy(states, func(st *state) digest { return st.ownership(decisive) }) {
		switch {
		case len(group) <= keep:
		case keep == 2:
			best := slices.MaxFunc(group, func(x, y *state) int { return x.promise() - y.promise() })
			group = []*state{best, joinAll(slices.DeleteFunc(group, func(st *state) bool { return st == best }))}
		default:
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
	joined, made := states[0], map[symbol]bool{}
	for _, st := range states[1:] {
		joined = join(joined, st, made)
	}
	return joined
}

// join returns a state that stands for two which agree on ownership. Whatever they disagree on
// is blurred, and a branch on it is doubted. made has the symbols that earlier joins into x
// have made, each for one place, which can stand for more.
func join(x, y *state, made map[symbol]bool) *state {
	st := &state{terms: x.terms, registers: slices.Clone(x.registers), loops: x.loops, trail: x.trail}
	st.ran, st.forks = max(x.ran, y.ran), max(x.forks, y.forks)
	st.facts.keys, st.facts.vals = make([]value, 0, x.facts.size()+8), make([]fact, 0, x.facts.size()+8)
	union(&x.facts.table, &y.facts.table, func(s value, p, q *fact) {
		f := joinFacts(cmp.Or(p, &noFact), cmp.Or(q, &noFact))
		// A reference that one path is sure of, and must release, stays judged.
		if x.isJudged(s.sym) || y.isJudged(s.sym) {
			f.ref.flags &^= unsure
		}
		// An eviction on either path is one that happens, unless there was nothing to evict.
		if q != nil && q.ref.tie != f.ref.tie && (f.ref.ties().by == nil || x.isTrivial(s.sym)) && !y.isTrivial(s.sym) {
			f.ref.tie = cmp.Or(q.ref.tie, f.ref.tie)
			if x.isTrivial(s.sym) {
				f.ref.tie = q.ref.tie
			}
		}
		st.facts.keys, st.facts.vals = append(st.facts.keys, s), append(st.facts.vals, f)
	})
	either := func(p, q value, n int64, at value) value {
		if p == q {
			return p
		}
		v := p
		if !made[p.sym] || y.facts.has(p.sym) {
			v = st.fresh(nil, n, at)
			made[v.sym] = true
		}
		st.facts.set(v.sym, fact{span: x.spanOf(p).hull(y.spanOf(q)), flags: blurred})
		return v
	}
	for i := range min(len(x.registers), len(y.registers)) {
		st.registers[i] = either(x.registers[i], y.registers[i], -1, number(int64(i)))
	}
	st.cells.keys, st.cells.vals = make([]value, 0, x.cells.size()+2), make([]cell, 0, x.cells.size()+2)
	union(&x.cells, &y.cells, func(at value, p, q *cell) {
		c := *cmp.Or(q, p)
		if p != nil && q != nil {
			c.val, c.stored, c.exposed = either(p.val, q.val, -2, at), cmp.Or(q.stored, p.stored), max(p.exposed, q.exposed)
		} else if c.stored != nil && (p == nil || !made[p.val.sym]) {
			c.val = st.fresh(nil, -2, at)
			st.flag(c.val.sym, blurred)
			made[c.val.sym] = true
		}
		if q == nil && made[p.val.sym] {
			st.facts.set(p.val.sym, fact{span: anything, flags: blurred})
		}
		st.cells.keys, st.cells.vals = append(st.cells.keys, at), append(st.cells.vals, c)
	})
	return st
}

func joinFacts(x, y *fact) fact {
	f := *x
	if x.ref.origin == notReference {
		f.ref = y.ref
	}
	f.span = x.span.hull(y.span)
	f.ref.isNot = x.ref.isNot & y.ref.isNot
	const onlyIfBoth = used | idle | justStored | dangling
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
