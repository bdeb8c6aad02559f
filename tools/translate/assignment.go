package translate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// operand is a translated expression, with the C type that a temporary for it would have.
type operand struct {
	code
	typeName string
}

func (b *body) operand(e ast.Expr, t types.Type) operand {
	return operand{b.as(e, t), b.typeName(t, e)}
}

func (b *body) operands(list []ast.Expr, typeOf func(int) types.Type) (operands []operand) {
	for i, e := range list {
		operands = append(operands, b.operand(e, typeOf(i)))
	}
	return operands
}

// keep evaluates an operand now, in a step, and gives what stands for its value afterwards.
func (b *body) keep(o operand, steps *[]code) code {
	temp := b.temp(o.typeName)
	*steps = append(*steps, infix(temp, "=", o.operator("")))
	return temp
}

// inOrder makes the operands of one operation safe to evaluate in any order, which is all that C promises. Go makes
// calls from left to right, and its compiler reads variables after them. So if the order could matter, the
// operands with calls are evaluated first, in steps.
func (b *body) inOrder(operands []operand) (steps, values []code) {
	var acts bool
	var involved int
	for _, o := range operands {
		if acts = acts || o.acts; o.reads || o.calls {
			involved++
		}
	}
	for _, o := range operands {
		if acts && involved > 1 && o.calls {
			o.code = b.keep(o, &steps)
		}
		values = append(values, o.code)
	}
	return steps, values
}

// simpleStatement gives the steps of a statement that declares nothing.
func (b *body) simpleStatement(s ast.Stmt) []code {
	switch s := s.(type) {
	case *ast.ExprStmt:
		value := b.expression(s.X)
		if !value.acts || value.outer != "" {
			value = value.cast("void")
		}
		return []code{value}
	case *ast.IncDecStmt:
		operator := map[token.Token]token.Token{token.INC: token.ADD, token.DEC: token.SUB}[s.Tok]
		return b.update(s.X, operator, operand{code: simple("1")}, nil)
	case *ast.AssignStmt:
		if s.Tok == token.ASSIGN {
			return b.assignment(s.Lhs, s.Rhs)
		}
		t := b.info.TypeOf(s.Rhs[0])
		return b.update(s.Lhs[0], s.Tok-token.ADD_ASSIGN+token.ADD, b.operand(s.Rhs[0], t), s.Rhs[0])
	}
	b.refuse(s, "this kind of statement is outside the subset")
	return nil
}

// place gives the address of what is assigned to.
func (b *body) place(e ast.Expr) operand {
	root, isLocal := b.rootOf(e).(*types.Var)
	if isLocal && b.locals[root] == "" {
		b.refuse(e, "the variable %s is Go's own", root.Name())
	}
	b.acts = b.acts || !isLocal
	address := prefix("&", b.expression(e))
	if _, isName := ast.Unparen(e).(*ast.Ident); isName {
		address.reads = false
	}
	return operand{address, b.pointerTo(b.info.TypeOf(e), e)}
}

func at(address code) code {
	if address.outer == "cast" && address.text[0] == '&' {
		return made(address.text[1:], "cast", address)
	}
	return prefix("*", address)
}

func store(address, value code) code { return infix(at(address), "=", value.operator("")) }

// update translates `x op= y`. The syntax of y, if it has any, tells whether it is a constant.
func (b *body) update(x ast.Expr, operator token.Token, y operand, syntax ast.Expr) []code {
	address, t := b.place(x), b.info.TypeOf(x)
	steps, values := b.inOrder([]operand{address, y})
	if values[0].acts {
		values[0] = b.keep(address, &steps)
	}
	target := at(values[0])
	result := b.arithmetic(target, operator, values[1], t, syntax, x)
	if plain := infix(target, operator.String(), values[1]); result.text == plain.text || result.text == plain.cast(b.typeName(t, x)).text {
		return append(steps, infix(target, operator.String()+"=", values[1].operator("")))
	}
	return append(steps, store(values[0], result))
}

func isBlank(e ast.Expr) bool {
	name, is := e.(*ast.Ident)
	return is && name.Name == "_"
}

// sources gives the values for some places, which may all come from one call.
func (b *body) sources(places, values []ast.Expr, steps *[]code) []operand {
	if len(values) == len(places) {
		return b.operands(values, func(i int) types.Type {
			if isBlank(places[i]) {
				return types.Default(b.info.TypeOf(values[i]))
			}
			return b.info.TypeOf(places[i])
		})
	}
	results, isCall := b.info.TypeOf(values[0]).(*types.Tuple)
	if _, is := ast.Unparen(values[0]).(*ast.CallExpr); !is || !isCall {
		b.refuse(values[0], "only a call can give several values")
	}
	all := b.keep(b.operand(values[0], results), steps)
	var parts []operand
	for i := range places {
		parts = append(parts, operand{all.member(fmt.Sprint("r", i)), b.typeName(results.At(i).Type(), values[0])})
	}
	return parts
}

// assignment evaluates all places and values before it stores any.
func (b *body) assignment(places, values []ast.Expr) (steps []code) {
	var addresses []operand
	for _, e := range places {
		address := operand{}
		if !isBlank(e) {
			if address = b.place(e); address.calls && len(places) > 1 {
				address.code = b.keep(address, &steps)
			}
		}
		addresses = append(addresses, address)
	}
	all := slices.Concat(addresses, b.sources(places, values, &steps))
	first, ordered := b.inOrder(all)
	steps = append(steps, first...)
	for i := range all {
		// An earlier store could change what a later place or value is made of.
		isValue, n := i >= len(places), i%len(places)
		e := places[n]
		if isValue && len(values) == len(places) {
			e = values[n]
		}
		if n > 0 && all[i].text != "" && ordered[i].text == all[i].text && (!isValue || len(values) == len(places)) &&
			b.couldChange(e, all[i].code, isValue, places[:n]) {
			ordered[i] = b.keep(all[i], &steps)
		}
	}
	for i, e := range places {
		if value := ordered[len(places)+i]; !isBlank(e) {
			steps = append(steps, store(ordered[i], value))
		} else if value.calls {
			steps = append(steps, value.cast("void"))
		}
	}
	return steps
}

// couldChange tells whether storing in some places could change a value, or the address of another place.
func (b *body) couldChange(e ast.Expr, c code, isValue bool, stored []ast.Expr) (could bool) {
	for _, place := range stored {
		root := b.rootOf(place)
		if root == nil || b.addressed[root] {
			could = could || c.acts || (c.reads || c.calls) && (isValue || !b.isFixed(e))
		}
		ast.Inspect(e, func(node ast.Node) bool {
			name, is := node.(*ast.Ident)
			could = could || is && root != nil && b.info.Uses[name] == root && (isValue || node != e)
			return !could
		})
	}
	return could
}

// isFixed tells whether a place is a local, or a field of what one is or points to, so that no memory is read to
// find it.
func (b *body) isFixed(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return !b.addressed[b.info.Uses[e]]
	case *ast.StarExpr:
		_, isName := ast.Unparen(e.X).(*ast.Ident)
		return isName && b.isFixed(e.X)
	case *ast.SelectorExpr:
		_, isName := ast.Unparen(e.X).(*ast.Ident)
		isDirect := len(b.info.Selections[e].Index()) == 1 || b.viewed(b.info.TypeOf(e.X)) != nil
		return isDirect && (isName || pointee(b.info.TypeOf(e.X)) == nil) && b.isFixed(e.X)
	}
	return false
}

// definition translates `:=` and `var`, in which some names may be old.
func (b *body) definition(names, values []ast.Expr, s ast.Node) {
	var steps []code
	sources := b.sources(names, values, &steps)
	first, ordered := b.inOrder(sources)
	steps = append(steps, first...)
	for i := range names {
		isOld := func(e ast.Expr) bool { return b.definedBy(e) == nil && !isBlank(e) }
		if len(values) > 1 && slices.ContainsFunc(names[:i], isOld) {
			ordered[i] = b.keep(operand{ordered[i], sources[i].typeName}, &steps)
		}
	}
	b.steps(s, steps)
	for i, name := range names {
		switch v := b.definedBy(name); {
		case v != nil:
			b.define(v, ordered[i], s)
		case !isBlank(name):
			b.steps(s, []code{store(b.place(name).code, ordered[i])})
		case ordered[i].calls:
			b.steps(s, []code{ordered[i].cast("void")})
		}
	}
}
