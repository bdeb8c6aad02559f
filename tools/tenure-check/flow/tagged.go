// Tagged references. The span of such a reference is that of its tag.

package flow

import "tenure/tools/tenure-check/ir"

func (st *state) isTag(v value) bool {
	t := st.of(v.sym)
	return t.kind == arithTerm && t.op == ir.Tag && v.off == 0
}

// signedTag undoes the conversion of a negative tag to an unsigned constant v, if other is a tag.
func (st *state) signedTag(v, other value) value {
	if v.isConst() && st.isTag(other) {
		return number(int64(int32(v.off)))
	}
	return v
}

// onTagged works out the operations that take a tagged reference apart or put it together.
func (st *state) onTagged(op ir.Operator, a, b value) (value, bool) {
	inner := st.of(a.sym)
	switch {
	case op == ir.Tag && a.isConst():
		return a, true
	case op == ir.Box && inner.kind == arithTerm && inner.op == ir.Payload:
		return inner.a, true
	case (op == ir.Payload || op == ir.Box || op == ir.Bits) && a.isConst():
		return st.fresh(nil, -6, value{}), true
	case op == ir.Bits:
		st.restrict(a, atLeast(0)) // whoever reads the number knows that it is one
	case op == ir.Below && st.isTag(a) && b.isConst() && int32(b.off) < 0:
		return st.binary(ir.Less, number(-1), a), true // the test for a value that is not counted
	}
	return value{}, false
}
