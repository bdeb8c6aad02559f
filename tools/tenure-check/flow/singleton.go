// Static objects, and references that turn out to be the same object.

package flow

import "tenure/tools/tenure-check/ir"

// maybeSingleton assumes that the reference v is the object at an address, if that is static.
func (st *state) maybeSingleton(v, address value) bool {
	return !st.isAddress(address) || st.isAddress(v) || st.facts.get(v.sym).ref.isNot&ir.SingletonKind == 0
}

// doubtEqualBits deals with two references that a condition has just found to have equal bits:
// they are one, and their counts were kept apart. A singleton can go by the other's name from here on.
func (st *state) doubtEqualBits(cond value) {
	t := *st.of(cond.sym)
	if st.isAddress(t.a) {
		t.a, t.b = t.b, t.a
	}
	switch {
	case t.kind != arithTerm || t.op != ir.Equal:
	case t.b.isConst():
		st.doubtEqualBits(t.a)
	case !st.isReference(t.a) || !st.spanOf(cond).isTrue():
	case st.isAddress(t.b) && st.isReference(t.b) && st.facts.get(t.b.sym).ref.count == 0 && st.facts.get(t.a.sym).ref.origin == made:
		st.cells.set(aliasOf(t.b), cell{val: t.a})
	case st.isAddress(t.b) || st.isReference(t.b):
		st.mark(t.a, unsure)
		st.mark(t.b, unsure)
	}
}

// aliasOf is the address of a cell that holds another name for a singleton.
func aliasOf(singleton value) value { return singleton.plus(-1) }

// singleton starts to follow a static object, as a reference that is borrowed from the API.
func (st *state) singleton(v value, in *ir.Instr) value {
	if alias, ok := st.cells.lookup(aliasOf(v)); ok && !st.facts.get(alias.val.sym).ref.isDead() {
		return alias.val
	}
	if r := st.facts.get(v.sym).ref; r.origin == notReference || r.count == 0 && r.sunk == 0 && !r.is(lost) {
		st.facts.set(v.sym, fact{span: anything, ref: reference{origin: lent, name: in.Text}})
		st.begin(v, in.Pos, "'%s' is a singleton, which is counted as any other object", in.Text)
	}
	return v
}
