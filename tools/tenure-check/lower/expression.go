// Expressions, as values and as conditions.

package lower

import (
	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
)

var arithmetic = map[string]ir.Operator{
	"+": ir.Add, "-": ir.Sub, "*": ir.Mul, "/": ir.Div, "%": ir.Rem,
	"&": ir.And, "|": ir.Or, "^": ir.Xor, "<<": ir.Shl, ">>": ir.Shr,
}

// value evaluates e.
func (b *builder) value(e cc.ExpressionNode) ir.Operand {
	switch n := bare(e).(type) {
	case *cc.PrimaryExpression:
		return b.primary(n)
	case *cc.PostfixExpression:
		return b.postfix(n)
	case *cc.UnaryExpression:
		return b.unary(n)
	case *cc.CastExpression:
		v := b.converted(n.CastExpression, n.Type())
		if record := b.recordOf(element(n.Type())); record != nil && v.Kind == ir.Register {
			return b.produce(ir.Instr{Op: ir.Move, A: v, Record: record})
		}
		return v
	case *cc.ExpressionList:
		for ; n.ExpressionList != nil; n = n.ExpressionList {
			b.effect(n.AssignmentExpression)
		}
		return b.value(n.AssignmentExpression)
	case *cc.AssignmentExpression:
		return b.assignment(n)
	case *cc.ConditionalExpression:
		return b.conditional(n)
	case *cc.LogicalAndExpression, *cc.LogicalOrExpression:
		result := b.unknown()
		b.choose(n, func() { b.move(result, constant(1)) }, func() { b.move(result, constant(0)) })
		return result
	case *cc.EqualityExpression:
		return b.comparison(n.Token.SrcStr(), n.EqualityExpression, n.RelationalExpression)
	case *cc.RelationalExpression:
		return b.comparison(n.Token.SrcStr(), n.RelationalExpression, n.ShiftExpression)
	case *cc.AdditiveExpression:
		return b.infix(n, n.Token, n.AdditiveExpression, n.MultiplicativeExpression)
	case *cc.MultiplicativeExpression:
		return b.infix(n, n.Token, n.MultiplicativeExpression, n.CastExpression)
	case *cc.ShiftExpression:
		return b.infix(n, n.Token, n.ShiftExpression, n.AdditiveExpression)
	case *cc.AndExpression:
		return b.infix(n, n.Token, n.AndExpression, n.EqualityExpression)
	case *cc.InclusiveOrExpression:
		return b.infix(n, n.Token, n.InclusiveOrExpression, n.ExclusiveOrExpression)
	case *cc.ExclusiveOrExpression:
		return b.infix(n, n.Token, n.ExclusiveOrExpression, n.AndExpression)
	}
	return b.unknown()
}

// converted evaluates e as a value of type t.
func (b *builder) converted(e cc.ExpressionNode, t cc.Type) ir.Operand {
	v := b.value(e)
	switch {
	case t.Kind() == cc.Bool && e.Type().Kind() != cc.Bool:
		return b.not(b.not(v))
	case v.Kind == ir.Const:
		return constant(narrow(v.Offset, t))
	}
	return v
}

func (b *builder) move(to, v ir.Operand) { b.emit(ir.Instr{Op: ir.Move, Dst: to.Index, A: v}) }

func (b *builder) binary(op ir.Operator, x, y ir.Operand) ir.Operand {
	return b.produce(ir.Instr{Op: ir.Binary, Operator: op, A: x, B: y})
}

func (b *builder) not(v ir.Operand) ir.Operand {
	switch {
	case v.Kind != ir.Const:
		return b.binary(ir.Equal, v, constant(0))
	case v.Offset == 0:
		return constant(1)
	}
	return constant(0)
}

// folded returns the value of an expression that the compiler works out.
func (b *builder) folded(e cc.ExpressionNode) ir.Operand {
	if n, ok := integer(e.Value()); ok {
		return constant(n)
	}
	return b.unknown()
}

func (b *builder) primary(n *cc.PrimaryExpression) ir.Operand {
	switch n.Case {
	case cc.PrimaryExpressionStmt:
		result := b.temporary(n.Type())
		b.compound(n.CompoundStatement, func(last cc.ExpressionNode) { b.deliver(result, last, n.Type()) })
		return result
	case cc.PrimaryExpressionString, cc.PrimaryExpressionLString, cc.PrimaryExpressionFloat:
		// A literal is as a global that nobody writes: equal to itself, and not zero.
		if f, ok := n.Value().(cc.Float64Value); ok && f == cc.Float64Value(int64(f)) {
			return constant(int64(f))
		}
		return ir.Operand{Kind: ir.GlobalAddr, Name: ir.Name{Unit: ir.Literal, Ident: n.Token.SrcStr()}}
	}
	d := declaratorOf(n)
	if d == nil {
		return b.folded(n)
	}
	if value, ok := b.constants[d]; ok {
		return constant(value)
	}
	b.bind(n, nil, nil)
	return b.read(n)
}

func (b *builder) postfix(n *cc.PostfixExpression) ir.Operand {
	switch n.Case {
	case cc.PostfixExpressionCall:
		return b.call(n, false)
	case cc.PostfixExpressionInc, cc.PostfixExpressionDec:
		before, _ := b.step(n.PostfixExpression, n.Token)
		return before
	}
	if v, ok := b.tagged(n); ok {
		return v
	}
	return b.read(n)
}

func (b *builder) unary(n *cc.UnaryExpression) ir.Operand {
	switch n.Case {
	case cc.UnaryExpressionInc, cc.UnaryExpressionDec:
		_, after := b.step(n.UnaryExpression, n.Token)
		return after
	case cc.UnaryExpressionAddrof:
		b.bind(n, nil, nil)
		return b.address(n)
	case cc.UnaryExpressionDeref:
		return b.load(b.place(n))
	case cc.UnaryExpressionPlus:
		return b.value(n.CastExpression)
	case cc.UnaryExpressionNot:
		return b.not(b.value(n.CastExpression))
	case cc.UnaryExpressionMinus, cc.UnaryExpressionCpl:
		from := int64(0)
		if n.Case == cc.UnaryExpressionCpl {
			from = -1
		}
		v := b.value(n.CastExpression)
		if v.Kind == ir.Const {
			return constant(narrow(from-v.Offset, n.Type()))
		}
		return b.binary(ir.Sub, constant(from), v)
	}
	return b.folded(n)
}

// step is ++ or --.
func (b *builder) step(e cc.ExpressionNode, op cc.Token) (before, after ir.Operand) {
	if b.counted(e, op) {
		return constant(stillCounted), constant(stillCounted)
	}
	p := b.place(e)
	before = b.load(p)
	after = b.compute(op.SrcStr()[:1], before, constant(1), p.typ, nil)
	b.store(p, after)
	b.moveCursor(p, before, op.SrcStr()[:1], constant(1))
	return before, after
}

func (b *builder) infix(n cc.ExpressionNode, op cc.Token, left, right cc.ExpressionNode) ir.Operand {
	x, y := b.value(left), b.value(right)
	if folded, ok := integer(n.Value()); ok && x.Kind == ir.Const && y.Kind == ir.Const {
		return constant(folded)
	}
	return b.compute(op.SrcStr(), x, y, left.Type(), right.Type())
}

func (b *builder) compute(op string, x, y ir.Operand, left, right cc.Type) ir.Operand {
	switch leftPointer, rightPointer := element(left) != nil, element(right) != nil; {
	case leftPointer && rightPointer:
		return b.binary(ir.Div, b.binary(ir.Sub, x, y), constant(max(1, element(left).Size())))
	case leftPointer && op == "-":
		return b.offset(x, y, left, -1)
	case leftPointer:
		return b.offset(x, y, left, 1)
	case rightPointer:
		return b.offset(y, x, right, 1)
	case cc.IsFloatingPointType(left) || right != nil && cc.IsFloatingPointType(right):
		return b.unknown()
	}
	return b.binary(arithmetic[op], x, y)
}

func (b *builder) comparison(op string, left, right cc.ExpressionNode) ir.Operand {
	less, equal := ir.Less, ir.Equal
	b.harmless = uncast(left)
	x, y := b.value(left), b.value(right)
	if cc.IsFloatingPointType(left.Type()) || cc.IsFloatingPointType(right.Type()) {
		less, equal = ir.Precedes, ir.Matches
	}
	if cc.IsIntegerType(left.Type()) && cc.IsIntegerType(right.Type()) {
		common := cc.UsualArithmeticConversions(left.Type(), right.Type())
		if !cc.IsSignedInteger(common) {
			less = ir.Below
		}
		for _, side := range []*ir.Operand{&x, &y} {
			if side.Kind == ir.Const {
				side.Offset = narrow(side.Offset, common)
			}
		}
	}
	switch op {
	case "==":
		return b.binary(equal, x, y)
	case "!=":
		return b.not(b.binary(equal, x, y))
	case "<":
		return b.binary(less, x, y)
	case ">":
		return b.binary(less, y, x)
	case "<=":
		return b.not(b.binary(less, y, x))
	}
	return b.not(b.binary(less, x, y))
}

func (b *builder) assignment(n *cc.AssignmentExpression) ir.Operand {
	target := n.UnaryExpression.Type()
	if n.Case == cc.AssignmentExpressionAssign {
		b.bind(n.AssignmentExpression, declaratorOf(n.UnaryExpression), target)
		v := b.converted(n.AssignmentExpression, target)
		if !b.assignTagged(n.UnaryExpression, v) {
			b.store(b.place(n.UnaryExpression), v)
		}
		return v
	}
	op := n.Token.SrcStr()
	operand := b.value(n.AssignmentExpression)
	p := b.place(n.UnaryExpression)
	before := b.load(p)
	v := b.compute(op[:len(op)-1], before, operand, target, n.AssignmentExpression.Type())
	b.store(p, v)
	b.moveCursor(p, before, op[:len(op)-1], operand)
	return v
}

// temporary makes room for a value that is worked out on several paths.
func (b *builder) temporary(t cc.Type) ir.Operand {
	if b.isAggregate(t) {
		return b.newLocal("", t)
	}
	return b.produce(ir.Instr{Op: ir.Move})
}

// deliver evaluates e into a temporary.
func (b *builder) deliver(to ir.Operand, e cc.ExpressionNode, t cc.Type) {
	floor := b.registers
	if v := b.value(e); to.Kind == ir.LocalAddr {
		b.store(place{addr: to, typ: t, pos: b.position(e)}, v)
	} else {
		b.move(to, v)
	}
	b.sweep(floor, b.position(e))
}

func (b *builder) conditional(n *cc.ConditionalExpression) ir.Operand {
	result := b.temporary(n.Type())
	second := func() { b.deliver(result, n.ConditionalExpression, n.Type()) }
	if n.ExpressionList != nil {
		b.choose(n.LogicalOrExpression, func() { b.deliver(result, n.ExpressionList, n.Type()) }, second)
		return result
	}
	otherwise, done := &ir.Block{}, &ir.Block{} // a ?: b
	b.deliver(result, n.LogicalOrExpression, n.Type())
	b.branch(result, b.registers, done, otherwise, b.position(n), b.excerpt(n.LogicalOrExpression))
	b.start(otherwise)
	second()
	b.fallInto(done)
	return result
}

// condition goes to yes or no. The caller starts the next block.
func (b *builder) condition(e cc.ExpressionNode, yes, no *ir.Block) {
	second := &ir.Block{}
	switch n := bare(e).(type) {
	case *cc.LogicalAndExpression:
		b.condition(n.LogicalAndExpression, second, no)
		b.start(second)
		b.condition(n.InclusiveOrExpression, yes, no)
		return
	case *cc.LogicalOrExpression:
		b.condition(n.LogicalOrExpression, yes, second)
		b.start(second)
		b.condition(n.LogicalAndExpression, yes, no)
		return
	case *cc.UnaryExpression:
		if n.Case == cc.UnaryExpressionNot {
			b.condition(n.CastExpression, no, yes)
			return
		}
	case *cc.PostfixExpression:
		if hinted := b.yielded(n); hinted != nil {
			b.condition(hinted, yes, no)
			return
		}
	}
	floor := b.registers
	b.harmless = bare(e)
	b.branch(b.value(e), floor, yes, no, b.position(e), b.excerpt(e))
}
