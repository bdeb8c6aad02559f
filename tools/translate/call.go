package translate

import (
	"go/ast"
	"go/types"
	"slices"
)

func (b *body) call(e *ast.CallExpr) code {
	if b.info.Types[e.Fun].IsType() {
		return b.conversion(e)
	}
	name, path := b.callee(e.Fun)
	if builtin, is := b.info.Uses[name].(*types.Builtin); is {
		return b.builtin(builtin.Name(), e)
	}
	fn, is := b.info.Uses[name].(*types.Func)
	if !is {
		b.refuse(e, "a call through a value is outside the subset")
	}
	switch b.directives[fn] {
	case "true":
		return truth(true)
	case "quick":
		return b.quick()
	}
	if template, found := intrinsicOf(fn); found {
		return b.intrinsic(template, e, b.info.Instances[name].TypeArgs)
	}
	f := b.function(fn, e)
	operands := b.arguments(e)
	if path != nil {
		operands = slices.Insert(operands, 0, b.receiver(path, fn.Signature().Recv().Type()))
	}
	steps, args := b.inOrder(operands)
	if f.Quick {
		args = slices.Insert(args, 0, b.quick())
	}
	c := apply(f.Name, args...)
	c.calls, c.acts, b.acts = true, c.acts || f.acts, b.acts || f.acts
	return c.after(steps)
}

func (b *body) quick() code {
	if b.outlined {
		return truth(false)
	}
	b.Quick = true
	return simple("quick")
}

// callee gives the name of what is called, and for a method, the expression that selects it.
func (b *body) callee(e ast.Expr) (*ast.Ident, *ast.SelectorExpr) {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e, nil
	case *ast.IndexExpr:
		return b.callee(e.X)
	case *ast.SelectorExpr:
		if s := b.info.Selections[e]; s == nil {
			return e.Sel, nil
		} else if s.Kind() == types.MethodVal {
			return e.Sel, e
		}
	}
	b.refuse(e, "a call through a value is outside the subset")
	return nil, nil
}

func (b *body) arguments(e *ast.CallExpr) []operand {
	parameters := b.info.TypeOf(e.Fun).Underlying().(*types.Signature).Params()
	if parameters.Len() != len(e.Args) {
		b.refuse(e, "passing on several results at once is outside the subset")
	}
	return b.operands(e.Args, func(i int) types.Type { return parameters.At(i).Type() })
}

// receiver goes through embedded fields, and takes an address or follows one, as Go does unasked.
func (b *body) receiver(e *ast.SelectorExpr, wanted types.Type) operand {
	s := b.info.Selections[e]
	c, t := b.fields(b.expression(e.X), s.Recv(), s.Index()[:len(s.Index())-1], e)
	switch {
	case b.viewed(t) != nil:
	case pointee(wanted) != nil && pointee(t) == nil:
		c = b.addressOf(c, t)
	case pointee(wanted) == nil && pointee(t) != nil:
		c = at(c).reading()
	}
	return operand{c, b.typeName(wanted, e)}
}

func (b *body) conversion(e *ast.CallExpr) code {
	from, to := b.info.TypeOf(e.Args[0]), b.info.TypeOf(e)
	c := b.as(e.Args[0], to)
	switch name := b.typeName(to, e); {
	case b.info.Types[e.Args[0]].IsNil():
		return c
	case has(from, types.IsString) != has(to, types.IsString):
		b.refuse(e, "converting to or from a string allocates, which is outside the subset")
	case name != b.typeName(from, e):
		if !has(to, types.IsNumeric|types.IsBoolean) && pointee(to) == nil || itemOf(from) != nil {
			b.refuse(e, "converting %s to %s is outside the subset", from, to)
		}
		return c.cast(name)
	}
	return c
}

func (b *body) builtin(name string, e *ast.CallExpr) code {
	t := b.info.TypeOf(e.Args[0])
	switch isSequence := itemOf(t) != nil; {
	case name == "len" && (isSequence || arrayOf(t) != nil):
		return b.sequence(e.Args[0]).member("len")
	case (name == "copy" || name == "clear") && isSequence:
		steps, args := b.inOrder(b.operands(e.Args, func(i int) types.Type { return b.info.TypeOf(e.Args[i]) }))
		c := apply(b.typeName(t, e)+"_"+name, args...)
		c.calls, c.acts, b.acts = true, true, true
		return c.after(steps)
	case (name == "min" || name == "max") && has(b.info.TypeOf(e), types.IsInteger):
		t = b.info.TypeOf(e)
		if !isSigned(t) {
			name = "u" + name
		}
		steps, args := b.inOrder(b.operands(e.Args, func(int) types.Type { return t }))
		c := args[0]
		for _, next := range args[1:] {
			c = apply("go_"+name, c, next)
		}
		if bitsOf(t) < 64 {
			c = c.cast(b.typeName(t, e))
		}
		return c.after(steps)
	}
	b.refuse(e, "%s is outside the subset here", name)
	return code{}
}
