// A stack is an array of references and a cursor into it: a pointer, or an index that is stepped
// within a subscript. Moving the cursor changes which slots own their references.

package lower

import (
	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
)

// maxSlots bounds the slots that one move is followed for.
const maxSlots = 8

type cursor struct {
	array cc.ExpressionNode // what an index counts in; nil for a pointer
	onTop bool              // it stands on the last slot, and not after it
}

// stepOf returns the operand of e, if that is a ++ or a --.
func stepOf(e cc.ExpressionNode) (operand cc.ExpressionNode, up, prefix bool) {
	switch n := bare(e).(type) {
	case *cc.UnaryExpression:
		if n.Case == cc.UnaryExpressionInc || n.Case == cc.UnaryExpressionDec {
			return n.UnaryExpression, n.Case == cc.UnaryExpressionInc, true
		}
	case *cc.PostfixExpression:
		if n.Case == cc.PostfixExpressionInc || n.Case == cc.PostfixExpressionDec {
			return n.PostfixExpression, n.Case == cc.PostfixExpressionInc, false
		}
	}
	return nil, false, false
}

// noteCursor learns from an access such as stack[top++] or *++sp what the cursor is.
func (b *builder) noteCursor(array, index cc.ExpressionNode) {
	moved, up, prefix := stepOf(index)
	if moved == nil || declaratorOf(moved) == nil {
		return
	}
	c := &cursor{onTop: up == prefix}
	if element(moved.Type()) == nil {
		c.array = bare(array)
	}
	b.cursors[declaratorOf(moved)] = c
}

// moveCursor follows the addition or subtraction of n to p, whose value was before.
func (b *builder) moveCursor(p place, before ir.Operand, op string, n ir.Operand) {
	if op != "+" && op != "-" || n.Kind != ir.Const || n.Offset < 1 || n.Offset > maxSlots || p.declarator == nil {
		return
	}
	c, slot := b.cursors[p.declarator], element(p.typ)
	in := ir.Instr{Op: ir.Push, A: before, Pos: p.pos, Text: p.text, Record: b.recordOf(slot)}
	switch {
	case in.Record != nil && !b.isObject(p.typ): // frames, whose cursor stands on the current one
		c, in.Place = &cursor{onTop: true}, b.placeOf(p.declarator, p.member, true)
	case b.isValue(slot):
		in.Place = b.placeOf(p.declarator, p.member, true)
	case c != nil && c.array != nil:
		array, ok := b.arrayBeside(p, c.array)
		if !ok {
			return
		}
		slot, in.A = element(c.array.Type()), b.offset(array, before, c.array.Type(), 1)
		in.Place, in.ByIndex = b.placeOf(declaratorOf(c.array), fieldOf(c.array), true), true
	default:
		return
	}
	if c != nil && c.onTop {
		in.A = in.A.Plus(slot.Size())
	}
	if op == "-" {
		in.Op, in.A = ir.Pop, in.A.Plus(-n.Offset*slot.Size())
	}
	for range n.Offset {
		b.emit(in)
		in.A = in.A.Plus(slot.Size())
	}
}

// arrayBeside evaluates the array that goes with an index: a variable, or a member of the same struct.
func (b *builder) arrayBeside(index place, array cc.ExpressionNode) (ir.Operand, bool) {
	d, f := declaratorOf(array), fieldOf(array)
	_, local := b.locals[d]
	switch {
	case d != nil && f == nil && (local || d.StorageDuration() == cc.Static):
		return b.load(b.place(array)), true
	case f != nil && index.member != nil && idOf(f.ParentType()) == idOf(index.member.ParentType()):
		return b.load(place{addr: index.addr.Plus(f.Offset() - index.member.Offset()), typ: f.Type(), pos: index.pos}), true
	}
	return ir.Operand{}, false
}
