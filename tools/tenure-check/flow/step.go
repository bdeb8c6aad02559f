// The instructions other than calls.

package flow

import (
	"cmp"

	"tenure/tools/tenure-check/ir"
)

func (a *analysis) step(st *state, in *ir.Instr) {
	x, y := st.operand(in.A), st.operand(in.B)
	switch in.Op {
	case ir.Move:
		if in.Record != nil {
			a.records[x] = in.Record
		}
		st.setRegister(in.Dst, x)
	case ir.Unknown:
		st.setRegister(in.Dst, st.fresh(in, 0, value{}))
	case ir.Load:
		a.reachInto(st, x, in)
		st.setRegister(in.Dst, a.load(st, x, in.Class == ir.Value, in))
	case ir.Store:
		a.reachInto(st, x, in)
		a.store(st, x, y, in)
	case ir.Zero:
		st.destroy(x, in)
		st.flag(x.sym, zeroed)
	case ir.Clobber:
		st.pass(x, in.Size, ir.ValuePointer)
	case ir.Binary:
		st.setRegister(in.Dst, st.binary(in.Operator, x, y))
	case ir.Index:
		st.setRegister(in.Dst, st.index(x, y, in.Size))
	case ir.End:
		st.destroy(x, in)
	case ir.Doubt:
		st.doubt()
	case ir.Singleton:
		st.setRegister(in.Dst, st.singleton(x, in))
	case ir.Push, ir.Pop:
		a.moveTop(st, x, in)
	case ir.Sweep:
		st.registers = st.registers[:min(in.Dst, len(st.registers))]
		a.collect(st, a.fn.nodes[a.block.Index].liveAny)
	}
}

// reachInto is for an access to a member of the object at an address.
func (a *analysis) reachInto(st *state, at value, in *ir.Instr) {
	if in.Record != nil {
		a.records[at.plus(-in.Base)] = in.Record
	}
	if st.of(at.sym).kind == freshTerm {
		st.restrict(value{sym: at.sym}, notZero)
	}
	if object := (value{sym: at.sym}); st.isReference(object) && st.of(at.sym).kind != globalTerm {
		a.checkAlive(st, object, "", "used", in)
	}
}

// load also recognises a handler's arguments: under a contract, a value that is read through a
// parameter that points to const is borrowed. So is one that is read from a weak place.
func (a *analysis) load(st *state, at value, isValue bool, in *ir.Instr) value {
	v := st.load(at, false, in)
	if !isValue {
		return v
	}
	if in.Place != nil && !in.Place.Weak {
		defer st.loadedFrom(v, at, in.Place)
		if st.isLocal(at.sym) { // what is in a local struct is judged as a variable is
			a.program.usage(in.Place).handedOn = true
		}
	}
	if st.isReference(v) {
		if st.facts.get(v.sym).ref.name == "" && !st.isLocal(at.sym) {
			st.changeRef(v, func(r *reference) { r.name = in.Text })
		}
		return v
	}
	st.adopt(v)
	st.changeRef(v, func(r *reference) { r.name = in.Text })
	if from := st.of(st.root(at.sym)); from.kind == paramTerm && a.fn.lendsThrough(int(from.n)) {
		st.changeRef(v, func(r *reference) { r.origin = lent })
		st.begin(v, in.Pos, "%s is borrowed from the caller", cmp.Or(quoted(in.Text), "an element of '"+a.fn.Params[from.n].Name+"'"))
	} else if in.Place != nil && in.Place.Weak && !st.isLocal(at.sym) {
		st.changeRef(v, func(r *reference) { r.origin = lent })
		st.begin(v, in.Pos, "%s is weak, so what it holds is borrowed", st.describe(v, ""))
	}
	return v
}

func (a *analysis) store(st *state, at, v value, in *ir.Instr) {
	if in.Lasting && !st.isLocal(st.root(at.sym)) && in.Class == ir.Value {
		a.use(st, v, "", in)
	}
	if in.Place != nil && in.Place.Weak && !st.isLocal(at.sym) {
		st.store(at, number(0), false, in)
		st.cells.set(at, cell{val: v}) // it is there to be read, and keeps nothing
	} else {
		if in.Place != nil {
			a.overwrite(st, at, v, in)
		}
		st.store(at, v, in.Lasting, in)
	}
	st.changeRef(v, func(r *reference) {
		if in.Text != "" && (!r.is(named) && r.count > 0 || r.name == "" && st.isLocal(at.sym)) {
			r.name = in.Text
		}
		r.flags |= named
	})
}
