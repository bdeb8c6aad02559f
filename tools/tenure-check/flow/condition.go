// Arithmetic on symbols, and what a condition implies for them.

package flow

import (
	"math"

	"tenure/tools/tenure-check/ir"
)

// binary works out a op b as far as it can, and otherwise names it.
func (st *state) binary(op ir.Operator, a, b value) value {
	if v, ok := st.onTagged(op, a, b); ok {
		return v
	}
	if op == ir.Equal {
		a, b = st.signedTag(a, b), st.signedTag(b, a)
	}
	if op == ir.Below && !st.isTag(a) && !st.isTag(b) && (!a.isConst() || !b.isConst()) && min(a.off, b.off) >= math.MinInt32 &&
		(!a.isConst() || a.off >= 0) && (!b.isConst() || b.off >= 0) {
		// Both sides are unsigned and neither is a huge constant: this is an ordinary comparison.
		op = ir.Less
		for _, side := range []value{a, b} {
			if side.off == 0 && st.spanOf(side).hi >= 0 {
				st.restrict(side, atLeast(0))
			}
		}
	}
	switch {
	case a.isConst() && b.isConst():
		if n, ok := fold(op, a.off, b.off); ok {
			return number(n)
		}
	case op == ir.Add && b.isConst():
		return a.plus(b.off)
	case op == ir.Add && a.isConst():
		return b.plus(a.off)
	case op == ir.Sub && b.isConst():
		return a.plus(-b.off)
	case a.sym == b.sym && (op == ir.Sub || op == ir.Equal || op == ir.Less):
		return st.binary(op, number(a.off), number(b.off))
	case op == ir.Equal && st.isAddress(a) && st.isAddress(b):
		return number(0)
	case op == ir.Equal:
		if a.sym < b.sym {
			a, b = b, a
		}
		a, b = value{sym: a.sym}, b.plus(-a.off)
	}
	return st.computed(term{kind: arithTerm, op: op, a: a, b: b})
}

func fold(op ir.Operator, a, b int64) (int64, bool) {
	switch op {
	case ir.Add:
		return a + b, true
	case ir.Sub:
		return a - b, true
	case ir.Mul:
		return a * b, true
	case ir.And:
		return a & b, true
	case ir.Or:
		return a | b, true
	case ir.Xor:
		return a ^ b, true
	case ir.Shl:
		return a << uint64(b), true
	case ir.Shr:
		return a >> uint64(b), true
	case ir.Equal, ir.Matches:
		return boolean(a == b).off, true
	case ir.Less, ir.Precedes:
		return boolean(a < b).off, true
	case ir.Below:
		return boolean(uint64(a) < uint64(b)).off, true
	}
	switch {
	case b == 0:
		return 0, false
	case op == ir.Div:
		return a / b, true
	}
	return a % b, true
}

func (st *state) isAddress(v value) bool {
	kind := st.of(v.sym).kind
	return kind == localTerm || kind == globalTerm
}

// spanOf is everything that the path knows about the number v.
func (st *state) spanOf(v value) span {
	switch {
	case v.isConst():
		return point(v.off)
	case st.isAddress(v):
		return notZero
	}
	return st.fact(v.sym).span.meet(st.implied(st.of(v.sym))).plus(v.off)
}

// implied is what follows for a comparison or a test from what is known of its operands.
func (st *state) implied(t *term) span {
	if t.kind == pureTerm && t.tests != 0 {
		either := zeroOrOne
		if t.graded {
			either = anything
		}
		switch possible := ^st.facts.get(t.a.sym).ref.isNot; {
		case possible&t.tests == 0:
			return point(0)
		case possible&^t.tests == 0 && t.exact:
			return either.without(0)
		}
		return either
	}
	if t.kind != arithTerm {
		return anything
	}
	a, b := st.spanOf(t.a), st.spanOf(t.b)
	switch t.op {
	case ir.Tag:
		return a
	case ir.Box:
		return atMost(-1)
	case ir.Payload, ir.Bits:
		return anything
	}
	if a.isPoint() && b.isPoint() {
		if n, ok := fold(t.op, a.lo, b.lo); ok {
			return point(n)
		}
	}
	switch {
	case t.op == ir.Equal && a.excludes(b), t.op == ir.Less && a.lo >= b.hi:
		return point(0)
	case t.op == ir.Less && a.hi < b.lo:
		return point(1)
	case t.op >= ir.Equal:
		return zeroOrOne
	case t.op == ir.Or && (a.isTrue() || b.isTrue()):
		return notZero
	case t.op == ir.And && (a.isFalse() || b.isFalse()):
		return point(0)
	}
	return anything
}

// asCondition returns a value that is true when v is, and whose truth restrict can record.
func (st *state) asCondition(v value) value {
	if v.isConst() || v.off == 0 || st.isAddress(v) {
		return v
	}
	return st.binary(ir.Equal, st.binary(ir.Equal, v, number(0)), number(0))
}

func truth(is bool) span {
	if is {
		return notZero
	}
	return point(0)
}

// restrict assumes that v is within to. It reports false if the path contradicts that.
func (st *state) restrict(v value, to span) bool {
	known := st.spanOf(v)
	narrowed := known.meet(to)
	if narrowed.isEmpty() || narrowed == known || v.isConst() || st.isAddress(v) {
		return !narrowed.isEmpty()
	}
	if st.isTag(v) {
		return st.restrict(st.of(v.sym).a, narrowed)
	}
	st.update(v.sym, func(f *fact) { f.span = f.span.meet(narrowed.plus(-v.off)) })
	if own := st.facts.get(v.sym).span; own.isTrue() || own.isFalse() {
		return st.follow(*st.of(v.sym), own.isTrue())
	}
	return true
}

// follow draws the consequences for its operands of a term being true or false.
func (st *state) follow(t term, is bool) bool {
	if t.kind == pureTerm && t.tests != 0 {
		switch {
		case is:
			return st.exclude(t.a, ^t.tests)
		case t.exact:
			return st.exclude(t.a, t.tests)
		}
	}
	if t.kind != arithTerm {
		return true
	}
	a, b := st.spanOf(t.a), st.spanOf(t.b)
	switch {
	case t.op == ir.Equal && is:
		return st.restrict(t.a, b) && st.restrict(t.b, a) && st.maybeSingleton(t.a, t.b) && st.maybeSingleton(t.b, t.a)
	case t.op == ir.Below && is && st.isTag(t.a) && b.isPoint():
		return st.restrict(t.a, span{lo: 0, hi: b.lo - 1})
	case t.op == ir.Below && !is && st.isTag(t.b) && a.isPoint():
		return st.restrict(t.b, span{lo: 0, hi: a.lo})
	case t.op == ir.Equal && b.isPoint():
		return st.restrict(t.a, a.without(b.lo))
	case t.op == ir.Less && is:
		return st.restrict(t.a, atMost(shift(b.hi, -1))) && st.restrict(t.b, atLeast(shift(a.lo, 1)))
	case t.op == ir.Less:
		return st.restrict(t.a, atLeast(b.lo)) && st.restrict(t.b, atMost(a.hi))
	case t.op == ir.And && is, t.op == ir.Or && !is:
		return st.restrict(t.a, truth(is)) && st.restrict(t.b, truth(is))
	}
	return true
}

// exclude assumes that the reference v is of none of these kinds.
func (st *state) exclude(v value, kinds ir.Kinds) bool {
	if !st.isReference(v) {
		return true
	}
	st.changeRef(v, func(r *reference) { r.isNot |= kinds })
	return ^st.facts.get(v.sym).ref.isNot != 0
}

// murk gathers the flags that limit what is known of v and of what it is computed from.
func (st *state) murk(v value) flags {
	found := st.facts.get(v.sym).flags & (stale | blurred | widened | late | general | telling | failure)
	if t := st.of(v.sym); t.isComputed() {
		found |= st.murk(t.a) | st.murk(t.b)
	}
	return found
}

// forget drops what is only likely about v.
func (st *state) forget(v value) {
	if st.murk(v)&stale == 0 {
		return
	}
	st.update(v.sym, func(f *fact) { f.span, f.ref.isNot = anything, 0 })
	if t := *st.of(v.sym); t.isComputed() {
		st.forget(t.a)
		st.forget(t.b)
	}
}

// isAboutOneReference reports whether a condition only asks what kind of thing a reference is.
func (st *state) isAboutOneReference(cond value) bool {
	t := st.of(cond.sym)
	return st.isReference(cond) || (t.kind == arithTerm && t.b.isConst() || t.kind == pureTerm && t.tests != 0) && st.isAboutOneReference(t.a)
}
