// What a contract says of a call's result, and effects that depend on it.

package flow

import (
	"slices"
	"strings"

	"tenure/tools/tenure-check/ir"
)

func rangeSpans(r ir.Range) (within, without span) {
	inside := span{lo: r.Lo, hi: r.Hi}
	switch {
	case r.Outside:
		return anything.without(r.Lo), inside
	case inside.isPoint():
		return inside, anything.without(r.Lo)
	case r.Lo == anything.lo:
		return inside, atLeast(r.Hi + 1)
	}
	return inside, atMost(r.Lo - 1)
}

// splitByResult gives the call's results their registers, and returns a state for each range of
// the first result that the contract tells apart. A caller that ignores it counts on success.
func (a *analysis) splitByResult(st *state, s *site) []*state {
	for i := range s.Results {
		st.setRegister(s.in.Dst+i, st.fresh(s.in, int64(i), value{}))
	}
	states := []*state{st}
	if len(s.Results) == 0 {
		return states
	}
	result := st.registers[s.in.Dst]
	if r := s.contract.Returns; r != nil {
		st.restrict(result, span{lo: r.Lo, hi: r.Hi})
	}
	split := func(when ir.Range) {
		within, without := rangeSpans(when)
		var after []*state
		for _, st := range states {
			if failed := st.clone(); !s.Unused && failed.restrict(result, without) {
				failed.flag(result.sym, failure)
				after, a.successes[result.sym] = append(after, failed), within
			}
			if st.restrict(result, within) {
				after = append(after, st)
			}
		}
		states = after
	}
	for _, arg := range s.Args {
		if when := s.contract.Effect(arg.Param).When; when != nil {
			split(*when)
		}
	}
	if s.contract.ReportsFailure {
		split(ir.Range{})
	}
	return states
}

// onSuccess returns what a condition would be, had the call that it asks about not failed. A test
// that leaves a failure open to go either way tells what the caller knows a failure to be.
func (a *analysis) onSuccess(st *state, cond value) span {
	if st.murk(cond)&failure == 0 {
		return anything
	}
	other := st.clone()
	for s, f := range other.facts.all() {
		if f.flags&failure != 0 {
			f.span = a.successes[s]
		}
	}
	return other.spanOf(cond)
}

// flagResult ties an owned result of the host's to the flags that the call was given to set. An
// iterator, for one, returns nothing that needs a release when it says that it is done.
func (a *analysis) flagResult(st *state, s *site, result value) {
	if s.contract.Library || s.contract.Binding && s.contract == s.Contract || !st.isOwned(result) {
		return
	}
	for i, at := range s.args {
		if t := st.of(at.sym); t.kind == localTerm && a.fn.Locals[t.n].Scalar && s.Args[i].Class == ir.Pointer {
			flag := st.fresh(s.in, -8, result)
			st.flag(flag.sym, telling)
			st.cells.set(at, cell{val: flag, stored: s.in})
		}
	}
}

// doubtFlagged gives up on the results whose flag has turned out to be set.
func (st *state) doubtFlagged() {
	for s, f := range st.facts.all() {
		if f.flags&telling != 0 && f.span.isTrue() {
			st.mark(st.of(s).a, unsure)
		}
	}
}

// doubtUntested gives up on the new references that may be null: one of them may be the failure.
func (st *state) doubtUntested() {
	for s, f := range st.facts.all() {
		if f.ref.origin == made && !f.span.isTrue() {
			st.mark(value{sym: s}, unsure)
		}
	}
}

// describeResult records what the contract says of the result v.
func (st *state) describeResult(s *site, v value, slot ir.Slot) {
	c := s.contract
	if c.Returns != nil && c.Returns.Lo == c.Returns.Hi {
		st.setRegister(s.in.Dst, number(c.Returns.Lo))
		return
	}
	if slot.Class != ir.Value {
		// The data of an object that the function has made itself may be new as well.
		if c.Library && !c.Allocates && slot.Class.IsPointer() && !slices.ContainsFunc(s.args, st.isOwned) {
			st.flag(v.sym, found)
		}
		return
	}
	r := reference{origin: foreign, acquired: s.in}
	if c.Makes != 0 {
		r.isNot = ^c.Makes
	}
	switch {
	case slot.Member:
	case c.Result == ir.Owned:
		r.origin, r.count = made, 1
		st.begin(v, s.in.Pos, "%s() returns an owned reference", s.Text)
	case c.Result == ir.Floating:
		r.origin, r.count, r.flags = made, 1, floating
		st.begin(v, s.in.Pos, "%s() returns a new object, which nothing holds yet", s.Text)
	case c.Result == ir.Borrowed:
		r.origin = lent
		st.begin(v, s.in.Pos, "%s() returns a borrowed reference", s.Text)
	}
	st.update(v.sym, func(f *fact) { f.ref = r })
}

// noteUnjudged records a call that gives a reference, where nothing says whose that is.
func (a *analysis) noteUnjudged(s *site, result ir.Slot) {
	name := s.Callee.Ident
	if _, noted := a.program.unjudged[name]; !noted && name != "" && !strings.HasPrefix(name, "__builtin") &&
		result.Class == ir.Value && s.contract.Result == ir.Unsaid && (s.callee == nil || s.callee.Unsupported != "") {
		a.program.unjudged[name] = s.in.Pos
	}
}
