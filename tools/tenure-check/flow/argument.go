// What a contract makes of one argument: a reference, a pointer to references, or other memory.

package flow

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tenure/tools/tenure-check/ir"
)

// maxVector bounds how many elements of an array are followed through a call.
const maxVector = 64

// effect is what the call does with its i-th scalar on this path.
func (st *state) effect(s *site, i int) ir.Effect {
	if !s.contract.Known {
		return ir.Effect{Mode: ir.Forgets}
	}
	e := s.contract.Effect(s.Args[i].Param)
	if f := s.contract.Format; f != nil && s.Args[i].Param > f.Param && s.Args[i].Class == ir.Value {
		e.Mode = st.formatMode(s, i)
	}
	if flag, ok := s.parameter(e.If); ok && st.spanOf(flag).isFalse() {
		e.Mode = ir.Borrowed
	} else if ok && !st.spanOf(flag).isTrue() {
		e.Mode = ir.Forgets
	}
	if s.contract.Binding && e.Mode == ir.Unsaid && st.facts.get(s.args[i].sym).ref.is(floating) {
		e.Mode = ir.Holds // no mark says whether the host counts it
	}
	if e.Mode == ir.Lends && i > 0 && s.Args[i-1].Function {
		e.Mode = ir.Forgets // what a converter writes is its own affair
	}
	return e
}

// parameter returns the argument for the parameter with this number, from 1.
func (s *site) parameter(number int) (value, bool) {
	for i, arg := range s.Args {
		if arg.Param+1 == number {
			return s.args[i], true
		}
	}
	return value{}, false
}

// formatMode pairs the references after a format with its letters. A letter before & has a converter.
func (st *state) formatMode(s *site, i int) ir.Mode {
	f := s.contract.Format
	format, _ := s.parameter(f.Param + 1)
	var literal ir.Name
	if t := st.of(format.sym); t.kind == globalTerm {
		literal = t.name.Value()
	}
	switch {
	case format.isConst():
		return ir.Borrowed
	case literal.Unit != ir.Literal:
		return ir.Forgets
	case !strings.ContainsAny(literal.Ident, f.Keeps):
		return ir.Holds
	}
	var modes []ir.Mode
	for k, letter := range literal.Ident {
		if strings.ContainsRune(f.Keeps, letter) {
			modes = append(modes, ir.Keeps)
		} else if strings.ContainsRune(f.Holds, letter) && !strings.HasPrefix(literal.Ident[k+1:], "&") {
			modes = append(modes, ir.Holds)
		}
	}
	var references []int
	for k, arg := range s.Args {
		if arg.Param > f.Param && arg.Class == ir.Value {
			references = append(references, k)
		}
	}
	if len(references) != len(modes) {
		return ir.Forgets
	}
	return modes[slices.Index(references, i)]
}

// valueArgument passes a reference, and reports whether the call returns that same reference.
func (a *analysis) valueArgument(st *state, s *site, i int, v value, mode ir.Mode) bool {
	name := s.Args[i].Name
	switch mode {
	case ir.Takes, ir.Keeps:
		return a.take(st, s, i, v, mode)
	case ir.Peeks:
		return false
	}
	a.use(st, v, name, s.in)
	if s.Args[i].Object && (mode == ir.Forgets || !s.contract.Library && (s.callee == nil || s.callee.changesPlaces)) {
		st.pass(v, 0, ir.Pointer) // the contract is for the reference, and not for the object's members
	}
	switch mode {
	case ir.Retains:
		first := st.facts.get(v.sym).ref.is(floating)
		st.claim(v)
		st.retain(v, 1, s.in, first)
		if into := st.facts.get(v.sym).ref.ties().into; into != nil {
			a.offer(st, v, into, 1)
		}
		if s.Unused && len(s.Results) > 0 && st.facts.get(v.sym).ref.origin != made {
			st.mark(v, pinned)
		}
		return true
	case ir.Holds:
		st.hold(v, s.in)
	case ir.MayHold:
		if st.facts.get(v.sym).ref.is(floating) {
			st.mark(v, unsure)
		}
		st.hold(v, s.in)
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
func (a *analysis) take(st *state, s *site, i int, v value, mode ir.Mode) (lendsBack bool) {
	if r, ok := st.judged(v); ok && mode == ir.Keeps && r.origin == lent && r.count <= 0 {
		// The object lives on, so it is soon enough to count the reference after the call.
		st.changeRef(v, func(r *reference) { r.count, r.flags, r.name = r.count-1, r.flags|held, cmp.Or(s.Args[i].Name, r.name) })
		st.retie(v, func(t *tie) { t.taken = s.in })
		return false
	}
	a.release(st, v, s.Args[i].Name, s.in)
	lendsBack = s.contract.Result == ir.Borrowed && len(s.Results) > 0 && s.Results[0].Class == ir.Value
	switch {
	case lendsBack && st.facts.get(v.sym).ref.origin == made:
		st.changeRef(v, func(r *reference) { r.origin, r.flags, r.acquired = lent, r.flags&^dangling, s.in })
		st.record(v, s.in.Pos, "%s() lends it back", s.Text)
	case mode == ir.Keeps:
		st.mark(v, held)
	case lendsBack || s.callee != nil && !s.contract.Library && a.program.keeps(s.callee, i):
		st.mark(v, rooted)
	}
	return lendsBack && s.contract.Library
}

func (a *analysis) pointerArgument(st *state, s *site, i int, e ir.Effect) {
	p, arg, c, mode := s.args[i], s.Args[i], s.contract, e.Mode
	toValues := arg.Class == ir.ValueArray || arg.Class == ir.ValuePointer
	switch {
	case mode == ir.Frees && !st.isAddress(p):
		a.free(st, p, arg.Record, s.in)
	case mode == ir.Peeks:
	case toValues && (mode == ir.Gives || mode == ir.Lends || mode == ir.Replaces):
		a.writeResults(st, s, i, e)
	case toValues && e.Each && mode != ir.Forgets:
		a.eachElement(st, s, i, e)
	case mode == ir.Forgets || mode.Consumes():
		if st.tagged && (mode.Consumes() || s.callee == nil) {
			st.lose(p) // it may be the payload of a reference
		}
		st.pass(p, arg.Extent, arg.Class)
	case mode == ir.Borrowed && arg.Class == ir.Pointer:
		st.pass(p, arg.Extent, ir.ValuePointer) // the address is not kept
	case arg.Class == ir.ValueArray:
		// The length of a vector usually comes next, unless it comes before.
		if e.CountedBy = arg.Param + 2; i+1 < len(s.args) && s.args[i+1].isConst() {
			a.eachElement(st, s, i, e)
		}
	case arg.Class == ir.ValuePointer && c.Mutates:
		a.mutate(st, p, s)
	case arg.Class == ir.ConstPointer && c.Library:
		// The values in it are borrowed, but it may hold addresses for the callee to write to.
		for _, at := range st.within(p, 0) {
			if inner := st.cells.get(at).val; st.isLocal(inner.sym) {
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

// elements returns how many elements of an array an effect is for, or -1 if that is not known.
func (st *state) elements(s *site, i int, e ir.Effect) int64 {
	count, counted := s.parameter(e.CountedBy)
	switch known := st.spanOf(count); {
	case counted && known.isPoint() && known.lo <= maxVector:
		return max(0, known.lo)
	case counted:
		return -1
	case e.Exactly > 0:
		return int64(e.Exactly)
	case !e.Each:
		return 1
	case s.Args[i].Length > 0 && s.Args[i].Length <= maxVector:
		return s.Args[i].Length
	}
	return -1
}

func (a *analysis) eachElement(st *state, s *site, i int, e ir.Effect) {
	p, arg, n := s.args[i], s.Args[i], st.elements(s, i, e)
	onlyReads := e.Mode == ir.Borrowed || e.Mode == ir.Unsaid
	switch {
	case onlyReads && e.CountedBy == 0, p.isConst():
		return
	case n < 0 && e.Mode == ir.Holds:
		for _, at := range st.within(p, 0) {
			st.hold(st.cells.get(at).val, s.in)
		}
	case n < 0 && !onlyReads:
		st.pass(p, 0, ir.ValuePointer)
	}
	for k := range n {
		at := p.plus(k * arg.Stride)
		if c, ok := st.cells.lookup(at); ok && c.exposed != hostReach {
			a.valueArgument(st, s, i, c.val, e.Mode)
		} else if e.Mode.Consumes() {
			a.valueArgument(st, s, i, a.load(st, at, true, s.in), e.Mode)
		}
	}
}

// writeResults stores the references that a call gives or lends through a pointer.
func (a *analysis) writeResults(st *state, s *site, i int, e ir.Effect) {
	p, arg, n := s.args[i], s.Args[i], st.elements(s, i, e)
	if st.spanOf(p).isFalse() {
		return
	} else if n < 0 {
		st.pass(p, arg.Extent, ir.ValuePointer)
	}
	for k := range n {
		at := p.plus(k * arg.Stride)
		if e.Mode == ir.Replaces {
			a.release(st, a.load(st, at, true, s.in), "", s.in)
		}
		v := st.fresh(s.in, int64(i), number(k+2))
		r, format := reference{origin: made, count: 1, acquired: s.in, flags: named | written}, "%s() gives an owned reference"
		if e.Mode == ir.Lends {
			r.origin, r.count, format = lent, 0, "%s() gives a borrowed reference"
			st.lose(st.cells.get(at).val) // it may be a default, which the call leaves in place
		}
		if local := st.of(at.sym); local.kind == localTerm && a.fn.Locals[local.n].Name != "" {
			if r.name = a.fn.Locals[local.n].Name; e.Each {
				r.name += fmt.Sprintf("[%d]", at.off/arg.Stride)
			}
		}
		st.facts.set(v.sym, fact{span: anything, ref: r})
		st.begin(v, s.in.Pos, format, s.Text)
		st.store(at, v, false, s.in)
	}
}

// withoutEffect is for an argument whose effect depends on a result that the call did not give.
func (a *analysis) withoutEffect(st *state, s *site, i int, e ir.Effect) {
	v := s.args[i]
	if first := slices.IndexFunc(s.Args, func(arg ir.Arg) bool { return arg.Class == ir.Value }); first >= 0 && s.Args[first].Object &&
		(e.Mode == ir.Holds || e.Mode == ir.MayHold || e.Mode == ir.Borrowed || e.Mode == ir.Lends) && st.mayFloat {
		st.misuse(s.args[first])
	}
	switch {
	case s.Args[i].Class == ir.Value:
		a.use(st, v, s.Args[i].Name, s.in)
		if st.mark(v, refused); (e.Mode == ir.Holds || e.Mode == ir.MayHold) && st.facts.get(v.sym).ref.is(floating) {
			st.mark(v, unsure) // such a call fails only if it is misused, which its caller rules out
		}
	case e.Mode == ir.Replaces:
		a.release(st, a.load(st, v, true, s.in), "", s.in)
		st.store(v, number(0), false, s.in)
	case e.Mode == ir.Gives || e.Mode == ir.Lends:
		// The call may have written a value that needs no release, or nothing.
		if c, ok := st.cells.lookup(v); ok && st.facts.get(c.val.sym).ref.isDead() {
			st.pass(v, 1, ir.ValuePointer)
		}
	}
}

// misuse is for a call that has failed because its first object is no container. That cannot be
// so of one that the function has made itself.
func (st *state) misuse(container value) {
	if st.facts.get(container.sym).ref.origin == made {
		st.doubt()
	} else if st.of(container.sym).kind == paramTerm {
		st.mark(container, misused)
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
