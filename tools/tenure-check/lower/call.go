// Calls, their arguments and their results.

package lower

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/profile"
)

func (b *builder) call(n *cc.PostfixExpression, unused bool) ir.Operand {
	if hinted := b.yielded(n); hinted != nil {
		return b.value(hinted)
	}
	if d := namedFunction(n.PostfixExpression); d != nil && strings.HasSuffix(d.Name(), "_types_compatible_p") {
		return b.folded(n)
	}
	call := b.callee(n.PostfixExpression)
	call.Unused = unused
	params := parametersOf(functionType(n.PostfixExpression.Type()))
	i := 0
	for list := n.ArgumentExpressionList; list != nil; list, i = list.ArgumentExpressionList, i+1 {
		e := list.AssignmentExpression
		t := e.Type()
		isVector := false
		if i < len(params) {
			t, isVector = params[i].Type().Decay(), b.parameterClass(params[i]) == ir.ValueArray
			b.bind(e, params[i].Declarator, t)
		}
		if mode := call.Contract.Effect(i).Mode; mode == ir.Frees || call.Contract.Allocates || isVector {
			b.harmless = uncast(e)
		}
		call.Args = append(call.Args, b.scalars(e, t, i)...)
		if call.Contract.Effect(i).Mode == ir.Frees {
			call.Args[len(call.Args)-1].Elements = b.elementsOf(uncast(e))
		}
		if isVector {
			call.Args[len(call.Args)-1].Class = ir.ValueArray
		}
	}
	return b.invoke(call, n.Type(), b.position(n))
}

func (b *builder) callee(e cc.ExpressionNode) *ir.Call {
	e = bare(e)
	if unary, ok := e.(*cc.UnaryExpression); ok && unary.Case == cc.UnaryExpressionDeref &&
		functionType(unary.CastExpression.Type()) != nil {
		return b.callee(unary.CastExpression)
	}
	if d := namedFunction(e); d != nil {
		if d.IsSynthetic() && b.file.LacksHeaders() && d.Name() == strings.ToUpper(d.Name()) {
			panic(d.Name() + "() is not declared, and may be a macro of the missing header")
		}
		return b.direct(d)
	}
	d := declaratorOf(e)
	if name := b.tableEntry(e); name != "" {
		return &ir.Call{Callee: ir.Name{Ident: name}, Text: name, Contract: b.tableContract(name, e.Type())}
	}
	if index, ok := e.(*cc.PostfixExpression); ok && index.Case == cc.PostfixExpressionIndex {
		d = declaratorOf(index.PostfixExpression)
	}
	return &ir.Call{Target: b.value(e), Text: b.excerpt(e), Contract: b.pointerContract(d, e.Type())}
}

// tableEntry returns the function that e stands for, if e is a member of one of the API's tables.
// The member has the function's name, with a small first letter.
func (b *builder) tableEntry(e cc.ExpressionNode) string {
	if member, ok := e.(*cc.PostfixExpression); ok && member.Case == cc.PostfixExpressionPSelect {
		table, name := declaratorOf(member.PostfixExpression), member.Token2.SrcStr()
		if table != nil && slices.ContainsFunc(b.profiles, func(p *profile.Profile) bool { return slices.Contains(p.Tables, table.Name()) }) {
			return strings.ToUpper(name[:1]) + name[1:]
		}
	}
	return ""
}

func (b *builder) direct(d *cc.Declarator) *ir.Call {
	return &ir.Call{Callee: b.name(d), Text: d.Name(), Contract: b.contract(d)}
}

// invoke emits a call and gathers its results.
func (b *builder) invoke(call *ir.Call, result cc.Type, pos ir.Pos) ir.Operand {
	leaves, _ := b.leaves(result)
	for _, l := range leaves {
		call.Results = append(call.Results, ir.Slot{Class: l.class, Object: b.isObject(result), Member: b.isAggregate(result)})
	}
	first := b.registers
	b.registers += len(leaves)
	b.emit(ir.Instr{Op: ir.Invoke, Dst: first, Call: call, Pos: pos})
	switch {
	case b.isAggregate(result):
		home := b.newLocal("", result)
		for i, l := range leaves {
			b.emit(ir.Instr{Op: ir.Store, A: home.Plus(l.offset), B: register(first + i), Class: l.class, Pos: pos})
		}
		return home
	case len(leaves) == 0:
		return constant(0)
	}
	return register(first)
}

// scalars evaluates e as an argument or a result of type t.
func (b *builder) scalars(e cc.ExpressionNode, t cc.Type, param int) (args []ir.Arg) {
	v := b.converted(e, t)
	if b.isAggregate(t) {
		leaves, values := b.spread(v, t, b.position(e))
		for i, l := range leaves {
			args = append(args, ir.Arg{Slot: ir.Slot{Class: l.class, Param: param, Member: true}, Operand: values[i]})
		}
		return args
	}
	if t.Kind() == cc.Void {
		return nil
	}
	arg := ir.Arg{Slot: ir.Slot{Class: b.class(t), Param: param, Object: b.isObject(t)}, Operand: v, Extent: extent(e)}
	inner := uncast(e)
	arg.Function = functionType(inner.Type()) != nil
	if to := element(inner.Type()); to != nil && (to.Kind() == cc.Struct || to.Kind() == cc.Ptr) && (!b.isObject(inner.Type()) || b.recordOf(to) != nil) {
		arg.Record = ir.Record{}
		if d := declaratorOf(inner); d == nil || !b.indexed[d] {
			arg.Record = append(arg.Record, b.recordOf(to)...)
		}
	}
	if arg.Class == ir.ValueArray || arg.Class == ir.ValuePointer {
		arg.Stride = element(t).Size()
		if array, ok := inner.Type().Undecay().(*cc.ArrayType); ok && !isParameter(inner) {
			arg.Length = array.Len()
		}
	}
	if arg.Class == ir.Value && declaratorOf(inner) != nil && b.file.Macro(inner) == "" {
		arg.Name = b.excerpt(inner)
	}
	return []ir.Arg{arg}
}

// extent is the size of the member that e points to. Passing it leaves the other members alone.
func extent(e cc.ExpressionNode) int64 {
	e = uncast(e)
	if unary, ok := e.(*cc.UnaryExpression); ok && unary.Case == cc.UnaryExpressionAddrof {
		e = bare(unary.CastExpression)
	} else if e.Type().Undecay().Kind() != cc.Array {
		return 0
	}
	// A struct member may be a base that the callee casts back to its container.
	if member, ok := e.(*cc.PostfixExpression); ok && member.Field() != nil &&
		(member.Field().Type().Kind() != cc.Struct || member.Field().Type().Size() <= 8) {
		return max(0, member.Field().Type().Size())
	}
	return 0
}

// yielded returns the argument that a call merely hands back, as a branch hint does, or nil.
func (b *builder) yielded(n *cc.PostfixExpression) cc.ExpressionNode {
	if n.Case != cc.PostfixExpressionCall {
		return nil
	}
	d := namedFunction(n.PostfixExpression)
	if d == nil {
		return nil
	}
	c := b.contract(d)
	for i, list := 0, n.ArgumentExpressionList; list != nil; i, list = i+1, list.ArgumentExpressionList {
		if c.Params[i].Mode == ir.Yields {
			return list.AssignmentExpression
		}
	}
	return nil
}

// cleanUp calls the function of a variable's cleanup attribute.
func (b *builder) cleanUp(v *variable, pos ir.Pos) {
	call := b.direct(v.cleanup)
	class := ir.Pointer
	if params := parametersOf(functionType(v.cleanup.Type())); len(params) > 0 {
		class = b.class(params[0].Type())
	}
	call.Args = []ir.Arg{{Slot: ir.Slot{Class: class}, Operand: localAddr(v.index)}}
	b.emit(ir.Instr{Op: ir.Invoke, Dst: b.registers, Call: call, Pos: pos})
}

func isParameter(e cc.ExpressionNode) bool {
	return declaratorOf(e) != nil && declaratorOf(e).IsParam()
}
