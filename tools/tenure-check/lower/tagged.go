// A tagged reference is a struct of a tag and a payload. It is followed as one scalar, whose
// number is its tag, so a value that is not counted is simply a constant.

package lower

import (
	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
)

func (v *values) isTagged(t cc.Type) bool {
	return v.tag != nil && t != nil && t.Kind() == cc.Struct && v.isValue(t)
}

// partOf returns the selection of a member of a tagged reference that e is, or lies within.
func (b *builder) partOf(e cc.ExpressionNode) *cc.PostfixExpression {
	n, ok := bare(e).(*cc.PostfixExpression)
	switch {
	case !ok || b.tag == nil:
		return nil
	case n.Case == cc.PostfixExpressionSelect && b.isTagged(n.PostfixExpression.Type()),
		n.Case == cc.PostfixExpressionPSelect && b.isTagged(element(n.PostfixExpression.Type())):
		return n
	case n.Case == cc.PostfixExpressionSelect:
		return b.partOf(n.PostfixExpression)
	}
	return nil
}

// whole returns the place of the reference that part is selected from.
func (b *builder) whole(part *cc.PostfixExpression) place {
	e := part.PostfixExpression
	if part.Case == cc.PostfixExpressionSelect {
		return b.place(e)
	}
	return place{addr: b.value(e), typ: element(e.Type()), pos: b.position(e), text: b.excerpt(e)}
}

// tagged evaluates n, if it is a literal of a tagged reference or a part of one.
func (b *builder) tagged(n *cc.PostfixExpression) (ir.Operand, bool) {
	if n.Case == cc.PostfixExpressionComplit && b.isTagged(n.TypeName.Type()) {
		return b.taggedLiteral(n.InitializerList), true
	}
	part := b.partOf(n)
	if part == nil || b.isAggregate(n.Type()) {
		return ir.Operand{}, false
	}
	op := ir.Bits
	if part.Token2.SrcStr() == b.tag.Name() {
		op = ir.Tag
	} else if n.Type().Kind() == cc.Ptr {
		op = ir.Payload
	}
	if part.Case == cc.PostfixExpressionSelect {
		return b.binary(op, b.value(part.PostfixExpression), constant(0)), true
	}
	return b.binary(op, b.load(b.whole(part)), constant(0)), true
}

func (b *builder) taggedLiteral(list *cc.InitializerList) ir.Operand {
	tag, payload := constant(0), constant(0)
	var visit func(list *cc.InitializerList, outermost bool)
	visit = func(list *cc.InitializerList, outermost bool) {
		for item := range initializerLeaves(&cc.Initializer{Case: cc.InitializerInitList, InitializerList: list}) {
			e := item.AssignmentExpression
			if literal, ok := bare(e).(*cc.PostfixExpression); ok && literal.Case == cc.PostfixExpressionComplit {
				visit(literal.InitializerList, false)
			} else if outermost && item.Field() != nil && item.Field().Name() == b.tag.Name() {
				tag = b.value(e)
			} else {
				payload = b.value(e)
			}
		}
	}
	if visit(list, true); tag.Kind == ir.Const && tag.Offset >= 0 {
		return tag
	}
	return b.binary(ir.Box, payload, constant(0))
}

// assignTagged stores v to e, if that is a part of a tagged reference, which becomes another.
func (b *builder) assignTagged(e cc.ExpressionNode, v ir.Operand) bool {
	part := b.partOf(e)
	if part == nil {
		return false
	}
	isTag := part.Token2.SrcStr() == b.tag.Name()
	if !isTag && cc.IsArithmeticType(e.Type()) {
		return true // a number goes with a tag that is not counted, which is set by itself
	}
	if !isTag || v.Kind != ir.Const || v.Offset < 0 {
		v = b.unknown()
	}
	b.store(b.whole(part), v)
	return true
}
