// The ownership of one value on one path.

package flow

import "tenure/tools/tenure-check/ir"

// origin is how a function came by a reference.
type origin uint8

const (
	notReference origin = iota
	made                // it is the function's own
	lent                // it is known to be borrowed
	foreign             // it came from memory or the caller, and the function may release it once
)

type refFlags uint32

const (
	lost     refFlags = 1 << iota // it went where it is not followed
	unsure                        // the path may be impossible in a way that matters to it
	rooted                        // it is usable after its release
	anchored                      // native data may point back to it without counting
	pinned                        // a count was added on purpose, to be dropped elsewhere
	held                          // a container keeps the object alive, so it is usable after its release
	floating                      // nothing counts it yet; its count of 1 goes to whoever first does
	misused                       // a call has failed because it is no container
	claimed                       // it was retained or held, which would have ended its floating

	used       // it was passed to a call
	named      // it has been in a variable
	justStored // it was stored to last, and nothing can have read it there yet
	dangling   // it was released while justStored
	displaced  // a call may have taken it out of the memory that it was loaded from
	idle       // it was retained where it lay, and has not been used since
	written    // it came through an out-parameter
	moved      // a call may have taken it out of a place, which is counted as one that keeps it
	handed     // it was lost by being given to what may release it, and not by being given up on
	claimable  // on another path it would have been claimed
	refused    // a call that takes it on other paths has not
	looked     // the function itself has read it from its place
	carried    // it was in a variable when a loop was made general
	settled    // it is out of reach and has been judged

	// decisive are the flags that a caller or a join must not overlook.
	decisive = lost | rooted | anchored | pinned | held | floating | claimed | misused
)

// reference is the ownership of one value. A store into memory does not change count: when the
// function is done with the value, count must equal the number of places that keep it.
type reference struct {
	origin origin
	flags  refFlags
	count  int16    // references acquired less references released
	sunk   int16    // stores into memory that is no longer followed
	isNot  ir.Kinds // kinds that it cannot be of
	tie    *tie

	// For messages.
	name     string
	acquired *ir.Instr // the call that last raised count; nil for a parameter
	stored   *ir.Instr // the lasting store among the sunk ones
	lentTo   *ir.Instr // the last call that borrowed it
	dropped  *ir.Instr // what last took it out of a variable
}

func (r *reference) is(some refFlags) bool { return r.flags&some != 0 }

// isDead reports whether the function's last right to the value has been released.
func (r *reference) isDead() bool {
	return r.origin == made && r.count <= 0 || r.origin == foreign && r.count < 0
}

// isTrivial reports whether a value is known to need no release.
func (st *state) isTrivial(s symbol) bool {
	f := st.facts.get(s)
	return f != &absent && (^f.ref.isNot&^ir.Immediate == 0 || f.span.isFalse() || st.tagged && f.span.lo >= 0)
}

// isJudged reports whether a mistake with this value would be reported.
func (st *state) isJudged(s symbol) bool {
	r := &st.facts.get(s).ref
	return r.origin != notReference && !r.is(lost|unsure) && !st.isTrivial(s)
}

func (st *state) isReference(v value) bool {
	return v.off == 0 && st.facts.get(v.sym).ref.origin != notReference
}

func (st *state) changeRef(v value, change func(*reference)) {
	if f := st.facts.get(v.sym); v.off == 0 && f.ref.origin != notReference {
		change(&f.ref)
	}
}

func (st *state) mark(v value, set refFlags) { st.changeRef(v, func(r *reference) { r.flags |= set }) }

func (st *state) unmark(v value, clear refFlags) {
	st.changeRef(v, func(r *reference) { r.flags &^= clear })
}

// adopt starts to track v, if it is a value of unknown ownership that is not tracked yet.
func (st *state) adopt(v value) value {
	if v.off == 0 && !st.isReference(v) && !st.isAddress(v) {
		st.update(v.sym, func(f *fact) { f.ref.origin = foreign })
		if t := st.of(v.sym); t.kind == arithTerm && t.op == ir.Box {
			st.mark(v, lost) // the object is also handled through its bare pointer
		}
	}
	return v
}

// lose gives up on v. Its bits may be within a computed value.
func (st *state) lose(v value) {
	if t := *st.of(v.sym); t.kind == arithTerm && t.op < ir.Equal {
		st.lose(t.a)
		st.lose(t.b)
	}
	if st.mark(value{sym: v.sym}, lost|handed); st.tagged && st.of(v.sym).kind == paramTerm && v.off == 0 {
		st.flag(v.sym, escaped)
	}
}

// claim ends the floating of a new object, which leaves the function with no reference to it.
func (st *state) claim(v value) {
	st.changeRef(v, func(r *reference) {
		if r.is(floating) {
			r.count--
		} else if r.origin == foreign && st.isInput(v.sym) && st.mayFloat {
			r.flags |= claimed
		}
		r.flags &^= floating
	})
}

// hold gives the object to a container, which counts a reference of its own.
func (st *state) hold(v value, in *ir.Instr) {
	if st.facts.get(v.sym).ref.is(floating) {
		st.changeRef(v, func(r *reference) { r.origin, r.acquired = lent, in })
		st.record(v, in.Pos, "%s() now holds the only reference", in.Call.Text)
	}
	st.claim(v)
	st.mark(v, held)
}

// changeAll changes every reference.
func (st *state) changeAll(change func(*reference)) {
	for _, f := range st.facts.all() {
		if f.ref.origin != notReference {
			change(&f.ref)
		}
	}
}

// doubt silences the references that exist where a path takes a turn that may be impossible.
func (st *state) doubt() { st.changeAll(func(r *reference) { r.flags |= unsure }) }

// unsettle records that a value which was just stored may have been read by now.
func (st *state) unsettle() { st.changeAll(func(r *reference) { r.flags &^= justStored }) }
