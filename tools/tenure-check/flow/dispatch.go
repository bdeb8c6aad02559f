// An interpreter's loop has a state for every sequence of instructions, far too many to follow.
// So at its head each path is made general: it settles what the lap has done and forgets what
// the loop can change. All laps then start from a few states, and each opcode is judged by itself.

package flow

import (
	"tenure/tools/tenure-check/ir"
)

const (
	// dispatchCases is how many cases make a loop one that is general from its first lap.
	dispatchCases = 16
	// maxGeneral is how many states a head sees before the rest forget everything, and so are one.
	maxGeneral = 8
)

// generalize prepares st for a lap from head that stands for any lap.
func (a *analysis) generalize(st *state, head *ir.Block) {
	n := &a.fn.nodes[head.Index]
	a.inexact = true
	for _, at := range st.addresses(func(at value, _ cell) bool { return st.isLocal(at.sym) }) {
		if i := int(st.of(at.sym).n); n.assigned.has(i) && !n.liveIn.has(i) && !st.has(at.sym, shared) {
			st.vacate(at, &ir.Instr{Op: ir.End, Pos: a.pos, Text: "the loop goes on"})
		}
	}
	a.collect(st, n.liveIn)
	defer st.setLap(lap{head: head})
	if known := len(a.seen[head.Index]) + len(a.waiting[head.Index]); known >= maxGeneral || known > 1 && a.haste() == hurried {
		a.forgetAll(st)
		return
	}
	changing := st.addresses(func(at value, _ cell) bool {
		return st.isLocal(at.sym) && n.assigned.has(int(st.of(at.sym).n))
	})
	before := st.cells.clone()
	for _, at := range changing {
		if v := st.cells.get(at).val; st.isLocal(st.root(v.sym)) {
			st.pass(v, 0, ir.ValuePointer) // a cursor into a local array
		}
	}
	for _, at := range changing {
		st.cells.remove(at)
	}
	for _, at := range st.addresses(func(at value, _ cell) bool { return !st.isLocal(at.sym) }) {
		st.sink(at, st.cells.get(at))
	}
	owned := st.detach(changing, before)
	a.collect(st, n.liveIn)
	a.forgetInputs(st)

	renamed := map[value]value{}
	for _, at := range changing {
		c := before.get(at)
		f, isCarried := owned[c.val]
		switch v, done := renamed[c.val]; {
		case done:
			c.val = v
		case isCarried:
			v = st.fresh(nil, -5, at)
			st.facts.set(v.sym, f)
			renamed[c.val], c.val = v, v
			st.restate(v)
		case c.val.isConst() && c.val.off|1 == 1 && n.flags.has(int(st.of(at.sym).n)):
		default:
			wasReference := st.isReference(c.val)
			if c.val = st.fresh(nil, -5, at); !wasReference {
				st.flag(c.val.sym, general)
			}
		}
		st.cells.set(at, cell{val: c.val, stored: c.stored})
	}
	st.ran = hostReach
}

// forgetAll settles what the lap has finished with, and gives up on the rest.
func (a *analysis) forgetAll(st *state) {
	for _, at := range st.addresses(func(value, cell) bool { return true }) {
		c := st.cells.get(at)
		if st.isLocal(at.sym) {
			st.lose(c.val)
		}
		st.sink(at, c)
	}
	a.forgetInputs(st)
	*st = state{terms: st.terms, ran: hostReach, forks: st.forks, trail: st.trail}
	for i, p := range a.fn.Params {
		if p.Class == ir.Value {
			st.mark(st.adopt(st.intern(term{kind: paramTerm, n: int64(i)})), lost)
		}
	}
}

// detach takes out of st the owned references that were only in these cells, to be named anew.
func (st *state) detach(cells []value, before table[cell]) map[value]fact {
	detached, stays := map[value]fact{}, map[symbol]bool{}
	for _, c := range st.cells.all() {
		stays[c.val.sym] = true
	}
	for _, at := range cells {
		v := before.get(at).val
		f := *st.facts.get(v.sym)
		switch r := f.ref; {
		case !st.isReference(v):
		case stays[v.sym]:
			st.lose(v)
		case st.isJudged(v.sym) && r.count > r.sunk:
			f.ref = reference{origin: made, count: 1, flags: named | carried | r.flags&decisive, name: r.name, acquired: r.acquired}
			detached[v] = fact{span: anything, ref: f.ref}
			st.mark(v, settled)
		}
	}
	return detached
}

// forgetInputs settles and drops what is known of the memory that the function found.
func (a *analysis) forgetInputs(st *state) {
	kept := map[symbol]bool{}
	for _, c := range st.cells.all() {
		kept[c.val.sym] = true
	}
	symbols := st.symbols()
	for _, s := range symbols {
		if st.isReference(value{sym: s}) && !kept[s] && st.of(s).kind != paramTerm && !st.facts.get(s).ref.is(settled) {
			a.judge(st, s, 0)
		}
	}
	for _, s := range symbols {
		switch f := *st.facts.get(s); {
		case st.isLocal(s):
		case kept[s] || st.of(s).kind == paramTerm:
			f.flags &= found | general
			f.ref.flags &^= justStored | displaced
			st.facts.set(s, f)
		default:
			st.facts.remove(s)
		}
	}
}

// doubtCarried is for a branch on a forgotten variable, which may have told whether a reference
// that was carried into the lap is there.
func (st *state) doubtCarried() {
	st.changeAll(func(r *reference) {
		if r.is(carried) {
			r.flags |= unsure
		}
	})
}

// findChanges notes the locals that a loop may change, and those that it sets only to 0 and 1.
func findChanges(fn *ir.Function, n *node, head int) {
	words := len(fn.Locals)/64 + 1
	n.assigned, n.flags = make(bits, words), make(bits, words)
	for i := range fn.Locals {
		n.flags.add(i)
	}
	change := func(o ir.Operand, toFlag bool) {
		if o.Kind == ir.LocalAddr {
			if n.assigned.add(o.Index); !toFlag {
				n.flags.remove(o.Index)
			}
		}
	}
	for _, b := range fn.Blocks[head : n.loopEnd+1] {
		for _, in := range b.Instrs {
			if in.Op != ir.Load {
				change(in.A, in.Op == ir.Store && in.B.Kind == ir.Const && in.B.Offset|1 == 1)
			}
			if change(in.B, false); in.Call == nil {
				continue
			}
			for _, arg := range in.Call.Args {
				change(arg.Operand, false)
			}
		}
	}
}

func isDispatch(blocks []*ir.Block) bool {
	cases := 0
	for _, b := range blocks {
		if b.Case {
			cases++
		}
	}
	return cases >= dispatchCases || len(blocks[0].Next) >= dispatchCases
}
