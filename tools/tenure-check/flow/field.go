// References that live in members, globals and stacks.
//
// One function cannot tell whether a member owns what it holds. So it only gathers evidence, and
// raises suspicions; verdict.go weighs them once the whole run is known. The device is eviction:
// when a place is overwritten, freed or popped, the reference that it held becomes the function's
// to release, as if a call had returned it.

package flow

import (
	"cmp"

	"tenure/tools/tenure-check/ir"
)

// tie is how a reference is connected with places. It is shared, so it is replaced and never changed.
type tie struct {
	from  *ir.Place // that it was loaded from
	into  *ir.Instr // the last store of it to a place
	taken *ir.Instr // the last release, if it is from a place
	// intoNew means that the store was to memory which had not been in use.
	intoNew    bool
	returnedBy string // the function that returned it, having stored its only count
	eviction
}

// eviction is how a reference lost its place.
type eviction struct {
	by      *ir.Instr // a store, a pop or a call that frees
	in      *function
	blind   bool // the function had not looked at the reference
	guarded bool // it had tested another member, which may tell that this one is empty
	unseen  bool // code that is not followed had been given the struct
	refill  bool // another reference took its place
}

func (r *reference) ties() tie {
	if r.tie == nil {
		return tie{}
	}
	return *r.tie
}

func (st *state) retie(v value, change func(*tie)) {
	st.changeRef(v, func(r *reference) {
		t := r.ties()
		change(&t)
		r.tie = &t
	})
}

// loadedFrom ties a reference to the place that it was read from. One that the function put in a
// variable of its own stays the function's affair.
func (st *state) loadedFrom(v, at value, place *ir.Place) {
	r := st.facts.get(v.sym).ref
	if t := r.ties(); t.from != place && t.by == nil && (!st.isLocal(at.sym) || r.origin == foreign && !place.Local) {
		st.retie(v, func(t *tie) { t.from = place })
	}
	st.mark(v, looked)
}

// isInUse reports whether an address is in an object that was there before the function ran.
func (st *state) isInUse(at value) bool {
	s := st.source(at.sym)
	if r := st.facts.get(s).ref; r.origin == lent {
		return true
	}
	return s != 0 && st.isInput(s) || st.has(s, found)
}

// isGuarded reports whether the path has tested something else in the object at p. All globals
// count as one object.
func (st *state) isGuarded(p value) bool {
	global := st.of(p.sym).kind == globalTerm
	for at, c := range st.cells.all() {
		if (at.sym == p.sym || global && st.of(at.sym).kind == globalTerm) && at != p && c.stored == nil && st.isTested(c.val) {
			return true
		}
	}
	return false
}

func (st *state) isTested(v value) bool {
	if f := st.fact(v.sym); f.span != anything || f.ref.isNot != 0 {
		return true
	}
	for s := range st.facts.all() {
		if t := st.of(s); t.kind == arithTerm && (t.a.sym == v.sym || t.b.sym == v.sym) {
			return true
		}
	}
	return false
}

// evict hands the function the reference that a place held when the function found it. Without
// mayBeBlind, that must be one which the function has loaded.
func (a *analysis) evict(st *state, at value, place *ir.Place, e eviction, mayBeBlind bool) {
	c, seen := st.cells.lookup(at)
	r := st.facts.get(c.val.sym).ref
	blind := !r.is(looked) && r.count == 0
	global := st.of(at.sym).kind == globalTerm
	unseen := st.has(st.root(at.sym), passed) && (blind || c.exposed == hostReach) ||
		global && (seen && c.exposed == hostReach || !seen && st.ran == hostReach)
	switch {
	case place == nil || place.Weak || place.Shared || place.Library || at.isConst() || st.isLocal(at.sym) || c.stored != nil:
		return
	case unseen && e.by.Op != ir.Invoke, blind && (!mayBeBlind || st.has(st.root(at.sym), clobbered|rummaged)):
		return
	case !seen:
		c.val = st.load(at, true, e.by)
	}
	f := *st.facts.get(st.adopt(c.val).sym)
	if !st.isReference(c.val) || f.ref.origin != foreign || f.ref.count == 0 && (st.isTrivial(c.val.sym) || f.flags&blurred != 0) {
		return
	}
	e.in, e.blind, e.unseen, e.guarded = a.fn, blind, unseen, !place.Element && st.isGuarded(at)
	st.retie(c.val, func(t *tie) {
		if t.by == nil {
			t.from, t.eviction = place, e
		}
	})
}

// overwrite is for a store of v to a place.
func (a *analysis) overwrite(st *state, at, v value, in *ir.Instr) {
	// An element that the function has not looked at is most likely a new one, unless it is below
	// the top of a stack. So is a member of such an element, and a struct that is assigned whole.
	direct := st.root(at.sym) == at.sym && st.isInUse(at) && !in.Place.Element && at.off == in.Base && !in.Whole
	belowTop := in.Place.Element && st.root(at.sym) == at.sym && at.off < 0
	a.evict(st, at, in.Place, eviction{by: in, refill: st.isReference(v) && !st.isTrivial(v.sym)}, direct || belowTop)
	if st.facts.get(v.sym).ref.ties().from == in.Place {
		a.shifted[in.Place] = true
	}
	a.offer(st, v, in, 0)
	if !st.isLocal(at.sym) {
		st.retie(v, func(t *tie) { t.into, t.intoNew = in, !st.isInUse(at) })
	}
}

// offer notes a store to a place, if the function has a reference to spare for it. done is 1 if
// the store has been made, and the reference was counted afterwards.
func (a *analysis) offer(st *state, v value, store *ir.Instr, done int16) {
	r := st.facts.get(v.sym).ref
	if kept, _ := st.keepers(v, false); !store.Place.Local && !r.is(lost) && !st.isTrivial(v.sym) && kept >= done && r.count > kept-done {
		u := a.program.usage(store.Place)
		u.offered = cmp.Or(u.offered, store)
	}
}

// free ends the memory at p, which holds a record if the function has seen it as one.
func (a *analysis) free(st *state, p value, record ir.Record, in *ir.Instr) {
	if record == nil { // it is passed as a void pointer
		record = a.records[p]
	}
	if st.facts.get(p.sym).ref.origin == made {
		a.release(st, p, "", in) // an object that is freed before anything else has counted it
	}
	for _, m := range record {
		at := p.plus(m.Offset)
		if c, seen := st.cells.lookup(at); st.isInUse(p) && (!seen || c.stored == nil && !st.isTrivial(c.val.sym)) && !m.Place.Shared {
			a.fn.noteFreed(in, m.Place)
		}
		a.evict(st, at, m.Place, eviction{by: in}, st.isInUse(p))
	}
	if st.tagged {
		st.lose(p) // it may be the payload of one
	}
	st.destroy(p, in)
}

// moveTop pushes or pops the slot at an address.
func (a *analysis) moveTop(st *state, slot value, in *ir.Instr) {
	members := in.Record
	if members == nil {
		members = ir.Record{{Place: in.Place}}
	}
	for _, m := range members {
		at := slot.plus(m.Offset)
		switch c, seen := st.cells.lookup(at); {
		case in.Op == ir.Push && seen:
			c.popped = false
			st.cells.set(at, c)
			if by := st.facts.get(c.val.sym).ref.ties().by; by != nil && by.Op == ir.Pop {
				st.retie(c.val, func(t *tie) { t.eviction = eviction{} })
			}
		case in.Op == ir.Push, st.isLocal(at.sym), in.ByIndex && !seen && a.removesFromWithin(st, in.Place):
		case c.stored != nil:
			if c.popped = c.exposed != hostReach; c.popped && st.facts.get(c.val.sym).ref.origin == made {
				st.cells.set(at, c)
				st.retie(c.val, func(t *tie) { t.from, t.eviction = m.Place, eviction{by: in, in: a.fn} })
			}
		case !st.has(st.root(at.sym), passed):
			a.evict(st, at, m.Place, eviction{by: in}, true)
			if c, seen = st.cells.lookup(at); seen {
				c.exposed = min(c.exposed, libraryReach) // what is read next is what was evicted
				st.cells.set(at, c)
			}
		}
	}
}

// removesFromWithin reports whether the element that an array loses may be another than its last.
func (a *analysis) removesFromWithin(st *state, place *ir.Place) bool {
	for _, f := range st.facts.all() {
		if t := f.ref.ties(); t.from == place && (t.by == nil || t.by.Op != ir.Pop) {
			return true
		}
	}
	return a.shifted[place]
}

// leavesToCaller reports whether a caller will see what happened to v, and can judge it better.
func (a *analysis) leavesToCaller(st *state, v value) bool {
	return st.isInput(v.sym) && a.hasCallers()
}

func (a *analysis) hasCallers() bool { return a.fn.called && a.isSummarized() }

// account records what the function did with a reference that has to do with a place. It reports
// whether that settles the reference.
func (a *analysis) account(st *state, v value, kept, returned int16) bool {
	f := st.fact(v.sym)
	r, t := f.ref, f.ref.ties()
	if t.from != nil && (r.is(handed) || r.count >= 0 && r.count < kept+returned) {
		u := a.program.usage(t.from)
		u.handedOn, u.takers[a.fn] = true, true
	}
	if !st.isJudged(v.sym) {
		return false
	}
	if t.into != nil && kept > 0 && r.count >= kept+returned {
		a.program.usage(t.into.Place).noteGiven(a.fn, t)
	}
	if t.into != nil && r.origin == made && r.count < kept+returned && (t.from == nil || returned > 0) {
		a.program.usage(t.into.Place).lent = true
	}
	if t.from == nil {
		return false
	}
	if r.origin == made && t.by != nil && r.count > kept+returned {
		a.suspect(st, v, popped, t)
		return true
	}
	if r.origin != foreign {
		return false
	}
	if r.count < 0 {
		a.program.usage(t.from).noteRelease(a.fn, t, a.leavesToCaller(st, v))
	}
	switch {
	case a.fn.nodes[a.block.Index].doomed:
	case t.by != nil && r.count+1 > kept+returned:
		if a.leavesToCaller(st, v) && (t.blind && !t.from.Element || t.by.Op != ir.Store) {
			return false
		}
		a.suspect(st, v, map[ir.Op]mistake{ir.Store: overwritten, ir.Pop: popped, ir.Invoke: freedWith}[t.by.Op], t)
		st.retie(v, func(t *tie) { t.eviction = eviction{} })
	case t.by == nil && r.count < 0 && t.taken != nil && !t.from.Element && !a.leavesToCaller(st, v) && st.staysInMemory(v):
		holder := st.of(v.sym).a
		from := st.of(holder.sym)
		readOnly := from.kind == paramTerm && a.fn.Params[from.n].Class == ir.ConstPointer
		if !readOnly && !st.has(holder.sym, passed|freed) && st.facts.get(holder.sym).ref.count >= 0 {
			a.suspect(st, v, leftInPlace, t)
		}
	}
	return false
}

func (a *analysis) suspect(st *state, v value, kind mistake, t tie) {
	s := suspicion{kind: kind, tie: t, judge: a.fn, name: st.describe(v, "")}
	if key := s.key(); !a.suspected[key] {
		a.suspected[key] = true
		s.notes = st.story(v.sym)
		a.suspicions = append(a.suspicions, s)
	}
}
