// Calls: by the callee's summary, or by a contract.

package flow

import (
	"unique"

	"tenure/tools/tenure-check/ir"
)

// site is one execution of a call.
type site struct {
	*ir.Call
	in       *ir.Instr
	contract *ir.Contract
	callee   *function // nil if its body is not among the files
	args     []value
}

// call returns the states in which a call can return. A complete contract decides what it does;
// without one, the callee's body does; without that, its arguments are no longer followed.
func (a *analysis) call(st *state, in *ir.Instr, crowded bool) []*state {
	s := &site{Call: in.Call, in: in, contract: in.Call.Contract}
	name := s.Callee
	if target := st.of(st.operand(s.Target).sym); target.kind == globalTerm && !s.contract.Known {
		name = target.name.Value()
	}
	if s.callee = a.program.resolve(a.fn.unit, name); s.callee != nil && !s.contract.Known && s.callee.duty != nil {
		s.contract = a.program.dutyAsKept(s.callee)
	}
	for _, arg := range s.Args {
		v := st.operand(arg.Operand)
		if arg.Class == ir.Value {
			st.adopt(v)
		}
		s.args = append(s.args, v)
	}
	if !s.contract.Known && s.callee != nil {
		sum := a.program.summary(s.callee)
		// A prototype that follows a convention is no mere guess.
		if other := s.callee; other != a.fn && (other.running || other.provisional) && other.Contract.Usual == nil {
			a.fn.provisional = true
		}
		if sum != nil && len(s.args) >= len(s.callee.Params) {
			if after := a.apply(st, s, sum); len(after) == 1 || len(after) > 1 && !crowded {
				return after
			}
			for i := range s.callee.Params {
				if sum.marks(i, misused) { // the outline cannot say that this way to fail is closed
					st.misuse(s.args[i])
				}
			}
		}
	}
	if !s.contract.Known {
		s.contract = a.program.fallback(s.callee, s.contract)
	}
	after := a.splitByResult(st, s)
	for _, st := range after {
		a.byContract(st, s)
		if s.contract.Unwinds || a.program.unwinds(s.callee) {
			a.unwind(st, in)
		}
	}
	if s.contract.NoReturn || s.Contract.NoReturn || s.callee != nil && a.program.noReturn(s.callee) {
		return nil
	}
	return after
}

func (a *analysis) byContract(st *state, s *site) {
	c := s.contract
	if (c.Pure || s.callee != nil && a.program.isPure(s.callee)) && len(s.Results) == 1 && s.Results[0].Class == ir.Number {
		st.setRegister(s.in.Dst, a.pure(st, s))
		return
	}
	outcome := anything
	if len(s.Results) > 0 {
		outcome = st.spanOf(st.registers[s.in.Dst])
	}
	var same value // the argument that is also the result
	releases, onlyFrees := false, false
	for i, v := range s.args {
		e, arg := st.effect(s, i), s.Args[i]
		applies := true
		if e.When != nil {
			within, _ := rangeSpans(*e.When)
			applies = !outcome.excludes(within)
		}
		switch {
		case !applies:
			a.withoutEffect(st, s, i, e)
		case e.Mode == ir.Frees || e.Mode == ir.Peeks || arg.Class.IsPointer() && !st.isReference(v):
			a.pointerArgument(st, s, i, e)
			onlyFrees = onlyFrees || e.Mode == ir.Frees && len(s.Args) == 1
		case arg.Class != ir.Value || arg.Member && !e.Mode.Consumes():
			st.lose(v)
			if st.isLocal(v.sym) || st.isReference(v) {
				st.pass(v, 0, ir.Pointer)
			}
		case a.valueArgument(st, s, i, v, e.Mode):
			same = v
		default:
			releases = releases || e.Mode == ir.Takes
		}
	}
	if !releases {
		st.unsettle()
	}
	switch {
	case c.ReturnsTwice:
		st.doubt()
	case c.ReportsFailure && outcome.isTrue():
		st.doubtUntested()
	case c.Library:
		st.expose(libraryReach, false)
	case !onlyFrees:
		st.expose(hostReach, st.givesPointers(s))
	}
	for i, slot := range s.Results {
		if same.isConst() {
			st.describeResult(s, st.registers[s.in.Dst+i], slot)
			a.noteUnjudged(s, slot)
			a.flagResult(st, s, st.registers[s.in.Dst+i])
		} else {
			st.setRegister(s.in.Dst+i, same)
		}
	}
}

// givesPointers reports whether the callee gets a pointer to anything but a global or a literal.
func (st *state) givesPointers(s *site) bool {
	for i, v := range s.args {
		if (s.Args[i].Class.IsPointer() || s.Args[i].Object) && !v.isConst() && st.of(v.sym).kind != globalTerm {
			return true
		}
	}
	return false
}

// pure names the result of a call by its arguments, so that asking twice gets one answer. For a
// function that reads memory, the second answer is only likely to be the first.
func (a *analysis) pure(st *state, s *site) value {
	c := s.contract
	t := term{kind: pureTerm, name: unique.Make(s.Callee)}
	onValue := false
	for i, v := range s.args {
		if s.Args[i].Class == ir.Value {
			if c.Effect(s.Args[i].Param).Mode != ir.Peeks {
				a.use(st, v, s.Args[i].Name, s.in)
			}
			onValue = true
		}
		if i > 0 {
			t.b = st.intern(term{kind: pureTerm, name: t.name, n: int64(i), a: t.a, b: t.b})
		}
		t.a = v
	}
	t.tests, t.exact, t.graded = c.Tests|c.Implies, c.Tests != 0, c.Graded
	if t.a == number(0) && c.Zero != 0 && t.tests != 0 && (t.exact || c.Zero&t.tests == 0) {
		return boolean(c.Zero&t.tests != 0)
	}
	v := st.computed(t)
	if !onValue && st.fact(v.sym) != noFact {
		st.flag(v.sym, stale)
	}
	if !onValue {
		st.flag(v.sym, late)
	}
	return v
}
