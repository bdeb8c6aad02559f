// The end of a path: its last judgements, and what a caller can see of it.

package flow

import "tenure/tools/tenure-check/ir"

// leave judges a path that returns, and keeps its outcome.
func (a *analysis) leave(st *state) {
	a.pos = a.block.Pos
	returned := map[symbol]int16{}
	for i, result := range a.block.Results {
		v := a.byConvention(st, st.operand(result.Operand), result)
		switch {
		case result.Class != ir.Value:
			if v.off == 0 || st.tagged { // else it only points into an object
				st.lose(v)
			}
		case a.fn.duty == nil || a.fn.duty.Result != ir.Borrowed:
			returned[v.sym]++
		default:
			st.mark(v, named)
		}
		a.checkResult(st, v, result)
		st.cells.set(st.resultAt(i), cell{val: v, stored: returning})
	}
	for _, at := range st.addresses(func(at value, _ cell) bool { return !st.isInput(at.sym) }) {
		st.sink(at, st.cells.get(at))
	}
	for _, s := range st.symbols() {
		if v := (value{sym: s}); st.isReference(v) && !st.facts.get(s).ref.is(settled) {
			if t := st.of(s); t.kind == paramTerm && (st.facts.get(s).ref.count > 0 || st.facts.get(s).ref.is(lost|rooted)) {
				a.keeps[int(t.n)] = true
			}
			a.judge(st, s, returned[s])
		}
	}
	a.sketch(st, returned)
	if a.isSummarized() {
		a.exits = append(a.exits, st.outcome())
	}
}

// byConvention returns an owned reference in place of a result that was not followed, if the
// function's prototype says that it is one.
func (a *analysis) byConvention(st *state, v value, result ir.Arg) value {
	usual, r := a.fn.Contract.Usual, st.facts.get(v.sym).ref
	t := st.of(v.sym)
	boxed := t.kind == arithTerm && t.op == ir.Box
	if usual == nil || usual.Result != ir.Owned || result.Class != ir.Value || result.Member || v.isConst() || st.isTrivial(v.sym) ||
		!boxed && (st.isInput(v.sym) || !r.is(lost) && r.origin != notReference) {
		return v
	}
	owned := st.fresh(returning, -1, value{})
	st.facts.set(owned.sym, fact{span: st.spanOf(v), ref: reference{origin: made, count: 1}})
	return owned
}

// returning stands for the store of a result.
var returning = &ir.Instr{Op: ir.Store}

// outcome strips a final state down to what a caller can see. Values that arose in the function
// are named for the first place where the caller finds them, so that outcomes can be compared.
func (st *state) outcome() *state {
	out := &state{terms: st.terms, ran: st.ran}
	for s, known := range st.facts.all() {
		if f := *known; st.isInput(s) {
			if st.murk(value{sym: s})&(stale|late) != 0 {
				f.span, f.ref.isNot = anything, 0
			}
			f.flags &= passed | freed | scribbled | escaped
			f.ref.flags &= decisive | used | handed
			if st.isTrivial(s) {
				f.ref.tie = nil
			}
			if f != noFact {
				out.facts.set(s, f)
			}
		}
	}
	renamed := map[value]value{}
	stores := st.addresses(func(_ value, c cell) bool { return c.stored != nil })
	for _, at := range stores {
		c := st.cells.get(at)
		if c.lasting && len(stores) > maxStores && !st.isReference(c.val) && c.stored.Class != ir.Value {
			out.flag(at.sym, scribbled)
			continue
		}
		if v := c.val; !st.isInput(v.sym) {
			if _, ok := renamed[v]; !ok {
				renamed[v] = out.rename(st, v, at)
			}
			c.val = renamed[v]
		}
		out.cells.set(at, c)
	}
	return out
}

func (st *state) rename(from *state, v, at value) value {
	f := fact{span: from.spanOf(v), flags: from.facts.get(v.sym).flags & found}
	if from.murk(v)&stale != 0 {
		f.span = anything
	}
	if from.isReference(v) {
		f.ref = from.facts.get(v.sym).ref
		f.ref.flags &= decisive
	} else if f.span.isPoint() {
		return number(f.span.lo)
	}
	fresh := st.fresh(returning, 0, at)
	st.facts.set(fresh.sym, f)
	return fresh
}
