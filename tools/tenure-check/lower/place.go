// Lvalues: their addresses, and loading, storing and initializing them.

package lower

import (
	"iter"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
)

// place is an lvalue.
type place struct {
	addr    ir.Operand
	typ     cc.Type
	lasting bool
	text    string
	pos     ir.Pos
	// declarator is the variable or member, if the place is all of one.
	declarator *cc.Declarator
	base       int64 // how far it is into the struct that a pointer leads to
	member     *cc.Field
	inUnion    bool      // it is in a struct that is one member of a union
	named      *ir.Place // if it holds a reference
	record     ir.Record // of the struct that it is a member of
}

// place evaluates e as an lvalue. Any other expression is put in a temporary.
func (b *builder) place(e cc.ExpressionNode) place {
	e = bare(e)
	p := place{typ: e.Type().Undecay(), text: b.excerpt(e), pos: b.position(e), declarator: declaratorOf(e)}
	switch n := e.(type) {
	case *cc.PrimaryExpression:
		if d := p.declarator; d != nil {
			if i, ok := b.locals[d]; ok {
				p.addr = localAddr(i)
			} else {
				p.addr, p.lasting = ir.Operand{Kind: ir.GlobalAddr, Name: b.name(d)}, true
			}
			if d.IsParam() {
				p.typ = d.Type().Decay()
			}
			if p.lasting && b.isValue(p.typ) {
				p.named = b.placeOf(d, nil, false)
			}
			return p
		}
	case *cc.UnaryExpression:
		if n.Case == cc.UnaryExpressionDeref {
			p.named = b.elementPlace(n.CastExpression, n.CastExpression)
			p.addr = b.value(n.CastExpression)
			return p
		}
	case *cc.PostfixExpression:
		if b.postfixPlace(n, &p) {
			return p
		}
	}
	v := b.value(e)
	if p.addr = v; !b.isAggregate(p.typ) {
		p.addr = b.newLocal("", p.typ)
		b.store(place{addr: p.addr, typ: p.typ, pos: p.pos}, v)
	}
	return p
}

func (b *builder) postfixPlace(n *cc.PostfixExpression, p *place) bool {
	switch n.Case {
	case cc.PostfixExpressionIndex:
		array, index := n.PostfixExpression, n.ExpressionList
		if element(array.Type()) == nil {
			array, index = index, array
		}
		if element(array.Type()) == nil { // a vector
			p.addr = b.unknown()
			return true
		}
		if d := declaratorOf(array); d != nil {
			_, local := b.locals[d]
			p.lasting = !local
		}
		p.named = b.elementPlace(array, index)
		p.addr = b.offset(b.value(array), b.value(index), array.Type(), 1)
	case cc.PostfixExpressionSelect:
		outer := b.place(n.PostfixExpression)
		p.addr, p.lasting = outer.addr.Plus(fieldOffset(n.Field())), true
		p.inUnion = outer.inUnion || outer.member != nil && outer.member.ParentType().Kind() == cc.Union
		p.record, p.base = outer.record, outer.base+fieldOffset(n.Field())
		b.nameMember(p, n.Field())
	case cc.PostfixExpressionPSelect:
		p.addr, p.lasting = b.value(n.PostfixExpression).Plus(fieldOffset(n.Field())), true
		b.nameMember(p, n.Field())
		p.record, p.base = b.recordOf(element(n.PostfixExpression.Type())), fieldOffset(n.Field())
	case cc.PostfixExpressionComplit:
		p.typ, p.text = n.TypeName.Type(), ""
		p.addr = b.newLocal("", p.typ)
		init := &cc.Initializer{Case: cc.InitializerInitList, InitializerList: n.InitializerList}
		b.bindAll(init, nil)
		b.initialize(*p, init)
	default:
		return false
	}
	return true
}

// offset is pointer + sign*index, in elements.
func (b *builder) offset(pointer, index ir.Operand, t cc.Type, sign int64) ir.Operand {
	size := sign * max(1, element(t).Size())
	if index.Kind == ir.Const {
		return pointer.Plus(index.Offset * size)
	}
	return b.produce(ir.Instr{Op: ir.Index, A: pointer, B: index, Size: size})
}

// load reads a place. An aggregate or a function is represented by its address.
func (b *builder) load(p place) ir.Operand {
	if b.isAggregate(p.typ) || p.typ.Kind() == cc.Function {
		return p.addr
	}
	if p.declarator != nil && p.declarator.IsVolatile() && p.addr.Kind == ir.GlobalAddr && b.class(p.typ) == ir.Number {
		return b.unknown()
	}
	in := ir.Instr{Op: ir.Load, A: p.addr, Class: b.class(p.typ), Pos: p.pos, Text: p.text, Place: p.named}
	if p.record != nil {
		in.Record, in.Base = p.record, p.base
	}
	return b.produce(in)
}

// store writes v to p. For an aggregate, v is the address of what to copy.
func (b *builder) store(p place, v ir.Operand) {
	put := func(l leaf, v ir.Operand) {
		b.emit(ir.Instr{
			Op: ir.Store, A: p.addr.Plus(l.offset), B: v, Class: l.class,
			Lasting: p.lasting, Pos: p.pos, Text: p.text, Place: l.place, Base: p.base + l.offset, Whole: b.isAggregate(p.typ),
		})
	}
	if !b.isAggregate(p.typ) {
		put(leaf{class: b.class(p.typ), place: p.named}, v)
		return
	}
	leaves, values := b.spread(v, p.typ, p.pos)
	if leaves == nil {
		b.emit(ir.Instr{Op: ir.Clobber, A: p.addr, Size: p.typ.Size(), Pos: p.pos})
	}
	for i, l := range leaves {
		put(l, values[i])
	}
}

// spread loads the scalars of the aggregate at addr, or gives up on it if it has too many.
func (b *builder) spread(addr ir.Operand, t cc.Type, pos ir.Pos) (leaves []leaf, values []ir.Operand) {
	leaves, ok := b.leaves(t)
	if !ok {
		b.emit(ir.Instr{Op: ir.Clobber, A: addr, Size: t.Size(), Pos: pos})
	}
	for _, l := range leaves {
		values = append(values, b.produce(ir.Instr{Op: ir.Load, A: addr.Plus(l.offset), Class: l.class, Pos: pos, Place: l.place}))
	}
	return leaves, values
}

func (b *builder) initialize(p place, init *cc.Initializer) {
	if init.Case == cc.InitializerExpr {
		if p.typ.Kind() != cc.Array { // else a string
			b.store(p, b.converted(init.AssignmentExpression, p.typ))
		}
		return
	}
	if b.isTagged(p.typ) {
		b.store(p, b.taggedLiteral(init.InitializerList))
		return
	}
	b.emit(ir.Instr{Op: ir.Zero, A: p.addr})
	for item := range initializerLeaves(init) {
		part := p
		part.typ, part.addr = item.Type(), p.addr.Plus(item.Offset())
		if f := item.Field(); f != nil && f.IsBitfield() {
			part.addr = part.addr.Plus(fieldOffset(f) - f.Offset())
		}
		if part.named = nil; item.Field() != nil {
			b.nameMember(&part, item.Field())
		}
		floor := b.registers
		b.initialize(part, item)
		b.registers = floor
	}
}

// initializerLeaves yields the expressions of an initializer, which may be nil.
func initializerLeaves(init *cc.Initializer) iter.Seq[*cc.Initializer] {
	return func(yield func(*cc.Initializer) bool) {
		var walk func(*cc.Initializer) bool
		walk = func(n *cc.Initializer) bool {
			if n.Case == cc.InitializerExpr {
				return yield(n)
			}
			for list := n.InitializerList; list != nil; list = list.InitializerList {
				if list.Initializer != nil && !walk(list.Initializer) {
					return false
				}
			}
			return true
		}
		if init != nil {
			walk(init)
		}
	}
}
