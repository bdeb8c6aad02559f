package flow

import "tenure/tools/tenure-check/ir"

// maxVector bounds how many elements of an argument vector are checked.
const maxVector = 64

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
		name = target.name
	}
	if s.callee = a.program.resolve(a.fn.unit, name); s.callee != nil && !s.contract.Known && s.callee.duty != nil {
		s.contract = s.callee.duty
	}
	for _, arg := range s.Args {
		v := st.operand(arg.Operand)
		if arg.Class == ir.Value {
			st.adopt(v)
		}
		s.args = append(s.args, v)
	}
	if !s.contract.Known && s.callee != nil {
		if sum := a.program.summary(s.callee); sum != nil && len(s.args) >= len(s.callee.Params) {
			if after := a.apply(st, s, sum); len(after) == 1 || len(after) > 1 && !crowded {
				return after
			}
		}
	}
	a.byContract(st, s)
	if s.contract.Unwinds || a.program.unwinds(s.callee) {
		a.unwind(st, in)
	}
	if s.contract.NoReturn || s.callee != nil && a.program.noReturn(s.callee) {
		return nil
	}
	return []*state{st}
}

func (a *analysis) byContract(st *state, s *site) {
	c := s.contract
	if (c.Pure || s.callee != nil && a.program.isPure(s.callee)) && len(s.Results) == 1 && s.Results[0].Class == ir.Number {
		st.setRegister(s.in.Dst, a.pure(st, s))
		return
	}
	var same value // the argument that is also the result
	releases := false
	for i, v := range s.args {
		switch mode := st.mode(s, i); {
		case s.Args[i].Class.IsPointer() && !st.isReference(v):
			a.pointerArgument(st, s, i, mode)
		case s.Args[i].Class != ir.Value || s.Args[i].Member && mode != ir.Takes:
			st.lose(v)
			if st.isLocal(v.sym) {
				st.pass(v, 0, ir.Pointer)
			}
		case a.valueArgument(st, s, i, mode):
			same = v
		default:
			releases = releases || mode == ir.Takes
		}
	}
	if !releases {
		st.unsettle()
	}
	switch {
	case c.ReturnsTwice:
		st.doubt()
	case c.Library:
		st.expose(libraryReach, false)
	case len(s.Args) != 1 || st.mode(s, 0) != ir.Frees:
		st.expose(hostReach, st.givesPointers(s))
	}
	for i, slot := range s.Results {
		v := same
		if v.isConst() {
			v = st.result(s, i, slot)
		}
		st.setRegister(s.in.Dst+i, v)
	}
}

// givesPointers reports whether the callee gets a pointer to anything but a global or a literal.
func (st *state) givesPointers(s *site) bool {
	for i, v := range s.args {
		if s.Args[i].Class.IsPointer() && !v.isConst() && st.of(v.sym).kind != globalTerm {
			return true
		}
	}
	return false
}

// mode is what the call does with its i-th scalar on this path.
func (st *state) mode(s *site, i int) ir.Mode {
	if !s.contract.Known {
		return ir.Forgets
	}
	e := s.contract.Params[s.Args[i].Param]
	for j, arg := range s.Args {
		if arg.Param+1 != e.If {
			continue
		}
		if flag := st.spanOf(s.args[j]); flag.isFalse() {
			return ir.Borrowed
		} else if !flag.isTrue() {
			return ir.Forgets
		}
	}
	return e.Mode
}

// valueArgument passes a reference, and reports whether the call returns that same reference.
func (a *analysis) valueArgument(st *state, s *site, i int, mode ir.Mode) bool {
	v, name := s.args[i], s.Args[i].Name
	if mode == ir.Takes {
		return a.take(st, s, i)
	}
	a.use(st, v, name, s.in)
	switch mode {
	case ir.Retains:
		st.retain(v, 1, s.in)
		if s.Unused && st.facts[v.sym].ref.origin != made {
			st.mark(v, pinned)
		}
		return true
	case ir.Roots:
		st.mark(v, rooted)
	case ir.Anchors:
		st.mark(v, anchored)
	case ir.Forgets:
		st.lose(v)
	}
	return false
}

// take consumes a reference. A call that takes one and returns a borrowed one lends it back.
func (a *analysis) take(st *state, s *site, i int) (lendsBack bool) {
	v := s.args[i]
	a.release(st, v, s.Args[i].Name, s.in)
	lendsBack = s.contract.Result == ir.Borrowed
	if lendsBack && st.facts[v.sym].ref.origin == made {
		st.changeRef(v, func(r *reference) { r.origin, r.flags, r.acquired = lent, r.flags&^dangling, s.in })
		st.record(v, s.in.Pos, "%s() lends it back", s.Text)
	} else if lendsBack || s.callee != nil && a.program.keeps(s.callee, i) {
		st.mark(v, rooted)
	}
	return lendsBack && s.contract.Library
}

func (a *analysis) pointerArgument(st *state, s *site, i int, mode ir.Mode) {
	p, arg, c := s.args[i], s.Args[i], s.contract
	switch {
	case mode == ir.Frees && !st.isAddress(p):
		st.destroy(p, s.in)
	case mode == ir.Forgets || mode == ir.Takes:
		st.pass(p, arg.Extent, arg.Class)
	case mode == ir.Borrowed && arg.Class == ir.Pointer:
		st.pass(p, arg.Extent, ir.ValuePointer) // the address is not kept
	case arg.Class == ir.ValueArray:
		a.useVector(st, s, i)
	case arg.Class == ir.ValuePointer && c.Mutates:
		a.mutate(st, p, s)
	case arg.Class == ir.ConstPointer && c.Library:
		// The values in it are borrowed, but it may hold addresses for the callee to write to.
		for _, at := range st.within(p, 0) {
			if inner := st.cells[at].val; st.isLocal(inner.sym) {
				st.pass(inner, 0, ir.ValuePointer)
			}
		}
	case arg.Class == ir.Pointer && c.Library && !st.isLocal(st.root(p.sym)):
		// The API does not look into the host's memory, but a callback that gets it may.
		st.flag(st.root(p.sym), passed)
	default:
		st.pass(p, arg.Extent, arg.Class)
	}
}

// useVector checks the values of a vector whose length is the next argument.
func (a *analysis) useVector(st *state, s *site, i int) {
	if i+1 == len(s.args) || !s.args[i+1].isConst() {
		return
	}
	for n := range min(s.args[i+1].off, maxVector) {
		if c, ok := st.cells[s.args[i].plus(n*s.Args[i].Stride)]; ok && c.exposed != hostReach {
			a.use(st, c.val, "", s.in)
		}
	}
}

// mutate passes the address of a reference that the callee may release and replace by another.
// The variable owns one reference before and after, so the same symbol stands for both.
func (a *analysis) mutate(st *state, p value, s *site) {
	v := a.load(st, p, true, s.in)
	a.use(st, v, "", s.in)
	switch r, ok := st.judged(v); {
	case !ok && st.isLocal(p.sym):
		st.pass(p, 1, ir.ValuePointer)
	case r.origin == lent && r.count == 0 && r.acquired == nil:
		// Only what the caller lends: a borrowed result may be a temporary, which can be mutated.
		a.release(st, v, "", s.in)
	case r.origin == foreign && st.isLocal(p.sym):
		st.lose(v) // this is a C alias, and the reference that it was taken from may be gone
	}
}

func (st *state) result(s *site, i int, slot ir.Slot) value {
	v := st.fresh(s.in, int64(i), value{})
	if slot.Class != ir.Value {
		return v
	}
	r := reference{origin: foreign, acquired: s.in}
	if kinds := s.contract.Makes; kinds != 0 {
		r.isNot = ^kinds
	}
	switch mode := s.contract.Result; {
	case slot.Member:
	case mode == ir.Owned:
		r.origin, r.count = made, 1
		st.begin(v, s.in.Pos, "%s() returns an owned reference", s.Text)
	case mode == ir.Borrowed:
		r.origin = lent
		st.begin(v, s.in.Pos, "%s() returns a borrowed reference", s.Text)
	}
	st.facts[v.sym] = fact{span: anything, ref: r}
	return v
}

// pure names the result of a call by its arguments, so that asking twice gets one answer. For a
// function that reads memory, the second answer is only likely to be the first.
func (a *analysis) pure(st *state, s *site) value {
	c := s.contract
	t := term{kind: pureTerm, name: s.Callee}
	onValue := false
	for i, v := range s.args {
		if s.Args[i].Class == ir.Value {
			a.use(st, v, s.Args[i].Name, s.in)
			onValue = true
		}
		if i > 0 {
			t.b = st.intern(term{kind: pureTerm, name: s.Callee, n: int64(i), a: t.a, b: t.b})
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
