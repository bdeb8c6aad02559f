// One path at one point: its registers, its memory, and what it knows of each symbol.

package flow

import (
	"cmp"
	"slices"
	"unique"

	"tenure/tools/tenure-check/ir"
)

// reach is how much memory, beyond its own arguments, a call can have changed.
type reach uint8

const (
	noReach      reach = iota
	libraryReach       // the API ran, and perhaps callbacks: numbers may differ
	hostReach          // the host's code ran unseen: stored references may have been replaced
)

// cell is the content of one address.
type cell struct {
	val     value
	stored  *ir.Instr // the store, if this function made one
	lasting bool      // it is a member or a global, where a reference is expected to be owned
	popped  bool      // it is above the top of its stack, and keeps nothing
	exposed reach     // what has run since it was last stored or loaded
}

type flags uint32

const (
	stale   flags = 1 << iota // reloaded after a call: what is known of it is only likely
	blurred                   // a join forgot something about it
	widened                   // a loop counter that has skipped laps
	late                      // first loaded after a call, so no condition on the caller
	general                   // a variable that a general loop has forgotten
	found                     // a pointer that the API has kept for the host, so it leads to memory in use

	shared    // a local whose address is kept somewhere
	zeroed    // a local that is zero where it has no cell
	clobbered // memory that no longer holds what it held at first
	changed   // memory that was stored to, or was handed on
	passed    // memory with which something was done that is not followed
	escaped   // a parameter that was kept somewhere, and may be the payload of a tagged reference
	telling   // a flag that came with a result, and may say that the result is empty
	failure   // the result of a call that did not have its effect
	scribbled // memory in which numbers were changed, in ways that a summary leaves out
	rummaged  // an array from which an element at an unknown index was released
	freed     // memory that was given back
)

// fact is what a path knows about a symbol.
type fact struct {
	span  span
	flags flags
	ref   reference
}

var noFact = fact{span: anything}

// state is one path at one point.
type state struct {
	*terms
	registers []value
	cells     table[cell]
	facts     factTable
	ran       reach // the most that any call so far can have changed
	forks     int   // how many choices the path has made
	loops     []lap // shared between states, so replaced and never changed
	trail     *event
}

func (st *state) clone() *state {
	c := *st
	c.registers = slices.Clone(st.registers)
	c.cells, c.facts = st.cells.clone(), factTable{st.facts.clone()}
	return &c
}

// size is the cost, in steps, of going over the whole state.
func (st *state) size() int { return 1 + (st.cells.size()+st.facts.size())/4 }

func (st *state) fact(s symbol) fact {
	if f := st.facts.get(s); f != &absent {
		return *f
	}
	return noFact
}

func (st *state) update(s symbol, change func(*fact)) {
	if s == 0 {
		return
	}
	if !st.facts.has(s) {
		st.facts.set(s, noFact)
	}
	change(st.facts.get(s))
}

func (st *state) flag(s symbol, set flags) { st.update(s, func(f *fact) { f.flags |= set }) }

func (st *state) has(s symbol, some flags) bool { return st.facts.get(s).flags&some != 0 }

// fresh returns a symbol that this path does not use. It is named for where it arises, so that
// paths agree on it, and so that a loop comes back to a state that it has seen.
func (st *state) fresh(site *ir.Instr, n int64, at value) value {
	for t := (term{kind: freshTerm, site: site, n: n, a: at}); ; t.k++ {
		if v := st.intern(t); !st.facts.has(v.sym) {
			st.facts.set(v.sym, noFact)
			return v
		}
	}
}

// maxWeight bounds the work of evaluating a term. In a hash or a random generator each step uses
// the last one twice, so the weight doubles.
const maxWeight = 24

// computed names the result of t, which is simply unknown if t is too heavy. A test gets more
// room, so that testing the heaviest number twice still gives one answer.
func (st *state) computed(t term) value {
	limit := maxWeight
	if t.kind == pureTerm || t.op >= ir.Equal {
		limit *= 4
	}
	if st.weigh(t) > limit {
		return st.fresh(nil, -4, value{})
	}
	return st.intern(t)
}

func (st *state) setRegister(i int, v value) {
	for len(st.registers) <= i {
		st.registers = append(st.registers, value{})
	}
	st.registers[i] = v
}

func (st *state) operand(o ir.Operand) value {
	switch o.Kind {
	case ir.Register:
		if o.Index < len(st.registers) {
			return st.registers[o.Index].plus(o.Offset)
		}
	case ir.LocalAddr:
		return st.intern(term{kind: localTerm, n: int64(o.Index)}).plus(o.Offset)
	case ir.GlobalAddr:
		return st.intern(term{kind: globalTerm, name: unique.Make(o.Name)}).plus(o.Offset)
	}
	return number(o.Offset)
}

// addresses lists the cells that satisfy keep.
func (st *state) addresses(keep func(value, cell) bool) []value {
	var all []value
	for at, c := range st.cells.all() {
		if keep(at, *c) {
			all = append(all, at)
		}
	}
	return all
}

func (st *state) symbols() []symbol {
	all := make([]symbol, 0, st.facts.size())
	for s := range st.facts.all() {
		all = append(all, s)
	}
	return all
}

func compareValues(a, b value) int {
	return cmp.Or(cmp.Compare(a.sym, b.sym), cmp.Compare(a.off, b.off))
}
