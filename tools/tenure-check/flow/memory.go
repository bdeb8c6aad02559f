// Loads and stores, and what code that is not followed may do to memory.

package flow

import (
	"math"

	"tenure/tools/tenure-check/ir"
)

// keeps reports whether the function put a reference here, that the cell may own.
func (c cell) keeps() bool { return c.stored != nil && !c.popped }

// load reads an address. Memory that the path has not seen gets a symbol, and keeps it.
func (st *state) load(at value, isValue bool, site *ir.Instr) value {
	c, ok := st.cells.lookup(at)
	switch {
	case ok && c.exposed != noReach:
		c = st.reload(at, c, site)
	case ok:
	case st.has(at.sym, zeroed):
		return number(0)
	case at.isConst():
		return st.fresh(site, 0, at)
	case st.isLocal(at.sym) || st.has(at.sym, clobbered):
		c.val = st.fresh(site, 0, at)
	default:
		c.val = st.intern(term{kind: initialTerm, a: at})
		if st.ran != noReach || st.has(at.sym, scribbled) {
			st.flag(c.val.sym, late)
		}
	}
	st.cells.set(at, c)
	if isValue {
		st.adopt(c.val)
	}
	if !st.isLocal(at.sym) {
		st.unmark(c.val, justStored)
	}
	return c.val
}

// reload reads a cell that a call may have changed. A number is likely to be the same. A
// reference that the host's code could reach may well be another.
func (st *state) reload(at value, c cell, site *ir.Instr) cell {
	old := st.fact(c.val.sym).ref
	switch {
	case c.val.isConst():
		n := c.val.off
		c.val = st.fresh(site, 0, at)
		st.update(c.val.sym, func(f *fact) { f.span, f.flags = point(n), stale })
	case !st.isReference(c.val):
		st.flag(c.val.sym, stale)
	case old.origin == lent && c.stored == nil: // an argument vector is not written to
		return c
	case c.exposed == hostReach && (c.stored == nil || old.count != 0 || old.isDead()):
		st.sink(at, c)
		st.flag(st.root(at.sym), passed)
		c = cell{val: st.fresh(site, 0, at)}
		st.update(c.val.sym, func(f *fact) { f.flags, f.ref = stale, reference{origin: foreign, isNot: old.isNot} })
	default:
		return c
	}
	c.exposed = noReach
	return c
}

// store writes v to an address.
func (st *state) store(at, v value, lasting bool, site *ir.Instr) {
	st.vacate(at, site)
	if st.isLocal(at.sym) {
		if lasting && st.tagged && !st.isReference(v) {
			st.lose(v) // a payload that is put in a struct is on its way somewhere
		}
		st.cells.set(at, cell{val: v, stored: site})
		return
	}
	root := st.root(at.sym)
	st.flag(at.sym, changed)
	st.flag(root, changed)
	if !st.isInput(at.sym) && st.isInput(st.source(at.sym)) {
		st.flag(st.source(at.sym), passed) // no summary can say where this store went
	}
	switch {
	case st.isLocal(st.root(v.sym)):
		st.pass(v, 0, ir.Pointer)
	case !st.isReference(v):
		st.lose(v)
	}
	// An element of memory that came from nowhere is most likely one of an argument vector.
	lasting = lasting && !st.isLocal(root) && (root == at.sym || st.of(root).kind != freshTerm)
	if lasting && st.isReference(v) {
		st.mark(v, justStored)
		st.restrict(value{sym: at.sym}, notZero)
	}
	if at.isConst() {
		st.lose(v)
		return
	}
	st.cells.set(at, cell{val: v, stored: site, lasting: lasting})
}

// vacate removes a cell whose content ceases to exist. If a call could have moved an owned
// reference out of it first, that reference is not missed.
func (st *state) vacate(at value, site *ir.Instr) {
	c, ok := st.cells.lookup(at)
	if !ok {
		return
	}
	st.cells.remove(at)
	st.changeRef(c.val, func(r *reference) {
		r.dropped = site
		if c.keeps() && !st.isLocal(at.sym) {
			r.flags &^= justStored | dangling
			if c.exposed != noReach && r.count > r.sunk {
				r.sunk++
				r.flags |= moved
			}
		}
	})
}

// sink removes a cell whose content lives on unseen.
func (st *state) sink(at value, c cell) {
	st.cells.remove(at)
	if c.keeps() && !st.isLocal(at.sym) {
		st.changeRef(c.val, func(r *reference) {
			r.sunk++
			if c.lasting {
				r.stored = c.stored
			}
		})
	}
}

// within lists the cells of the size bytes at p, or of p's whole object if size is 0.
func (st *state) within(p value, size int64) (all []value) {
	first, _ := st.cells.find(value{p.sym, math.MinInt64})
	for _, at := range st.cells.keys[first:] {
		if at.sym != p.sym {
			break
		} else if size == 0 || at.off >= p.off && at.off-p.off < size {
			all = append(all, at)
		}
	}
	return all
}

// destroy ends the object at p: a local that leaves its scope, or memory that is freed.
func (st *state) destroy(p value, site *ir.Instr) {
	for _, at := range st.within(p, 0) {
		if st.has(p.sym, shared) {
			st.lose(st.cells.get(at).val)
		}
		st.vacate(at, site)
	}
	if st.isLocal(p.sym) {
		st.facts.remove(p.sym)
	} else {
		st.flag(p.sym, changed|clobbered|freed)
	}
}

// pass hands the pointer p to code that is not followed, which may release or replace what it
// finds there. It is taken to keep the address only if that is a general pointer to a whole object.
func (st *state) pass(p value, size int64, class ir.Class) {
	if p.isConst() {
		return
	}
	if root := st.root(p.sym); root != p.sym {
		st.pass(value{sym: root}, 0, class)
	}
	local, readOnly := st.isLocal(p.sym), class == ir.ConstPointer || class == ir.ValueArray
	var inner []value
	for _, at := range st.within(p, size) {
		c := st.cells.get(at)
		switch {
		case !local:
			c.exposed = hostReach
			st.cells.set(at, c)
			continue
		case !readOnly || st.isReference(c.val) || st.isLocal(c.val.sym):
			st.cells.remove(at)
		}
		if r := st.facts.get(c.val.sym).ref; r.origin != lent || r.count != 0 {
			st.lose(c.val)
		}
		if !st.isReference(c.val) {
			inner = append(inner, c.val)
		}
	}
	for _, q := range inner {
		st.pass(q, 0, ir.Pointer)
	}
	st.update(p.sym, func(f *fact) {
		switch {
		case !local:
			f.flags |= passed | changed
		case class == ir.Pointer && size == 0:
			f.flags = f.flags&^zeroed | shared
		default:
			f.flags &^= zeroed
		}
	})
}

// scribble forgets the numbers in the object at p.
func (st *state) scribble(p value) {
	for _, at := range st.within(p, 0) {
		if c := st.cells.get(at); !st.isReference(c.val) && !st.isLocal(c.val.sym) {
			st.cells.set(at, cell{val: st.fresh(nil, -7, at)})
		}
	}
	st.update(p.sym, func(f *fact) {
		if f.flags &^= zeroed; !st.isLocal(p.sym) {
			f.flags |= changed | scribbled
		}
	})
}

// expose records that a call ran which can reach globals and shared memory. Unless it was given
// a pointer, the host's code is taken to replace references in globals only.
func (st *state) expose(by reach, withPointers bool) {
	st.ran = max(st.ran, by)
	for at, c := range st.cells.all() {
		local := st.isLocal(at.sym)
		if local && !st.has(at.sym, shared) {
			continue
		}
		how := by
		if !withPointers && !local && st.of(st.source(at.sym)).kind != globalTerm {
			how = libraryReach
		}
		c.exposed = max(c.exposed, how)
		if local {
			st.lose(c.val)
		} else if how == hostReach {
			st.mark(c.val, displaced)
		}
	}
}

// index is the address p + i*size. A local that is indexed by an unknown is no longer followed.
func (st *state) index(p, i value, size int64) value {
	if known := st.spanOf(i); known.isPoint() && st.murk(i)&stale == 0 {
		return p.plus(known.lo * size)
	}
	if st.isLocal(p.sym) {
		st.pass(p, 0, ir.ValuePointer)
	}
	at := st.computed(term{kind: indexTerm, a: value{sym: p.sym}, b: value{sym: i.sym}, n: size})
	return at.plus(p.off + i.off*size)
}
